"""Write one tab: its tables, and the row heights, frozen panes and print set-up that they share."""

import math
from collections.abc import Sequence

from xlsxwriter.worksheet import Worksheet

from indexbook_workbooks.model.placed_sheet import CELLS_ROW, PlacedSheet
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.model.sheets import Column, Edition
from indexbook_workbooks.writing.styles import LINE_HEIGHT, Styles, lines_of, set_up_printing, tab_colour
from indexbook_workbooks.writing.tables import TableWriter
from indexbook_workbooks.xlsx.strips import Strip

_PAGE_WIDTH, _WIDEST_TEXT = 190, 52  # in characters
_GUTTER, _NARROWEST_NOTE, _WIDEST_NOTE = 3, 56, 130
_THIN_ROW = 4  # a header row that this tab has no use for


def write_tab(
    sheet: Worksheet, tables: Sequence[PlacedSheet], placement: Placement, styles: Styles, edition: Edition
) -> list[Strip]:
    """`tables` stand side by side. Returns the bulk of their cells, which XlsxWriter is spared."""
    strips: list[Strip] = []
    heights: dict[int, float] = {}
    total = 0.0
    for placed in tables:
        widths = _set_widths(sheet, placed, styles)
        span = sum(widths)
        if placed is not tables[-1]:  # a narrow table gets a wider gap, which leaves room for its note
            widths.append(max(_GUTTER, _NARROWEST_NOTE - span))
            sheet.set_column(placed.right, placed.right, widths[-1])
        total += sum(widths)
        strips += TableWriter(sheet, placed, placement, styles, edition).write()
        wanted = _header_heights(placed, widths)
        if not placed.sheet.has_bare_header:
            wanted |= {1: 22, 2: _write_title(sheet, placed, widths, styles, is_last=placed is tables[-1])}
        heights |= {row: max(height, heights.get(row, 0)) for row, height in wanted.items()}
    for row, height in heights.items():
        sheet.set_row(row - 1, height)

    first = tables[0]
    is_report = first.sheet.role == "report"
    if is_report:
        sheet.hide_gridlines(2)
    # Beside another table's rows, a frozen first column would mislead.
    same_rows = len({placed.rows for placed in tables}) == 1 and len({placed.sheet.guard for placed in tables}) == 1
    freezes_column = not is_report and same_rows
    sheet.freeze_panes(first.top - 1, int(freezes_column))
    sheet.set_tab_color(tab_colour(first.sheet))
    pages = 1 if is_report and not first.sheet.is_workings else math.ceil(total / _PAGE_WIDTH)
    set_up_printing(sheet, landscape=total > _PAGE_WIDTH / 2, pages_wide=pages)
    sheet.set_h_pagebreaks([first.top - 1 + row for row in first.sheet.page_breaks])
    sheet.repeat_rows(first.heading_row - 1, first.top - 2)
    if freezes_column:
        sheet.repeat_columns(0)
    return strips


def _set_widths(sheet: Worksheet, placed: PlacedSheet, styles: Styles) -> list[float]:
    """Returns the width of each of the tab's columns that the table takes."""
    widths: list[float] = []
    for column in placed.sheet.columns:
        widths += [_width(placed, column)] * column.width
    for number, cell in enumerate(placed.sheet.cells):
        needed = max(cell.unit.width, *(len(word) + 1 for word in cell.label.split()))
        if number == len(widths):
            widths.append(needed)
        elif not cell.unit.wrap:
            widths[number] = max(widths[number], needed)
    if placed.sheet.role == "input":
        for column in placed.sheet.columns:
            area = placed.area(column.name)
            if column.keys or column.heading:
                sheet.set_column(
                    area.left - 1, area.right - 1, widths[area.left - 1], styles("spare input", column.unit)
                )
    else:
        for number, width in enumerate(widths, placed.left - 1):
            sheet.set_column(number, number, width)
    return widths


def _width(placed: PlacedSheet, column: Column) -> float:
    if column.unit.wrap:
        return column.unit.width
    words = [*column.keys, *([column.heading] if placed.sheet.has_bare_header else column.heading.split())]
    if placed.sheet.role == "input" and not column.keys and column.values is not None:
        words += [value for value in column.values[:200] if isinstance(value, str)]
    return max(column.unit.width, min(1.05 * max(map(len, words), default=0) + 2, _WIDEST_TEXT))


def _header_heights(placed: PlacedSheet, widths: Sequence[float]) -> dict[int, float]:
    """By row. Not every program fits a row to its text on opening, so a report's wrapped rows are here too."""
    sheet = placed.sheet

    def span(column: Column) -> float:
        start = placed.area(column.name).left - placed.left
        return sum(widths[start : start + column.width])

    heights = {placed.heading_row: LINE_HEIGHT * max(lines_of(c.heading, span(c)) for c in sheet.columns) + 5}
    if sheet.cells:
        labels = max(lines_of(cell.label, 1.1 * width) for cell, width in zip(sheet.cells, widths, strict=False))
        wraps = any(cell.unit.wrap for cell in sheet.cells)
        heights |= {CELLS_ROW - 1: LINE_HEIGHT * labels + 2, CELLS_ROW: LINE_HEIGHT * (2 if wraps else 1) + 3}
    elif sheet.is_workings:
        heights |= {CELLS_ROW - 1: _THIN_ROW, CELLS_ROW: _THIN_ROW}
    if sheet.is_workings:
        keys_height = LINE_HEIGHT + 1.5 if placed.has_keys else _THIN_ROW
        heights |= {placed.heading_row + 1: 2 * LINE_HEIGHT - 2, placed.top - 1: keys_height}
    elif sheet.role == "report":
        for column in (column for column in sheet.columns if column.unit.wrap):
            for row, text in enumerate(column.values or (), placed.top):
                lines = lines_of(text, 1.08 * column.unit.width) if isinstance(text, str) else getattr(text, "lines", 1)
                heights[row] = max(heights.get(row, 0), LINE_HEIGHT * lines + 2)
    return heights


def _write_title(
    sheet: Worksheet, placed: PlacedSheet, widths: Sequence[float], styles: Styles, *, is_last: bool
) -> float:
    """Writes the title and, wrapped so that it stops short of the next table, the note. Returns the note's height."""
    left, note = placed.left - 1, placed.sheet.note
    sheet.write_string(0, left, placed.sheet.title, styles("title"))
    taken = next((n for n in range(1, len(widths)) if sum(widths[:n]) >= _WIDEST_NOTE), len(widths))
    if is_last and (len(note) <= _WIDEST_NOTE or sum(widths) < _NARROWEST_NOTE):
        sheet.write_string(1, left, note, styles("note"))
        return LINE_HEIGHT + 2
    look = styles("note", text_wrap=True)
    if taken > 1:
        sheet.merge_range(1, left, 1, left + taken - 1, "", look)
    sheet.write_string(1, left, note, look)
    return LINE_HEIGHT * lines_of(note, 1.1 * sum(widths[:taken])) + 2
