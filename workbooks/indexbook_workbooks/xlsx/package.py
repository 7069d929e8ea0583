"""An .xlsx file that can be read cell by cell, changed and saved again."""

import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from indexbook.errors import InputError
from indexbook.functions.cells import Grid
from indexbook.inputs.limits import refuse_oversized_file
from indexbook.inputs.xlsx.archive import Archive
from indexbook.inputs.xlsx.parts import Parts
from indexbook_workbooks.xlsx.addresses import Area, parse_area
from indexbook_workbooks.xlsx.sheet_xml import SheetXml, attribute
from indexbook_workbooks.xlsx.stored_values import string_item

_FEW_ROWS = 50  # up to so many, taking each row apart is quicker than reading the whole sheet
_BEFORE_CALCULATION = "sheets|functionGroups|externalReferences|definedNames"


class Package(Archive):
    """Sheets are read when they are first asked for, and saved anew only if they were changed."""

    def __init__(self, content: bytes | Parts, origin: str = "the workbook") -> None:
        super().__init__(content, origin)
        self._parsed: dict[str, SheetXml] = {}
        self._spellings = {name.casefold(): name for name in self.sheet_parts}

    @classmethod
    def open(cls, path: Path) -> "Package":
        """Read a file into memory."""
        if not path.is_file():
            raise InputError(str(path), "there is no such workbook", "Check the path")
        refuse_oversized_file(path)
        return cls(path.read_bytes(), str(path))

    def sheet(self, name: str) -> SheetXml:
        """A worksheet. Changes to it are saved with the package."""
        if name not in self._parsed:
            with self.reading():
                xml = self.text(self.sheet_parts[name])
                self._parsed[name] = SheetXml(name, xml, self._shared_strings, self.origin)
        return self._parsed[name]

    def sheet_named(self, name: str) -> str | None:
        """A worksheet's name as the workbook spells it, whatever the case of `name`."""
        return self._spellings.get(name.casefold())

    def has_formulas(self, name: str) -> bool:
        """Whether a worksheet has any formula."""
        return self.sheet(name).has_formulas

    def area(self, reference: str, home: str = "") -> Area | None:
        """The cells that an address or a defined name stands for, seen from the sheet `home`."""
        key = reference.strip().casefold()
        area = parse_area(self.names.get((home, key)) or self.names.get(("", key)) or reference, home)
        spelt = self.sheet_named(area.sheet) if area else None
        return area._replace(sheet=spelt) if area and spelt else None

    def values(self, area: Area) -> Grid:
        """The stored values, row by row."""
        sheet, columns = self.sheet(area.sheet), range(area.left, area.right + 1)
        if area.height <= _FEW_ROWS:
            return [[sheet.value(row, column) for column in columns] for row in range(area.top, area.bottom + 1)]
        stored = sheet.contents().columns
        slices = (stored.get(column, [])[area.top : area.bottom + 1] for column in columns)
        return list(map(list, zip(*(cells + [None] * (area.height - len(cells)) for cells in slices), strict=True)))

    def is_date(self, sheet: str, row: int, column: int) -> bool:
        """Whether a cell is formatted as a date."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        style = int(attribute(self.sheet(sheet).rows.get(row, {}).get(column, ("", ""))[0], "s") or 0)
        code = self.number_formats[style] if style < len(self.number_formats) else ""
        return bool(is_date_format(BUILTIN_FORMATS.get(code, code)))

    @cached_property
    def names(self) -> Mapping[tuple[str, str], str]:
        """What each defined name refers to, by its sheet ("" for the whole workbook) and its folded name."""
        names = {}
        with self.reading():
            for name in self._book.iterfind(".//{*}definedName"):
                scope = name.get("localSheetId")
                names[self.tabs[int(scope)] if scope else "", name.get("name", "").casefold()] = name.text or ""
        return names

    def calculate_on_opening(self) -> None:
        """Ask Excel to calculate every formula when it opens the file."""
        old = self.text(self.book_part)
        if re.search(r"<(?:\w+:)?calcPr\b", old):
            xml = re.sub(r"""\sfullCalcOnLoad=["']\w*["']""", "", old)
            xml = re.sub(r"(<(?:\w+:)?calcPr\b[^>]*?)(\s*/?>)", r'\1 fullCalcOnLoad="1"\2', xml)
        else:
            *_, last = re.finditer(rf"</((?:\w+:)?)(?:{_BEFORE_CALCULATION})>|<((?:\w+:)?)definedNames\s*/>", old)
            xml = f'{old[: last.end()]}<{last[1] or last[2] or ""}calcPr fullCalcOnLoad="1"/>{old[last.end() :]}'
        if xml != old:
            self.parts[self.book_part] = xml.encode()

    def copy(self) -> "Package":
        """The workbook as it now is. The copy shares the parts' bytes, so it costs little."""
        return Package(self._current_parts(), self.origin)

    def content(self, *, tightly: bool = False) -> bytes:
        """The file. Packing it `tightly` takes longer, and saves about a tenth."""
        return self._current_parts().archive(tightly=tightly)

    def _current_parts(self) -> Parts:
        changed = [sheet for sheet in self._parsed.values() if sheet.is_changed]
        written = {self.sheet_parts[sheet.name]: sheet.xml().encode() for sheet in changed}
        return Parts(self.parts.entries | written, self.origin)

    @cached_property
    def _shared_strings(self) -> list[str]:
        part = self._book_link("sharedStrings")
        items = re.findall(r"<si\b[^>]*?(?:/>|>(.*?)</si>)", self.text(part), re.DOTALL) if part in self.parts else []
        return [string_item(item) for item in items]
