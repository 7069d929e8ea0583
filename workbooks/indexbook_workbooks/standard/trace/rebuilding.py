"""A column's plain formula, rewritten to stand on Trace.

It reads the other steps of the same day from Trace itself, and earlier rows and the inputs where they are.
"""

from collections.abc import Mapping
from dataclasses import replace

from indexbook_workbooks.model import units
from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.placement import Context, Placement, for_key
from indexbook_workbooks.model.references import PARAMETER, ROW_NUMBER, Reference, parse, template_of
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Entry, Sheet
from indexbook_workbooks.standard.trace.order import Term, subject_of, traced_sheets

_WIDEST_SHARED_BLOCK = 1000
Line = tuple[str, str | None]  # a `sheet.column` and a key, or a sheet's name and None for its row number


class Rebuilder:
    """Gives templates for the Trace sheet. `lines` says on which of its rows each step stands."""

    def __init__(self, placement: Placement, lines: Mapping[Line, int]) -> None:
        self.placement, self._lines = placement, lines
        self._traced = traced_sheets(placement)
        self._has_day_before = subject_of(placement) == "date"
        self._across: dict[str, Column] = {}

    def cell(self, name: str, key: str | None = None, column: str = "rebuilt") -> str:
        """A step's cell on Trace."""
        return f"{{trace.{column}@n{self._lines[name, key]}}}"

    def row(self, placed: PlacedSheet) -> str:
        """The traced row's number on a sheet of workings; 0 if it has none."""
        return self.cell(placed.sheet.name)

    def in_workings(self, term: Term, key: str | None, back: int = 0) -> str:
        """What the workings hold in the traced row, or `back` rows above it."""
        row = self.row(term.placed)
        position = f"{row}-{back}" if back else row
        if key is None:
            cell = f"INDEX({{{term.name}[:]}},{position})"
        else:
            number = term.placed.area(term.column.name, key).left - term.placed.area(term.column.name).left + 1
            cell = f"INDEX({{{term.name}[:,*]}},{position},{number})"
        if term.column.plain is None:  # a stored column may have an empty cell, which would show as 0
            cell = f'IF({cell}="","",{cell})'
        return f'IF({row}>{back},{cell},"")'

    def rebuilt(self, term: Term, key: str | None) -> str:
        """The column's formula, with its first-row case."""

        def moved(template: str) -> str:
            return "".join(p if isinstance(p, str) else self.reference(p, term, key) for p in parse(template))

        row, formula = self.row(term.placed), moved(term.template(key))
        if not term.column.traced and (first := for_key(term.column.first, key)):
            formula = f"IF({row}=1,{moved(first)},{formula})"
        return f'IF({row}=0,"",{formula})'

    def reference(self, reference: Reference, term: Term, key: str | None) -> str:
        """One reference of the formula for `key`, as Trace must write it."""
        if reference.sheet == PARAMETER:
            return template_of(reference)
        row = self.row(term.placed)
        if reference.sheet == ROW_NUMBER:
            return row
        placed, area = self.placement.target(reference, Context(term.placed, key))
        column, rows = placed.columns.get(reference.name), reference.rows
        is_block = column is not None and bool(column.keys)
        whole = reference.all_keys or rows == "keys" or (is_block and key is None and not reference.key)
        own_key = (
            None if whole else key if reference.key == "" or (reference.key is None and is_block) else reference.key
        )
        fixed = reference._replace(sheet=placed.sheet.name, key=own_key, all_keys=whole and rows != "keys")
        if column is None or (own_key is not None and not is_block) or rows in (":", "first", "last", "key", "keys"):
            return template_of(fixed)
        name = f"{placed.sheet.name}.{column.name}"
        if placed.sheet.name in self._traced and rows in ("", "0"):
            return self._whole_row(name, column) if whole else self.cell(name, own_key)
        if placed.sheet.name in self._traced and rows == "-1" and not whole and self._has_day_before:
            return self.cell(name, own_key, "before")
        across = ",0" if area.width > 1 else ""
        cells = template_of(fixed._replace(rows=":"))
        if rows in ("", "0"):
            return f"INDEX({cells},{row}{across})"
        # From the tab's first row, since the rows just above the table's first are read as they are.
        position, from_top = f"{row}{area.top - 1 + int(rows.removeprefix(':') or 0):+d}", area._replace(top=1)
        if rows.startswith(":"):
            first = area._replace(bottom=area.top, right=area.left).address("$")
            return f"{first}:INDEX({from_top._replace(left=area.right).address('$')},{position})"
        return f"INDEX({from_top.address('$')},{position}{across})"

    def side_by_side(self, name: str, heading: str, keys: list[str], formulas: list[str]) -> str:
        """Lay formulas out in one row, at the back of the workbook. Returns their `sheet.column`."""
        values = [[Entry(formula=formula) for formula in formulas]]
        self._across[name] = Column(name, heading, units.NUMBER, values=values, keys=keys, range_name=f"traced_{name}")
        return f"{self.across_sheet_of(name, len(keys))}.{name}"

    def across_sheet_of(self, name: str, width: int) -> str:
        """Blocks of thousands of securities would not fit side by side, so each of those has its own tab."""
        return f"trace_rows_{name}" if width > _WIDEST_SHARED_BLOCK else "trace_rows"

    def across_sheets(self) -> list[Sheet]:
        """The tables that hold what `side_by_side` was given."""
        blocks: dict[str, list[Column]] = {}
        for name, column in self._across.items():
            blocks.setdefault(self.across_sheet_of(name, column.width), []).append(column)
        note = "Steps of the Trace sheet laid side by side, for the formulas there that read a whole row."
        shared = Sheet("trace_rows", LOOKUPS_TAB, "Trace rows", note, 1, [], role="report", relevance="housekeeping")
        return [
            replace(shared, name=name, columns=columns, tab=LOOKUPS_TAB if name == shared.name else f"Trace rows {n}")
            for n, (name, columns) in enumerate(blocks.items(), 1)
        ]

    def _whole_row(self, name: str, column: Column) -> str:
        own = name.replace(".", "_")
        if own not in self._across:
            self.side_by_side(own, column.heading, list(column.keys), [self.cell(name, key) for key in column.keys])
        return f"{{{self.across_sheet_of(own, column.width)}.{own}[:,*]}}"
