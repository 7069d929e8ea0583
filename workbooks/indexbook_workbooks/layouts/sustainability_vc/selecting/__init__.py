"""The sheets of the Sustainability proposal."""
