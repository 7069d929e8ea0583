"""A1 addresses. Rows and columns count from 1."""

import re
from typing import NamedTuple

from indexbook.inputs.xlsx.cell_xml import column_number, letters

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
SHEET_PREFIX = r"(?:'((?:[^']|'')+)'|([^\W\d][\w.]*))!"
_CELL = r"\$?([A-Za-z]{1,3})\$?(\d+)"
AREA = re.compile(rf"(?:{SHEET_PREFIX})?{_CELL}(?::{_CELL})?")


def sheet_prefix(sheet: str) -> str:
    """`name!`, quoted unless it is a plain word that cannot be taken for a cell."""
    plain = re.fullmatch(r"[A-Za-z_]{4,}", sheet) and sheet.upper() not in ("TRUE", "FALSE")
    return f"{sheet}!" if plain else "'" + sheet.replace("'", "''") + "'!"


class Area(NamedTuple):
    """A rectangle of cells on one sheet."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def height(self) -> int:
        """How many rows it has."""
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        """How many columns it has."""
        return self.right - self.left + 1

    def overlaps(self, other: "Area") -> bool:
        """Whether the two have a cell in common."""
        rows = self.top <= other.bottom and other.top <= self.bottom
        return rows and self.left <= other.right and other.left <= self.right and self.sheet == other.sheet

    def address(self, fixed: str = "") -> str:
        """With `fixed="$"`, an absolute address."""
        first = f"{fixed}{letters(self.left)}{fixed}{self.top}"
        last = f"{fixed}{letters(self.right)}{fixed}{self.bottom}"
        return sheet_prefix(self.sheet) + (first if first == last else f"{first}:{last}")


def cell_area(sheet: str, row: int, column: int) -> Area:
    """One cell."""
    return Area(sheet, row, column, row, column)


def parse_area(text: str, home: str = "") -> Area | None:
    """The area that `text` names, on the sheet `home` unless it says otherwise. None if it is anything else."""
    match = AREA.fullmatch(text.strip())
    if not match:
        return None
    quoted, bare, left, top, right, bottom = match.groups()
    rows = sorted([int(top), int(bottom or top)])
    columns = sorted([column_number(left.upper()), column_number((right or left).upper())])
    return Area(quoted.replace("''", "'") if quoted else bare or home, rows[0], columns[0], rows[1], columns[1])
