"""Take a worksheet's XML apart into rows and cells. Patterns do this several times as fast as an XML parser."""

import re
from functools import cache
from typing import NamedTuple

_ROW_START = re.compile(r'<row\b(?: r="([0-9]+)")?([^>]*)>')
_USUAL_CELL = re.compile(
    r'<c r="([A-Z]+)[0-9]+"([^>/]*+)(?:/>|>'
    r"(<f[^>/]*+(?:/>|>[^<]*+</f>))?(?:<v>([^<]*+)</v>|(<is>.*?</is>)|<v ?/>)?</c>)",
    re.DOTALL,
)
_ANY_CELL = re.compile(r"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_POSITION = re.compile(r"""\sr=["']([A-Z]*)(\d+)["']""")
_FORMULA = re.compile(r"<f\b[^>]*?(?:/>|>[^<]*</f>)")
_VALUE = re.compile(r"<v\b[^>]*?(?:/>|>([^<]*)</v>)")
_ENTITY = re.compile(r"&(?:#(\d+)|#x([0-9A-Fa-f]+)|amp);")

# A cell's column letters, its other attributes, its whole <f> element, the text of its <v>, and anything else in it.
CellPieces = tuple[str, str, str, str, str]


class SplitSheet(NamedTuple):
    """A worksheet's XML before its rows, each row's cells and attributes by its number, and the XML after them."""

    head: str
    rows: dict[int, str]
    row_attributes: dict[int, str]
    tail: str


def split_sheet(xml: str) -> SplitSheet:
    """Raises ValueError if it is no worksheet."""
    opening = xml.index("<sheetData")
    start = xml.index(">", opening) + 1
    if xml[start - 2] == "/":
        return SplitSheet(xml[:opening] + "<sheetData>", {}, {}, "</sheetData>" + xml[start:])
    stop = xml.rindex("</sheetData>")
    split, row = SplitSheet(xml[:start], {}, {}, xml[stop:]), 0
    while match := _ROW_START.search(xml, start, stop):
        number, attributes = match.groups()
        if not number and (position := _POSITION.search(attributes)):  # it is not the first attribute
            number, attributes = position[2], _POSITION.sub("", attributes)
        row = int(number) if number else row + 1
        start = match.end() if attributes.endswith("/") else xml.index("</row>", match.end())
        split.rows[row] = xml[match.end() : start]
        split.row_attributes[row] = attributes.removesuffix("/")
    return split


def split_cells(row: str) -> list[CellPieces]:
    """The cells in a row's XML."""
    cells: list[CellPieces] = _USUAL_CELL.findall(row)
    if len(cells) == row.count("<c"):
        return cells
    cells, column = [], 0  # some programs leave positions out, put them last, or indent the XML
    for attributes, inside in _ANY_CELL.findall(row):
        position = _POSITION.search(attributes)
        column = column_number(position[1]) if position else column + 1
        formula, value = _FORMULA.search(inside), _VALUE.search(inside)
        rest = _VALUE.sub("", _FORMULA.sub("", inside)).strip()
        stored = (value[1] or "") if value else ""
        cells.append((letters(column), _POSITION.sub("", attributes), formula[0] if formula else "", stored, rest))
    return cells


def attribute(attributes: str, name: str) -> str | None:
    """An attribute's value, out of the text of a tag."""
    match = re.search(rf"""(?:^|\s){name}=(?:"([^"]*)"|'([^']*)')""", attributes)
    return unescape(match[1] or match[2] or "") if match else None


def unescape(xml: str) -> str:
    """The text that XML character data stands for."""
    if "&" not in xml:
        return xml
    xml = xml.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"').replace("&apos;", "'")
    if "&#" not in xml:
        return xml.replace("&amp;", "&")
    return _ENTITY.sub(lambda match: chr(int(match[1]) if match[1] else int(match[2] or "26", 16)), xml)


@cache
def column_number(name: str) -> int:
    """A is 1, and AA is 27."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(name)))


@cache
def letters(column: int) -> str:
    """1 is A, and 27 is AA."""
    before, last = divmod(column - 1, 26)
    return (letters(before) if before > 0 else "") + chr(ord("A") + last)
