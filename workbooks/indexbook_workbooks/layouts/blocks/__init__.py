"""The blocks as sheets. `protocol` says what each one's layout returns, and `stack` makes a workbook of them."""
