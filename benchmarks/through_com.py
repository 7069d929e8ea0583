"""What Excel's user waits for after changing one price: the cells that cross to Python and back, and the time.

It needs Windows and an installed add-in. docs/add-in.md has the commands for running it under Wine.
"""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from benchmarks.invented import invented_index
from indexbook.functions.calling import call
from indexbook.functions.cells import Cell, Grid
from indexbook.functions.declaration import Function
from indexbook.indices.registry import load
from indexbook_addin.excel.connection import Connection
from indexbook_workbooks import building
from indexbook_workbooks.recalc.evaluation import Caller, Evaluation
from indexbook_workbooks.templates import templates
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.formula_text import called_functions, operands
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.shapes import FormulaRun

PRICE_SHEETS = ("prices", "basket")  # an index on a supplied basket has no prices
REPEATS = 3


class Call(NamedTuple):
    """One IX_ call, as Excel would make it."""

    function: Function
    arguments: Sequence[Grid | Cell]
    result: Grid


def dependents(package: Package, changed: Area) -> list[FormulaRun]:
    """The formulas that Excel calculates again: all that refer to the cell, or to such a formula."""
    runs = [run for tab in package.sheet_parts for run in package.sheet(tab).formula_runs()]
    clean, dirty, waiting = [(run, list(_read_by(package, run))) for run in runs], [], [changed]
    while waiting:
        area, unreached = waiting.pop(), []
        for run, read in clean:
            if any(map(area.overlaps, read)):
                dirty.append(run)
                waiting.append(run.area)
            else:
                unreached.append((run, read))
        clean = unreached
    return dirty


def _read_by(package: Package, run: FormulaRun) -> Iterator[Area]:
    """A formula that is filled down reads everything between what its first and its last row read."""
    sheet, top, _, bottom, _ = run.area
    first, last = (operands(run.shape.at(row)) for row in (top, top if run.is_block else bottom))
    for upper, lower in zip(first, last, strict=True):
        if (start := package.area(upper, sheet)) and (end := package.area(lower, sheet)):
            yield start._replace(bottom=end.bottom)


def calls_after_a_price_changes(package: Package) -> list[Call]:
    """For the first security's price on the second row. Functions take whole columns, so the row hardly matters."""
    calls: list[Call] = []

    def recording(function: Function, arguments: Sequence[Grid | Cell], date1904: bool) -> Grid:
        calls.append(Call(function, arguments, call(function, arguments, date1904=date1904)))
        return calls[-1].result

    evaluation = Evaluation(package, recording)
    evaluation.calculate_all()
    calls.clear()
    sheet = next(name for name in PRICE_SHEETS if name in package.sheet_parts)
    for run in dependents(package, cell_area(sheet, 3, 2)):
        if called_functions(run.shape.text):
            for row in [run.area.top] if run.is_block else range(run.area.top, run.area.bottom + 1):
                evaluation.value(run.shape.at(row), cell_area(run.area.sheet, row, run.area.left))
    return calls


def seconds(caller: Caller, calls: Sequence[Call]) -> float:
    """The shortest of a few runs, on the clock."""
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        results = [caller(function, arguments) for function, arguments, _ in calls]
        times.append(time.perf_counter() - began)
        if results != [one.result for one in calls]:
            raise AssertionError("the results changed on the way")
    return min(times)


def cells_in(value: Grid | Cell) -> int:
    """A constant in a formula counts as one."""
    return len(value) * len(value[0]) if isinstance(value, list) else 1


def workbooks() -> Iterator[tuple[str, Package]]:
    """Each index's template, and one of the size that a desk runs."""
    for template in templates():
        if template.edition == "addin" and template.job.purpose == "levels":
            yield f"The template {template.name}", template.build().package
    desk = invented_index(names=100, length=5 * 261, dividends=100 * 5 * 4)
    yield "Multifactor, 100 names over five years", building.build(*load(desk), "addin")[1].package


def main() -> None:
    """Prints a Markdown table."""
    connection = Connection()
    print("| Workbook | Calls | Cells sent | Cells returned | Seconds through COM | Seconds without COM |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, package in workbooks():
        calls = calls_after_a_price_changes(package)
        sent = sum(cells_in(argument) for one in calls for argument in one.arguments)
        returned = sum(cells_in(one.result) for one in calls)
        times = f"{seconds(connection.call, calls):.2f} | {seconds(call, calls):.2f}"
        print(f"| {name} | {len(calls)} | {sent:,} | {returned:,} | {times} |", flush=True)


if __name__ == "__main__":
    main()
