"""Build proposal workbooks once, edit them quickly, and read them as a person would: by their headings."""

from functools import cache

import pandas as pd

import indexbook
from indexbook_workbooks.recalc.recalculation import recalculate
from support.books import assert_same_results, build, failed_checks, results

HEADING_ROW, TOP_ROW = 5, 8  # of the workings


@cache
def built(case, edition):
    return build(case(), edition)


def cells(package, tab):
    sheet = package.sheet(tab)
    return [[sheet.value(row, column) for column in sorted(sheet.rows[row])] for row in sorted(sheet.rows)]


def first_page(package):
    """Its rows, without the empty cells."""
    return [[cell for cell in row if cell not in (None, "")] for row in cells(package, "Proposal")]


def band(package):
    return package.values(package.area("checks_band"))[0][0]


def _column(sheet, row, heading):
    return next(column for column in sorted(sheet.rows[row]) if sheet.value(row, column) == heading)


def column(package, tab, heading):
    """A column of workings by the id or label in the sheet's first column."""
    sheet = package.sheet(tab)
    number, rows = _column(sheet, HEADING_ROW, heading), range(TOP_ROW, max(sheet.rows) + 1)
    return pd.Series({sheet.value(row, 1): sheet.value(row, number) for row in rows if sheet.value(row, 1)})


def limits(package):
    """The sheet Limits, by limit."""
    rows = cells(package, "Limits")
    heading = next(number for number, row in enumerate(rows) if row[0] == "Limit")
    return pd.DataFrame(rows[heading + 1 :], columns=rows[heading]).set_index("Limit")


class Edited:
    """A copy of a built workbook, typed into without the time that openpyxl takes."""

    def __init__(self, done):
        self.package = done.package.copy()

    def put(self, tab, heading, key, value):
        """Type under a heading, in the row whose first cell is `key`."""
        sheet = self.package.sheet(tab)
        row = next(row for row in sorted(sheet.rows) if sheet.value(row, 1) == key)
        number = _column(sheet, 1 if tab.islower() else HEADING_ROW, heading)
        sheet.put(row, number, float(value) if type(value) is int else value)

    def set_parameters(self, **values):
        for name, value in values.items():
            self.put("parameters", "value", name, value)

    def recalculated(self):
        return recalculate(self.package)


def assert_matches_select(done, tables, tolerance=1e-10):
    assert (done.errors[:3], failed_checks(done.package)) == ([], [])
    ours, expected = (frame.sort_values("id") for frame in (results(done.package), indexbook.select(tables)))
    assert_same_results(ours, expected, tolerance)


def assert_all_fire(messages, *titles):
    assert [title for title in titles if not any(title in message for message in messages)] == []
