"""A sheet's settings, and how wide and high its columns and rows are."""

import re
from xml.etree import ElementTree

from indexbook.inputs.xlsx.cell_xml import attribute
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN
from indexbook_workbooks.xlsx.package import Package

_PIXELS_PER_CHARACTER, _PIXELS_PER_POINT = 7, 4 / 3


def is_on(flag: str | None) -> bool:
    """Whether an XML attribute says yes."""
    return flag in ("1", "true")


class Grid:
    """Sizes are in pixels, and 0 for what is hidden. `settings` is the sheet's XML without its cells."""

    def __init__(self, book: Package, tab: str) -> None:
        sheet = book.sheet(tab)
        self.settings = ElementTree.fromstring((sheet.head + sheet.tail).encode())
        usual = next((one.attrib for one in self.settings.iterfind("{*}sheetFormatPr")), {})
        self._usual_width = float(usual.get("defaultColWidth", 9)) * _PIXELS_PER_CHARACTER
        self._usual_height = float(usual.get("defaultRowHeight", 15)) * _PIXELS_PER_POINT
        self._widths: dict[int, float] = {}
        for span in self.settings.iterfind("{*}cols/*"):
            characters = span.get("width")
            width = float(characters) * _PIXELS_PER_CHARACTER if characters else self._usual_width
            columns = range(int(span.get("min", 1)), min(int(span.get("max", 0)), LAST_COLUMN) + 1)
            self._widths |= dict.fromkeys(columns, 0 if is_on(span.get("hidden")) else width)
        self._heights: dict[int, float] = {}
        row = 0
        for attributes in re.findall(r"<row\b([^>]*)>", book.text(book.sheet_parts[tab])):
            row = int(attribute(attributes, "r") or row + 1)
            if is_on(attribute(attributes, "hidden")):
                self._heights[row] = 0
            elif points := attribute(attributes, "ht"):
                self._heights[row] = float(points) * _PIXELS_PER_POINT
            elif is_on(usual.get("zeroHeight")):
                self._heights[row] = 0

    def width(self, column: int) -> float:
        """A column's width."""
        return self._widths.get(column, self._usual_width)

    def height(self, row: int) -> float:
        """A row's height."""
        return self._heights.get(row, self._usual_height)
