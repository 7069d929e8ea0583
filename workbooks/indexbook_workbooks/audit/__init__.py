"""For auditors: explain a number, and prove that a workbook has not been altered."""
