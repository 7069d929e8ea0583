"""Type values into a built workbook, without the seconds that openpyxl takes to open and save all of it."""

from datetime import date

import openpyxl
from openpyxl.utils.datetime import from_excel, to_excel

from indexbook_workbooks.recalc.recalculation import recalculate
from support.books import Editing

_FORMULA = "=(a formula)"


class Typing(Editing):
    """`Editing` for values only. Formulas, formats, new sheets and a file that openpyxl saved need `Editing` itself."""

    def __init__(self, built):
        self.book = _Sheets(built.package)

    def content(self):
        return self.book.typed_in().content()

    def recalculated(self):
        done = recalculate(self.book.typed_in())
        assert done.kept == [], "every value is calculated afresh"
        return done


class _Sheets(dict):
    """openpyxl sheets by tab, each filled when it is first asked for."""

    def __init__(self, package):
        self._package, self._scratch, self._before = package.copy(), openpyxl.Workbook(), {}

    def __missing__(self, tab):
        sheet, page = self._package.sheet(tab), self._scratch.create_sheet()
        for row, cells in sheet.rows.items():
            for column, (_, inside) in cells.items():
                value = _FORMULA if "<f" in inside else sheet.value(row, column)
                is_date = type(value) is float and self._package.is_date(tab, row, column)
                page.cell(row, column, from_excel(value) if is_date else value)
        self[tab], self._before[tab] = page, _values(page)
        return page

    def typed_in(self):
        package = self._package.copy()
        for tab, page in self.items():
            before, after = self._before[tab], _values(page)
            for place in sorted(before.keys() | after.keys()):
                old, new = before.get(place), after.get(place)
                if (type(old), old) != (type(new), new):
                    assert not str(new).startswith("="), "a formula needs Editing"
                    package.sheet(tab).put(*place, _stored(new))
        return package


def _values(page):
    return {(cell.row, cell.column): cell.value for row in page.iter_rows() for cell in row}


def _stored(value):
    if isinstance(value, date):
        return float(to_excel(value))
    return value if isinstance(value, str | bool | None) else float(value)
