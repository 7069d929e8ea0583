"""Sheets that update adds rows to. They are not listed on Contents, so that a rebuild keeps them."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlsxwriter import Workbook

from indexbook.errors import InputError
from indexbook.functions.cells import Cell
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.writing.styles import LINE_HEIGHT, TEAL, Styles, lines_of, set_up_printing, write_value
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.editing import Editor
from indexbook_workbooks.xlsx.importing import Importer
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml

Rows = Sequence[Sequence[object]]
_MOST_LINES, _PAGE_WIDTH = 29, 230  # Excel allows no taller row; in characters


@dataclass(frozen=True)
class Log:
    """A sheet with its headings in row 1. It is made behind the tab `after`, or last."""

    tab: str
    columns: Mapping[str, Unit]
    after: str | None = None

    def rows(self, package: Package) -> list[tuple[int, list[Cell]]]:
        """The rows whose first cell is filled, each with its number on the sheet."""
        tab = self._spelt(package.sheet_parts)
        if tab is None or not self._is_ours(package.sheet(tab)):
            return []
        grid = package.values(Area(tab, 1, 1, max(package.sheet(tab).rows), len(self.columns)))
        return [(row, list(cells)) for row, cells in enumerate(grid, 1) if row > 1 and cells[0] not in (None, "")]

    def append(self, editor: Editor, rows: Rows) -> None:
        """Add rows under the last one in use."""
        tab = self._existing(editor)
        if tab is None:
            self.replace(editor, rows)
            return
        part = editor.sheet_parts[tab]
        sheet = SheetXml(tab, editor.package.text(part), [])
        while not any(content for _, content in sheet.rows[max(sheet.rows)].values()):
            del sheet.rows[max(sheet.rows)]
        added = self._xml(editor, rows, max(sheet.rows) + 1).partition("</row>")[2].partition("</sheetData>")[0]
        sheet = SheetXml(tab, sheet.xml().replace("</sheetData>", f"{added}</sheetData>"), [])
        sheet.fit_dimension()
        editor.parts[part] = sheet.xml().encode()

    def replace(self, editor: Editor, rows: Rows) -> None:
        """Make these the only rows."""
        tab = self._existing(editor)
        if tab is None:
            tab, tabs = self.tab, editor.tabs()
            editor.add_sheet(tab, self.after if self.after in tabs else tabs[-1])
        editor.parts[editor.sheet_parts[tab]] = self._xml(editor, rows).encode()

    def _spelt(self, tabs: Mapping[str, str]) -> str | None:
        return next((tab for tab in tabs if tab.casefold() == self.tab.casefold()), None)

    def _existing(self, editor: Editor) -> str | None:
        tab = self._spelt(editor.sheet_parts)
        if tab is not None and not self._is_ours(editor.package.sheet(tab)):
            first = next(iter(self.columns))
            why = f"Indexbook needs that name for a log, whose cell A1 says {first}"
            remedy = "Rename the sheet if it is yours, or else put that heading back"
            raise InputError(f"{editor.package.origin}, sheet {tab}", why, remedy)
        return tab

    def _is_ours(self, sheet: SheetXml) -> bool:
        return sheet.value(1, 1) == next(iter(self.columns))

    def _lines(self, cells: Sequence[object]) -> int:
        wrapped = [
            (str(cell), unit.width) for cell, unit in zip(cells, self.columns.values(), strict=True) if unit.wrap
        ]
        return max([1, *(sum(lines_of(line, width) for line in text.splitlines()) for text, width in wrapped)])

    def _xml(self, editor: Editor, rows: Rows, top: int = 2) -> str:
        buffer = io.BytesIO()
        with Workbook(buffer, {"in_memory": True}) as book:
            sheet, styles = book.add_worksheet(), Styles(book)
            for number, (heading, unit) in enumerate(self.columns.items()):
                sheet.set_column(number, number, unit.width)
                write_value(sheet, 0, number, heading, styles("heading", align="left"))
                for row, cells in enumerate(rows, top - 1):
                    write_value(sheet, row, number, cells[number], styles(unit=unit, align="left"))
            for row, cells in enumerate(rows, top - 1):  # not every program fits a row to its text
                sheet.set_row(row, LINE_HEIGHT * min(self._lines(cells), _MOST_LINES) + 2)
            sheet.set_row(0, 32)
            sheet.freeze_panes(1, 0)
            sheet.set_tab_color(TEAL)
            width = sum(unit.width for unit in self.columns.values())
            set_up_printing(sheet, landscape=True, pages_wide=math.ceil(width / _PAGE_WIDTH))
        return Importer(Package(buffer.getvalue()), editor).sheet("Sheet1")
