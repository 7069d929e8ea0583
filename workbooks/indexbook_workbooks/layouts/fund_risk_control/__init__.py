"""The workbook of the Fund Risk Control series."""
