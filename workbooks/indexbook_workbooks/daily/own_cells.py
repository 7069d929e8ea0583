"""What the user typed on a generated sheet, and its place on the rebuilt one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from indexbook.functions.cells import cell_text
from indexbook_workbooks.daily.moves import Move, merged_areas
from indexbook_workbooks.daily.pointing import Pointers, with_formula
from indexbook_workbooks.model.pages import PAGE_COLUMNS
from indexbook_workbooks.model.placement import CELLS_ROW, PlacedSheet
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.sheet_xml import SheetXml, attribute

Position = tuple[int, int]
_WITH_BLANKS_FOR_NOTES = ("notes", "checks")


class Homeless(NamedTuple):
    """Something of the user's for which the rebuilt workbook has no place."""

    cell: Area
    text: str


def on_table(
    old: SheetXml, new: SheetXml, placed: PlacedSheet, move: Move
) -> Iterator[tuple[Position, Position | None]]:
    """The user's cells, each with its new position if it has one."""
    is_input, declared = placed.sheet.role == "input", placed.sheet
    extra = {placed.area(c.name).left for c in declared.columns if is_input and re.fullmatch(r"other_\d+", c.name)}
    for row, column, content in _filled(old):
        target = move.cell(row, column)
        if row < move.heading_row:
            is_ours = column <= len(declared.cells) if row in (CELLS_ROW - 1, CELLS_ROW) else column == 1 and row < 3
            if not is_ours:
                yield (row, column), target
        elif column in move.own_columns or (row > move.old_bottom and not is_input):
            yield (row, column), target
        elif is_input and row >= move.top and row not in move.rows and column == 1 and " " in _text(old, row, 1):
            if not _text(old, row, 2):  # a footnote, which the reader passes over
                yield (row, column), None
        elif target is None or row < move.top:
            continue
        elif is_input:
            if ("<f" in content or target[1] in extra) and _text(old, row, column) == _text(new, *target):
                yield (row, column), target
        elif declared.name in _WITH_BLANKS_FOR_NOTES and row in move.rows and _is_free(new, *target):
            yield (row, column), target


def on_page(old: SheetXml, new: SheetXml) -> Iterator[tuple[Position, Position | None]]:
    """Every generated cell of the first page is merged, so any other is the user's."""
    ours, taken = ({cell for area in merged_areas(sheet) for cell in _cells(area)} for sheet in (old, new))
    for row, column, _ in _filled(old):
        if (row, column) not in ours or column > PAGE_COLUMNS + 1:
            yield (row, column), None if (row, column) in taken else (row, column)


def entries(sheet: SheetXml, styles: set[str]) -> list[Position]:
    """The cells of the first page that are there to be filled in, such as a signature, known by their `styles`."""
    corners = sorted((area.top, area.left) for area in merged_areas(sheet))
    return [(r, c) for r, c in corners if attribute(sheet.rows.get(r, {}).get(c, ("", ""))[0], "s") in styles]


def carry_cells(
    old: SheetXml, new: SheetXml, cells: list[tuple[Position, Position | None]], pointers: Pointers
) -> list[Homeless]:
    formulas = {(formula.area.top, formula.area.left): formula for formula in old.formulas()} if cells else {}
    homeless, filled = [], set()
    for (row, column), target in cells:
        cell, formula = old.rows[row][column], formulas.get((row, column))
        if target is None or target in filled:
            text = f"={formula.text}" if formula else _text(old, row, column)
            homeless += [Homeless(cell_area(old.name, row, column), text)] * bool(text)
            continue
        if formula:
            area = Area(old.name, *target, target[0] + formula.area.height - 1, target[1] + formula.area.width - 1)
            cell = with_formula(cell, formula._replace(area=area, text=pointers.formula(formula.text, formula.area)))
        new.rows.setdefault(target[0], {})[target[1]] = cell
        filled.add(target)
    if filled:
        new.fit_dimension()
    return homeless


def carry_widths(old: SheetXml, new: SheetXml, move: Move) -> None:
    spans = [
        [attribute(text, name) for name in ("min", "max", "width")] for text in re.findall("<col ([^>]*)", old.head)
    ]
    widths = "".join(
        f'<col min="{move.column(column)}" max="{move.column(column)}" width="{width}" customWidth="1"/>'
        for column in sorted(move.own_columns)
        for first, last, width in spans
        if width and int(first or 0) <= column <= int(last or 0)
    )
    new.head = new.head.replace("</cols>", f"{widths}</cols>")


def _filled(sheet: SheetXml) -> Iterator[tuple[int, int, str]]:
    return ((row, column, cell[1]) for row, cells in sheet.rows.items() for column, cell in cells.items() if cell[1])


def _text(sheet: SheetXml, row: int, column: int) -> str:
    return cell_text(sheet.value(row, column))


def _is_free(sheet: SheetXml, row: int, column: int) -> bool:
    return not sheet.rows.get(row, {}).get(column, ("", ""))[1]


def _cells(area: Area) -> Iterator[Position]:
    return ((row, column) for row in range(area.top, area.bottom + 1) for column in range(area.left, area.right + 1))
