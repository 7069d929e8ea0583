"""The workbook of a custom index."""
