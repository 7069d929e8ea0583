"""Let the cells of a wide row read another wide row through one go-between.

The engine links each reader to each cell that it reads, so a block of n columns would cost n squared links a row.
"""

import re

from indexbook.functions.cells import Cell, Grid
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, SHEET_PREFIX, Area, cell_area, parse_area
from indexbook_workbooks.xlsx.sheet_xml import SheetXml

KEEP, FETCH = "IXKEEP", "IXFETCH"
_WIDE = 24
# Only where the row is a whole argument of SUMPRODUCT, which wants its values and not its place.
_ROW = re.compile(rf"SUMPRODUCT\(((?:{SHEET_PREFIX})?\$[A-Z]+(?P<row>\d+):\$[A-Z]+(?P=row)),")


class SharedRows:
    def __init__(self) -> None:
        self._seen: set[tuple[Area, str]] = set()
        self._kept: list[Grid] = []

    def rewritten(self, formula: str, home: Area, sheet: SheetXml, changes: dict[Area, str | None]) -> str:
        """From its second reader in a row on, a range is fetched from a go-between, which joins `changes`.

        That stands in the sheet's last column, and only in the engine's copy.
        """
        match = _ROW.search(formula) if "SUMPRODUCT(" in formula else None
        area = match and parse_area(match[1], home.sheet)
        if not match or not area or area.width < _WIDE or LAST_COLUMN in sheet.rows[home.top]:
            return formula
        go_between, keeping = cell_area(home.sheet, home.top, LAST_COLUMN), f"{KEEP}({match[1]})"
        if (go_between, keeping) not in self._seen:
            self._seen.add((go_between, keeping))
        elif changes.setdefault(go_between, keeping) == keeping:
            return formula.replace(match[0], f"SUMPRODUCT({FETCH}($XFD{home.top}),")
        return formula

    def keep(self, row: Grid) -> Cell:
        self._kept.append(row)
        return float(len(self._kept) - 1)

    def fetch(self, handle: Cell) -> Grid | Cell:
        return self._kept[int(handle)] if isinstance(handle, float) else handle
