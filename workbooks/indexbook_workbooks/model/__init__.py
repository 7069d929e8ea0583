"""How a workbook is declared: sheets, columns, checks and pages that refer to each other by name."""
