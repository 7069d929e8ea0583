"""The one reader of .xlsx files: their parts, their sheets and the XML of their cells."""
