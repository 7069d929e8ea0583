"""Recalculate a workbook and store the values in it."""

from dataclasses import dataclass
from itertools import groupby

from indexbook.functions.calling import call
from indexbook.functions.cells import Cell, CellError
from indexbook.progress import report
from indexbook_workbooks.recalc.causes import STORED_AS, ErrorCells, explain_errors
from indexbook_workbooks.recalc.evaluation import Caller, Evaluation
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.charts import refresh_chart_caches
from indexbook_workbooks.xlsx.package import Package


@dataclass(frozen=True)
class Recalculation:
    package: Package  # now holding the new values; `package.content()` is the file
    errors: list[ErrorCells]
    calls: int  # how many times an IX_ function ran


def recalculate(package: Package, caller: Caller = call) -> Recalculation:
    """Changes `package` in place. `caller` stands between the workbook and the IX_ functions."""
    report("loading formulas")
    evaluation = Evaluation(package, caller)
    evaluation.run()
    report("storing values")
    codes: dict[tuple[str, int], dict[int, str]] = {}

    def store(sheet: str, top: int, column: int, values: list[Cell]) -> None:
        if CellError in set(map(type, values)):
            errors = {row: value.code for row, value in enumerate(values, top) if isinstance(value, CellError)}
            codes.setdefault((sheet, column), {}).update(errors)
            values = [CellError(STORED_AS.get(v.code, v.code)) if isinstance(v, CellError) else v for v in values]
        package.sheet(sheet).store(top, column, values)

    for site in (site for site in evaluation.sites if site.function):
        area = site.formula.area
        for column, values in enumerate(zip(*(site.result or []), strict=True), area.left):
            store(area.sheet, area.top, column, list(values))
    for (sheet, column), rows in evaluation.engine_rows.items():
        for _, numbered in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
            run = [row for _, row in numbered]
            grid = evaluation.engine.read(Area(sheet, run[0], column, run[-1], column))
            store(sheet, run[0], column, [cells[0] for cells in grid])
    refresh_chart_caches(package)
    return Recalculation(package, explain_errors(package, evaluation.sites, codes), evaluation.calls)
