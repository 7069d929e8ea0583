"""The files that an index's clients receive for one day."""
