"""The Multifactor index's workbooks."""
