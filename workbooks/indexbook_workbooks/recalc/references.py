"""What the references, names and tables in a formula stand for."""

from functools import cached_property
from typing import NamedTuple

from indexbook.functions.cells import CellError
from indexbook_workbooks.recalc.syntax import Constant, Node, parse
from indexbook_workbooks.recalc.values import NAME, REF, UnsureError, doubt
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.tables import ExcelTable, excel_tables, table_area
from indexbook_workbooks.xlsx.tokens import Token


class Span(NamedTuple):
    """A range in a formula that is filled down. An edge that moves is given as its distance from the row."""

    sheet: str
    left: int
    right: int
    first: int
    last: int
    first_moves: bool = False
    last_moves: bool = False

    @property
    def moves(self) -> bool:
        """Whether it differs from row to row."""
        return self.first_moves or self.last_moves

    @property
    def is_one_cell(self) -> bool:
        """Whether it is a single cell in every row."""
        return self.left == self.right and self.first == self.last and self.first_moves == self.last_moves

    def at(self, row: int) -> Area:
        """Its cells, for the formula in a row."""
        sheet, left, right, first, last, first_moves, last_moves = self
        first, last = first + row if first_moves else first, last + row if last_moves else last
        return Area(sheet, first, left, last, right) if first <= last else Area(sheet, last, left, first, right)


def span_of(token: Token, sheet: str, row: int) -> Span:
    """A reference to `sheet`, in a formula that was written for `row`."""
    one, other = token.corners[0], token.corners[-1]
    left, right = sorted((one.column or 1, other.column or LAST_COLUMN))
    if not one.row:
        return Span(sheet, left, right, 1, LAST_ROW)
    first, last = one.row if one.row_fixed else one.row - row, other.row if other.row_fixed else other.row - row
    return Span(sheet, left, right, first, last, not one.row_fixed, not other.row_fixed)


class References:
    """Raises UnsureError for whatever lies in another file, on several sheets or nowhere."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self._known: dict[tuple[Token, str, bool], Span] = {}  # ranges that do not move, by where they are used

    def resolve(self, token: Token, home: Area, row: int, *, in_name: bool = False) -> Span | Node:
        """A token of the formulas in `home`, which were written for `row`; or of a name that they use."""
        if span := self._known.get((token, home.sheet, in_name)):
            return span
        sheet = self._package.sheet_named(token.sheet) if token.prefix else home.sheet
        if token.sheet == "[0]" and token.kind == "name":  # the workbook itself
            sheet = ""
        elif "[" in token.sheet or ":" in token.sheet:
            raise UnsureError("reads another file" if "[" in token.sheet else "reads a range over several sheets")
        if sheet is None:
            return _missing(REF, f"reads the sheet {token.sheet}, which is not there")
        if token.kind == "reference":
            if in_name and not (token.prefix and _is_fixed(token)):
                raise UnsureError("uses a name whose range depends on where it is used")
            span = span_of(token, sheet, row)
            if span.at(home.top).top < 1:
                raise UnsureError("reads above the first row")
            if not span.moves:
                self._known[token, home.sheet, in_name] = span
            return span
        if token.kind == "name" and (definition := self.definition(token.body, sheet)) is not None:
            node = parse(definition)
            is_range = isinstance(node, Token) and node.kind == "reference"
            found = self.resolve(node, home, row, in_name=True) if isinstance(node, Token) and is_range else node
            if isinstance(found, Span):
                self._known[token, home.sheet, in_name] = found
            return found
        return self.table_span(token, home) or _missing(NAME, f"uses the name {token.body}, which is not defined")

    def definition(self, name: str, sheet: str) -> str | None:
        """What a defined name stands for, seen from a sheet."""
        names, key = self._package.names, name.casefold()
        return names.get((sheet, key), names.get(("", key)))

    def table_span(self, token: Token, home: Area) -> Span | None:
        """A part of an Excel table, for the formulas in `home`."""
        rows = (home._replace(top=row, bottom=row) for row in (home.top, home.bottom))
        first, last = (table_area(token, cell, self._tables) for cell in rows)
        if first is None or last is None:
            return None
        if first == last:
            return Span(first.sheet, first.left, first.right, first.top, first.bottom)
        return Span(first.sheet, first.left, first.right, 0, 0, first_moves=True, last_moves=True)

    @cached_property
    def _tables(self) -> dict[str, ExcelTable]:
        with self._package.reading():
            return excel_tables(self._package)


def _is_fixed(token: Token) -> bool:
    return all((c.row_fixed or not c.row) and (c.column_fixed or not c.column) for c in token.corners)


def _missing(error: CellError, reason: str) -> Constant:
    doubt(reason)
    return Constant(error)
