"""Check that a reader sees the numbers that the generated cells hold."""
