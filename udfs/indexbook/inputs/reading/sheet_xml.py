"""What the fast workbook reader hides: error cells, formulas with no stored value, and percent formats."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from xml.etree import ElementTree

from indexbook.inputs.limits import MAX_CELLS

Position = tuple[int, int]  # row and column, from 0

_BUILT_IN_PERCENTS = ("9", "10")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_DIMENSION = re.compile(rb'dimension ref="(?:\w+:)?([A-Z]+\d+)"')
_SIGNS_OF_TROUBLE = (b'"e"', b"'e'", b"<f>", b"<f ", b":f>", b":f ")


@dataclass
class SheetFacts:
    errors: dict[Position, str] = field(default_factory=dict)
    uncalculated: list[Position] = field(default_factory=list)
    percents: list[Position] = field(default_factory=list)
    height: int = 0  # the extent of the values, where a scan was needed
    width: int = 0


def is_percent_format(code: str) -> bool:
    """`0.0%` multiplies by 100; `0.0"%"` only adds the sign."""
    return "%" in _LITERALS.sub("", code)


class Package:
    """The XML parts of an .xlsx file."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))

    @property
    def counts_from_1904(self) -> bool:
        return any(node.get("date1904") in ("1", "true") for node in self._nodes("xl/workbook.xml", "workbookPr"))

    def custom_property(self, name: str) -> str | None:
        nodes = self._nodes("docProps/custom.xml", "property")
        return next(("".join(node.itertext()).strip() for node in nodes if node.get("name") == name), None)

    def facts(self, sheet: str, find_percents: bool) -> SheetFacts:
        xml = self._archive.read(self._parts[sheet])
        styles = self._percent_styles() if find_percents else set()
        corner = _DIMENSION.search(xml, 0, 4096)
        last_row, last_column = _position(corner[1].decode()) if corner else (MAX_CELLS, 0)
        vast = (last_row + 1) * (last_column + 1) > MAX_CELLS
        if styles or vast or any(sign in xml for sign in _SIGNS_OF_TROUBLE):
            return _scanned(xml, styles)
        return SheetFacts()

    @cached_property
    def _parts(self) -> dict[str, str]:
        links = self._nodes("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link.get("Id"): posixpath.join("/xl", link.attrib["Target"]) for link in links}
        return {
            sheet.attrib["name"]: posixpath.normpath(targets[value]).lstrip("/")
            for sheet in self._nodes("xl/workbook.xml", "sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }

    def _percent_styles(self) -> set[str]:
        codes = {node.get("numFmtId"): node.get("formatCode", "") for node in self._nodes("xl/styles.xml", "numFmt")}
        formats = {*_BUILT_IN_PERCENTS, *(number for number, code in codes.items() if is_percent_format(code))}
        styles = next(self._nodes("xl/styles.xml", "cellXfs"), ())
        return {str(number) for number, style in enumerate(styles) if style.get("numFmtId") in formats}

    def _nodes(self, part: str, tag: str) -> Iterator[ElementTree.Element]:
        if part in self._archive.namelist():
            root = ElementTree.fromstring(self._archive.read(part))
            # Conditional formats have number formats of their own, under the same numbers.
            yield from root.iterfind("{*}numFmts/{*}numFmt" if tag == "numFmt" else f".//{{*}}{tag}")


def _scanned(xml: bytes, percent_styles: set[str]) -> SheetFacts:
    facts, row = SheetFacts(), -1
    for _, node in ElementTree.iterparse(io.BytesIO(xml)):
        if not node.tag.endswith("}row"):
            continue
        space = node.tag.removesuffix("row")
        row, column = int(node.get("r", row + 2)) - 1, -1
        for cell in node:
            column = _position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            if not len(cell):
                continue
            value, kind = cell.findtext(space + "v"), cell.get("t", "n")
            facts.height, facts.width = row + 1, max(facts.width, column + 1)
            if kind == "e":
                facts.errors[row, column] = value or "an error"
            elif not value and cell.find(space + "f") is not None and (value is None or kind != "str"):
                facts.uncalculated.append((row, column))
            elif value and kind == "n" and cell.get("s", "0") in percent_styles:
                facts.percents.append((row, column))
        node.clear()
    return facts


def _position(address: str) -> Position:
    letters = address.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(address[len(letters) :]) - 1, column - 1
