"""The Contents table: which sheets were generated, and with how many rows. Any other sheet is the user's own."""

from collections.abc import Sequence
from typing import NamedTuple

from indexbook.errors import InputError
from indexbook.functions.cells import cell_text
from indexbook.inputs.reading.workbook import TEMPLATE_PROPERTY, refuse_getting_started
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Page
from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Edition, Entry, Sheet
from indexbook_workbooks.xlsx import formula_text
from indexbook_workbooks.xlsx.package import Package

CONTENTS_NAME = "contents"
_ROLES = {"input": "Input", "working": "Workings", "results": "Results", "report": "Report"}


def contents_sheet(placement: Placement, pages: Sequence[Page], meanings: dict[str, str]) -> Sheet:
    """`meanings` describes the sheets that have no title of their own. A page has no internal name."""

    def rows(placed: PlacedSheet) -> Entry | int | None:
        if placed.sheet.role == "report":
            return None
        # Users may insert and delete input rows, and the formulas' ranges then change with them.
        own = f"ROWS({{{placed.sheet.name}.{placed.sheet.columns[0].name}[:]}})"
        return Entry(formula=own) if placed.sheet.role == "input" else placed.rows

    entries = [(page.tab, "Report", page.meaning, None, "") for page in pages]
    tables = [
        (
            own.tab,
            _ROLES[own.sheet.role],
            own.sheet.title or meanings.get(own.sheet.name, ""),
            rows(own),
            own.sheet.name,
        )
        for own in placement.sheets.values()
    ]
    tabs, roles, titles, counts, names = zip(*entries, *tables, strict=True)
    wide = units.TEXT._replace(width=22)
    columns = [
        Column("tab", "Sheet", wide, values=tabs),
        Column("role", "Kind", units.TEXT, values=roles),
        Column("note", "What it holds", units.TEXT._replace(width=44), values=titles),
        Column("rows", "Rows", units.COUNT, values=counts),
        Column("name", "Internal name", wide, values=names),
    ]
    note = "The generated sheets. You may add sheets of your own: update keeps them, and verify passes over them."
    return Sheet(
        CONTENTS_NAME, LOOKUPS_TAB, "Contents", note, len(tabs), columns, role="report", relevance="housekeeping"
    )


class Manifest(NamedTuple):
    """What is needed to build a workbook again as it was."""

    edition: Edition
    tabs: list[str]  # of every generated sheet
    sizes: dict[str, int]  # for building.plan
    pages: list[str]  # those of `tabs` that are pages of merged cells and charts, Summary first


def read_manifest(package: Package) -> Manifest:
    """What a workbook says of its own generated sheets."""
    refuse_getting_started(package.origin, package.properties.get(TEMPLATE_PROPERTY))
    area, edition = package.area(CONTENTS_NAME), package.properties.get("indexbook_edition")
    if edition not in ("addin", "plain"):
        raise InputError(package.origin, "Indexbook did not build this workbook", "Build one with indexbook new")
    if area is None or area.width != 5:
        remedy = "Build a new workbook from its inputs with indexbook new"
        raise InputError(package.origin, "its table of contents was removed or altered", remedy)
    sizes = {}
    counts = [run for run in package.sheet(area.sheet).formula_runs() if run.area.left == area.right - 1]
    formulas = {row: run.shape.at(row) for run in counts for row in range(run.area.top, run.area.bottom + 1)}
    listed = package.values(area)
    for row, (*_, rows, name) in enumerate(listed, area.top):
        ranges = (package.area(operand) for operand in formula_text.operands(formulas.get(row, "")))
        if counted := next(filter(None, ranges), None):
            sizes[cell_text(name)] = counted.height
        elif isinstance(rows, float) and rows >= 1:
            sizes[cell_text(name)] = int(rows)
    tabs = list(dict.fromkeys([area.sheet, *(str(row[0]) for row in listed)]))
    pages = [str(tab) for tab, *_, name in listed if name in ("", None)]
    return Manifest("plain" if edition == "plain" else "addin", tabs, sizes, pages)
