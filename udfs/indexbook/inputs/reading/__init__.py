"""Files as people really have them: from bytes to cells, and from cells to dates and numbers."""
