"""The cause of the error in one cell, found as `indexbook recalc` finds it."""

from pathlib import Path

from indexbook import InputError
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard.checks import findings
from indexbook_workbooks.xlsx.formula_text import called_functions
from indexbook_workbooks.xlsx.package import Package

_NO_ERROR = "Calculated afresh, this cell has no error. Press Recalculate on the Indexbook tab."


def cause_of_error(book: Path, address: str, formula: str, remembered: str) -> str:
    """`remembered` is the message of the cell's last IX_ call in Excel. With one call, it is the whole answer."""
    if remembered and len(called_functions(formula)) == 1:
        return remembered
    try:
        done = recalculate(Package.open(book))
    except InputError:
        if remembered:
            return remembered
        raise
    cell = done.package.area(address)
    own = next((cells for cells in done.errors if cell and cells.area.overlaps(cell)), None)
    if own is None:
        return remembered or _NO_ERROR
    lines = [own.cause]
    if own.inherited:
        first = done.errors[0]
        lines.append(f"The first error with a cause of its own is in {first.area.address()}: {first.cause}")
    if failed := [finding.message for finding in findings(done.package) if finding.stops]:
        lines.append(f"Results shows #N/A while a check fails. Failed check {failed[0]}")
    return "\n\n".join(lines)
