"""The workbook's look, and writing one cell of any kind."""

import datetime as dt
import math
import textwrap
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from indexbook.functions.cells import Cell
from indexbook_workbooks.model.sheets import Sheet
from indexbook_workbooks.model.units import Unit

NAVY, TEAL, AMBER, GREY, RULE, PALE = "#1F3552", "#1B8A8F", "#D98E04", "#5F6B7A", "#D5DAE1", "#EEF2F6"
INPUT_FILL = "#FFFBE6"
LINE_HEIGHT = 13.5  # points
SERIES_COLOURS = (NAVY, TEAL, AMBER, "#9AA5B1", "#8E5B9F")
GOOD = {"font_color": "#1E6B34", "bg_color": "#E2F2E6"}
CAUTION = {"font_color": "#7A5200", "bg_color": "#FFF0C7"}
BAD: dict[str, Any] = {"font_color": "#A01818", "bg_color": "#FBE0E0"}
# Words that are coloured wherever a status is shown.
STATUS_COLOURS = {"OK": GOOD, "Met": GOOD, "WARNING": CAUTION, "Relaxed": CAUTION, "FAIL": BAD, "Broken": BAD}
STATUS_COLOURS["Moved"] = {"font_color": NAVY, "bg_color": "#DDE8F5"}  # a limit that later steps moved past

_LONGEST_TEXT = 32_767
_STYLES: dict[str, dict[str, Any]] = {
    "formula": {},
    "input": {"font_color": "#0B3FC4", "bg_color": INPUT_FILL},
    "spare input": {"font_color": "#0B3FC4"},
    "stored": {"font_color": "#5B3A8C", "bg_color": "#F1ECF8"},
    "title": {"bold": True, "font_size": 15, "font_color": NAVY},
    "note": {"font_color": GREY},
    "heading": {
        "bold": True,
        "font_color": "white",
        "bg_color": NAVY,
        "text_wrap": True,
        "valign": "vcenter",
        "align": "center",
        "left": 1,
        "left_color": "white",
    },
    "subheading": {
        "font_color": GREY,
        "bg_color": PALE,
        "font_size": 9,
        "align": "center",
        "text_wrap": True,
        "left": 1,
        "left_color": "white",
    },
    "key": {"bold": True, "font_color": NAVY, "bg_color": PALE, "align": "center", "bottom": 1, "bottom_color": NAVY},
}


class Styles:
    """Makes each format once."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._formats: dict[object, Format] = {}

    def __call__(self, style: str = "formula", unit: Unit | None = None, **extra: object) -> Format:
        """A named style with a unit's number format, and any further XlsxWriter properties."""
        key = (style, unit and (unit.format, unit.wrap), *extra.items())
        if key not in self._formats:
            of_unit = {"num_format": unit.format, "text_wrap": unit.wrap} if unit else {}
            self._formats[key] = self.book.add_format(
                {"font_size": 10, "valign": "top", **of_unit, **_STYLES[style], **extra}
            )
        return self._formats[key]

    def colour_statuses(self, sheet: Worksheet, *corners: int) -> None:
        """Colour the words OK, WARNING, FAIL and their like within these corners."""
        for word, colours in STATUS_COLOURS.items():
            rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": self.book.add_format(colours)}
            sheet.conditional_format(*corners, rule)


class FormulaSheet(Worksheet):
    """Skips XlsxWriter's search of every formula for newer functions: ours use none, and it takes most of the time."""

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        return formula.removeprefix("=")


def as_cell(value: object) -> Cell:
    """A value of any kind as a cell holds it. A date is its serial number, and a missing value an empty cell."""
    if type(value) is float:
        return None if math.isnan(value) else value
    if isinstance(value, str):
        return str(value)[:_LONGEST_TEXT] or None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, float | int | np.number):
        return as_cell(float(value))
    return _serial(value) if isinstance(value, dt.date | np.datetime64) and not pd.isna(value) else None


@lru_cache(maxsize=1 << 14)
def _serial(moment: dt.date | np.datetime64) -> float:
    return float((pd.Timestamp(moment).to_pydatetime() - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1))


def write_value(sheet: Worksheet, row: int, column: int, value: object, style: Format) -> None:
    """Rows and columns count from 0, as in XlsxWriter. Text is always written as text, even =1+1."""
    cell = as_cell(value)
    if isinstance(cell, str):
        sheet.write_string(row, column, cell, style)
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, style)
    elif isinstance(cell, float):
        sheet.write_number(row, column, _Exact(cell), style)
    else:
        sheet.write_blank(row, column, None, style)


class _Exact(float):
    """XlsxWriter keeps 16 digits, which does not always bring the same number back."""

    def __format__(self, format_spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def tab_colour(sheet: Sheet) -> str:
    """Orange for inputs, grey for workings, a paler grey for housekeeping, and strong colours for what is read."""
    if sheet.relevance == "housekeeping":
        return RULE
    return {"input": AMBER, "working": GREY, "results": TEAL, "report": NAVY}[sheet.role]


@lru_cache(maxsize=1 << 12)  # headings repeat from table to table
def lines_of(text: str, width: float) -> int:
    """How many lines wrapped text takes in a column of this width."""
    return max(len(textwrap.wrap(text, max(int(width) - 1, 1))), 1)


def set_up_printing(sheet: Worksheet, *, landscape: bool, pages_wide: int = 1, pages_tall: int = 0) -> None:
    """A4, fitted to so many pages, with the file, sheet and page in the footer."""
    if landscape:
        sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.set_margins(0.5, 0.5, 0.5, 0.65)
    sheet.fit_to_pages(pages_wide, pages_tall)
    sheet.set_footer("&L&8&F, &A&R&8Page &P of &N")
