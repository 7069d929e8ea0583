"""The lines of the Trace sheet."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from indexbook_workbooks.model import units
from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.model.sheets import Cell, Column, Entry, Sheet
from indexbook_workbooks.standard.checks import FAIL, OK
from indexbook_workbooks.standard.trace.numbers import is_written_out, with_numbers
from indexbook_workbooks.standard.trace.order import (
    NAME,
    REASON,
    WEIGHT,
    Term,
    cells_read,
    in_order,
    subject_of,
    traced_sheets,
)
from indexbook_workbooks.standard.trace.rebuilding import Line, Rebuilder

TRACE_TAB = "Trace"
TOLERANCE = 1e-9
_DEEPEST_INDENT = 8
_CHANGE = ("change", None)
_HEADINGS = {
    "date": ("The level, and each of its terms", "Only on rebalancing days and ex dates", "Other steps of the day"),
    "id": ("The weight, and each of its terms", "Only for some names", "Other steps for this name"),
}
# Relative, because the last bit of a large market value differs between machines by more than `verify` allows.
_DIFFERENCE = (
    "IF(COUNT({rebuilt},{workings})=2,({rebuilt}-{workings})/MAX(1,ABS({workings})),"
    'IFERROR(IF({rebuilt}&""={workings}&"",0,"differs"),"error"))'
)
_AGREES = f'IF(IFERROR(ABS({{difference}})<={{tolerance}},FALSE),"{OK}","{FAIL}")'


class _Row(NamedTuple):
    """One line of Trace, a field for each column."""

    step: str | Entry
    key: str | Entry | None = None
    rebuilt: Entry | None = None
    numbers: Entry | None = None
    words: str | Entry | None = None
    section: str | Entry | None = None
    before: Entry | None = None
    workings: Entry | None = None
    difference: Entry | None = None
    agrees: Entry | None = None


def trace_sheets(placement: Placement, results: Mapping[str, str | None], example: pd.Timestamp | str) -> list[Sheet]:
    """Trace, and the tables at the back that serve it. `example` is the date or id that it opens on."""
    return _Tracer(placement, results).sheets(example)


def _indented(label: str, depth: int) -> str:
    return "  " * min(depth, _DEEPEST_INDENT) + label


class _Tracer:
    def __init__(self, placement: Placement, results: Mapping[str, str | None]) -> None:
        self.placement, self.subject = placement, subject_of(placement)
        self.traced = traced_sheets(placement)
        self.answer = (results["level"] or "") if self.subject == "date" else WEIGHT
        self.subjects = f"{{{results['date']}[:]}}" if self.subject == "date" else "{names.id[:]}"
        self.terms: dict[str, Term] = {}
        self.figures: dict[str, int] = {}  # the depth of each Cell that has a line
        self.lines = list(self._lines(results.get("published")))
        numbers = {line: number for number, line in enumerate(self.lines) if not isinstance(line, str)}
        self.rebuilder = Rebuilder(placement, numbers)

    def _lines(self, published: str | None) -> Iterator[str | Line]:
        """A heading, or what the line is about."""
        sections = in_order(self.placement, self.answer)
        self.terms = {term.name: term for section in sections for term in section}
        headings = [*_HEADINGS[self.subject], "Housekeeping: row numbers and dates"]
        first = (NAME, REASON) if self.subject == "id" else ()
        for heading, section in zip(headings, sections, strict=True):
            if section:
                yield heading
            if section is sections.answer:
                yield from ((name, None) for name in first)
            for term in section:
                if term.column.chapter:
                    yield term.column.chapter
                if term.name not in (published, *first):
                    yield from ((term.name, key) for key in term.keys)
                if first and section is sections.answer:
                    new = [name for name in dict.fromkeys(cells_read(self.placement, term)) if name not in self.figures]
                    self.figures |= dict.fromkeys(new, term.depth + 1)
                    yield from ((name, None) for name in new)
                if term.name == self.answer and self.subject == "date":
                    yield _CHANGE
                    if published in self.terms:
                        self.terms[published] = self.terms[published]._replace(depth=0)
                        yield published, None
        yield from ((name, None) for name in self.traced)

    def sheets(self, example: pd.Timestamp | str) -> list[Sheet]:
        cells = dict(zip(_Row._fields, zip(*map(self._row, self.lines), strict=True), strict=True))
        value, text = units.NUMBER._replace(width=15), units.LONG_TEXT
        shown = {
            "step": ("Step", text._replace(width=36)),
            "key": ("For", units.TEXT._replace(width=11)),
            "rebuilt": ("Rebuilt here", value),
            "numbers": (
                "With the day's numbers" if self.subject == "date" else "With its numbers",
                text._replace(width=48),
            ),
            "words": ("In words", text._replace(width=62)),
            "section": ("Section", units.TEXT._replace(width=10)),
            "before": ("The day before", value),
            "workings": ("In the workings", value),
            "difference": ("Relative difference", units.Unit("", "0.0E+00;-0.0E+00;0", 10)),
            "agrees": ("Agrees", units.TEXT._replace(width=7)),
        }
        if self.subject != "date":
            del shown["before"]
        columns = [Column(name, heading, unit, values=cells[name]) for name, (heading, unit) in shown.items()]
        note = "Choose in the yellow cell. An ordinary formula rebuilds each step from those indented under it."
        keys = [f"n{number}" for number in range(len(self.lines))]
        second = [number for number, line in enumerate(self.lines) if isinstance(line, str)][1:2]
        trace = Sheet(
            "trace",
            TRACE_TAB,
            "Trace",
            note,
            len(keys),
            columns,
            self._cells(example),
            None,
            keys,
            "report",
            page_breaks=second,
        )
        return [trace, *self.rebuilder.across_sheets()]

    def _cells(self, example: pd.Timestamp | str) -> list[Cell]:
        if self.subject == "date":
            row = f'IF({{chosen}}="",COUNT({self.subjects}),MAX(1,COUNTIF({self.subjects},"<="&{{chosen}})))'
            label, unit, traced = "Date (empty for the last)", units.DATE, f"INDEX({self.subjects},{row})"
        else:
            label, unit, traced = "Id", units.Unit("", "@"), '{chosen}&""'
        return [
            Cell("chosen", label, unit, value=example, choices=self.subjects, editable=True),
            Cell(
                "traced", "Traced", units.DATE if self.subject == "date" else units.TEXT, traced, range_name="trace_of"
            ),
            Cell("differing", "Steps that differ", units.COUNT, f'COUNTIF({{agrees[:]}},"{FAIL}")'),
            Cell("tolerance", "Relative tolerance", units.Unit("", "0E+00"), value=TOLERANCE),
        ]

    def _row(self, line: str | Line) -> _Row:
        if isinstance(line, str):
            return _Row(Entry(line, is_heading=True), *[Entry(is_heading=True)] * (len(_Row._fields) - 1))
        if line == _CHANGE:
            return self._change()
        name, key = line
        if name in self.figures:
            return self._figure(name)
        return (
            self._step(self.terms[name], key) if name in self.terms else self._row_number(self.placement.sheets[name])
        )

    def _change(self) -> _Row:
        now, before = self.rebuilder.cell(self.answer), self.rebuilder.cell(self.answer, column="before")
        points = Entry(
            formula=f'IF({before}="","",{now}-{before})', unit=units.POINTS._replace(format="+0.0000;-0.0000;0")
        )
        share = f'"= "&ROUND({now},6)&" − "&ROUND({before},6)&", or "&FIXED(100*({now}/{before}-1),3)&"%"'
        return _Row(
            "Change on the day", None, points, Entry(formula=f'IFERROR({share},"")'), "The level less the one before."
        )

    def _figure(self, name: str) -> _Row:
        sheet, own = name.split(".")
        placed = self.placement.sheets[sheet]
        cell = next(cell for cell in placed.sheet.cells if cell.name == own)
        words = f"For all names. Top of the sheet {placed.tab}."
        value = Entry(formula=f"{{{name}}}", unit=cell.unit)
        return _Row(_indented(cell.label, self.figures[name]), None, value, None, words)

    def _row_number(self, placed: PlacedSheet) -> _Row:
        sheet = placed.sheet
        keys, wanted = f"{{{sheet.name}.{sheet.guard}[:]}}", "{traced}"
        if group := self.traced[sheet.name]:
            wanted = self.rebuilder.cell(".".join(group), column="workings")
        if self.subject == "date":
            row = f'COUNTIF({keys},"<="&{wanted})'
        else:
            number = f"(ROW({keys})-ROW({{{sheet.name}.{sheet.guard}[key]}}))"
            row = f'SUMPRODUCT(MAX(({keys}<>"")*({keys}={wanted})*{number}))'
        words = f"Counted from the table's first row, on the sheet {placed.tab}; 0 if it has none."
        return _Row(f"Row of {sheet.title}", None, Entry(formula=row, unit=units.ROW), None, words)

    def _step(self, term: Term, key: str | None) -> _Row:
        column, rebuilder = term.column, self.rebuilder
        unit = units.TEXT if column.unit.format == "@" else column.unit._replace(wrap=False)
        is_first = key is None or key == column.keys[0]
        is_rebuilt = column.plain is not None and column.name != term.placed.sheet.guard
        words = column.words if is_rebuilt else f"{column.words} Taken from the workings.".strip()
        label = _indented(column.heading, term.depth)
        numbers = with_numbers(rebuilder, term, key) if is_rebuilt else None
        is_long = term.name == self.answer or is_written_out(numbers)
        if is_rebuilt:
            rebuilt = Entry(formula=rebuilder.rebuilt(term, key), unit=unit, is_array=column.is_array)
        else:
            rebuilt = Entry(formula="{workings}", unit=unit)
        return _Row(
            label if is_first else "",
            key,
            rebuilt,
            Entry(formula=numbers, lines=2 if is_long else 1) if numbers else None,
            f"{words} Sheet {term.placed.tab}.".strip() if is_first else None,
            column.section if is_first else None,
            Entry(formula=rebuilder.in_workings(term, key, back=1), unit=unit),
            Entry(formula=rebuilder.in_workings(term, key), unit=unit),
            Entry(formula=_DIFFERENCE),
            Entry(formula=_AGREES),
        )
