"""A reconciliation as a workbook: the findings and two charts, and every day with live differences."""

import io
import math

from xlsxwriter import Workbook
from xlsxwriter.chart import Chart
from xlsxwriter.worksheet import Worksheet

from indexbook_workbooks.daily.breaks import findings
from indexbook_workbooks.daily.reconcile import BREAK, MATCH, Reconciliation
from indexbook_workbooks.model import units
from indexbook_workbooks.writing import styles as look
from indexbook_workbooks.writing.styles import Styles, set_up_printing, write_value

_POINTS = units.Unit("", "#,##0.000000", 15)
_COLUMNS = {
    "date": units.DATE,
    "calculated": _POINTS,
    "published": _POINTS,
    "difference": _POINTS,
    "basis_points": units.Unit("", "0.00", 13),
    "allowed": _POINTS,
    "status": units.TEXT._replace(width=16),
}
_FORMULAS = {"difference": "B{0}-C{0}", "basis_points": "10000*D{0}/C{0}"}
_PAGE_PIXELS, _CHARACTERS, _CHART_ROWS = 760, 125, 15
_FONT = {"size": 8.5, "color": look.GREY}


def reconciliation_book(done: Reconciliation) -> bytes:
    """The content of the .xlsx file."""
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        styles = Styles(book)
        page, days = book.add_worksheet("Summary"), book.add_worksheet("Days")
        _write_days(days, done, styles)
        page.hide_gridlines(2)
        page.set_column_pixels(0, 0, _PAGE_PIXELS)
        page.set_row(0, 26)
        page.write_string(0, 0, f"Reconciliation: {done.name}", styles("title"))
        headline, *lines = findings(done)
        colours = look.GOOD if done.agrees else look.BAD
        page.set_row(1, 22)
        page.write_string(1, 0, headline, styles(bold=True, valign="vcenter", indent=1, **colours))
        for row, line in enumerate(lines, 3):
            page.set_row(row, 13.5 * math.ceil(len(line) / _CHARACTERS) + 3)
            page.write_string(row, 0, line, styles(text_wrap=True))
        top = len(lines) + 4
        charts = {"Calculated less published, in basis points": ["basis_points"], "Levels": ["calculated", "published"]}
        for title, names in charts.items():
            page.write_string(top, 0, title, styles(bold=True, font_size=11, font_color=look.NAVY, bottom=1))
            page.insert_chart(top + 1, 0, _chart(book, done, names), {"y_offset": 3, "description": title})
            top += _CHART_ROWS + 2
        set_up_printing(page, landscape=False, pages_tall=1)
    return buffer.getvalue()


def _write_days(sheet: Worksheet, done: Reconciliation, styles: Styles) -> None:
    for column, (name, unit) in enumerate(_COLUMNS.items()):
        sheet.set_column(column, column, unit.width)
        sheet.write_string(0, column, name, styles("heading"))
        for row, value in enumerate(done.days[name], 1):
            if name in _FORMULAS and not math.isnan(value):
                sheet.write_formula(row, column, _FORMULAS[name].format(row + 1), styles(unit=unit), value)
            else:
                write_value(sheet, row, column, value, styles(unit=unit))
    status = len(_COLUMNS) - 1
    for criteria, word, colours in (("==", BREAK, look.BAD), ("!=", MATCH, look.CAUTION)):
        rule = {"type": "cell", "criteria": criteria, "value": f'"{word}"', "format": styles.book.add_format(colours)}
        sheet.conditional_format(1, status, len(done.days), status, rule)
    sheet.autofilter(0, 0, len(done.days), status)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    set_up_printing(sheet, landscape=False)


def _chart(book: Workbook, done: Reconciliation, names: list[str]) -> Chart:
    chart, rows = book.add_chart({"type": "line"}), len(done.days)
    for name, colour in zip(names, (look.NAVY, look.AMBER), strict=False):
        column = list(_COLUMNS).index(name)
        ranges = {"categories": ["Days", 1, 0, rows, 0], "values": ["Days", 1, column, rows, column]}
        chart.add_series({"name": name.capitalize(), **ranges, "line": {"color": colour, "width": 1.25}})
    length = (done.days["date"].iloc[-1] - done.days["date"].iloc[0]).days
    ticks = {"major_unit": max(length // 7, 1), "major_unit_type": "days", "num_format": "d mmm yyyy"}
    chart.set_x_axis(
        {"date_axis": True, "num_font": _FONT, "label_position": "low", "line": {"color": look.RULE}, **ticks}
    )
    grid = {"visible": True, "line": {"color": look.RULE, "width": 0.5}}
    chart.set_y_axis({"num_font": _FONT, "num_format": "General", "line": {"none": True}, "major_gridlines": grid})
    chart.set_legend({"position": "bottom", "font": _FONT} if len(names) > 1 else {"none": True})
    chart.set_title({"none": True})
    chart.show_blanks_as("span")
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": _PAGE_PIXELS, "height": _CHART_ROWS * 20})
    return chart
