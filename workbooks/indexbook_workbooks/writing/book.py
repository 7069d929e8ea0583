"""Write a placed workbook's formulas, without values yet."""

import datetime as dt
import io
from collections.abc import Mapping, Sequence

from xlsxwriter import Workbook

from indexbook.progress import report
from indexbook_workbooks.model.pages import Page
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.model.sheets import Edition
from indexbook_workbooks.writing.page import PageWriter
from indexbook_workbooks.writing.styles import FormulaSheet, Styles
from indexbook_workbooks.writing.tabs import write_tab
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.collector import collector_paused
from indexbook_workbooks.xlsx.package import Package


@collector_paused()
def written_book(
    title: str,
    pages: Sequence[Page],
    placement: Placement,
    edition: Edition,
    names: Mapping[str, Area],
    stamps: Mapping[str, str],
) -> Package:
    """`names` become defined names, and `stamps` custom document properties.

    XlsxWriter makes the styles, charts, headers and single cells. Whole columns are then added to its sheets.
    """
    strips = {}
    buffer = io.BytesIO()
    book = Workbook(buffer, {"in_memory": True})
    book.set_properties({"title": title, "author": "Indexbook", "created": dt.datetime.now(dt.UTC)})
    for name, text in stamps.items():
        book.set_custom_property(name, text, "text")
    styles = Styles(book)

    def write_pages(after: str) -> None:
        for page in (page for page in pages if page.after == after):
            PageWriter(book.add_worksheet(page.tab, FormulaSheet), placement, styles, edition, pages).write(page)

    write_pages("")
    for tab, tables in placement.tabs.items():
        report(f"writing {tab}")
        strips[tab] = write_tab(book.add_worksheet(tab, FormulaSheet), tables, placement, styles, edition)
        write_pages(tab)
    for name, area in names.items():
        book.define_name(name, "=" + area.address("$"))
    book.close()
    package = Package(buffer.getvalue())
    for part in package.sheet_parts.values():  # XlsxWriter stores 0 for a formula that it was given no value for
        package.parts[part] = package.parts[part].replace(b"</f><v>0</v>", b"</f>")
    for tab, columns in strips.items():
        # LibreOffice recalculates a shared formula that shows nothing, and so would lose the IX_ results that read it.
        package.sheet(tab).fill(columns, shares_formulas=edition == "plain")
    return package
