"""Whether each formula's stored value is what the formula gives."""

import re
from collections.abc import Collection, Iterator
from contextvars import copy_context
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.sax.saxutils import escape

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.audit.comparing import Tolerance, same_result, shown
from indexbook_workbooks.audit.findings import Finding, in_runs
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.recalc.values import compares_every_bit
from indexbook_workbooks.xlsx.addresses import Area, cell_area, letters
from indexbook_workbooks.xlsx.formula_text import called_functions
from indexbook_workbooks.xlsx.package import Package

_FORMULA = re.compile(r"<f\b[^>]*?(?:/>|>[^<]*</f>)")


@dataclass
class StoredValues:
    """`calculated` is the workbook with the values of its formulas."""

    calculated: Package
    findings: list[Finding] = field(default_factory=list)
    missing: int = 0  # formulas for which the program that saved the file stored no result
    corrected: list[str] = field(default_factory=list)  # IX_ functions that now give something else
    not_calculated: list[Area] = field(default_factory=list)  # formulas that only Excel can work out


class _Difference(NamedTuple):
    cell: Area
    stored: Cell
    now: Cell
    functions: list[str]


def check_stored_values(
    book: Package, areas: Collection[Area], tolerance: Tolerance, corrected: Collection[str] = ()
) -> StoredValues:
    """`corrected` names the IX_ functions that may give other results than when the workbook was calculated."""
    done = recalculate(book.copy())
    kept = [cells.area for cells in done.kept if any(cells.area.overlaps(area) for area in areas)]
    result = StoredValues(done.package, not_calculated=kept)
    differences = [found for area in areas for found in _differences(book, done.package, area, tolerance)]
    stale = [found for found in differences if found.stored is not None]
    result.missing = len(differences) - len(stale)
    if stale and book.properties.get("indexbook_version") == "0.1.0":
        stale = _beyond_ties(book, stale, tolerance)
    # A program without the add-in stores #NAME? for the IX_ formulas, and whatever follows from that elsewhere.
    lacked_add_in = any(found.functions and found.stored == CellError("#NAME?") for found in stale)
    if lacked_add_in or (corrected and any(found.functions for found in stale)):
        stepwise, shifts = _from_stored_values(book)
        causes = []
        for found in stale:
            tab, row, column = found.cell[:3]
            now = stepwise.sheet(tab).value(row, column + (shifts[tab] if found.functions else 0))
            # What rests on a lost result can be checked only against today's functions, which may be corrected ones.
            is_lost = isinstance(found.stored, CellError) or (corrected and not same_result(found.now, now, tolerance))
            if not same_result(found.stored, now, tolerance) and not (lacked_add_in and is_lost):
                causes.append(found)
        if lacked_add_in:
            result.missing += len(stale) - len(causes)
        else:
            result.calculated = stepwise
        result.corrected = sorted({name for found in causes for name in found.functions if name in corrected})
        stale = [found for found in causes if set(found.functions).isdisjoint(corrected)]
    result.findings = in_runs(
        Finding(found.cell, "stale value", f"It shows {shown(found.stored)}, but its formula gives {shown(found.now)}.")
        for found in stale
    )
    return result


def _differences(book: Package, calculated: Package, area: Area, tolerance: Tolerance) -> Iterator[_Difference]:
    for run in (run for run in book.sheet(area.sheet).formula_runs() if run.area.overlaps(area)):
        stored, now = book.values(run.area), calculated.values(run.area)
        if stored == now:
            continue
        functions = called_functions(run.shape.text)
        for row, cells in enumerate(zip(stored, now, strict=True), run.area.top):
            for column, (one, other) in enumerate(zip(*cells, strict=True), run.area.left):
                if not same_result(one, other, tolerance):
                    yield _Difference(cell_area(area.sheet, row, column), one, other, functions)


def _beyond_ties(book: Package, stale: list[_Difference], tolerance: Tolerance) -> list[_Difference]:
    """Those that differ also when numbers are compared as the first release compared them."""
    context = copy_context()
    context.run(compares_every_bit.set, True)
    then = context.run(recalculate, book.copy()).package
    return [found for found in stale if not same_result(found.stored, then.values(found.cell)[0][0], tolerance)]


def _from_stored_values(book: Package) -> tuple[Package, dict[str, int]]:
    """The workbook calculated with each IX_ formula's stored result taken as given.

    Those formulas are moved to the right, by the number returned for their tab, and are worked out there. So
    a value that differs is found where it begins, and not in everything that follows from it.
    """
    copy, shifts = book.copy(), {}
    for tab in filter(copy.has_formulas, copy.sheet_parts):
        sheet = copy.sheet(tab)
        runs = sheet.formula_runs()
        shift = shifts[tab] = max([0, *sheet.contents().columns, *(run.area.right for run in runs)])
        for run in [run for run in runs if called_functions(run.shape.text)]:
            _, top, left, bottom, right = run.area
            for row in [top] if run.is_block else range(top, bottom + 1):
                filled = f"{letters(left + shift)}{row}:{letters(right + shift)}{bottom if run.is_block else row}"
                kind = f' t="array" ref="{filled}"' if run.is_array else ""
                attributes, content = sheet.rows[row][left]
                sheet.rows[row][left] = (attributes, _FORMULA.sub("", content))
                sheet.rows[row][left + shift] = ("", f"<f{kind}>{escape(run.shape.at(row))}</f>")
    return recalculate(copy).package, shifts
