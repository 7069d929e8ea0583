"""One worksheet's cells, kept as the text that was in the file so that untouched ones go back unchanged."""

import re
from collections.abc import Iterator, Sequence
from html import unescape
from typing import NamedTuple
from xml.sax.saxutils import escape

from openpyxl.formula.translate import Translator

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.xlsx.addresses import Area, cell_area, column_number, letters, parse_area

_ROW = re.compile(r"<row\b([^>]*?)(?:/>|>([^<]*+(?:<(?!/row>)[^<]*+)*+)</row>)")
_USUAL_CELL = re.compile(r'<c r="([A-Z]+)\d+"([^>/]*)(?:/>|>([^<]*+(?:<(?!/c>)[^<]*+)*+)</c>)')
_ANY_CELL = re.compile(r"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_POSITION = re.compile(r"""\sr=["']([A-Z]*)(\d+)["']""")
_FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>([^<]*)</f>)")
_VALUE = re.compile(r"<v\b[^>/]*>(.*?)</v>", re.DOTALL)
_TEXT = re.compile(r"<t(?:\s[^>/]*)?>(.*?)</t>", re.DOTALL)
_PHONETIC = re.compile(r"<rPh\b.*?</rPh>", re.DOTALL)
_VALUE_ATTRIBUTES = re.compile(r"""\s(?:t|vm)=["'][^"']*["']""")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")

RawCell = tuple[str, str]  # attributes other than the position, and content


class Formula(NamedTuple):
    area: Area  # one cell, unless it is an array formula
    text: str  # without the equals sign
    is_array: bool = False
    is_dynamic: bool = False  # an array whose size Excel sets from the result


def attribute(attributes: str, name: str) -> str | None:
    match = re.search(rf"""(?:^|\s){name}=(?:"([^"]*)"|'([^']*)')""", attributes)
    return unescape(match[1] or match[2] or "") if match else None


def string_item(content: str) -> str:
    text = unescape("".join(_TEXT.findall(_PHONETIC.sub("", content))))
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class SheetXml:
    def __init__(self, name: str, xml: str, shared_strings: Sequence[str]) -> None:
        self.name, self._shared_strings = name, shared_strings
        xml = re.sub(r"<sheetData\s*/>", "<sheetData></sheetData>", xml, count=1)
        start, stop = xml.index(">", xml.index("<sheetData")) + 1, xml.rindex("</sheetData>")
        self.head, self.tail = xml[:start], xml[stop:]
        self.rows: dict[int, dict[int, RawCell]] = {}
        self._row_attributes: dict[int, str] = {}
        row = 0
        for attributes, content in _ROW.findall(xml, start, stop):
            position = _POSITION.search(attributes)
            row = int(position[2]) if position else row + 1
            self._row_attributes[row] = _POSITION.sub("", attributes)
            self.rows[row] = _cells(content)

    def formulas(self) -> Iterator[Formula]:
        """Every formula, with shared ones written out for their own cell."""
        shared: dict[str | None, Translator] = {}
        for row, cells in self.rows.items():
            for column, (cell_attributes, content) in cells.items():
                if "<f" not in content or not (match := _FORMULA.search(content)):
                    continue
                attributes, text, area = match[1], unescape(match[2] or ""), cell_area(self.name, row, column)
                kind = attribute(attributes, "t") if attributes else None
                if kind == "array":
                    area = parse_area(attribute(attributes, "ref") or "", self.name) or area
                elif kind == "shared" and text:
                    shared[attribute(attributes, "si")] = Translator(f"={text}", f"{letters(column)}{row}")
                elif kind == "shared":
                    text = shared[attribute(attributes, "si")].translate_formula(f"{letters(column)}{row}")[1:]
                if text:
                    yield Formula(area, text, kind == "array", kind == "array" and " cm=" in cell_attributes)

    def value(self, row: int, column: int) -> Cell:
        """The stored value. A date is its serial number."""
        attributes, content = self.rows.get(row, {}).get(column, ("", ""))
        kind = attribute(attributes, "t") if "t=" in attributes else None
        if kind == "inlineStr":
            return string_item(content)
        text = match[1] if (match := _VALUE.search(content)) else ""
        if kind == "str":
            return unescape(text)
        if not text:
            return None
        if kind == "s":
            return self._shared_strings[int(text)]
        return CellError(text) if kind == "e" else text == "1" if kind == "b" else text if kind == "d" else float(text)

    def store(self, top: int, column: int, values: Sequence[Cell]) -> None:
        """Set stored values down a column, keeping each cell's formula and style."""
        styles: dict[str, str] = {}
        for row, value in enumerate(values, top):
            cells = self.rows.setdefault(row, {})
            attributes, content = cells.get(column, ("", ""))
            if attributes not in styles:
                styles[attributes] = _VALUE_ATTRIBUTES.sub("", attributes)
            formula = match[0] if "<f" in content and (match := _FORMULA.search(content)) else ""
            if type(value) is float:
                cells[column] = (styles[attributes], f"{formula}<v>{value!r}</v>")
            else:
                kind, text = _stored(value)
                cells[column] = (styles[attributes] + kind, f"{formula}<v>{text}</v>")

    def fit_dimension(self) -> None:
        """After cells were added: some readers go no further than the extent that the sheet declares."""
        corner = f"{letters(max(max(cells, default=1) for cells in self.rows.values()))}{max(self.rows)}"
        self.head = re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', self.head)
        self._row_attributes = {row: re.sub(r' spans="[^"]*"', "", text) for row, text in self._row_attributes.items()}

    def xml(self, rows: dict[int, dict[int, RawCell]] | None = None) -> str:
        """The sheet as XML; with `rows`, holding those cells instead of its own."""
        parts = [self.head]
        for row, cells in sorted((self.rows if rows is None else rows).items()):
            parts.append(f'<row r="{row}"{self._row_attributes.get(row, "")}>')
            parts += [f'<c r="{letters(n)}{row}"{cell[0]}>{cell[1]}</c>' for n, cell in sorted(cells.items())]
            parts.append("</row>")
        return "".join([*parts, self.tail])


def _cells(content: str) -> dict[int, RawCell]:
    found = _USUAL_CELL.findall(content)
    if len(found) == content.count("<c"):
        return {column_number(name): (attributes, inside) for name, attributes, inside in found}
    cells, column = {}, 0  # some programs leave positions out, or put them last
    for attributes, inside in _ANY_CELL.findall(content):
        position = _POSITION.search(attributes)
        column = column_number(position[1]) if position else column + 1
        cells[column] = (_POSITION.sub("", attributes), inside)
    return cells


def _stored(value: Cell) -> tuple[str, str]:
    if isinstance(value, str):
        return ' t="str"', value and escape(_NOT_IN_XML.sub("", value))
    if isinstance(value, bool):
        return ' t="b"', str(int(value))
    if isinstance(value, CellError):
        return ' t="e"', value.code
    return "", str(value or 0)
