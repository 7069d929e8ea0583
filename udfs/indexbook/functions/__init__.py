"""The IX_ catalogue, and the one conversion between cells and arrays."""
