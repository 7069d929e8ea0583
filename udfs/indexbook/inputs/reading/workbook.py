"""Sheets of .xlsx and .xls files. Only the sheets that are asked for are parsed."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from indexbook.errors import InputError
from indexbook.inputs.limits import refuse_oversized_table, refuse_oversized_workbook
from indexbook.inputs.reading.layout import could_hold, find_table
from indexbook.inputs.reading.numbers import looks_like_number, shifted
from indexbook.inputs.reading.raw import RawTable, ReadOptions, tidy_name
from indexbook.inputs.reading.sheet_xml import Package, Position, SheetFacts, is_percent_format
from indexbook.inputs.schema import Table

FORMAT_PROPERTY, NEWEST_FORMAT = "indexbook_format", 1
ZIP_START, OLE_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class Workbook:
    """Read from a copy in memory, so that the file is free to be replaced."""

    def __init__(self, path: Path) -> None:
        refuse_oversized_workbook(path)
        self.path, data = path, path.read_bytes()
        if not data.startswith((ZIP_START, OLE_START)):
            remedy = "Give an .xlsx or .xls file, or the folder that holds the tables"
            raise InputError(str(path), "it is not a workbook", remedy)
        if data.startswith(OLE_START) and _ENCRYPTED in data:
            raise self._locked()
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            self._package = Package(data) if data.startswith(ZIP_START) else _OldPackage(data)
            self._format = self._package.custom_property(FORMAT_PROPERTY)
            if self._format is not None and float(self._format) > NEWEST_FORMAT:
                why = f"a newer Indexbook made it (format {self._format}; this one reads up to {NEWEST_FORMAT})"
                raise InputError(str(path), why, "To read it, upgrade Indexbook")
        self.sheets = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def only_sheet(self, name: str, table: Table | None) -> str:
        """In a file that is one table: the sheet with its name, or else the only one that could hold it."""
        found = [sheet for sheet in self.sheets if tidy_name(sheet) == name] or self.sheets
        if len(found) > 1:
            with self._reading():
                cells = {sheet: self._cells(sheet, find_percents=False) for sheet in found}
            found = [
                sheet for sheet, (rows, facts) in cells.items() if facts.errors or could_hold(rows, table)
            ] or found[:1]
        if len(found) != 1:
            why = f"it has {len(found)} sheets that could be the table ({', '.join(found)})"
            raise InputError(str(self.path), why, f"Name the right one {name}, or save it as a file of its own")
        return found[0]

    def read(self, sheet: str, table: Table | None, options: ReadOptions, export: bool = False) -> RawTable:
        """In `rates`, and in an `export` that may hold rates, a number shown as 5.3% arrives as that text."""
        origin = f"{self.path}, sheet {sheet}"
        with self._reading():
            rows, facts = self._cells(sheet, export or (table.name if table else tidy_name(sheet)) == "rates")
            counts_from_1904 = self._package.counts_from_1904
        for position, error in facts.errors.items():
            remedy = "Correct it, or empty the cell if there is no value"
            raise InputError(_place(origin, position), f"the cell holds {error}", remedy)
        for position in facts.uncalculated:
            remedy = "Open the workbook in Excel and save it, or type the value"
            raise InputError(_place(origin, position), "its formula has no stored value", remedy)
        for row, column in facts.percents:
            percent = shifted(rows[row][column], 2)
            if self._format is not None and not export and options.rate_unit == "percent":
                why = f"it shows {percent:g}%, which the workbook's formulas take for {percent / 100:g}%"
                raise InputError(_place(origin, (row, column)), why, f"Format it as a number and type {percent:g}")
            rows[row][column] = f"{percent!r}%"
        if self._format is not None and table is not None:
            _blank_remarks(rows)
        raw = find_table(origin, dict(enumerate(rows, 1)), table)
        return replace(raw, options=options, implies_point=False, counts_from_1904=counts_from_1904)

    def _cells(self, sheet: str, find_percents: bool) -> tuple[list[list[Any]], SheetFacts]:
        facts = self._package.facts(sheet, find_percents)
        refuse_oversized_table(f"{self.path}, sheet {sheet}", facts.height, facts.width)
        if facts.errors:  # the fast reader fails on those that are newer than it
            return [], facts
        return self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False), facts

    def _locked(self) -> InputError:
        return InputError(str(self.path), "the workbook is encrypted with a password", "Save a copy without one")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:  # a damaged file can fail in any of four libraries, each in many ways
            if "password" in str(error).lower() or "encrypted" in str(error).lower():
                raise self._locked() from None
            why = "it is damaged, or is not an .xlsx or .xls workbook"
            raise InputError(str(self.path), why, "Open it in Excel and save it again as .xlsx") from error


class _OldPackage:
    """The same facts for an .xls file, where every formula has a stored value."""

    def __init__(self, data: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO())
        self.counts_from_1904 = bool(self._book.datemode)

    def custom_property(self, name: str) -> None:
        """Indexbook writes no .xls files."""

    def facts(self, sheet: str, find_percents: bool) -> SheetFacts:
        import xlrd

        codes = [self._book.format_map[style.format_key].format_str or "" for style in self._book.xf_list]
        facts = SheetFacts()
        for row, cells in enumerate(self._book.sheet_by_name(sheet).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    facts.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "an error")
                elif find_percents and cell.ctype == xlrd.XL_CELL_NUMBER and is_percent_format(codes[cell.xf_index]):
                    facts.percents.append((row, column))
        return facts


def _blank_remarks(rows: list[list[Any]]) -> None:
    """Words beside a generated sheet's table are the user's notes. A number there may be data, and is refused."""
    for column in [number for number, header in enumerate(rows[0]) if header == ""] if rows else ():
        for row in rows:
            if isinstance(row[column], str) and not looks_like_number(row[column]):
                row[column] = ""


def _place(origin: str, position: Position) -> str:
    from openpyxl.utils import get_column_letter

    return f"{origin}, row {position[0] + 1}, column {get_column_letter(position[1] + 1)}"
