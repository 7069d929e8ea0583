"""The sheets that every workbook has, made from its layout."""
