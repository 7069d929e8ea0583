"""Compare a workbook, cell by cell, with the one that its own inputs would build."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from indexbook_workbooks.audit.comparing import same_formula, same_value, shown
from indexbook_workbooks.building import Plan
from indexbook_workbooks.model.placement import PlacedSheet
from indexbook_workbooks.model.sheets import Entry
from indexbook_workbooks.standard.notes import records_the_build
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml

_SOLVER_NOISE = 1e-9  # a stored solution comes out a little differently on another machine


class Finding(NamedTuple):
    place: Area | str
    problem: str
    detail: str  # of the first cell, where there are several


def alterations(book: Package, fresh: Package, planned: Plan) -> Iterator[Finding]:
    placed_by_tab = {placed.tab: placed for placed in planned.placement.sheets.values()}
    for tab in fresh.sheet_parts:
        placed = placed_by_tab.get(tab)
        if tab not in book.sheet_parts:
            yield Finding(tab, "sheet missing", "It was deleted or renamed.")
        elif placed is None or placed.sheet.role != "input":
            yield from in_runs(_formula_findings(book.sheet(tab), fresh.sheet(tab)))
            free = _free_cells(placed) if placed else set()
            yield from in_runs(_constant_findings(book.sheet(tab), fresh.sheet(tab), free, fill_in=placed is None))
    for scope, name in fresh.names:
        if not scope and book.area(name) != fresh.area(name):
            yield Finding(name, "name changed", f"It should stand for {fresh.names[scope, name]}.")
    for scope, name in book.names:
        if scope in fresh.sheet_parts and ("", name) in fresh.names and book.area(name, scope) != fresh.area(name):
            yield Finding(name, "name changed", f"The sheet {scope} has a name of its own that hides it.")


def _formula_findings(sheet: SheetXml, fresh: SheetXml) -> Iterator[Finding]:
    found = {formula.area[1:3]: formula for formula in sheet.formulas()}
    for expected in fresh.formulas():
        area = expected.area
        actual = found.pop(area[1:3], None)
        if actual is None:
            value = sheet.value(area.top, area.left)
            problem = "formula removed" if value is None else "formula overwritten"
            yield Finding(area, problem, f"It holds {shown(value)}, and should be ={expected.text}")
        elif not same_formula(actual.text, expected.text):
            yield Finding(area, "formula changed", f"It is ={actual.text}, and should be ={expected.text}")
        elif actual.area != area or (expected.is_array and not actual.is_array):
            yield Finding(area, "array changed", f"It fills {actual.area.address()}, and should fill these cells.")
    for (row, column), extra in found.items():
        if column in fresh.rows.get(row, {}):
            yield Finding(extra.area, "formula added", f"It is ={extra.text}, where there should be none.")


def _constant_findings(
    sheet: SheetXml, fresh: SheetXml, free: set[tuple[int, int]], *, fill_in: bool
) -> Iterator[Finding]:
    """Headings and stored values. With `fill_in`, the reader may write in empty cells, as on a signature line."""
    calculated = formula_cells(fresh) | free
    for row, cells in fresh.rows.items():
        for column in (column for column in cells if (row, column) not in calculated):
            expected, actual = fresh.value(row, column), sheet.value(row, column)
            if not (same_value(actual, expected, absolute=_SOLVER_NOISE) or (fill_in and expected is None)):
                detail = f"It holds {shown(actual)}, and should hold {shown(expected)}."
                yield Finding(cell_area(sheet.name, row, column), "constant changed", detail)


def formula_cells(sheet: SheetXml) -> set[tuple[int, int]]:
    return {
        (row, column)
        for area in (formula.area for formula in sheet.formulas())
        for row in range(area.top, area.bottom + 1)
        for column in range(area.left, area.right + 1)
    }


def _free_cells(placed: PlacedSheet) -> set[tuple[int, int]]:
    """Those that the reader is invited to change, and those that a rebuild changes."""
    free = {placed.area(cell.name)[1:3] for cell in placed.sheet.cells if cell.editable}
    for column in (column for column in placed.sheet.columns if isinstance(column.values, list | tuple)):
        rows = (
            row for row, value in enumerate(column.values, placed.top) if isinstance(value, Entry) and value.editable
        )
        free |= {(row, placed.area(column.name).left) for row in rows}
    if placed.sheet.name == "notes":
        rows = (row for row, topic in enumerate(placed.sheet.columns[0].values, placed.top) if records_the_build(topic))
        free |= {(row, column) for row in rows for column in (1, 2)}
    return free


def in_runs(findings: Iterable[Finding]) -> list[Finding]:
    """Join cells that lie under one another and have the same problem."""
    runs: list[Finding] = []
    cells = [(finding.place, finding) for finding in findings if isinstance(finding.place, Area)]
    for area, finding in sorted(cells, key=lambda pair: (pair[0].left, pair[0].top)):
        above = runs[-1].place if runs and runs[-1].problem == finding.problem else None
        if isinstance(above, Area) and (above.left, above.right, above.bottom + 1) == (area.left, area.right, area.top):
            runs[-1] = runs[-1]._replace(place=above._replace(bottom=area.bottom))
        else:
            runs.append(finding)
    return runs
