"""The sheets that the equity indices share."""
