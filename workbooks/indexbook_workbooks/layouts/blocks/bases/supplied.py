"""The table of a base whose level is supplied."""

from indexbook.blocks.bases.supplied import SuppliedBase
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.parameters import LevelParameters
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.layouts.common import calendar, daily, market
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet

_DATES, _LEVELS = "{basket.date[:]}", "{basket.level[:]}"
_TABLE = "{date},{basket.date},{basket.level}"


def supplied_layout(inputs: LevelInputs, base: SuppliedBase[LevelParameters]) -> BaseLayout:
    """The supplied level on every calculation day."""
    dates, counts = calendar.days_column(calendar.CALCULATED, "{first}", "{end}")
    earlier = f'SUMPRODUCT(MAX(({_DATES}<={{date}})*({_LEVELS}<>"")*{_DATES}))'
    columns = [
        dates,
        Column(
            "dated",
            "Latest level is dated",
            units.DATE,
            "ALL-2",
            "The last row of the sheet basket, up to this day, that has a level.",
            plain=f"IF(N(LOOKUP({{date}},{_DATES},{_LEVELS}))>0,LOOKUP({{date}},{_DATES}),{earlier})",
            addin=f"IX_LATEST_DATE({_TABLE})",
        ),
        Column(
            "level",
            "Supplied level",
            units.POINTS,
            "ALL-2",
            "The level of that date on the sheet basket.",
            plain=f"LOOKUP({{dated}},{_DATES},{_LEVELS})",
            addin=f"IX_LATEST({_TABLE})",
        ),
    ]
    first_level = f'{{last_level}}-SUMPRODUCT(MAX(({_LEVELS}<>"")*({{last_level}}-{_DATES})))'
    cells = [
        Cell("first", "First day", units.DATE, f"MAX(N({{${base.start_parameter}}}),{first_level})"),
        Cell("last_level", "Last level", units.DATE, market.last_dated("basket", _LEVELS)),
        Cell("end", "Last day", units.DATE, daily.end_day("{last_level}")),
        *counts,
    ]
    first, end = as_days(inputs.table("basket")["date"])[0], base.days[-1]
    note, rows = "The supplied level on every calculation day.", calendar.rows_for(inputs, INDEX, first, end)
    sheet = Sheet("supplied", "Supplied level", "Supplied level", note, rows, columns, cells, guard="date")
    last_day = "MAX({supplied.date[:]})"
    checks = [
        Check(
            "The last level uses that day's basket level",
            f"({last('supplied.dated', 'supplied.date')}<{last_day})*({last_day}<>N({{$markets_closed_on}}))",
            "An earlier level stands in. Paste the missing one, unless the market was closed.",
            last_day,
            units.DATE,
            stops=False,
            problem="An earlier basket level stands in for the last day's",
        ),
        daily.cut_off_check("basket levels", "{supplied.last_level}", "{supplied.end}"),
        *calendar.room_checks([sheet]),
    ]
    return BaseLayout(
        inputs=inputs,
        workings=[sheet],
        level="supplied.level",
        checks=checks,
        first_day=first - ONE_DAY,
        last_day=end,
        daily="basket",
    )
