"""A formula filled down a column is one shape: the same text but for its relative row numbers."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, Area
from indexbook_workbooks.xlsx.tokens import Corner, Token, tokenize

DATA_TABLE = "TABLE()"  # stands for a what-if table, which the file describes without a formula
_NUMBER = re.compile(r"(?<![$0-9])[0-9]+")  # any but a fixed row
_may_move = re.compile(r"[A-Za-z:][0-9]|[0-9]:[$0-9]").search  # as a relative row does


@lru_cache(maxsize=1 << 10)  # a formula is compared with the one above it, and then with the one below
def _without_rows(formula: str) -> str:
    return _NUMBER.sub("", formula)


class Shape:
    """The formula `text`, without its equals sign, as it stands in the row `row`."""

    def __init__(self, text: str, row: int) -> None:
        self.text, self.row = text, row

    def at(self, row: int) -> str:
        """The formula as it would be if it were filled to another row."""
        if row == self.row:
            return self.text
        pieces, offsets = self._pattern
        filled = pieces.copy()
        filled[1::2] = [str(row + offset) for offset in offsets]
        return "".join(filled)

    def gives(self, text: str, row: int) -> bool:
        """Whether it is this formula in that row. Most others differ in more than digits, which is quickly seen."""
        if "_pattern" not in vars(self):
            if not _may_move(self.text):
                return text == self.text
            if _without_rows(text) != _without_rows(self.text):
                return False
        return self.at(row) == text

    def down(self, rows: range, spelt: Callable[[str], str]) -> Iterable[str]:
        """The same for many rows, with all but the row numbers passed through `spelt`."""
        pieces, offsets = self._pattern
        numbers = {offset: list(map(str, range(rows.start + offset, rows.stop + offset))) for offset in set(offsets)}
        columns = [[spelt(piece)] * len(rows) for piece in pieces]
        columns[1::2] = [numbers[offset] for offset in offsets]
        return map("".join, zip(*columns, strict=True))

    def moved(self, columns: int) -> "Shape":
        """The shape as it would be if it were filled so many columns to the right."""

        def corner_text(corner: Corner) -> str:
            if corner.column_fixed or not corner.column:
                return corner.text()
            return corner._replace(column=(corner.column + columns - 1) % LAST_COLUMN + 1).text()

        def text(token: Token) -> str:
            is_reference = token.kind == "reference"
            return token.prefix + ":".join(map(corner_text, token.corners)) if is_reference else token.text

        return Shape("".join(map(text, tokenize(self.text))), self.row) if columns else self

    @cached_property
    def _pattern(self) -> tuple[list[str], list[int]]:
        """The text in pieces, of which every second is a row number; and each of those less the formula's row."""
        pieces, offsets = [""], []
        for token in tokenize(self.text):
            if token.kind != "reference":
                pieces[-1] += token.text
                continue
            pieces[-1] += token.prefix
            for number, (corner, text) in enumerate(zip(token.corners, token.body.split(":"), strict=True)):
                pieces[-1] += ":" if number else ""
                if corner.row and not corner.row_fixed:
                    pieces[-1] += text.rstrip("0123456789")
                    pieces += ["", ""]
                    offsets.append(corner.row - self.row)
                else:
                    pieces[-1] += text
        return pieces, offsets


class FormulaRun(NamedTuple):
    """A stretch of one column that is filled with one shape, or else the block that one array formula fills."""

    area: Area
    shape: Shape
    is_array: bool = False
    is_dynamic: bool = False  # an array whose size Excel sets from the result
    is_block: bool = False


class Formula(NamedTuple):
    """One formula, written out for its own cell."""

    area: Area  # one cell, unless it is an array formula
    text: str  # without the equals sign
    is_array: bool = False
    is_dynamic: bool = False
