"""The Trend Replicator's workbook."""
