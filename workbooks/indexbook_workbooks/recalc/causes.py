"""Say why each error cell is one."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from indexbook.functions.cells import CellError
from indexbook_workbooks.recalc.cells import Run
from indexbook_workbooks.recalc.evaluation import Evaluation
from indexbook_workbooks.xlsx import formula_text
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package

CIRCLE = "The formula depends on its own result. Break the circular reference."
_CAUSES = {
    "#DIV/0!": "The formula divides by zero or by an empty cell.",
    "#N/A": "A lookup found nothing, or a value that the formula needs is missing.",
    "#NAME?": "The formula uses a function or name that does not exist.",
    "#NUM!": "The result is not a real number.",
    "#REF!": "The formula refers to a cell or sheet that is not there.",
    "#VALUE!": "The formula met text or an empty result where it needs a number.",
}


class ErrorCells(NamedTuple):
    """Cells down a column that hold one error."""

    area: Area
    code: str
    cause: str
    inherited: bool  # the cause lies in other cells


def explain_errors(evaluation: Evaluation, runs: Iterable[Run]) -> list[ErrorCells]:
    """The errors that these formulas gave. Original causes come first."""
    found = [(run, area, code) for run in runs for area, code in _errors_in(run)]
    by_sheet: dict[str, list[Area]] = {}
    for _, area, _ in found:
        by_sheet.setdefault(area.sheet, []).append(area)
    explained = []
    for run, area, code in found:
        formula = run.formula
        row = formula.area.top if formula.is_block else area.top
        failure = evaluation.failures.get(cell_area(area.sheet, row, formula.area.left))
        source = _source(evaluation.package, formula.shape.at(row), area, by_sheet)
        if (run, row) in evaluation.book.scheduler.circular:
            cause, inherited = CIRCLE, False
        elif failure and not (failure.inherited and source):
            cause, inherited = failure.message, False
        elif source:
            cause, inherited = f"It follows from the error in {source.address()}.", True
        elif formula.is_block and code == "#N/A" and area[:3] != formula.area[:3]:
            cause, inherited = "The array's range is larger than its result.", False
        else:
            cause, inherited = _CAUSES.get(code, "The formula gives an error."), False
        explained.append(ErrorCells(area, code, cause, inherited))
    return sorted(explained, key=lambda cells: cells.inherited)


def _errors_in(run: Run) -> Iterator[tuple[Area, str]]:
    """Each stretch of a column that has one error."""
    sheet, top, left, bottom, _ = run.formula.area
    for number, column in enumerate(run.columns, left):
        values, row = column[top : bottom + 1], top
        for value, same in groupby(values) if CellError in set(map(type, values)) else ():
            height = len(list(same))
            if isinstance(value, CellError):
                yield Area(sheet, row, number, row + height - 1, number), value.code
            row += height


def _source(package: Package, formula: str, own: Area, errors: Mapping[str, list[Area]]) -> Area | None:
    """An error cell that the formula reads."""
    for operand in formula_text.operands(formula):
        if area := package.area(operand, own.sheet):
            for run in errors.get(area.sheet, ()):
                if run != own and run.overlaps(area):
                    return cell_area(run.sheet, max(run.top, area.top), run.left)
    return None
