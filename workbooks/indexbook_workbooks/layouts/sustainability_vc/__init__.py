"""The workbooks of the Sustainability index."""
