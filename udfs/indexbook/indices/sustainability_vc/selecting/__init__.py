"""The yearly selection and weighting of the basket."""
