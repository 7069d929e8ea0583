"""Write a placed workbook's formulas, without values yet."""

import datetime as dt
import io
from collections.abc import Mapping

from xlsxwriter import Workbook

from indexbook.progress import report
from indexbook_workbooks.model.pages import Page
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.model.sheets import Edition
from indexbook_workbooks.writing.page import PageWriter
from indexbook_workbooks.writing.styles import FormulaSheet, Styles
from indexbook_workbooks.writing.tabs import write_tab
from indexbook_workbooks.xlsx.addresses import Area


def write_book(
    title: str, page: Page, placement: Placement, edition: Edition, names: Mapping[str, Area], stamps: Mapping[str, str]
) -> bytes:
    """`names` become defined names, and `stamps` custom document properties."""
    buffer = io.BytesIO()
    book = Workbook(buffer, {"in_memory": True})
    book.set_properties({"title": title, "author": "Indexbook", "created": dt.datetime.now(dt.UTC)})
    for name, text in stamps.items():
        book.set_custom_property(name, text, "text")
    styles = Styles(book)
    PageWriter(book.add_worksheet(page.tab, FormulaSheet), placement, styles, edition).write(page)
    for tab, tables in placement.tabs.items():
        report(f"writing {tab}")
        write_tab(book.add_worksheet(tab, FormulaSheet), tables, placement, styles, edition)
    for name, area in names.items():
        book.define_name(name, "=" + area.address("$"))
    report("packing")
    book.close()
    return buffer.getvalue()
