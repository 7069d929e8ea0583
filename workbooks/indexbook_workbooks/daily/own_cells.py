"""What the user typed on a generated sheet, and its place in the rebuilt workbook."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from indexbook.inputs.schema import Table
from indexbook_workbooks.daily.changes import shown_text
from indexbook_workbooks.daily.found_tables import INPUT, FoundTable, filled_styles, is_filled, merged_areas, style_of
from indexbook_workbooks.daily.moves import Moves
from indexbook_workbooks.model.placed_sheet import CELLS_ROW
from indexbook_workbooks.writing.styles import INPUT_FILL
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml, attribute

_WITH_BLANKS_FOR_NOTES = ("notes", "checks")
_IN_THE_COLOUR_KEY = "Input"


class OwnCell(NamedTuple):
    """A cell of the user's. Without a `target`, the rebuilt workbook has no place for it."""

    source: Area
    target: Area | None


def on_table(moves: Moves, table: FoundTable, declared: Table | None) -> Iterator[OwnCell]:
    """Those above, below and beside a table, and those in it that are the user's. `declared` is an input's."""
    old = moves.old.sheet(table.tab)
    has_own_entries = table.kind == INPUT or table.name in _WITH_BLANKS_FOR_NOTES
    own_columns = moves.own_columns[table].keys()
    further = set()  # an input's columns that Indexbook does not read, and so need their own formats
    if declared and not declared.series:
        names = {field.name for field in declared.fields}
        further = {column for label, column in table.columns.items() if label.heading not in names}
    for row, cells in old.rows.items():
        is_body = table.heading_row <= row <= table.bottom
        for column in own_columns & cells.keys() if is_body and not has_own_entries else cells:
            content = cells[column][1]
            if not content or not table.left <= column <= table.right:
                continue
            if row < table.heading_row:
                is_figure = row in (CELLS_ROW - 1, CELLS_ROW) and column in table.figures.values()
                if not (is_figure or (row < CELLS_ROW - 1 and column == table.left)):
                    yield _placed(moves, table.tab, row, column)
            elif column in own_columns or (row > table.bottom and table.kind != INPUT):
                yield _placed(moves, table.tab, row, column)
            elif row < table.top:
                continue
            elif table.kind != INPUT:
                if "<f" not in content and (found := _placed(moves, table.tab, row, column)).target:
                    yield found
            elif column == 1 and _is_footnote(moves, old, row):
                yield OwnCell(cell_area(table.tab, row, column), None)
            elif "<f" in content or column in further:
                target = moves.cell(table.tab, row, column)
                if target and _text(old, row, column) == _text(moves.fresh.sheet(target.sheet), *target[1:3]):
                    yield OwnCell(cell_area(table.tab, row, column), target)


def on_page(moves: Moves, tab: str, *, keep_entries: bool) -> Iterator[OwnCell]:
    """Every generated cell of a page is merged, so any other is the user's.

    Without `keep_entries`, what was filled in, such as a signature, has no place any more.
    """
    old = moves.old.sheet(tab)
    ours = {cell for area in merged_areas(old) for cell in _cells(area)}
    for row, cells in old.rows.items():
        for column in (column for column, cell in cells.items() if cell[1] and (row, column) not in ours):
            yield _placed(moves, tab, row, column)
    before, after = _entries(moves.old, tab), _entries(moves.fresh, tab)
    targets = after if keep_entries and len(after) == len(before) else [None] * len(before)
    for source, target in zip(before, targets, strict=True):
        if _text(old, source.top, source.left):
            yield OwnCell(source, target)


def carry_widths(moves: Moves, table: FoundTable, sheets: dict[str, SheetXml]) -> None:
    """The user's columns keep their widths on the rebuilt `sheets`."""
    spans = re.findall("<col ([^>]*)", moves.old.sheet(table.tab).head)
    for column, target in moves.own_columns[table].items():
        for first, last, width in ([attribute(text, name) for name in ("min", "max", "width")] for text in spans):
            if target and width and int(first or 0) <= column <= int(last or 0):
                sheet = sheets[target.table.tab]
                if target.number > max(map(int, re.findall(r'<col [^>]*?max="(\d+)"', sheet.head)), default=0):
                    element = f'<col min="{target.number}" max="{target.number}" width="{width}" customWidth="1"/>'
                    sheet.head = sheet.head.replace("</cols>", f"{element}</cols>")


def _placed(moves: Moves, tab: str, row: int, column: int) -> OwnCell:
    target = moves.cell(tab, row, column)
    is_free = target and not is_filled(moves.fresh.sheet(target.sheet), target.top, target.left)
    return OwnCell(cell_area(tab, row, column), target if is_free else None)


def _is_footnote(moves: Moves, sheet: SheetXml, row: int) -> bool:
    """Words under an input table, which the reader passes over."""
    return " " in _text(sheet, row, 1) and not _text(sheet, row, 2) and not moves.cell(sheet.name, row, 1)


def _entries(package: Package, tab: str) -> list[Area]:
    """The cells of a page that are there to be filled in."""
    sheet, styles = package.sheet(tab), filled_styles(package, INPUT_FILL)
    corners = sorted((area.top, area.left) for area in merged_areas(sheet))
    filled_in = [corner for corner in corners if style_of(sheet, *corner) in styles]
    return [cell_area(tab, *corner) for corner in filled_in if sheet.value(*corner) != _IN_THE_COLOUR_KEY]


def _text(sheet: SheetXml, row: int, column: int) -> str:
    return shown_text(sheet.value(row, column))


def _cells(area: Area) -> Iterator[tuple[int, int]]:
    return ((row, column) for row in range(area.top, area.bottom + 1) for column in range(area.left, area.right + 1))
