"""The sheets of the bases."""
