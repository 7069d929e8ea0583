"""Compare a workbook of this release, cell by cell, with the one that its own inputs would build."""

from collections.abc import Iterator

from indexbook_workbooks import building
from indexbook_workbooks.audit.cell_index import FormulaIndex
from indexbook_workbooks.audit.comparing import same_formula, same_value, shown
from indexbook_workbooks.audit.display.charts import repointed_charts
from indexbook_workbooks.audit.display.generated import Generated
from indexbook_workbooks.audit.display.grid import Grid
from indexbook_workbooks.audit.display.styles import CellStyles
from indexbook_workbooks.audit.findings import Finding, in_runs
from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.sheets import Entry
from indexbook_workbooks.standard.notes import records_the_build
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, cell_area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.shapes import FormulaRun
from indexbook_workbooks.xlsx.sheet_xml import SheetXml

_SOLVER_NOISE = 1e-9  # a stored solution comes out a little differently on another machine


def against_rebuild(book: Package, planned: building.Plan) -> tuple[list[Finding], Generated]:
    """What differs from the plan, and which cells the plan generates in which number formats."""
    fresh, pages = building.write(planned), [page.tab for page in planned.pages]
    styles, generated, findings = CellStyles(fresh), Generated({}, [], pages), []
    for tab in fresh.sheet_parts:
        tables = planned.placement.tabs.get(tab, [])
        if tab not in book.sheet_parts:
            findings.append(Finding(tab, "sheet missing", "It was deleted or renamed."))
        elif tables and tables[0].sheet.role == "input":
            generated.areas[tab] = Area(tab, 1, 1, LAST_ROW, tables[-1].right)
        else:
            filled = styles.filled(Area(tab, 1, 1, LAST_ROW, LAST_COLUMN))
            generated.formats.extend((cells, style.number_format) for cells, style in filled)
            generated.formats.extend(_array_formats(fresh.sheet(tab), styles))
            rows = fresh.sheet(tab).rows
            right = tables[-1].right if tables else max(max(cells, default=1) for cells in rows.values())
            generated.areas[tab] = Area(tab, 1, 1, max(rows), right)
            findings += _Sheets(book.sheet(tab), fresh.sheet(tab), tables).findings(generated.areas[tab])
    for page in (page for page in pages if page in book.sheet_parts):
        findings += [*repointed_charts(book, fresh, page), *_repointed_links(book, fresh, page)]
    return in_runs([*findings, *_changed_names(book, fresh)]), generated


def _array_formats(fresh: SheetXml, styles: CellStyles) -> Iterator[tuple[Area, str]]:
    """Until it is calculated, only an array's first cell is filled. Its other columns have formats too."""
    for area in (run.area for run in fresh.formula_runs() if run.is_block):
        for column in range(area.left + 1, area.right + 1):
            yield area._replace(left=column, right=column), styles.of_cell(area.sheet, area.top, column).number_format


class _Sheets:
    """One generated tab as it is, and as it should be."""

    def __init__(self, sheet: SheetXml, fresh: SheetXml, tables: list[PlacedSheet]) -> None:
        self.sheet, self.fresh, self.is_page = sheet, fresh, not tables
        self.actual, self.expected = FormulaIndex(sheet), FormulaIndex(fresh)
        self.free = {cell for placed in tables for cell in _free_cells(placed)}
        self.is_results = any(placed.sheet.role == "results" for placed in tables)

    def findings(self, area: Area) -> Iterator[Finding]:
        for column in range(area.left, area.right + 1):
            for cells, expected in self.expected.stretches(column, area.top, area.bottom):
                for part, actual in self.actual.stretches(column, cells.top, cells.bottom):
                    yield from self._formula(part, actual, expected) if expected else self._constants(part, actual)

    def _formula(self, cells: Area, actual: FormulaRun | None, expected: FormulaRun) -> Iterator[Finding]:
        if expected.is_block:
            if cells[:3] != expected.area[:3]:
                if actual and not actual.is_block:
                    yield Finding(cells, "formula added", f"It is ={actual.shape.at(cells.top)}, inside an array.")
                return
            cells = expected.area
        wanted = expected.shape.at(cells.top)
        if actual is None:
            yield from self._typed_over(cells, expected)
        elif not all(same_formula(actual.shape.at(row), expected.shape.at(row)) for row in _ends(cells, expected)):
            yield Finding(cells, "formula changed", f"It is ={actual.shape.at(cells.top)}, and should be ={wanted}")
        elif (expected.is_array and not actual.is_array) or _block(actual) != _block(expected):
            filled = _block(actual) or cell_area(*cells[:3])
            yield Finding(
                cells, "array changed", f"It fills {filled.address()}, and should be an array in these cells."
            )

    def _typed_over(self, cells: Area, expected: FormulaRun) -> Iterator[Finding]:
        for row in [cells.top] if expected.is_block else range(cells.top, cells.bottom + 1):
            value = self.sheet.value(row, cells.left)
            place = cells if expected.is_block else cell_area(cells.sheet, row, cells.left)
            problem = "formula removed" if value is None else "formula overwritten"
            yield Finding(place, problem, f"It holds {shown(value)}, and should be ={expected.shape.at(row)}")

    def _constants(self, cells: Area, actual: FormulaRun | None) -> Iterator[Finding]:
        """Headings and stored values. The reader may write in the page's empty cells, as on a signature line."""
        for row in range(cells.top, cells.bottom + 1):
            expected, value = self.fresh.value(row, cells.left), self.sheet.value(row, cells.left)
            if (actual is None and same_value(value, expected, absolute=_SOLVER_NOISE)) or (
                row,
                cells.left,
            ) in self.free:
                continue
            is_generated = self.is_results or (not self.is_page and cells.left in self.fresh.rows.get(row, {}))
            if expected is None and not is_generated:
                continue
            cell = cell_area(cells.sheet, row, cells.left)
            if actual:
                yield Finding(cell, "formula added", f"It is ={actual.shape.at(row)}, where there should be none.")
            else:
                yield Finding(cell, "constant changed", f"It holds {shown(value)}, and should hold {shown(expected)}.")


def _ends(cells: Area, run: FormulaRun) -> set[int]:
    """Two filled-down formulas that agree in their first and last rows agree in all."""
    return {cells.top} if run.is_block else {cells.top, cells.bottom}


def _block(run: FormulaRun) -> Area | None:
    return run.area if run.is_block else None


def _free_cells(placed: PlacedSheet) -> set[tuple[int, int]]:
    """Those that the reader is invited to change, and those that a rebuild changes."""
    free = {placed.area(cell.name)[1:3] for cell in placed.sheet.cells if cell.editable}
    for column in (column for column in placed.sheet.columns if isinstance(column.values, list | tuple)):
        entries = enumerate(column.values, placed.top)
        left = placed.area(column.name).left
        free |= {(row, left) for row, value in entries if isinstance(value, Entry) and value.editable}
    if placed.sheet.name == "notes":
        topics = enumerate(placed.sheet.columns[0].values, placed.top)
        free |= {(row, placed.left + n) for row, topic in topics if records_the_build(topic) for n in (0, 1)}
    return free


def _changed_names(book: Package, fresh: Package) -> Iterator[Finding]:
    for scope, name in fresh.names:
        if not scope and book.area(name) != fresh.area(name):
            yield Finding(name, "name changed", f"It should stand for {fresh.names[scope, name]}.")
    for scope, name in book.names:
        if scope in fresh.sheet_parts and ("", name) in fresh.names and book.area(name, scope) != fresh.area(name):
            yield Finding(name, "name changed", f"The sheet {scope} has a name of its own that hides it.")


def _repointed_links(book: Package, fresh: Package, page: str) -> Iterator[Finding]:
    """A link of the map that is gone misleads nobody, but one that leads elsewhere does."""

    def links(package: Package) -> dict[str, Area | None]:
        listed = Grid(package, page).settings.iterfind("{*}hyperlinks/*")
        return {link.get("ref", "").split(":")[0]: package.area(link.get("location", "")) for link in listed}

    actual = links(book)
    for cell, target in links(fresh).items():
        if target and actual.get(cell, target) != target:
            yield Finding(f"{page}!{cell}", "link changed", f"It should lead to the sheet {target.sheet}.")
