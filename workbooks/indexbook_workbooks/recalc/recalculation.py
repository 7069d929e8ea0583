"""Recalculate a workbook and store the values in it."""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, count, groupby
from typing import cast

from indexbook.errors import Notice, listing
from indexbook.functions.calling import call
from indexbook.functions.cells import Cell, CellError
from indexbook.progress import report
from indexbook_workbooks.recalc.causes import CIRCLE, ErrorCells, explain_errors
from indexbook_workbooks.recalc.cells import CIRCULAR, Column, Run
from indexbook_workbooks.recalc.deep_stack import on_deep_stack
from indexbook_workbooks.recalc.evaluation import Caller, Elsewhere, Evaluation
from indexbook_workbooks.recalc.kept import KeptCells, kept_cells
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.charts import refresh_chart_caches
from indexbook_workbooks.xlsx.collector import collector_paused
from indexbook_workbooks.xlsx.package import Package


@dataclass(frozen=True)
class Recalculation:
    """What a recalculation did."""

    package: Package  # now holding the new values; `package.content()` is the file
    errors: list[ErrorCells]
    calls: int  # how many times an IX_ function ran
    calculated: int = 0  # cells
    kept: list[KeptCells] = field(default_factory=list)
    rewritten: list[Area] = field(default_factory=list)  # the cells whose stored value changed

    @property
    def notices(self) -> list[Notice]:
        """Names the kept cells whose values may be out of date."""
        stale = [cells for cells in self.kept if cells.may_be_stale]
        named = listing((f"{cells.area.address()} (it {cells.reason})" for cells in stale), 10)
        message = (
            f"These formulas keep their stored values, which may be out of date until Excel opens the file: {named}."
        )
        return [Notice(message, serious=False)] if stale else []


@collector_paused()
def recalculate(
    package: Package, caller: Caller = call, *, changed: Iterable[Area] = (), elsewhere: Elsewhere | None = None
) -> Recalculation:
    """Calculate every formula that is sure to agree with Excel, and change `package` in place.

    Any other formula keeps its stored value, and Excel is asked to calculate on opening. `changed` has the cells
    that were written since the values were stored; it serves only to tell which kept values may be out of date.
    `caller` stands between the workbook and the IX_ functions.
    """
    evaluation = Evaluation(package, caller, elsewhere=elsewhere)
    runs = on_deep_stack(evaluation.calculate_all)
    rewritten: list[Area] = []
    for tab, on_sheet in groupby(runs, key=lambda run: run.formula.area.sheet):
        report(f"storing {tab}")
        rewritten += _store(package, tab, on_sheet)
    refresh_chart_caches(package)
    kept, errors = kept_cells(package, runs, [*changed, *rewritten]), explain_errors(evaluation, runs)
    if kept:
        package.calculate_on_opening()
    if package.setting("calcPr", "iterate") not in ("1", "true"):
        errors[:0] = [ErrorCells(cells.area, "circular", CIRCLE, False) for cells in kept if cells.reason == CIRCULAR]
    calculated = sum(run.formula.area.height * run.formula.area.width for run in runs)
    calculated -= sum(cells.area.height * cells.area.width for cells in kept)
    evaluation.book.close()
    return Recalculation(package, errors, evaluation.calls, calculated, kept, rewritten)


def _store(package: Package, tab: str, runs: Iterable[Run]) -> list[Area]:
    """Store the values that differ from the file's, and return where they are."""
    sheet, fresh = package.sheet(tab), list[tuple[int, int, list[Cell]]]()
    stored = sheet.contents().columns
    for run in runs:
        _, top, left, bottom, _ = run.formula.area
        for number, column in enumerate(run.columns, left):
            rows = _differing(column[top : bottom + 1], stored.get(number, [])[top : bottom + 1], top)
            if not run.is_generated:  # the last digit that Excel stored is as good as ours
                rows = [row for row in rows if not _is_close(column[row], sheet.value(row, number))]
            fresh += ((first, number, cast(list[Cell], column[first : last + 1])) for first, last in _stretches(rows))
    sheet.store_columns(fresh)
    return [Area(tab, top, number, top + len(values) - 1, number) for top, number, values in fresh]


def _differing(new: Column, old: list[Cell], top: int) -> Sequence[int]:
    """The rows in which a value was calculated that is not the stored one."""
    types = set(map(type, new))
    if Run not in types and not old:
        return range(top, top + len(new))
    old = old + [None] * (len(new) - len(old))
    differs = map(operator.ne, new, old)
    if bool in types or bool in map(type, old):  # to Python, TRUE equals 1
        differs = map(operator.or_, differs, map(operator.is_not, map(type, new), map(type, old)))
    return [row for row in compress(count(top), differs) if type(new[row - top]) is not Run]


def _is_close(one: Cell | Run, other: Cell) -> bool:
    if isinstance(one, CellError):
        return one.code == other  # some programs store an error as text
    return type(one) is float and type(other) is float and math.isclose(one, other, rel_tol=1e-14)


def _stretches(rows: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first and last of each unbroken stretch of rows."""
    if rows and rows[-1] - rows[0] == len(rows) - 1:
        yield rows[0], rows[-1]
        return
    for _, numbered in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
        stretch = [row for _, row in numbered]
        yield stretch[0], stretch[-1]
