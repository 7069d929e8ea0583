"""One package per methodology: its parameters, its tables and its steps in order."""
