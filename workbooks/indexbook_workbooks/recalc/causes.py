"""Say why each error cell is one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from indexbook_workbooks.recalc.engine import CIRCULAR, UNSUPPORTED
from indexbook_workbooks.recalc.sites import Site
from indexbook_workbooks.xlsx import formula_text
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package

CIRCLE = "The formula depends on its own result. Break the circular reference."
_CAUSES = {
    "#DIV/0!": "The formula divides by zero or by an empty cell.",
    "#N/A": "A lookup found nothing, or a value that the formula needs is missing.",
    "#NAME?": "The formula uses a function or name that does not exist, or that only Excel knows.",
    "#NUM!": "The result is not a real number.",
    "#REF!": "The formula refers to a cell or sheet that is not there.",
    "#VALUE!": "The formula met text or an empty result where it needs a number.",
    UNSUPPORTED: "The formula uses a function that recalc cannot evaluate. Recalculate it in Excel.",
}
# What a file can hold in place of the engine's own two errors.
STORED_AS = {CIRCULAR: "#REF!", UNSUPPORTED: "#NAME?"}


class ErrorCells(NamedTuple):
    area: Area
    code: str
    cause: str
    inherited: bool  # the cause lies in other cells


def explain_errors(
    package: Package, sites: Sequence[Site], codes: Mapping[tuple[str, int], dict[int, str]]
) -> list[ErrorCells]:
    """`codes` holds the error in each row of each (sheet, column). Original causes come first."""
    runs = [run for (sheet, column), rows in codes.items() for run in _runs(sheet, column, rows)]
    texts = {
        formula.area: formula.text
        for name in dict.fromkeys(area.sheet for area, _ in runs)
        for formula in package.sheet(name).formulas()
    }
    by_sheet: dict[str, list[Area]] = {}
    for area, _ in runs:
        by_sheet.setdefault(area.sheet, []).append(area)
    arrays = [site for site in sites if site.formula.is_array]
    singles = {site.formula.area: site for site in sites}
    explained = []
    for area, code in runs:
        first = cell_area(*area[:3])
        site = singles.get(first) or next((site for site in arrays if site.formula.area.overlaps(first)), None)
        source = _source(package, site.formula.text if site else texts.get(first, ""), area, by_sheet)
        if code == CIRCULAR:
            cause, inherited = CIRCLE, False
        elif site and site.failure and not (site.failure.inherited and source):
            cause, inherited = site.failure.message, False
        elif source:
            cause, inherited = f"It follows from the error in {source.address()}.", True
        elif site and code == "#N/A" and first[:3] != site.formula.area[:3]:
            cause, inherited = "The array's range is larger than its result.", False
        else:
            cause, inherited = _CAUSES.get(code, "The formula gives an error."), False
        explained.append(ErrorCells(area, STORED_AS.get(code, code), cause, inherited))
    return sorted(explained, key=lambda cells: cells.inherited)


def _runs(sheet: str, column: int, rows: dict[int, str]) -> list[tuple[Area, str]]:
    runs: list[tuple[Area, str]] = []
    for row, code in sorted(rows.items()):
        if runs and runs[-1][0].bottom == row - 1 and runs[-1][1] == code:
            runs[-1] = (runs[-1][0]._replace(bottom=row), code)
        else:
            runs.append((cell_area(sheet, row, column), code))
    return runs


def _source(package: Package, formula: str, own: Area, errors: Mapping[str, list[Area]]) -> Area | None:
    """An error cell that the formula reads."""
    for operand in formula_text.operands(formula):
        if area := package.area(operand, own.sheet):
            for run in errors.get(area.sheet, ()):
                if run != own and run.overlaps(area):
                    return cell_area(run.sheet, max(run.top, area.top), run.left)
    return None
