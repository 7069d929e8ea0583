"""Where one table stands on its tab."""

from itertools import accumulate

from indexbook_workbooks.model.sheets import Sheet
from indexbook_workbooks.xlsx.addresses import Area, cell_area

CELLS_ROW = 4  # their labels are in the row above
# Every table of workings has its heading, unit and keys on the same rows, so a date is on one row throughout.
WORKINGS_HEADING_ROW, WORKINGS_TOP = 5, 8


class PlacedSheet:
    """A table's rows and columns, counted from 1. `top` and `bottom` are its first and last rows of values."""

    def __init__(self, sheet: Sheet, tab: str, rows: int, left: int = 1) -> None:
        self.sheet, self.tab, self.rows, self.left = sheet, tab, rows, left
        self.columns = {column.name: column for column in sheet.columns}
        self.cells = {cell.name: number for number, cell in enumerate(sheet.cells, left)}
        self.has_keys = any(column.keys for column in sheet.columns)
        self.has_units = sheet.is_workings
        if sheet.has_bare_header:
            self.heading_row, self.top = 1, 2
        elif sheet.is_workings:
            self.heading_row, self.top = WORKINGS_HEADING_ROW, WORKINGS_TOP
        else:
            self.heading_row = CELLS_ROW + 2 if sheet.cells else 3
            self.top = self.heading_row + 1 + self.has_keys
        self.bottom = self.top + rows - 1
        edges = list(accumulate((column.width for column in sheet.columns), initial=left))
        self._lefts, self.width = dict(zip(self.columns, edges, strict=False)), edges[-1] - left
        self.right = left + max(self.width, len(sheet.cells)) - 1  # the Cells above may reach further
        self._keys = {column.name: {key: n for n, key in enumerate(column.keys)} for column in sheet.columns}
        self._row_keys = {key: self.top + n for n, key in enumerate(sheet.row_keys)}

    def area(self, name: str, key: str | None = None) -> Area:
        """A Cell; a column or block, or one key's column of it; or the cell in the row for `key`."""
        if name in self.cells:
            return cell_area(self.tab, CELLS_ROW, self.cells[name])
        left, column = self._lefts[name], self.columns[name]
        if key is None:
            return Area(self.tab, self.top, left, self.bottom, left + column.width - 1)
        if not column.keys:
            return cell_area(self.tab, self._row_keys[key], left)
        left += self._keys[name][key]
        return Area(self.tab, self.top, left, self.bottom, left)

    def whole(self) -> Area:
        """All of its values, without the header."""
        return Area(self.tab, self.top, self.left, self.bottom, self.left + self.width - 1)

    def column_at(self, number: int) -> tuple[str, str | None] | None:
        """The name and key of whatever fills this column of the tab; None if the table does not reach it."""
        for name, left in self._lefts.items():
            column = self.columns[name]
            if left <= number < left + column.width:
                return name, column.keys[number - left] if column.keys else None
        return None
