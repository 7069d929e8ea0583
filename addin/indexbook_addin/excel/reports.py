"""What a command printed, as a workbook: a message box holds too little, and cannot be filed or printed."""

import csv
import io
import re
import textwrap

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from indexbook_workbooks.writing.styles import Styles, set_up_printing

_LINE, _WIDEST, _LINE_HEIGHT = 130, 90, 14
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?(e[-+]\d+)?")
_TEXT_COLUMNS = {"id", "name", "cells"}  # an id of digits is still text


def report_content(title: str, messages: str, *, table: str = "", text: str = "") -> bytes:
    """`table` is CSV. `text` keeps its own layout."""
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        styles, sheet = Styles(book), book.add_worksheet("Report")
        sheet.hide_gridlines(2)
        set_up_printing(sheet, landscape=True)
        sheet.write_string(0, 0, title, styles("title"))
        row = 2
        for lines, style in ((messages, styles()), (text, styles(font_name="Consolas"))):
            for line in _wrapped(lines):
                sheet.write_string(row, 0, line, style)
                row += 1
            row += bool(lines)
        if table.strip():
            _write_table(sheet, styles, row, list(csv.reader(io.StringIO(table))))
    return buffer.getvalue()


def _wrapped(text: str) -> list[str]:
    lines = []
    for line in text.splitlines():
        indent = " " * (len(line) - len(line.lstrip()) + 4)
        lines += textwrap.wrap(line, _LINE, subsequent_indent=indent[: _LINE // 2], break_on_hyphens=False) or [""]
    return lines


def _write_table(sheet: Worksheet, styles: Styles, top: int, rows: list[list[str]]) -> None:
    for row, texts in enumerate(rows, top):  # not every program fits a row to wrapped text
        sheet.set_row(row, _LINE_HEIGHT * (1 + max(map(len, texts), default=0) // _WIDEST))
    for column, heading in enumerate(rows[0]):
        cells = [row[column] if column < len(row) else "" for row in rows[1:]]
        sheet.set_column(column, column, min(_WIDEST, 3 + max(map(len, [heading, *cells]))))
        sheet.write_string(top, column, heading, styles("heading"))
        numeric = heading not in _TEXT_COLUMNS and all(_NUMBER.fullmatch(cell) for cell in cells if cell)
        for row, cell in enumerate(cells, top + 1):
            if numeric and cell:
                sheet.write_number(row, column, float(cell), styles())
            elif cell:
                sheet.write_string(row, column, cell, styles(text_wrap=True))
