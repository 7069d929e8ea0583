"""Sheets of .xlsx and .xls files. Only the sheets that are asked for are parsed."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from indexbook.errors import InputError, Notice, listing
from indexbook.inputs.limits import refuse_oversized_file, refuse_oversized_table
from indexbook.inputs.reading.layout import Row, could_hold, find_table
from indexbook.inputs.reading.numbers import looks_like_number, shifted
from indexbook.inputs.reading.old_workbook import OldPackage
from indexbook.inputs.reading.raw import RawTable, ReadOptions, tidy_name
from indexbook.inputs.reading.sheet_xml import Package, Position, SheetFacts
from indexbook.inputs.schema import Table
from indexbook.inputs.xlsx.cell_xml import letters

FORMAT_PROPERTY, NEWEST_FORMAT = "indexbook_format", 2
TEMPLATE_PROPERTY, GETTING_STARTED = "indexbook_template", "getting-started"
ZIP_START, OLE_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def refuse_getting_started(origin: str, template: str | None) -> None:
    """Where an index is wanted. `template` is the workbook's TEMPLATE_PROPERTY."""
    if template == GETTING_STARTED:
        remedy = (
            "To calculate its formulas again, use indexbook recalc. For an index, take another of the templates, "
            "or begin with indexbook init"
        )
        raise InputError(origin, "it is Getting started, which holds examples of the functions and no index", remedy)


class Workbook:
    """Read from a copy in memory, so that the file is free to be replaced."""

    def __init__(self, path: Path) -> None:
        refuse_oversized_file(path)
        self.path, data = path, path.read_bytes()
        if not data.startswith((ZIP_START, OLE_START)):
            remedy = "Give an .xlsx or .xls file, or the folder that holds the tables"
            raise InputError(str(path), "it is not a workbook", remedy)
        if data.startswith(OLE_START) and _ENCRYPTED in data:
            raise self._locked()
        with self._reading():
            # The package comes first, since it refuses one that would unpack to too much.
            self._package = Package(data, str(path)) if data.startswith(ZIP_START) else OldPackage(data)
            self.sheets, self._rows = _opened(data)
            refuse_getting_started(str(path), self._package.custom_property(TEMPLATE_PROPERTY))
            self._format = self._package.custom_property(FORMAT_PROPERTY)
            if self._format is not None and float(self._format) > NEWEST_FORMAT:
                why = f"a newer Indexbook made it (format {self._format}; this one reads up to {NEWEST_FORMAT})"
                raise InputError(str(path), why, "To read it, upgrade Indexbook")

    @property
    def is_generated(self) -> bool:
        """Whether Indexbook made the workbook."""
        return self._format is not None

    def holds_data(self, sheet: str) -> bool:
        """Whether a sheet has rows of dates or numbers, rather than words alone."""
        with self._reading():
            rows, facts = self._cells(sheet, find_percents=False)
        return bool(facts.errors) or could_hold(rows, None)

    def read_only_table(self, name: str, table: Table | None, options: ReadOptions) -> RawTable:
        """The table of a file that is one table. Its other sheets are named if they hold data."""
        sheet = self._only_sheet(name, table, options)
        raw = self.read(sheet, table, options, export=table is None)
        others = [] if self.is_generated else [other for other in self.sheets if other != sheet]
        if unread := [other for other in others if not options.ignores(other) and self.holds_data(other)]:
            why = f"only the sheet {sheet} was read, and not {listing(unread)}"
            remedy = "Save a table as a file of its own. If a sheet is not needed, begin its name with ignore"
            return replace(raw, notices=(*raw.notices, Notice(f"{self.path}: {why}. {remedy}.")))
        return raw

    def _only_sheet(self, name: str, table: Table | None, options: ReadOptions) -> str:
        """In a file that is one table: the sheet with its name, or else the only one that could hold it."""
        found = [sheet for sheet in self.sheets if tidy_name(sheet) == name]
        found = found or [sheet for sheet in self.sheets if not options.ignores(sheet)] or self.sheets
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
        if self.is_generated:  # its formulas know nothing of vendors' tickers
            raw, options = replace(raw, is_generated=True), replace(options, tickers={})
        return replace(raw, options=options, implies_point=False, counts_from_1904=counts_from_1904)

    def _cells(self, sheet: str, find_percents: bool) -> tuple[list[Row], SheetFacts]:
        facts = self._package.facts(sheet, find_percents)
        refuse_oversized_table(f"{self.path}, sheet {sheet}", facts.height, facts.width)
        if facts.errors:  # the fast reader fails on those that are newer than it
            return [], facts
        return self._rows(sheet), facts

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


def _opened(data: bytes) -> tuple[list[str], Callable[[str], list[Row]]]:
    """The sheets' names, and a reader of one sheet's rows."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except CalamineError:
        if not data.startswith(OLE_START):
            raise
        # Vendors' programs write .xls files that bend the format, and xlrd is the more forgiving reader.
        old = OldPackage(data)
        return old.sheets, old.rows
    sheets = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return sheets, lambda sheet: book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)


def _blank_remarks(rows: list[Row]) -> None:
    """Words beside a generated sheet's table are the user's notes. A number there may be data, and is refused."""
    for column in [number for number, header in enumerate(rows[0]) if header == ""] if rows else ():
        for row in rows:
            if isinstance(row[column], str) and not looks_like_number(row[column]):
                row[column] = ""


def _place(origin: str, position: Position) -> str:
    return f"{origin}, row {position[0] + 1}, column {letters(position[1] + 1)}"
