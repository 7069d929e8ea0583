"""The sheets of the Multifactor proposal."""
