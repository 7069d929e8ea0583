"""Only until update no longer imports it."""

UNSUPPORTED = "#UNSUPPORTED!"
