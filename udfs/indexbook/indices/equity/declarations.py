"""The tables and readings that the equity indices share."""

from typing import Any, NamedTuple

from indexbook.indices.job import Reading
from indexbook.inputs.parameters import PERCENT, parameter
from indexbook.inputs.schema import Field, Table
from indexbook.inputs.tables import ACTIONS, FX, PRICES

SECURITIES = Table(
    "securities",
    "Every security that has a weight or an action",
    (
        Field("id", "text"),
        Field("currency", "currency", "The currency of its prices and dividends; GBp or GBX for pence"),
        Field("withholding_tax", "fraction", "On its dividends", optional=True, default=0.0, at_least=0, at_most=1),
        Field("exchange", "text", "The code of the exchange on which it is listed", optional=True),
        Field("factor", "text", "The factor that it stands for", optional=True),
    ),
    key=("id",),
)
WEIGHT_SETS = Table(
    "weights",
    "Sets of target weights, each dated by its selection day",
    (Field("date", "date"), Field("id", "text"), Field("weight", "fraction", at_least=0)),
    key=("date", "id"),
    may_come_wide=True,
)
EQUITY_TABLES = (SECURITIES, WEIGHT_SETS, PRICES, ACTIONS, FX)


class Rules(NamedTuple):
    """Where the three indices differ in their treatment of prices and actions."""

    by_divisor: bool
    price_places: int
    fx_places: int | None


def decimals(default: int, what: str, section: str) -> Any:
    return parameter(default, f"Decimal places of {what}", "places", section, ge=0, le=10)


def weight_tolerance() -> Any:
    return parameter(0.001, "How far from 100% a set of weights may add up", PERCENT, "SHR-4", ge=0, le=0.05)


WEIGHT_TOTALS = Reading(
    "SHR-4", "Weights that miss 100% by 0.1 points at most are scaled to it. A set that is further off is refused."
)
SHARE_READINGS = (
    Reading(
        "SHR-1",
        "The basket opens with the newest set of weights that is not dated after its start. Each later set waits for "
        "the close of the first adjustment day that is not before its date. Without a new set the shares stay as "
        "they are, and a warning says so.",
    ),
    Reading(
        "SHR-2",
        "A dividend buys more of the share that paid it, after withholding tax and in that share's currency; "
        "payments with one ex date count as one. The subscription ratio BV is 1 / ratio, and worthless rights do "
        "nothing. other_stock and spin_off count as ratio x price in cash, free of tax. A buyback has no effect.",
    ),
    Reading(
        "SHR-3",
        "A delisting, merger, takeover, nationalisation or ungc_breach fixes the price at that day's, or the last "
        "before it, and later actions no longer apply. An insolvent name is worth zero on any day without a price. "
        "From the next adjustment or reset, with or without a new set, the others share such a name's weight.",
    ),
    WEIGHT_TOTALS,
)
