"""The Trace sheet: one date's or name's steps, rebuilt with each column's plain formula.

A step reads the steps above it on this sheet, the earlier rows of the workings and the inputs.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from indexbook_workbooks.model import units
from indexbook_workbooks.model.placement import Context, PlacedSheet, Placement, plain_template
from indexbook_workbooks.model.references import PARAMETER, ROW_NUMBER, Reference, parse
from indexbook_workbooks.model.sheets import Cell, Column, Entry, Sheet
from indexbook_workbooks.standard.checks import FAIL, OK
from indexbook_workbooks.xlsx.addresses import Area

TRACE_TABS = ("Trace", "Trace rows")
TOLERANCE = 1e-9
_WIDEST_SHARED_BLOCK = 1000


class Step(NamedTuple):
    placed: PlacedSheet
    column: Column
    key: str | None

    @property
    def identity(self) -> tuple[str, str, str | None]:
        return self.placed.sheet.name, self.column.name, self.key


def universe_ids(names: pd.DataFrame) -> pd.Series:
    """A selection's workings know a name by its id in the universe, even if a depositary receipt replaces it."""
    return names["universe_id" if "universe_id" in names else "id"]


def subject_of(placement: Placement) -> str:
    """`date` for levels and `id` for a selection."""
    return placement.sheets["results"].sheet.columns[0].name


def traced_sheets(placement: Placement) -> dict[str, tuple[str, str] | None]:
    """The workings with a row for the chosen `date` or `id`.

    A sheet with a row per group, such as a country, comes with the sheet and column that give the name's group.
    """
    subject = subject_of(placement)
    workings = [placed.sheet for placed in placement.sheets.values() if placed.sheet.role == "working"]
    keyed = [sheet for sheet in workings if sheet.columns[0].name == sheet.guard]
    groups = {
        column.name: (sheet.name, column.name)
        for sheet in reversed(keyed)
        for column in sheet.columns
        if sheet.guard == subject == "id" and not column.keys
    }
    return {
        sheet.name: None if sheet.guard == subject else groups[sheet.guard or ""]
        for sheet in keyed
        if sheet.guard == subject or sheet.guard in groups
    }


def steps_of(placed: PlacedSheet) -> Iterator[Step]:
    for column in placed.sheet.columns[1:]:
        keys: Sequence[str | None] = column.keys or (None,)
        yield from (Step(placed, column, key) for key in keys)


def trace_sheets(placement: Placement, subjects: str, example: Any) -> list[Sheet]:
    """`subjects` is the `sheet.column` of the dates or ids to choose from."""
    return _Tracer(placement, subjects).sheets(example)


class _Tracer:
    def __init__(self, placement: Placement, subjects: str) -> None:
        self.placement = placement
        self.subject = subject_of(placement)
        self.traced = traced_sheets(placement)
        named = [name for name, group in self.traced.items() if group is None]
        # Any name in the universe can be traced, not only those selected.
        widest = max(named, key=lambda name: placement.sheets[name].rows, default="")
        self.subjects = f"{{{widest}.id[:]}}" if self.subject == "id" and widest else f"{{{subjects}[:]}}"
        self.lines: list[Step | PlacedSheet] = []  # a sheet stands for its heading
        self.numbers: dict[Any, int] = {}
        for placed in (placement.sheets[name] for name in self.traced):
            key_step = Step(placed, placed.sheet.columns[0], None)
            lines: list[Step | PlacedSheet] = [placed, key_step, *steps_of(placed)]
            for line in lines:
                self.numbers[line.identity if isinstance(line, Step) else placed.sheet.name] = len(self.lines)
                self.lines.append(line)
        self.across: dict[tuple[str, str], Column] = {}  # blocks that some formula reads as a whole row

    def sheets(self, example: Any) -> list[Sheet]:
        rows = [self._step(line) if isinstance(line, Step) else self._heading(line) for line in self.lines]
        steps, keys, sections, rebuilt, workings, words = zip(*rows, strict=True)
        is_step = [isinstance(line, Step) for line in self.lines]
        difference = (
            "IF(COUNT({rebuilt},{workings})=2,{rebuilt}-{workings},"
            'IFERROR(IF({rebuilt}&""={workings}&"",0,"differs"),"error"))'
        )
        agrees = f'IF(IFERROR(ABS({{difference}})<={{tolerance}}*MAX(1,ABS(N({{workings}}))),FALSE),"{OK}","{FAIL}")'
        value = units.NUMBER._replace(width=19)

        def each_step(formula: str) -> list[Entry | None]:
            return [Entry(formula=formula) if wanted else None for wanted in is_step]

        columns = [
            Column("step", "Step", units.TEXT._replace(width=40), values=steps),
            Column("key", "For", units.TEXT._replace(width=17), values=keys),
            Column("section", "Section", units.TEXT._replace(width=12), values=sections),
            Column("rebuilt", "Rebuilt here", value, values=rebuilt),
            Column("workings", "In the workings", value, values=workings),
            Column("difference", "Difference", units.Unit("", "0.0E+00;-0.0E+00;0", 11), values=each_step(difference)),
            Column("agrees", "Agrees", units.TEXT._replace(width=8), values=each_step(agrees)),
            Column("words", "In words", units.LONG_TEXT._replace(width=90), values=words),
        ]
        note = "Choose in the yellow cell. Ordinary formulas rebuild each step from the inputs and the rows before."
        keys_of_rows = [f"n{number}" for number in range(len(rows))]
        cells = self._cells(example)
        trace = Sheet("trace", TRACE_TABS[0], "Trace", note, len(rows), columns, cells, None, keys_of_rows, "report")
        return [trace, *map(self._across_sheet, dict.fromkeys(map(self._across_name, self.across)))]

    def _cells(self, example: Any) -> list[Cell]:
        if self.subject == "date":
            row = f'IF({{chosen}}="",COUNT({self.subjects}),MAX(1,COUNTIF({self.subjects},"<="&{{chosen}})))'
            label, unit, traced = "Date (empty for the last)", units.DATE, f"INDEX({self.subjects},{row})"
        else:
            label, unit, traced = "Id", units.Unit("", "@"), '{chosen}&""'
        return [
            Cell("chosen", label, unit, value=example, choices=self.subjects, editable=True),
            Cell("traced", "Traced", units.DATE if self.subject == "date" else units.TEXT, traced),
            Cell("differing", "Steps that differ", units.COUNT, f'COUNTIF({{agrees[:]}},"{FAIL}")'),
            Cell("tolerance", "Relative tolerance", units.Unit("", "0E+00"), value=TOLERANCE),
        ]

    def _heading(self, placed: PlacedSheet) -> tuple[Any, ...]:
        sheet = placed.sheet
        keys = f"{{{sheet.name}.{sheet.guard}[:]}}"
        wanted = "{traced}"
        if group := self.traced[sheet.name]:
            wanted = self._in_workings(self.placement.sheets[group[0]], group[1], None)
        if self.subject == "date":
            row = f'COUNTIF({keys},"<="&{wanted})'
        else:
            first = f"ROW({{{sheet.name}.{sheet.guard}[first]}})"
            row = f'SUMPRODUCT(MAX(({keys}<>"")*({keys}={wanted})*(ROW({keys})-{first}+1)))'
        words = f"Row number on the sheet {placed.tab}; 0 if it has none. {sheet.note}"
        number = Entry(formula=row, unit=units.Unit("", '"row "0'), is_heading=True)
        plain = Entry(is_heading=True)
        return Entry(sheet.title, is_heading=True), plain, plain, number, plain, words

    def _row(self, placed: PlacedSheet) -> str:
        return f"{{rebuilt@n{self.numbers[placed.sheet.name]}}}"

    def _in_workings(self, placed: PlacedSheet, name: str, key: str | None) -> str:
        cell = f"INDEX({placed.area(name, key).address('$')},{self._row(placed)})"
        return f'IF({self._row(placed)}=0,"",IF({cell}="","",{cell}))'

    def _step(self, step: Step) -> tuple[Any, ...]:
        placed, column, key = step
        unit = units.TEXT if column.unit.format == "@" else column.unit._replace(wrap=False)
        workings = rebuilt = self._in_workings(placed, column.name, key)
        words = column.words if key is None or key == column.keys[0] else ""
        is_rebuilt = column.plain is not None and column.name != placed.sheet.guard
        if is_rebuilt:
            pieces = parse(plain_template(placed.sheet, column, key))
            rebuilt = "".join(piece if isinstance(piece, str) else self._reference(piece, step) for piece in pieces)
        elif column.plain is None and words:
            words += " Taken from the workings."
        formula = Entry(formula=rebuilt, unit=unit, is_array=is_rebuilt and column.is_array)
        return column.heading, key, column.section, formula, Entry(formula=workings, unit=unit), words

    def _reference(self, reference: Reference, step: Step) -> str:
        row = self._row(step.placed)
        if reference.sheet in (PARAMETER, ROW_NUMBER):
            return row if reference.sheet == ROW_NUMBER else reference.name
        placed, area = self.placement.target(reference, Context(step.placed, step.key))
        column, rows = placed.columns.get(reference.name), reference.rows
        if column is None or (reference.key is not None and not column.keys) or rows == ":":
            return area.address("$")
        if named := {"first": area.top, "last": area.bottom, "key": area.top - 1, "keys": area.top - 1}.get(rows):
            return area._replace(top=named, bottom=named).address("$")
        if rows in ("", "0") and placed.sheet.name in self.traced:
            return self._rebuilt(placed, column, area)
        position = f"{row}{area.top - 1 + int(rows.removeprefix(':') or 0):+d}"
        from_top = area._replace(top=1)
        if rows.startswith(":"):
            last = from_top._replace(left=area.right).address("$")
            return f"INDEX({area._replace(right=area.left).address('$')},1):INDEX({last},{position})"
        return f"INDEX({from_top.address('$')},{position}{',0' * (area.width > 1)})"

    def _rebuilt(self, placed: PlacedSheet, column: Column, area: Area) -> str:
        name = placed.sheet.name
        if area.width == 1:
            key = column.keys[area.left - placed.area(column.name).left] if column.keys else None
            return f"{{rebuilt@n{self.numbers[name, column.name, key]}}}"
        self.across.setdefault((name, column.name), column)
        where = (name, column.name)
        return f"{{{self._across_name(where)}.block_{list(self.across).index(where)}[first,*]}}"

    def _across_name(self, where: tuple[str, str]) -> str:
        """Blocks of thousands of securities would not fit side by side, so each of those has its own sheet."""
        is_wide = self.across[where].width > _WIDEST_SHARED_BLOCK
        return f"trace_rows_{list(self.across).index(where)}" if is_wide else "trace_rows"

    def _across_sheet(self, name: str) -> Sheet:
        blocks = [
            Column(
                f"block_{number}",
                column.heading,
                column.unit,
                values=[[Entry(formula=f"{{trace.rebuilt@n{self.numbers[*where, key]}}}") for key in column.keys]],
                keys=column.keys,
            )
            for number, (where, column) in enumerate(self.across.items())
            if self._across_name(where) == name
        ]
        note = "Steps of the Trace sheet laid side by side, for the formulas there that read a whole row."
        return Sheet(name, TRACE_TABS[1], TRACE_TABS[1], note, 1, blocks, role="report")
