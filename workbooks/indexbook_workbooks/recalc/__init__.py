"""Evaluate a workbook's own formulas without Excel, and store the values in it."""
