"""The Excel add-in: its VBA and ribbon, the Python that they call, and building and installing them."""
