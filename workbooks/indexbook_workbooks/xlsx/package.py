"""An .xlsx file as its parts."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from indexbook.errors import InputError
from indexbook.functions.cells import Grid
from indexbook.inputs.limits import refuse_oversized_workbook
from indexbook_workbooks.xlsx.addresses import Area, parse_area
from indexbook_workbooks.xlsx.sheet_xml import SheetXml, attribute, string_item

_DAMAGE = (zipfile.BadZipFile, zlib.error, KeyError, StopIteration, ElementTree.ParseError, ValueError, EOFError)


class Package:
    def __init__(self, content: bytes, origin: str = "the workbook") -> None:
        self.origin = origin
        self._parsed: dict[str, SheetXml] = {}
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                self.parts = {name: archive.read(name) for name in archive.namelist()}
            self._book_part = next(path for kind, path in self.related("").values() if kind == "officeDocument")
            self._book = ElementTree.fromstring(self.parts[self._book_part])
            related = self.related(self._book_part)
            listed = {
                sheet.get("name", ""): related[_relation_id(sheet)] for sheet in self._book.iterfind(".//{*}sheet")
            }
        except _DAMAGE:
            raise self._damaged() from None
        self._tabs = list(listed)
        self.sheet_parts = {name: path for name, (kind, path) in listed.items() if kind == "worksheet"}
        settings = self._book.find("{*}workbookPr")
        self.date1904 = settings is not None and settings.get("date1904") in ("1", "true")

    @classmethod
    def open(cls, path: Path) -> "Package":
        if not path.is_file():
            raise InputError(str(path), "there is no such workbook", "Check the path")
        refuse_oversized_workbook(path)
        return cls(path.read_bytes(), str(path))

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """A part's relationships by id: the kind, and the path of the other part."""
        folder, name = posixpath.split(part)
        listing = self.parts.get(posixpath.join(folder, "_rels", f"{name}.rels"), b"<none/>")
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in ElementTree.fromstring(listing)
        }

    def text(self, part: str) -> str:
        """A part's XML, with the main namespace as the default one."""
        xml = self.parts[part].decode("utf-8-sig")
        if prefix := re.search(r"<(\w+):(?:worksheet|sst)\b", xml[:500]):
            xml = re.sub(f"(</?){prefix[1]}:", r"\1", xml).replace(f"xmlns:{prefix[1]}=", "xmlns=", 1)
        return xml

    def sheet(self, name: str) -> SheetXml:
        if name not in self._parsed:
            try:
                self._parsed[name] = SheetXml(name, self.text(self.sheet_parts[name]), self._shared_strings)
            except _DAMAGE:
                raise self._damaged() from None
        return self._parsed[name]

    def has_formulas(self, name: str) -> bool:
        return re.search(rb"[<:]f[\s>/]", self.parts[self.sheet_parts[name]]) is not None

    def area(self, reference: str, home: str = "") -> Area | None:
        """The cells that an address or a defined name stands for, seen from the sheet `home`."""
        key = reference.strip().casefold()
        area = parse_area(self.names.get((home, key)) or self.names.get(("", key)) or reference, home)
        spelt = next((name for name in self.sheet_parts if area and name.casefold() == area.sheet.casefold()), None)
        return area._replace(sheet=spelt) if area and spelt else None

    def values(self, area: Area) -> Grid:
        """The stored values."""
        sheet, columns = self.sheet(area.sheet), range(area.left, area.right + 1)
        return [[sheet.value(row, column) for column in columns] for row in range(area.top, area.bottom + 1)]

    def is_date(self, sheet: str, row: int, column: int) -> bool:
        """Whether a cell is formatted as a date."""
        style = attribute(self.sheet(sheet).rows.get(row, {}).get(column, ("", ""))[0], "s")
        return style is not None and int(style) in self._date_styles

    @cached_property
    def _date_styles(self) -> set[int]:
        styles = ElementTree.fromstring(self.parts.get("xl/styles.xml", b"<none/>"))
        own = {int(code.get("numFmtId", 0)): code.get("formatCode") for code in styles.iterfind(".//{*}numFmt")}
        numbers = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {n for n, number in enumerate(numbers) if is_date_format((BUILTIN_FORMATS | own).get(number))}

    @cached_property
    def names(self) -> Mapping[tuple[str, str], str]:
        """What each defined name refers to, by its sheet ("" for the whole workbook) and its folded name."""
        names = {}
        for name in self._book.iterfind(".//{*}definedName"):
            scope = name.get("localSheetId")
            names[self._tabs[int(scope)] if scope else "", name.get("name", "").casefold()] = name.text or ""
        return names

    @cached_property
    def properties(self) -> Mapping[str, str]:
        """The custom document properties."""
        listed = ElementTree.fromstring(self.parts.get("docProps/custom.xml", b"<none/>"))
        return {item.get("name", ""): "".join(item.itertext()).strip() for item in listed}

    def content(self, replaced: Mapping[str, str] | None = None) -> bytes:
        """The file, with the sheets that were changed. With `replaced`, a quick copy with other XML for some sheets."""
        sheets = {name: sheet.xml() for name, sheet in self._parsed.items()} if replaced is None else replaced
        parts = self.parts | {self.sheet_parts[name]: xml.encode() for name, xml in sheets.items()}
        buffer = io.BytesIO()
        method = zipfile.ZIP_DEFLATED if replaced is None else zipfile.ZIP_STORED
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, part in parts.items():
                archive.writestr(zipfile.ZipInfo(name), part, method, compresslevel=3)
        return buffer.getvalue()

    @cached_property
    def _shared_strings(self) -> list[str]:
        part = next((path for kind, path in self.related(self._book_part).values() if kind == "sharedStrings"), "")
        items = re.findall(r"<si\b[^>]*?(?:/>|>(.*?)</si>)", self.text(part), re.DOTALL) if part in self.parts else []
        return [string_item(item) for item in items]

    def _damaged(self) -> InputError:
        why = "it is not an .xlsx workbook, or it is damaged or protected by a password"
        return InputError(self.origin, why, "Open it in Excel and save it as .xlsx without a password")


def _relation_id(element: ElementTree.Element) -> str:
    return next(value for name, value in element.attrib.items() if name.endswith("}id"))
