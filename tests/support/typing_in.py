"""Type into a built workbook, without the seconds that openpyxl takes to open and save all of it."""

from datetime import date
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.utils.datetime import from_excel, to_excel
from openpyxl.worksheet.formula import ArrayFormula

from indexbook_workbooks.recalc.recalculation import recalculate
from support.books import Editing


class Typing(Editing):
    """`Editing` for cells only. Formats, names, new sheets and a file that openpyxl saved need `Editing` itself."""

    def __init__(self, built):
        self.book = _Sheets(built.package)

    def content(self):
        return self.book.typed_in().content()

    def recalculated(self):
        done = recalculate(self.book.typed_in())
        assert done.kept == [], "every value is calculated afresh"
        return done


def retyped(package, change):
    """A copy whose cells `change` has altered, as it would those of an openpyxl workbook."""
    change(book := _Sheets(package))
    return book.typed_in()


class _Sheets(dict):
    """openpyxl sheets by tab, each filled when it is first asked for."""

    def __init__(self, package):
        self._package, self._scratch, self._before = package.copy(), openpyxl.Workbook(), {}

    def __missing__(self, tab):
        sheet, page = self._package.sheet(tab), self._scratch.create_sheet()
        for row, cells in sheet.rows.items():
            for column in cells:
                value = sheet.value(row, column)
                is_date = type(value) is float and self._package.is_date(tab, row, column)
                page.cell(row, column, from_excel(value) if is_date else value)
        for area, text, is_array, _ in sheet.formulas():
            cells = area.address().rpartition("!")[2]
            page.cell(area.top, area.left, ArrayFormula(cells, f"={text}") if is_array else f"={text}")
        self[tab], self._before[tab] = page, _values(page)
        return page

    def typed_in(self):
        package = self._package.copy()
        for tab, page in self.items():
            before, after = self._before[tab], _values(page)
            for place in sorted(before.keys() | after.keys()):
                old, new = before.get(place), after.get(place)
                if (type(old), old) != (type(new), new):
                    _type(package.sheet(tab), *place, new)
        return package


class _Formula(str):
    """A cell's <f> element."""

    __slots__ = ()


def _values(page):
    return {(cell.row, cell.column): _value(cell) for row in page.iter_rows() for cell in row}


def _value(cell):
    if isinstance(cell.value, ArrayFormula):
        return _Formula(f'<f t="array" ref="{cell.value.ref}">{escape(cell.value.text[1:])}</f>')
    return _Formula(f"<f>{escape(cell.value[1:])}</f>") if cell.data_type == "f" else cell.value


def _type(sheet, row, column, value):
    if isinstance(value, _Formula):
        sheet.put(row, column, None)
        sheet.rows[row][column] = (sheet.rows[row][column][0], str(value))
    elif isinstance(value, date):
        sheet.put(row, column, float(to_excel(value)))
    else:
        sheet.put(row, column, value if isinstance(value, str | bool | None) else float(value))
