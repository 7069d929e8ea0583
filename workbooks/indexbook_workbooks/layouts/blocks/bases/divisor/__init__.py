"""The sheets of an index with a divisor."""
