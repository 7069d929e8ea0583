"""The basket's rebalancing schedule, with a row for each period (7.1, FRC-8, ALL-7)."""

from indexbook.indices.fund_risk_control.days import DAYS_AFTER
from indexbook_workbooks.layouts.blocks.columns import YES_OR_NO
from indexbook_workbooks.layouts.blocks.periods import months_cell, period_start
from indexbook_workbooks.layouts.fund_risk_control.days import count_to
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

BASKET_TAB = "Basket"
_UNSEEN_DAYS = 14  # at the Calendar's end, so that a date that is due always has an open day after it


def rebalance_column() -> Column:
    """The basket's column `rebalance`."""
    planned = "{schedule.planned[:]}"
    return Column(
        "rebalance",
        "Rebalancing day",
        units.FLAG._replace(width=12),
        "FRC-8",
        "Yes if the schedule plans one for this day, or for a disrupted day since the previous one.",
        plain=f'IF({{$rebalance}}="daily",1,MIN(1,COUNTIFS({planned},">"&{{date[-1]}},{planned},"<="&{{date}})))',
        first="1",
        addin="IX_FUND_REBALANCES({date},{navs.own_day},{$rebalance},{$rebalance_day},{$rebalance_adjust},"
        "{$rebalance_lag})",
        relevance="occasional",
    )


def schedule_sheet(rows: int) -> Sheet:
    """`rows` must be enough for weekly periods. A daily rebalance needs none."""
    reach = "IF({due}>{anchor},{due},{due}-1)"
    gaps = f'{{navs.own[:]}},0,{{navs.date[:]}},">"&{{planned}},{{navs.date[:]}},"<="&{reach}'
    other_month = "MONTH(INDEX({navs.own_day[:]},{forward}))<>MONTH({due})"
    columns = [
        Column(
            "period",
            "Period begins",
            units.DATE,
            "FRC-8",
            plain='IF(N({next[-1]})=0,"",IF({next[-1]}>{horizon},"",{next[-1]}))',
            first='IF({$rebalance}="daily","",{first})',
        ),
        Column(
            "next", "The next begins", units.DATE, "FRC-8", plain="IF({months}>0,EDATE({period},{months}),{period}+7)"
        ),
        Column(
            "due",
            "Date due",
            units.DATE,
            "7.1",
            plain='IF({day}>0,MIN({period}+{day}-1,EOMONTH({period},0)),IF({$rebalance_day}="last",{next}-1,{period}))',
        ),
        Column(
            "forward",
            "Number of the first index day from then",
            units.ROW._replace(width=14),
            plain=f'IF(OR({{due}}<{{navs.first}},{{due}}>{{horizon}}),"",{count_to("own", "{due}-1")}+1)',
        ),
        Column(
            "backward",
            "Moves back if closed",
            units.FLAG,
            "7.1",
            plain=f'IF({{forward}}="","",IF({{modified}},1*({other_month}),1*{{moves_back}}))',
        ),
        Column(
            "number",
            "Number of the anchor",
            units.ROW,
            plain=f'IF({{forward}}="","",IF({{backward}}=1,{count_to("own", "{due}")},{{forward}}))',
        ),
        Column("anchor", "Anchor", units.DATE, "7.1", plain='IF({number}="","",INDEX({navs.own_day[:]},{number}))'),
        Column(
            "planned",
            "Less the lag",
            units.DATE,
            "ALL-7",
            plain='IF({number}="","",INDEX({navs.own_day[:]},MAX(1,{number}-{$rebalance_lag})))',
            range_name="planned_rebalances",
        ),
        Column(
            "moved",
            "Moved back by a missing NAV",
            units.FLAG._replace(width=14),
            "FRC-8",
            plain=f"IF(N({{planned}})<={{navs.first}},0,1*(SUMIFS({{calendar.status@index[:]}},{gaps})>0))",
        ),
    ]
    day = 'IF(OR({months}=0,{$rebalance_day}="first",{$rebalance_day}="last"),0,VALUE({$rebalance_day}&""))'
    horizon = f"MIN({{navs.last_navs}}+{DAYS_AFTER},{{calendar.date[last]}}-{_UNSEEN_DAYS})"
    moves_back = 'OR({$rebalance_day}="last",AND({day}>0,{$rebalance_adjust}="backward"))'
    cells = [
        Cell("first", "First period", units.DATE, period_start("{$rebalance}", "{navs.first}")),
        Cell("horizon", "Looks ahead to", units.DATE, horizon),
        months_cell("{$rebalance}"),
        Cell("day", "Day of the month", units.COUNT, day),
        Cell("moves_back", "Always moves back", YES_OR_NO, moves_back),
        Cell("modified", "Stays in its month", YES_OR_NO, 'AND({day}>0,{$rebalance_adjust}="modified forward")'),
    ]
    note = "The lag counts disrupted days too. After the last NAVs, every open weekday is expected to count."
    return Sheet("schedule", BASKET_TAB, "Rebalancing schedule", note, rows, columns, cells, guard="period")
