"""The Trend Replicator's own live checks."""

from collections.abc import Sequence
from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import STALE_AFTER_DAYS
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.layouts.trend_replicator.rolls_due import roll_due_check
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check
from indexbook_workbooks.standard.checks import flagged_rows


def trend_checks(inputs: Inputs[Any], chains: Sequence[str], etfs: Sequence[str]) -> list[Check]:
    """`chains` and `etfs` are the names of those components' sheets."""
    checks = [
        Check(
            "The start date is a calculation day",
            "1*({days.date[first]}<>{$start_date})",
            "Choose a day on which the index is calculated.",
        ),
        Check(
            "Every level can be calculated",
            "SUMPRODUCT(1*ISERROR({index.level[:]}))",
            "A price or rate with weight is missing, or there are two. Follow the errors back from Basket.",
            "INDEX({index.date[:]},COUNT({index.level[:]})+1)",
            units.DATE,
        ),
        Check(
            "The last day with prices has all its weights",
            "1*(MAX({days.date[:]})>{basket.last})",
            "Paste the weights. Without them the day is an index holiday and has no level.",
            "MAX({days.date[:]})",
            units.DATE,
            stops=False,
        ),
        flagged_rows(
            "The last level uses that day's prices",
            "holdings.carried",
            "holdings.id",
            "An earlier price stands in. Paste the missing one, unless the market was closed.",
            stops=False,
            unit=units.TEXT,
        ),
        daily.cut_off_check("prices", "{days.last_price}", "{days.end}"),
    ]
    return checks + (_futures_checks() if chains else []) + (_etf_checks(inputs, etfs) if etfs else [])


def _futures_checks() -> list[Check]:
    def misspelt(table: str) -> str:
        codes = f"{{{table}.contract[:]}}"
        return f'ISTEXT({codes})*((LEN({codes})<>7)+(MID({codes},5,1)<>"-")>0)'

    tables = ("futures", "contracts")
    rows = {table: f"SUMPRODUCT(MAX({misspelt(table)}*ROW({{{table}.contract[:]}})))" for table in tables}
    return [
        Check(
            "Contracts are written like 2024-03",
            "+".join(f"SUMPRODUCT({misspelt(table)})" for table in tables),
            "Rewrite it, or load the file with indexbook update, which also reads H24, ESH4 and Mar24.",
            f'IF({rows["futures"]}>0,"futures, row "&{rows["futures"]},"contracts, row "&{rows["contracts"]})',
        ),
        roll_due_check(),
    ]


def _etf_checks(inputs: Inputs[Any], etfs: Sequence[str]) -> list[Check]:
    day = last("days.rate_day", "days.date")
    sofr, libor = (
        market.rate_age(inputs, rate, day) for rate in (inputs.parameters.sofr_rate, inputs.parameters.libor_rate)
    )
    pairs = [(_rows(etf, "close", 1), _rows(etf, "dividend", 2)) for etf in etfs]
    too_large = [f'SUMPRODUCT(({dividend}<>"")*({dividend}>={close}))' for close, dividend in pairs]
    return [
        Check(
            "Every dividend is below the price",
            "+".join(too_large),
            "Check the amount and its unit on the actions sheet.",
        ),
        Check(
            f"The last interest rate is at most {STALE_AFTER_DAYS} days old",
            f"1*(IF({day}>={{$rate_switch_date}},{sofr},{libor})>{STALE_AFTER_DAYS})",
            "Paste the missing rates, or name the rate's successor in rate_successors.",
            day,
            units.DATE,
            stops=False,
        ),
    ]


def _rows(sheet: str, column: str, first: int) -> str:
    """All rows but the last (1) or all but the first (2), to compare each day with the one before."""
    cells = f"{{{sheet}.{column}[:]}}"
    return f"INDEX({cells},{first}):INDEX({cells},ROWS({cells}){'-1' * (first == 1)})"
