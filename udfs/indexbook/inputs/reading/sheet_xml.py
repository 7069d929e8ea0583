"""What the fast workbook reader hides: error cells, formulas with no stored value, and percent formats."""

import re
from dataclasses import dataclass, field

from indexbook.inputs.limits import MAX_WORKBOOK_CELLS, refuse_too_many_cells
from indexbook.inputs.xlsx.archive import Archive
from indexbook.inputs.xlsx.cell_xml import attribute, column_number, letters, split_cells, split_sheet, unescape

Position = tuple[int, int]  # row and column, from 0

_BUILT_IN_PERCENTS = (9, 10)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_DIMENSION = re.compile(r'dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_SIGNS_OF_TROUBLE = ('"e"', "'e'", "<f>", "<f ")


@dataclass
class SheetFacts:
    """The cells of one sheet that need attention."""

    errors: dict[Position, str] = field(default_factory=dict)
    uncalculated: list[Position] = field(default_factory=list)
    percents: list[Position] = field(default_factory=list)
    height: int = 0  # the extent of the values, where a scan was needed
    width: int = 0


def is_percent_format(code: str) -> bool:
    """`0.0%` multiplies by 100; `0.0"%"` only adds the sign."""
    return "%" in _LITERALS.sub("", code)


class Package(Archive):
    """An .xlsx file as a source of tables."""

    @property
    def counts_from_1904(self) -> bool:
        """Whether its dates count from 1904."""
        return self.date1904

    def custom_property(self, name: str) -> str | None:
        """One of the custom document properties."""
        return self.properties.get(name)

    def facts(self, sheet: str, find_percents: bool) -> SheetFacts:
        """Scans the sheet's cells only if there is a sign of something to find."""
        xml = self.text(self.sheet_parts[sheet])
        formats = enumerate(self.number_formats if find_percents else ())
        styles = {str(n) for n, code in formats if code in _BUILT_IN_PERCENTS or is_percent_format(str(code))}
        if not styles and _is_small(xml) and not any(sign in xml for sign in _SIGNS_OF_TROUBLE):
            return SheetFacts()
        facts = _scanned(xml, styles)
        refuse_too_many_cells(f"{self.origin}, sheet {sheet}", facts.height * facts.width)
        return facts


def _is_small(xml: str) -> bool:
    """Whether the sheet declares a modest extent, and its last row lies within that."""
    corner = _DIMENSION.search(xml, 0, 4096)
    last_row = attribute(xml[(start := xml.rfind("<row ")) : xml.find(">", start)], "r")
    if corner is None or int(last_row or 0) > int(corner[2]):
        return False
    return column_number(corner[1]) * int(corner[2]) <= MAX_WORKBOOK_CELLS


def _scanned(xml: str, percent_styles: set[str]) -> SheetFacts:
    facts = SheetFacts()
    looks: dict[str, tuple[str, bool]] = {}  # a cell's kind, and whether it shows a percentage, by its attributes
    for row, content in split_sheet(xml).rows.items():
        for name, attributes, formula, value, text in split_cells(content):
            if not (formula or value or text):
                continue
            if attributes not in looks:
                style = attribute(attributes, "s") or "0"
                looks[attributes] = attribute(attributes, "t") or "n", style in percent_styles
            (kind, is_percent), column = looks[attributes], column_number(name)
            facts.height, facts.width = max(facts.height, row), max(facts.width, column)
            if kind == "e":
                facts.errors[row - 1, column - 1] = unescape(value) or "an error"
            elif formula and not (value or text) and (kind != "str" or _lacks_value(content, row, column)):
                facts.uncalculated.append((row - 1, column - 1))
            elif value and kind == "n" and is_percent:
                facts.percents.append((row - 1, column - 1))
    return facts


def _lacks_value(content: str, row: int, column: int) -> bool:
    """Tells a formula that was never calculated from one that gives empty text."""
    start = content.find(f' r="{letters(column)}{row}"')
    return start >= 0 and "<v" not in content[start : content.find("</c>", start)]
