"""Sheets that update adds rows to. Once made they count as the user's own, so every later update keeps them."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter import Workbook

from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.writing.styles import TEAL, Styles, set_up_printing, write_value
from indexbook_workbooks.xlsx.editing import Editor
from indexbook_workbooks.xlsx.importing import Importer
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml


def append_rows(
    editor: Editor, tab: str, columns: Mapping[str, Unit], rows: Sequence[Sequence[Any]], after: str
) -> None:
    """A new sheet goes behind the tab `after`."""
    xml = Importer(_written(columns, rows), editor).sheet("Sheet1")
    if existing := next((name for name in editor.sheet_parts if name.casefold() == tab.casefold()), None):
        tab, sheet = existing, SheetXml(existing, editor.package.text(editor.sheet_parts[existing]), [])
        last = max((row for row, cells in sheet.rows.items() if any(inside for _, inside in cells.values())), default=0)
        sheet.rows |= {last + row - 1: cells for row, cells in SheetXml(tab, xml, []).rows.items() if row > 1}
        sheet.fit_dimension()
        xml = sheet.xml()
    else:
        editor.add_sheet(tab, after)
    editor.parts[editor.sheet_parts[tab]] = xml.encode()


def _written(columns: Mapping[str, Unit], rows: Sequence[Sequence[Any]]) -> Package:
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        sheet, styles = book.add_worksheet(), Styles(book)
        for number, (heading, unit) in enumerate(columns.items()):
            sheet.set_column(number, number, unit.width)
            write_value(sheet, 0, number, heading, styles("heading", align="left"))
            for row, cells in enumerate(rows, 1):
                write_value(sheet, row, number, cells[number], styles(unit=unit, align="left"))
        sheet.set_row(0, 32)
        sheet.freeze_panes(1, 0)
        sheet.set_tab_color(TEAL)
        set_up_printing(sheet, landscape=True)
    return Package(buffer.getvalue())
