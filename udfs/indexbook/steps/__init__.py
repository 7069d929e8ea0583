"""The guidelines' formulas, as pure functions on NumPy arrays."""
