"""The sheet for a basket whose level is supplied."""

from indexbook_workbooks.layouts.common import calendar, daily, market
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet


def supplied_sheet(rows: int) -> tuple[Sheet, list[Check]]:
    dates, counts = calendar.days_column(calendar.CALCULATED, "{first}", "{end}", "4")
    row, levels = "MATCH({date},{basket.date[:]},1)", "{basket.level[:]}"

    def latest(wanted: str) -> str:
        search = market.last_filled(f"INDEX({levels},1):INDEX({levels},{row})", wanted)
        return f'IF(INDEX({levels},{row})="",{search},INDEX({wanted},{row}))'

    table = "{date},{basket.date},{basket.level}"
    columns = [
        dates,
        Column(
            "level",
            "Basket level",
            units.POINTS,
            "ALL-2",
            "The latest level on the basket sheet.",
            plain=latest(levels),
            addin=f"IX_LATEST({table})",
        ),
        Column(
            "dated",
            "Dated",
            units.DATE,
            "ALL-2",
            "The date of that level.",
            plain=latest("{basket.date[:]}"),
            addin=f"IX_LATEST_DATE({table})",
        ),
    ]
    first_level = f'{{last_level}}-SUMPRODUCT(MAX(({levels}<>"")*({{last_level}}-{{basket.date[:]}})))'
    cells = [
        Cell("first", "First day", units.DATE, f"MAX(N({{$basket_start_date}}),{first_level})"),
        Cell("last_level", "Last level", units.DATE, market.last_dated("basket", levels)),
        Cell("end", "Last day", units.DATE, 'IF({$end_date}="",{last_level},MIN({$end_date},{last_level}))'),
        *counts,
    ]
    last_day = last("supplied.date", "supplied.date")
    checks = [
        Check(
            "The last level uses that day's basket level",
            f"1*({last('supplied.dated', 'supplied.date')}<{last_day})",
            "An earlier level stands in. Paste the missing one, unless the market was closed.",
            last_day,
            units.DATE,
            stops=False,
        ),
        daily.cut_off_check("basket levels", "{supplied.last_level}", "{supplied.end}"),
    ]
    note = "The supplied level on every calculation day."
    return Sheet("supplied", "Basket level", "Basket level", note, rows, columns, cells, guard="date"), checks
