"""The live checks of the basket of funds. The volatility control has its own."""

from indexbook.indices.fund_risk_control.days import DAYS_AFTER
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check
from indexbook_workbooks.standard.checks import flagged_rows

_LAST_NAV = market.last_dated("prices", "{prices.value[:,*]}")
_UPDATE = "Run indexbook update, which makes room for another year."

NOT_LOOKING_THROUGH = Check(
    "The workbook was built for the basket's own returns",
    '1*(RIGHT({$return_method},7)="through")',
    "Looking through the basket needs other columns. Run indexbook update on this workbook to add them.",
    problem="A look-through return method needs indexbook update",
)

BASKET_CHECKS = (
    Check(
        "A weekly rebalance is on the first or last day",
        '1*AND({$rebalance}="weekly",{$rebalance_day}<>"first",{$rebalance_day}<>"last")',
        "A week has no day of the month. Set rebalance_day to first or last.",
        problem="A weekly rebalance is set to a day of the month",
    ),
    Check(
        "The basket's start date is a calculation day",
        "1*OR({days.date[first]}<>{navs.first},{navs.first}<{navs.first_navs})",
        "Choose a day on which every fund has a NAV.",
        problem="The basket's start date is not a calculation day",
    ),
    Check(
        "The calendar and the schedule reach far enough past the last NAVs",
        f"({_LAST_NAV}+{DAYS_AFTER}>{{calendar.date[last]}})+(N({{schedule.period[last]}})>0)",
        _UPDATE,
        problem="The workings have run out of rows",
    ),
    Check(
        "No fund has lost all its value",
        'COUNTIF({component.level[:,*]},"<=0")',
        "The guideline does not provide for it. Check the NAVs, the FX rates and the funding rates.",
        problem="A fund's level has reached zero",
    ),
    Check(
        "The last row of prices has every NAV",
        f"1*({_LAST_NAV}>{{navs.last_navs}})",
        "Paste the missing NAV. Without it, or if the day is closed, there is no level for that day.",
        _LAST_NAV,
        units.DATE,
        stops=False,
        problem="The last row of prices lacks a NAV, so it has no level",
    ),
    daily.cut_off_check("NAVs", "{navs.last_navs}", "{navs.end}"),
    flagged_rows(
        "No missing NAV has moved a rebalance back",
        "schedule.moved",
        "schedule.planned",
        "Levels published after that day may have changed. List the funds' closed days in holidays beforehand.",
        stops=False,
        problem="A missing NAV has moved a rebalance back",
    ),
)
