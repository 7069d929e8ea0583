"""The quarterly selection and weighting."""
