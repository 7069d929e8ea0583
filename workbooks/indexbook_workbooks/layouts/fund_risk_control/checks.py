"""The fund workbook's own live checks."""

from collections.abc import Mapping
from typing import Any

from indexbook.indices.fund_risk_control.days import DAYS_AFTER
from indexbook.inputs.bundle import Inputs
from indexbook.steps.fund_index import TOTAL_RETURN
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.layouts.common.volatility_control import stale_rate_check
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check
from indexbook_workbooks.standard.checks import flagged_rows


def fund_checks(inputs: Inputs[Any], accruals: Mapping[str, tuple[str, str]]) -> list[Check]:
    """`accruals` gives the title and the rate of each cash or funding sheet."""
    missing = {
        name: f'IF({{{name}.unused}},0,1*AND({{{name}.length}}>1,INDEX({{{name}.rate[:]}},2)=""))' for name in accruals
    }
    return [
        *_combinations(),
        *_dates(),
        Check(
            "Cash and funding have the rates that this kind of index needs",
            "+".join(missing.values()),
            "Name the rate in cash_rate or on the currencies sheet, supply it from before the basket's start, and "
            "run indexbook update.",
            "&".join(f'IF({missing[name]}=0,"","{title} ")' for name, (title, _) in accruals.items()),
        ),
        Check(
            "Every dividend is below the NAV",
            f"SUMPRODUCT(({_rows('ratio', 2)}=1)*({_rows('dividend', 2)}>={_rows('nav', 1)}))",
            "Check the amount and its unit on the actions sheet.",
        ),
        Check(
            "Every level can be calculated",
            "SUMPRODUCT(1*ISERROR({index.level[:]}))+"
            + "+".join(
                f'COUNTIF({levels},"<=0")'
                for levels in ("{index.level[:]}", "{basket.level[:]}", "{components.level[:,*]}")
            ),
            "An FX rate, a forward or an interest rate is missing, FRC-1 as printed gives a negative variance, or a "
            "level is not above zero. Follow the errors back from Index.",
            'INDEX({index.date[:]},COUNTIF({index.level[:]},">0")+1)',
            units.DATE,
        ),
        *_warnings(),
        *(
            stale_rate_check(
                inputs, rate, last(f"{name}.rate_day", f"{name}.date"), f"rate for {title}", f"NOT({{{name}.unused}})"
            )
            for name, (title, rate) in accruals.items()
        ),
    ]


def _combinations() -> list[Check]:
    return [
        Check(
            "Only a total return index is hedged",
            f'1*AND({{held.hedged}},{{$index_type}}<>"{TOTAL_RETURN}")',
            "The guideline defines no other hedged index. Set fx_format to spot, or change index_type.",
        ),
        Check(
            "A weekly rebalance is on the first or last day",
            '1*AND({$rebalance}="weekly",{$rebalance_day}<>"first",{$rebalance_day}<>"last")',
            "A week has no day of the month. Set rebalance_day to first or last.",
        ),
        flagged_rows(
            "Each window has what the volatility method needs",
            "lookback.unusable",
            "lookback.id",
            "The exponentially weighted method needs a lambda and an initial volatility. The others need a period, "
            "of 2 or more if biased.",
            unit=units.TEXT,
        ),
    ]


def _dates() -> list[Check]:
    return [
        Check(
            "The basket's start date is a calculation day",
            "1*OR({conversion.date[first]}<>{navs.first},{navs.first}<{navs.first_navs})",
            "Choose a day on which every fund has a NAV.",
        ),
        Check(
            "The basket has enough history before the start date",
            "1*({volatility.history}<{volatility.needed})",
            "Start on or after the day shown, or start the basket earlier.",
            "{volatility.earliest}",
            units.DATE,
        ),
        Check(
            "The start date is a calculation day",
            '1*OR({index.date[first]}="",{index.date[first]}<>{volatility.start})',
            "Choose a day on which every fund has a NAV.",
        ),
        Check(
            "The calendar reaches far enough past the last NAVs",
            f"1*({market.last_dated('prices', '{prices.value[:,*]}')}+{DAYS_AFTER}>{{calendar.date[last]}})",
            "Run indexbook update, which makes room for another year.",
        ),
    ]


def _warnings() -> list[Check]:
    last_nav = market.last_dated("prices", "{prices.value[:,*]}")
    return [
        Check(
            "The last row of prices has every NAV",
            f"1*({last_nav}>{{navs.last_navs}})",
            "Paste the missing NAV. Without it, or if the day is closed, there is no level for that day.",
            last_nav,
            units.DATE,
            stops=False,
        ),
        daily.cut_off_check("NAVs", "{navs.last_navs}", "{navs.end}"),
        flagged_rows(
            "No missing NAV has moved a rebalance back",
            "schedule.moved",
            "schedule.rebalancing_day",
            "Levels published after that day may have changed. List the funds' closed days in holidays beforehand.",
            stops=False,
        ),
    ]


def _rows(block: str, first: int) -> str:
    """All rows but the last (1) or all but the first (2), to compare each day with the one before."""
    cells = f"{{components.{block}[:,*]}}"
    return f"INDEX({cells},{first},1):INDEX({cells},ROWS({cells}){'-1' * (first == 1)},COLUMNS({cells}))"
