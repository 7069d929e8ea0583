"""The sheets of a share-based basket."""
