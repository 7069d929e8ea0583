"""The Factor Selector's workbooks."""
