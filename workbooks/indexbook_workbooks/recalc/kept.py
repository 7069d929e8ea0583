"""The formulas that were left for Excel, and which of their stored values may now be out of date."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from indexbook_workbooks.recalc.cells import READS_KEPT, Run
from indexbook_workbooks.recalc.references import References, span_of
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.tokens import tokenize

_CHANGE_BY_THEMSELVES = ("NOW", "TODAY", "RAND", "RANDBETWEEN", "RANDARRAY")
_MAY_READ_ANYTHING = ("INDIRECT", "OFFSET", "CELL", "TABLE", "ANCHORARRAY", "GETPIVOTDATA", "SUMIF", "AVERAGEIF")
_ANYWHERE = Area("", 1, 1, LAST_ROW, LAST_COLUMN)
_ALWAYS = _ANYWHERE._replace(top=0)


class KeptCells(NamedTuple):
    """Cells whose formula was not calculated. `reason` completes "It ...", as in "uses LINEST"."""

    area: Area
    reason: str
    may_be_stale: bool


def kept_cells(package: Package, runs: Iterable[Run], changed: Sequence[Area]) -> list[KeptCells]:
    """Those with a reason of their own come first. `changed` has every cell whose value is new."""
    stretches = [(run, area, reason) for run in runs for area, reason in _stretches(run)]
    references = References(package)
    reads = [
        set(_read_by(run.formula.shape.text, run.formula.shape.row, area, package, references))
        for run, area, _ in stretches
    ]
    is_manual = package.setting("calcPr", "calcMode") == "manual"  # so its values may be old whatever we did
    stale = {
        number
        for number, (_, area, _) in enumerate(stretches)
        if is_manual or _ALWAYS in reads[number] or _lacks_a_value(package, area)
    }
    _spread(stale, [area for _, area, _ in stretches], reads, changed)
    kept = [KeptCells(area, reason, number in stale) for number, (_, area, reason) in enumerate(stretches)]
    return sorted(kept, key=lambda cells: cells.reason == READS_KEPT)


def _stretches(run: Run) -> Iterator[tuple[Area, str]]:
    area = run.formula.area
    for (_, reason), numbered in groupby(
        enumerate(sorted(run.kept)), lambda pair: (pair[1] - pair[0], run.kept[pair[1]])
    ):
        rows = [row for _, row in numbered]
        yield area if run.formula.is_block else area._replace(top=rows[0], bottom=rows[-1]), reason


def _lacks_a_value(package: Package, area: Area) -> bool:
    sheet = package.sheet(area.sheet)
    return any(sheet.value(row, area.left) is None for row in range(area.top, area.bottom + 1))


def _read_by(formula: str, row: int, home: Area, package: Package, references: References) -> Iterator[Area]:
    """All that the cells `home` may read, by their text and that of the names in it. It was written for `row`."""
    waiting, seen = [(formula, False)], {formula}
    while waiting:
        text, is_name = waiting.pop()
        for token in tokenize(text):
            if token.kind == "call" and token.function in _CHANGE_BY_THEMSELVES:
                yield _ALWAYS
            elif (
                token.kind == "unknown"
                or token.text == ":"
                or (token.kind == "call" and token.function in _MAY_READ_ANYTHING)
            ):
                yield _ANYWHERE
            elif token.kind == "reference":
                for sheet in _sheets(package, token.sheet or home.sheet):
                    span = span_of(token, sheet, row)
                    first, last = span.at(home.top), span.at(home.bottom)
                    moves_with_cell = is_name and token.body.count("$") < sum(
                        bool(c.row) + bool(c.column) for c in token.corners
                    )
                    yield _ANYWHERE if moves_with_cell else first._replace(bottom=last.bottom)
            elif token.kind in ("name", "table", "call"):  # a name may be a LAMBDA, and so be called
                scope = package.sheet_named(token.sheet) or home.sheet
                definition = references.definition(token.body.removesuffix("("), scope)
                if definition is not None and definition not in seen:
                    seen.add(definition)
                    waiting.append((definition, True))
                elif token.kind != "call" and (part := references.table_span(token, home)):
                    yield part.at(home.top)._replace(bottom=part.at(home.bottom).bottom)


def _sheets(package: Package, named: str) -> list[str]:
    """The sheets that `Jan` or `Jan:Mar` stands for. Those of another file are none of ours."""
    tabs = list(package.sheet_parts)
    ends = sorted(tabs.index(tab) for name in named.split(":") if (tab := package.sheet_named(name)))
    return tabs[ends[0] : ends[-1] + 1] if ends else []


def _spread(stale: set[int], areas: Sequence[Area], reads: Sequence[set[Area]], changed: Sequence[Area]) -> None:
    """Add to `stale` the number of each area that reads a changed or a stale cell."""
    links = [(number, area) for number, read in enumerate(reads) for area in read]
    if not links:
        return
    readers, sheets = np.array([number for number, _ in links]), np.array([area.sheet for _, area in links])
    top, left, bottom, right = np.array([area[1:] for _, area in links]).T
    waiting = [*changed, *(areas[number] for number in stale)]
    on_sheet = {sheet: (sheets == sheet) | (sheets == "") for sheet in {area.sheet for area in (*changed, *areas)}}
    while waiting and len(stale) < len(areas):
        area = waiting.pop()
        overlaps = (top <= area.bottom) & (bottom >= area.top) & (left <= area.right) & (right >= area.left)
        fresh = set(readers[overlaps & on_sheet[area.sheet]].tolist()) - stale
        stale |= fresh
        waiting += [areas[number] for number in fresh]
