"""Give every sheet, column and cell its address, and turn templates into formulas."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.range_names import MOST_NAMED_KEYS, NamedRange, choose_names
from indexbook_workbooks.model.references import PARAMETER, ROW_NUMBER, Reference, parse
from indexbook_workbooks.model.sheets import Column, Sheet, Templates
from indexbook_workbooks.xlsx.addresses import Area, letters, sheet_prefix

_LONGEST_TAB = 31
_DELETABLE_ROWS = 10_000  # a range shrinks when its rows are deleted, and must still reach the last spare row
_FIXED_ROWS = ("first", "last", "key", "keys")
_PARAMETER_SHEETS = ("parameters", "overlays")
_STANDARD_NAMES = ("results", "checks", "contents")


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
        """The formula as it stands in this row of its tab."""
        return self.pattern.format(*[row + offset for offset in self.offsets])


class Placement:
    """A workbook's tables by name (`sheets`) and by tab (`tabs`), both in the workbook's order."""

    def __init__(
        self,
        sheets: Iterable[Sheet],
        taken: Iterable[str] = (),
        sizes: Mapping[str, int] | None = None,
        on_pages: Iterable[str] = (),
    ) -> None:
        """`sizes` overrides the number of rows by sheet name, to rebuild a workbook exactly as it was.

        `taken` are the tabs of the pages, and `on_pages` their formulas.
        """
        self._on_pages = list(on_pages)
        declared = {sheet.name: sheet for sheet in sheets}
        used = {tab.casefold() for tab in taken} | {"history"}  # Excel reserves that name

        # Input sheets and the standard ones choose first, so that an overlay called Checks cannot displace them.
        tabs: dict[tuple[str, str], str] = {}
        for sheet in sorted(declared.values(), key=lambda sheet: sheet.is_workings):
            if _tab_wanted(sheet) not in tabs:
                tabs[_tab_wanted(sheet)] = _unique_tab(sheet.tab, used)
        self.tabs: dict[str, list[PlacedSheet]] = {}
        for sheet in declared.values():
            tab = tabs[_tab_wanted(sheet)]
            beside = self.tabs.setdefault(tab, [])
            rows = rows_of(sheet.name, declared, sizes)
            beside.append(PlacedSheet(sheet, tab, rows, beside[-1].right + 2 if beside else 1))
        self.sheets = {placed.sheet.name: placed for beside in self.tabs.values() for placed in beside}

    @cached_property
    def parameter_names(self) -> dict[str, Area]:
        """The cell of each `{$name}`: the index's parameters, and its overlays'."""
        tables = [self.sheets[name] for name in _PARAMETER_SHEETS if name in self.sheets]
        return {name: placed.area("value", name) for placed in tables for name in placed.sheet.row_keys}

    @cached_property
    def range_names(self) -> dict[NamedRange, str]:
        """The name of each range that a formula of either edition reads."""
        formulas = [
            (template, Context(placed, None, whole_columns))
            for placed in self.sheets.values()
            for template, whole_columns in dict.fromkeys(placed.sheet.templates())
        ]
        read = dict.fromkeys(
            self._named_range(piece, context)
            for template, context in [*formulas, *((template, Context()) for template in self._on_pages)]
            for piece in parse(template)
            if isinstance(piece, Reference)
        )
        declared = {name: placed.sheet for name, placed in self.sheets.items()}
        return choose_names(filter(None, read), declared, [*self.parameter_names, *_STANDARD_NAMES])

    def named_area(self, named: NamedRange) -> Area:
        """The cells that one of `range_names` stands for."""
        area = self.sheets[named.sheet].area(named.name, named.key)
        if named.part == "keys":
            return area._replace(top=area.top - 1, bottom=area.top - 1)
        return area._replace(top=1, bottom=area.bottom + _DELETABLE_ROWS) if named.part == "column" else area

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
        """A template as a formula for any row of `context`."""
        offsets: list[int] = []

        def open_row(offset: int) -> str:
            offsets.append(offset)
            return "{}"

        pieces = [
            piece.replace("{", "{{").replace("}", "}}")
            if isinstance(piece, str)
            else self._written(piece, context, open_row)
            for piece in parse(template)
        ]
        return RowFormula(_without_idle_brackets("".join(pieces)), tuple(offsets))

    def formula(self, template: str, context: Context | None = None) -> str:
        """A template that does not depend on its row."""
        compiled = self.compile(template, context or Context())
        if compiled.offsets:
            raise ValueError(f"{template} refers to its own row, but stands on none")
        return compiled.at(0)

    def _named_range(self, reference: Reference, context: Context) -> NamedRange | None:
        """What a reference is called by, unless it moves with its formula's row or column."""
        placed = self.sheets.get(reference.sheet) if reference.sheet else context.sheet
        if placed is None or placed.sheet.name in _PARAMETER_SHEETS or reference.key == "":
            return None
        sheet, name, key, rows = placed.sheet, reference.name, reference.key, reference.rows
        if name in placed.cells:
            return NamedRange(sheet.name, name)
        column = placed.columns.get(name)
        if column is None:
            return None
        if key is not None and not column.keys:
            is_named = sheet.role != "report" and len(sheet.row_keys) <= MOST_NAMED_KEYS
            return NamedRange(sheet.name, name, key) if is_named else None
        if rows == "keys":
            return NamedRange(sheet.name, name, None, "keys")
        if key is not None and len(column.keys) > MOST_NAMED_KEYS:
            return None
        follows_key = bool(column.keys) and key is None and not reference.all_keys
        if follows_key and not (context.whole_columns and context.key is None):
            return None
        if rows == ":" or (context.whole_columns and not rows):
            return NamedRange(sheet.name, name, key)
        return NamedRange(sheet.name, name, key, "column") if _is_by_position(reference, placed, context) else None

    def _written(self, reference: Reference, context: Context, open_row: Callable[[int], str]) -> str:
        if reference.sheet == PARAMETER:
            return reference.name
        home_top = context.sheet.top if context.sheet else 0
        if reference.sheet == ROW_NUMBER:
            return f"(ROW()-ROW($A${home_top - 1}))"
        sheet, area = self.target(reference, context)
        named = self._named_range(reference, context)
        name = self.range_names.get(named) if named else None
        prefix = "" if context.sheet and sheet.tab == context.sheet.tab else sheet_prefix(sheet.tab)
        column, rows = sheet.columns.get(reference.name), reference.rows
        # Within a block, a reference to the same key moves with the column, as a formula filled right would.
        follows = column is not None and bool(column.keys) and reference.key is None and area.width == 1
        fixed = "" if follows and context.key is not None else "$"
        left, right = fixed + letters(area.left), fixed + letters(area.right)

        if column is None or (reference.key is not None and not column.keys):
            return name or f"{prefix}{left}${area.top}"
        if rows == ":" or (context.whole_columns and not rows):
            return name or f"{prefix}{left}${area.top}:{right}${area.bottom}"
        if rows.startswith(":"):
            return f"{prefix}{left}${area.top}:{right}{open_row(area.top - home_top + int(rows[1:]))}"
        if _is_by_position(reference, sheet, context):
            cells = name or f"{prefix}{left}$1:{right}${area.bottom + _DELETABLE_ROWS}"
            shift = f"{int(rows):+d}" if rows else ""
            return f"INDEX({cells},ROW()-ROW($A${home_top - 2}){shift}{',0' if area.width > 1 else ''})"
        fixed_rows = {"first": area.top, "last": area.bottom, "key": area.top - 1, "keys": area.top - 1}

        def row() -> str:
            return f"${fixed_rows[rows]}" if rows in fixed_rows else open_row(area.top - home_top + int(rows or 0))

        return name or f"{prefix}{left}{row()}" + (f":{right}{row()}" if area.width > 1 else "")


def rows_of(name: str, declared: Mapping[str, Sheet], sizes: Mapping[str, int] | None) -> int:
    """A sheet's rows, spare ones included: as `sizes` has them, as declared, or those of the sheet that it follows."""
    sheet = declared[name]
    if sizes and name in sizes and sheet.role != "report":
        return sizes[name]
    return rows_of(sheet.rows, declared, sizes) if isinstance(sheet.rows, str) else max(sheet.rows, 1)


def for_key(templates: Templates | None, key: str | None) -> str | None:
    """The template for one column of a block."""
    return templates if templates is None or isinstance(templates, str) else templates[key or ""]


def plain_template(sheet: Sheet, column: Column, key: str | None) -> str:
    """A column's one formula: its first-row case and its spare-row guard included."""
    template = for_key(column.plain, key) or ""
    if first := for_key(column.first, key):
        template = f"IF(ROW()=ROW({{{sheet.columns[0].name}[first]}}),{first},{template})"
    if sheet.guard and sheet.guard != column.name:
        template = f'IF({{{sheet.guard}}}="","",{template})'
    return template


def _is_by_position(reference: Reference, target: PlacedSheet, context: Context) -> bool:
    """An input's row is read by its position, so that inserting or deleting one neither skips a row nor breaks."""
    own_row = reference.rows not in _FIXED_ROWS and not reference.rows.startswith(":")
    return own_row and target.sheet.role == "input" and target is not context.sheet


def _without_idle_brackets(formula: str) -> str:
    """A row number needs no brackets where it is a whole argument or one side of a comparison."""
    return re.sub(r"(?<=[,(=<>])\((ROW\(\)-ROW\(\$A\$\d+\))\)(?=[,)=<>+-])", r"\1", formula)


def _tab_wanted(sheet: Sheet) -> tuple[str, str]:
    """Only workings share a tab."""
    return sheet.tab, "" if sheet.is_workings else sheet.name


def _unique_tab(wanted: str, used: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\{}]", "_", wanted)[:_LONGEST_TAB].strip("' ") or "Sheet"
    tab, number = stem, 1
    while tab.casefold() in used:
        number += 1
        tab = f"{stem[: _LONGEST_TAB - 4]} {number}"
    used.add(tab.casefold())
    return tab
