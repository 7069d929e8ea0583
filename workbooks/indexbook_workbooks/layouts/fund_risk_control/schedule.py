"""The basket's rebalancing schedule (7.1, FRC-8)."""

from indexbook.indices.fund_risk_control.days import DAYS_AFTER
from indexbook.steps.fund_schedule import MONTHS
from indexbook_workbooks.layouts.fund_risk_control.days import OWN, PUBLISHED, count_to, days_column, nth_day
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def months_cell(frequency: str) -> Cell:
    """The months in a period, or 0 for days and weeks."""
    months = "+".join(f'{count}*({frequency}="{name}")' for name, count in MONTHS.items())
    return Cell("months", "Months a period", units.COUNT, months)


def period_start(frequency: str, date: str) -> str:
    """A template for a sheet that has a `months_cell`."""
    month = f"DATE(YEAR({date}),MONTH({date})-MOD(MONTH({date})-1,{{months}}),1)"
    return f'IF({{months}}>0,{month},IF({frequency}="weekly",{date}-WEEKDAY({date},2)+1,{date}))'


def _day_of_month(months_later: str) -> str:
    month = f"YEAR({{period}}),MONTH({{period}}){months_later}"
    return f"MIN(DATE({month},{{day}}),DATE({month}+1,0))"


def _due() -> str:
    """The date for which a day stands in as the anchor."""
    following = "N({date[1]})"
    forward = 'IF({next_date[-1]}<={date},{next_date[-1]},"")'
    backward = f'IF({{this_date}}={{date}},{{date}},IF({{next_date}}<{following},{{next_date}},""))'
    in_month = "AND({this_date}>{date[-1]},{this_date}<={date},MONTH({this_date})=MONTH({date}))"
    pushed_back = f'IF({{date[1]}}="","",IF({{next_date}}<={following}-DAY({following}),{{next_date}},""))'
    adjusted = (
        f'IF({{$rebalance_adjust}}="forward",{forward},IF({{$rebalance_adjust}}="backward",{backward},'
        f"IF({in_month},{{this_date}},{pushed_back})))"
    )
    first, last = 'IF({period}>{period[-1]},{period},"")', 'IF(N({period[1]})>{period},{period[1]}-1,"")'
    return f'IF({{day}}>0,{adjusted},IF(AND({{$rebalance_day}}="last",{{$rebalance}}<>"daily"),{last},{first}))'


def schedule_sheet(rows: int) -> Sheet:
    dates, counts = days_column(OWN, "{horizon}", "The next day of the index, disrupted or not.")
    position = f"{count_to(PUBLISHED, '{date}-1')}+1-{{$rebalance_lag}}"
    reach = "IF({due}>{date},{due},{due}-1)"
    gaps = f'{{navs.own[:]}},0,{{navs.date[:]}},">"&{{rebalancing_day}},{{navs.date[:]}},"<="&{reach}'
    columns = [
        dates,
        Column(
            "period",
            "Period begins",
            units.DATE,
            "FRC-8",
            "Weeks begin on Monday, and longer periods count from January.",
            plain=period_start("{$rebalance}", "{date}"),
        ),
        Column(
            "this_date",
            "Its day of the month",
            units.DATE,
            "FRC-8",
            "If rebalance_day is a number: that day of the period's first month, or the month's end.",
            plain=f'IF({{day}}=0,"",{_day_of_month("")})',
        ),
        Column(
            "next_date",
            "The next such date",
            units.DATE,
            "FRC-8",
            "The first of those dates after this day.",
            plain=f'IF({{day}}=0,"",IF({{this_date}}>{{date}},{{this_date}},{_day_of_month("+{months}")}))',
        ),
        Column(
            "due",
            "Stands for",
            units.DATE,
            "FRC-8",
            "The period's start, its end or its day of the month, if this is the day of the index that it moves to.",
            plain=_due(),
            first="{date}",
        ),
        Column(
            "anchor",
            "Anchor",
            units.FLAG,
            "7.1",
            "Yes if the day stands for such a date.",
            plain='1*({due}<>"")',
            addin="IX_REBALANCE_ANCHORS({date},{$rebalance},{$rebalance_day},{$rebalance_adjust})",
        ),
        Column(
            "rebalancing_day",
            "Rebalancing day",
            units.DATE._replace(width=13),
            "7.1",
            "The anchor less the lag, counted in undisrupted days. Without a lag, a disrupted anchor waits.",
            plain=f'IF({{anchor}}=0,"",IF({position}<={{conversion.before}},"",{nth_day(PUBLISHED, position)}))',
            addin="IX_REBALANCING_DAY({date},{anchor},{$rebalance_lag},{disruptions.date})",
        ),
        Column(
            "moved",
            "Moved back by a missing NAV",
            units.FLAG._replace(width=14),
            "FRC-8",
            "Yes if an open day without every NAV lies between the rebalancing day and the date it stands for.",
            plain='IF(OR(N({rebalancing_day})<={navs.first},{$rebalance}="daily",{due}=""),0,'
            f"1*(SUMIFS({{calendar.status@index[:]}},{gaps})>0))",
        ),
    ]
    day = 'IF(OR({months}=0,{$rebalance_day}="first",{$rebalance_day}="last"),0,VALUE({$rebalance_day}&""))'
    cells = [
        Cell("horizon", "Looks ahead to", units.DATE, f"MIN({{navs.last_navs}}+{DAYS_AFTER},{{calendar.date[last]}})"),
        *counts,
        months_cell("{$rebalance}"),
        Cell("day", "Day of the month", units.COUNT, day),
    ]
    note = (
        "When the basket returns to its target weights. After the last NAVs, every open weekday is expected to count."
    )
    return Sheet("schedule", "Schedule", "Rebalancing schedule", note, rows, columns, cells, guard="date")
