"""Write a page: rows of blocks on a grid of narrow columns, printed on one page."""

import math
import textwrap
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from xlsxwriter.worksheet import Worksheet

from indexbook_workbooks.model import pages, units
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.model.sheets import Edition, Entry
from indexbook_workbooks.writing import styles as look
from indexbook_workbooks.writing.charts import make_chart
from indexbook_workbooks.writing.styles import Styles, set_up_printing, write_value
from indexbook_workbooks.xlsx.addresses import sheet_prefix

_COLUMN_PIXELS, _ROW_PIXELS, _CHARACTERS_PER_COLUMN = 36, 19, 6.1
_NEEDS_ADD_IN = "This edition needs the Indexbook add-in. Install it, or ask for the plain edition of this workbook."
_LINKS_PER_ROW = 7
_MAP_GROUPS = {
    "input": "1. Inputs",
    "working": "2. Workings",
    "results": "3. Results",
    "report": "3. Results",
    "housekeeping": "At the back",
}
_COLOUR_KEY = (
    ("input", "Input", "Type or paste here"),
    ("formula", "Formula", "Calculated; do not overwrite"),
    ("stored", "Stored", "Set when the workbook was built"),
)


class PageWriter:
    """Writes one page on `sheet`. `all_pages` are the workbook's, for the map of its sheets."""

    def __init__(
        self, sheet: Worksheet, placement: Placement, styles: Styles, edition: Edition, all_pages: Sequence[pages.Page]
    ) -> None:
        self.sheet, self.placement, self.styles, self.edition = sheet, placement, styles, edition
        self.all_pages = all_pages

    def write(self, page: pages.Page) -> None:
        """Every block, and the print set-up."""
        self.sheet.hide_gridlines(2)
        self.sheet.set_default_row(_ROW_PIXELS * 0.75)
        self.sheet.set_column_pixels(0, 0, 14)
        self.sheet.set_column_pixels(1, pages.PAGE_COLUMNS, _COLUMN_PIXELS)
        top = 0
        for blocks in page.rows:
            share = pages.PAGE_COLUMNS // len(blocks)
            bottoms = []
            for number, block in enumerate(blocks):
                is_last = number == len(blocks) - 1
                gutter = not is_last and not isinstance(block, pages.Figure)
                width = pages.PAGE_COLUMNS - number * share if is_last else share - gutter
                bottoms.append(self._block(block, top, 1 + number * share, width))
            self.sheet.set_row_pixels(max(bottoms), 10)
            top = max(bottoms) + 1
        self.sheet.set_tab_color(look.TEAL)
        self.sheet.print_area(0, 1, top - 2, pages.PAGE_COLUMNS)
        self.sheet.center_horizontally()
        set_up_printing(self.sheet, landscape=False, pages_tall=1)

    def _block(self, block: pages.Block, top: int, left: int, width: int) -> int:
        """Returns the first row below the block."""
        if isinstance(block, pages.Title):
            self.sheet.set_row_pixels(top, 38)
            self._put(top, left, width, block.text, "title", font_size=19, valign="bottom", shrink=True)
            self._put(top + 1, left, width, block.subtitle, "note", shrink=True)
            return top + 2
        if isinstance(block, pages.Status):
            return self._status(top, left, width)
        if isinstance(block, pages.Figure):
            card: dict[str, Any] = {
                "bg_color": look.PALE,
                "align": "center",
                "valign": "vcenter",
                "right": 5,
                "right_color": "white",
            }
            self.sheet.set_row_pixels(top + 1, 34)
            self._put(top, left, width, block.label, "note", font_size=9, **card)
            figure = Entry(formula=block.formula, unit=block.unit)
            self._put(top + 1, left, width, figure, "title", font_size=16, shrink=True, **card)
            return top + 2
        self._put(
            top,
            left,
            width,
            block.title,
            bold=True,
            font_size=11,
            font_color=look.NAVY,
            bottom=1,
            bottom_color=look.NAVY,
        )
        if isinstance(block, pages.Listing):
            return self._listing(block, top + 1, left, width)
        if isinstance(block, pages.Paragraphs):
            return self._paragraphs(block, top + 1, left, width)
        if isinstance(block, pages.SheetMap):
            return self._map(top + 1, left, width)
        if isinstance(block, pages.ColourKey):
            for row, (style, name, meaning) in enumerate(_COLOUR_KEY, top + 1):
                self._put(row, left, 3, name, style, align="center")
                self._put(row, left + 3, width - 3, meaning, "note", indent=1, align="left")
            return top + 1 + len(_COLOUR_KEY)
        chart = make_chart(self.styles.book, self.placement, block, width * _COLUMN_PIXELS)
        chart.set_size({"width": width * _COLUMN_PIXELS, "height": block.height * _ROW_PIXELS - 4})
        self.sheet.insert_chart(top + 1, left, chart, {"y_offset": 3, "description": block.title})
        return top + 1 + block.height

    def _status(self, top: int, left: int, width: int) -> int:
        # Without the add-in, Excel turns every stored value into #NAME? as it opens the file.
        band = pages.BAND
        formula = f'IF(ISERROR(IX_ROUND(1)),"{_NEEDS_ADD_IN}",{band})' if self.edition == "addin" else band
        self.sheet.set_row_pixels(top, 36)
        style: dict[str, Any] = {"bold": True, "valign": "vcenter", "indent": 1, "text_wrap": True, **look.BAD}
        self._put(top, left, width, Entry(formula=formula), **style)
        for start, colours in (("All ", look.GOOD), ("REVIEW", look.CAUTION)):
            rule = {
                "type": "text",
                "criteria": "begins with",
                "value": start,
                "format": self.styles.book.add_format(colours),
            }
            self.sheet.conditional_format(top, left, top, left + width - 1, rule)
        return top + 1

    def _map(self, top: int, left: int, width: int) -> int:
        groups: dict[str, list[str]] = {}
        for tab, (first, *_) in self.placement.tabs.items():
            role = "housekeeping" if first.sheet.relevance == "housekeeping" else first.sheet.role
            groups.setdefault(_MAP_GROUPS[role], []).extend(
                [tab, *(page.tab for page in self.all_pages if page.after == tab)]
            )
        step = width // (_LINKS_PER_ROW + 1)
        link = self.styles(font_color=look.TEAL, underline=1, shrink=True)
        for label, tabs in groups.items():
            self._put(top, left, step, label, "note")
            for number, tab in enumerate(tabs):
                row, column = top + number // _LINKS_PER_ROW, left + step * (1 + number % _LINKS_PER_ROW)
                self.sheet.merge_range(row, column, row, column + step - 1, "", link)
                self.sheet.write_url(row, column, f"internal:{sheet_prefix(tab)}A1", link, tab)
            top += math.ceil(len(tabs) / _LINKS_PER_ROW)
        return top

    def _paragraphs(self, block: pages.Paragraphs, top: int, left: int, width: int) -> int:
        for line in block.lines:
            height = len(textwrap.wrap(line, int(width * _CHARACTERS_PER_COLUMN))) if isinstance(line, str) else 1
            self._put(top, left, width, line, height=height, text_wrap=True)
            top += height
        return top

    def _listing(self, block: pages.Listing, top: int, left: int, width: int) -> int:
        edges = [left + round(width * share / sum(block.spans)) for share in accumulate(block.spans, initial=0)]
        rows = [block.headings, *block.rows] if any(block.headings) else list(block.rows)
        for row, cells in enumerate(rows, top):
            for cell, unit, start, stop in zip(cells, block.units, edges, edges[1:], strict=False):
                align = "left" if unit.format == "General" and not unit.label else "right"
                entry = cell if isinstance(cell, Entry) else Entry(cell)
                style: dict[str, Any] = (
                    {"font_size": 9, "font_color": look.GREY} if cells is block.headings else {"shrink": True}
                )
                rule: dict[str, Any] = {"bottom": 1, "bottom_color": look.RULE, "valign": "vcenter", "align": align}
                self._put(row, start, stop - start, entry, unit=unit, **rule, **style)
            if block.row_pixels and cells is not block.headings:
                self.sheet.set_row_pixels(row, block.row_pixels)
        self.styles.colour_statuses(self.sheet, top, left, top + len(rows) - 1, left + width - 1)
        lines = len(textwrap.wrap(block.note, int(width * _CHARACTERS_PER_COLUMN)))
        if lines:
            self._put(top + len(rows), left, width, block.note, "note", height=lines, font_size=9, text_wrap=True)
        return top + len(rows) + lines

    def _put(
        self,
        row: int,
        left: int,
        width: int,
        content: str | Entry,
        style: str = "formula",
        *,
        height: int = 1,
        unit: units.Unit | None = None,
        **extra: Any,
    ) -> None:
        entry = content if isinstance(content, Entry) else Entry(content)
        cell_format = self.styles("input" if entry.editable else style, entry.unit or unit, **extra)
        if width * height > 1:
            self.sheet.merge_range(row, left, row + height - 1, left + width - 1, "", cell_format)
        if entry.formula is not None:
            self.sheet.write_formula(row, left, self.placement.formula(entry.formula), cell_format)
        else:
            write_value(self.sheet, row, left, entry.value, cell_format)
        if entry.choices and not isinstance(entry.choices, str):
            self.sheet.data_validation(row, left, row, left, {"validate": "list", "source": list(entry.choices)})
