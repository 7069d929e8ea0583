"""The Trend Replicator's own live checks."""

from collections.abc import Sequence
from dataclasses import replace

from indexbook.indices.trend_replicator.declarations import TrendParameters
from indexbook.indices.trend_replicator.rolls_due import ROLL_NOTICE_DAYS
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import STALE_AFTER_DAYS
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.layouts.trend_replicator.component import Component
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check
from indexbook_workbooks.standard.checks import flagged_rows


def trend_checks(inputs: Inputs[TrendParameters], calculated: Sequence[Component]) -> list[Check]:
    """`calculated` are the components that have a table of their own."""
    advice = "Paste the missing price, unless the market was closed."
    carried = flagged_rows(
        "The last level uses that day's prices",
        "holdings.carried",
        "holdings.id",
        advice,
        stops=False,
        unit=units.TEXT,
        problem="An earlier price stands in on the last day",
    )
    carried = replace(carried, count=f"{carried.count}*(MAX({{index.date[:]}})<>N({{$markets_closed_on}}))")
    checks = [
        Check(
            "The start date is a calculation day",
            "1*({days.date[first]}<>{$start_date})",
            "Choose a day on which the index is calculated.",
            problem="The start date is not a calculation day",
        ),
        Check(
            "Every level can be calculated",
            "SUMPRODUCT(1*ISERROR({index.level[:]}))",
            "A price or rate with weight is missing, or there are two. Follow the errors back from Basket.",
            "INDEX({index.date[:]},COUNT({index.level[:]})+1)",
            units.DATE,
            problem="A level cannot be calculated",
        ),
        Check(
            "The last day with prices has all its weights",
            "1*(MAX({days.date[:]})>{basket.last})",
            "Paste the weights. Without them the day is an index holiday and has no level.",
            "MAX({days.date[:]})",
            units.DATE,
            stops=False,
            problem="The last day with prices lacks a weight, and so has no level",
        ),
        carried,
        daily.cut_off_check("prices", "{days.last_price}", "{days.end}"),
    ]
    if any(component.is_future for component in calculated):
        checks += _futures_checks()
    if etfs := [component for component in calculated if not component.is_future]:
        checks += [*map(_dividend_check, etfs), *_rate_checks(inputs)]
    return checks


def _futures_checks() -> list[Check]:
    def spelling(table: str) -> Check:
        codes = f"{{{table}.contract[:]}}"
        misspelt = f'ISTEXT({codes})*((LEN({codes})<>7)+(MID({codes},5,1)<>"-")>0)'
        return Check(
            f"Contracts are written like 2024-03 on the sheet {table}",
            f"SUMPRODUCT({misspelt})",
            "Rewrite it, or load the file with indexbook update, which also reads H24, ESH4 and Mar24.",
            f'"row "&SUMPRODUCT(MAX({misspelt}*ROW({codes})))',
            problem=f"A contract on the sheet {table} is not written like 2024-03",
        )

    title = "A roll that is due has the next contract's price"
    advice = f"A roll starts within {ROLL_NOTICE_DAYS} days. Add the next contract to the daily futures prices."
    due = flagged_rows(
        title,
        "holdings.roll_due",
        "holdings.id",
        advice,
        stops=False,
        unit=units.TEXT,
        problem="A roll is due, into a contract without a price",
    )
    return [
        spelling("futures"),
        spelling("contracts"),
        due,
    ]


def _dividend_check(etf: Component) -> Check:
    return Check(
        f"Every dividend is below the price: {etf.id}",
        f"SUM({{{etf.sheet}.too_large[:]}})",
        "Check the amount and its unit on the actions sheet.",
        problem=f"A dividend of {etf.id} is not below its price",
    )


def _rate_checks(inputs: Inputs[TrendParameters]) -> list[Check]:
    """One for the rate from the switch date on, and one for the rate before it."""
    day, p = "{days.last_rate_day}", inputs.parameters
    return [
        Check(
            f"The last interest rate is at most {STALE_AFTER_DAYS} days old, if it is {rate}",
            f"IF({day}{side}{{$rate_switch_date}},1*({market.rate_age(inputs, rate, day)}>{STALE_AFTER_DAYS}),0)",
            "Paste the missing rates, or name the rate's successor in rate_successors.",
            day,
            units.DATE,
            stops=False,
            problem=f"The last interest rate is over {STALE_AFTER_DAYS} days old",
        )
        for rate, side in ((p.sofr_rate, ">="), (p.libor_rate, "<"))
    ]
