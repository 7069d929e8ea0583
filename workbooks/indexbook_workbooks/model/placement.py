"""Give every sheet, column and cell its address, and turn templates into formulas."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from indexbook_workbooks.model.references import PARAMETER, ROW_NUMBER, Reference, parse
from indexbook_workbooks.model.sheets import Column, Sheet, Templates
from indexbook_workbooks.xlsx.addresses import Area, cell_area, letters, sheet_prefix

CELLS_ROW = 4  # their labels are in the row above
_LONGEST_TAB = 31
_DELETABLE_ROWS = 10_000  # a range shrinks when its rows are deleted, and must still reach the last spare row


class PlacedSheet:
    def __init__(self, sheet: Sheet, tab: str, rows: int) -> None:
        self.sheet, self.tab, self.rows = sheet, tab, rows
        self.columns = {column.name: column for column in sheet.columns}
        self.cells = {cell.name: number for number, cell in enumerate(sheet.cells, 1)}
        self.has_keys = any(column.keys for column in sheet.columns)
        self.has_units = sheet.role == "working"
        self.heading_row = 1 if sheet.has_bare_header else CELLS_ROW + 2 if sheet.cells else 3
        self.top = 2 if sheet.has_bare_header else self.heading_row + 1 + self.has_units + self.has_keys
        self.bottom = self.top + rows - 1
        edges = list(accumulate((column.width for column in sheet.columns), initial=1))
        self._lefts, self.width = dict(zip(self.columns, edges, strict=False)), edges[-1] - 1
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


class Context(NamedTuple):
    """Where a formula stands."""

    sheet: PlacedSheet | None = None
    key: str | None = None
    whole_columns: bool = False  # an add-in array formula


@dataclass(frozen=True)
class RowFormula:
    """A formula with its row numbers left open."""

    pattern: str
    offsets: tuple[int, ...]

    def at(self, row: int) -> str:
        return self.pattern.format(*[row + offset for offset in self.offsets])


class Placement:
    def __init__(
        self, sheets: Iterable[Sheet], taken: Iterable[str] = (), sizes: Mapping[str, int] | None = None
    ) -> None:
        """`sizes` overrides the number of rows by sheet name, to rebuild a workbook exactly as it was."""
        declared = {sheet.name: sheet for sheet in sheets}
        used = {tab.casefold() for tab in taken} | {"history"}  # Excel reserves that name

        def rows(sheet: Sheet) -> int:
            if sizes and sheet.name in sizes and sheet.role != "report":
                return sizes[sheet.name]
            return rows(declared[sheet.rows]) if isinstance(sheet.rows, str) else max(sheet.rows, 1)

        # Input sheets and the standard ones choose first, so that a component called Checks cannot displace them.
        choosing = sorted(declared.values(), key=lambda sheet: sheet.role == "working")
        tabs = {sheet.name: _unique_tab(sheet.tab, used) for sheet in choosing}
        self.sheets = {name: PlacedSheet(sheet, tabs[name], rows(sheet)) for name, sheet in declared.items()}

    def target(self, reference: Reference, context: Context) -> tuple[PlacedSheet, Area]:
        """The sheet, and the whole column, block or single cell, that a reference is about."""
        sheet = self.sheets[reference.sheet] if reference.sheet else context.sheet
        if sheet is None or (reference.name not in sheet.columns and reference.name not in sheet.cells):
            raise KeyError(f"no such column or cell: {reference}")
        is_block = reference.name in sheet.columns and bool(sheet.columns[reference.name].keys)
        inherits = reference.key == "" or (reference.key is None and is_block)
        whole = reference.all_keys or reference.rows == "keys"
        return sheet, sheet.area(reference.name, None if whole else context.key if inherits else reference.key)

    def compile(self, template: str, context: Context) -> RowFormula:
        offsets: list[int] = []

        def open_row(offset: int) -> str:
            offsets.append(offset)
            return "{}"

        pieces = [
            piece.replace("{", "{{").replace("}", "}}")
            if isinstance(piece, str)
            else self._address(piece, context, open_row)
            for piece in parse(template)
        ]
        return RowFormula("".join(pieces), tuple(offsets))

    def formula(self, template: str, context: Context | None = None) -> str:
        """A template that does not depend on its row."""
        compiled = self.compile(template, context or Context())
        if compiled.offsets:
            raise ValueError(f"{template} refers to its own row, but stands on none")
        return compiled.at(0)

    def _address(self, reference: Reference, context: Context, open_row: Callable[[int], str]) -> str:
        if reference.sheet == PARAMETER:
            return reference.name
        home_top = context.sheet.top if context.sheet else 0
        row_number = f"(ROW()-ROW($A${home_top - 1}))"
        if reference.sheet == ROW_NUMBER:
            return row_number
        sheet, area = self.target(reference, context)
        prefix = "" if sheet is context.sheet else sheet_prefix(sheet.tab)
        column, rows = sheet.columns.get(reference.name), reference.rows
        # Within a block, a reference to the same key moves with the column, as a formula filled right would.
        follows = column is not None and bool(column.keys) and reference.key is None and area.width == 1
        fixed = "" if follows and context.key is not None else "$"
        left, right = fixed + letters(area.left), fixed + letters(area.right)

        if column is None or (reference.key is not None and not column.keys):
            return f"{prefix}{left}${area.top}"
        if rows == ":" or (context.whole_columns and not rows):
            return f"{prefix}{left}${area.top}:{right}${area.bottom}"
        if rows.startswith(":"):
            return f"{prefix}{left}${area.top}:{right}{open_row(area.top - home_top + int(rows[1:]))}"
        named = {"first": area.top, "last": area.bottom, "key": area.top - 1, "keys": area.top - 1}
        if rows not in named and sheet.sheet.role == "input" and sheet is not context.sheet:
            # By position, so that inserting or deleting an input row neither skips a row nor breaks the formula.
            position = f"{row_number}+{1 + int(rows or 0)}" + (",0" if area.width > 1 else "")
            return f"INDEX({prefix}{left}$1:{right}${area.bottom + _DELETABLE_ROWS},{position})"

        def row() -> str:
            return f"${named[rows]}" if rows in named else open_row(area.top - home_top + int(rows or 0))

        return f"{prefix}{left}{row()}" + (f":{right}{row()}" if area.width > 1 else "")


def for_key(templates: Templates | None, key: str | None) -> str | None:
    return templates if templates is None or isinstance(templates, str) else templates[key or ""]


def plain_template(sheet: Sheet, column: Column, key: str | None) -> str:
    """A column's one formula: its first-row case and its spare-row guard included."""
    template = for_key(column.plain, key) or ""
    if first := for_key(column.first, key):
        template = f"IF({{#}}=1,{first},{template})"
    if sheet.guard and sheet.guard != column.name:
        template = f'IF({{{sheet.guard}}}="","",{template})'
    return template


def _unique_tab(wanted: str, used: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\{}]", "_", wanted)[:_LONGEST_TAB].strip("' ") or "Sheet"
    tab, number = stem, 1
    while tab.casefold() in used:
        number += 1
        tab = f"{stem[: _LONGEST_TAB - 4]} {number}"
    used.add(tab.casefold())
    return tab
