"""The tables and readings that the baskets of shares have in common."""

from typing import Any

from indexbook.blocks.protocol import Reading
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
        Field("name", "text", "The security's full name, for people to read", optional=True),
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
MEMBERS = Table(
    "members",
    "Sets of members, for equal, market-cap or price weighting. The rows of one date are a whole set",
    (
        Field("date", "date"),
        Field("id", "text"),
        Field("shares", "number", "The shares to hold, for market-cap weighting", optional=True, above=0),
    ),
    key=("date", "id"),
)
EQUITY_TABLES = (SECURITIES, WEIGHT_SETS, PRICES, ACTIONS, FX)


def decimals(default: int, what: str, section: str) -> Any:
    """Declare a parameter that gives a number of decimal places."""
    return parameter(default, f"Decimal places of {what}", "places", section, ge=0, le=10)


def weight_tolerance() -> Any:
    """Declare the parameter of SHR-4."""
    return parameter(0.001, "How far from 100% a set of weights may add up", PERCENT, "SHR-4", ge=0, le=0.05)


WEIGHT_TOTALS = Reading(
    "SHR-4", "Weights that miss 100% by 0.1 points at most are scaled to it. A set that is further off is refused."
)
REINVESTMENT = Reading(
    "SHR-2",
    "A dividend buys more of the share that paid it, after withholding tax and in that share's currency. Payments "
    "with one ex date are added up first. The subscription ratio BV is 1 / ratio, and worthless rights do nothing. "
    "other_stock and spin_off count as ratio x price in cash, free of tax. A buyback has no effect.",
)
FROZEN_PRICES = Reading(
    "SHR-3",
    "A delisting, merger, takeover, nationalisation or ungc_breach freezes the price of its own date, or the last "
    "before it, whether or not that is a calculation day. Later actions no longer apply. An insolvent name is worth "
    "zero on any day without a price. Such a name leaves at the next rebalance, with or without a new set, and the "
    "others share its weight. A set dated after that day may hold it again, once it has had a later price.",
)
SHARE_READINGS = (
    Reading(
        "SHR-1",
        "The basket opens with the newest set of weights that is not dated after its start. Each later set waits for "
        "the close of the first adjustment day that is not before its date. Without a new set the shares stay as "
        "they are, and a warning says so.",
    ),
    REINVESTMENT,
    FROZEN_PRICES,
    WEIGHT_TOTALS,
)
DIVISOR = Reading(
    "GKM-12",
    "The level is the shares' market value over a divisor that begins at 1,000,000. Before each open the divisor is "
    "multiplied, once, by (M + flows) / M, valued at the previous close. The Multifactor guideline leaves this and "
    "the treatment of actions to Solactive's Equity Index Methodology. The readings here are common practice, and "
    "have not been checked against that text.",
)
DIVISOR_ACTIONS = (
    Reading(
        "GKM-14",
        "A dividend flows out of the index: in full for gross return, and after tax for net return. Price return "
        "counts only special dividends, after tax. An action that only changes the number of shares moves no cash. "
        "Rights below the price and buybacks above it are taken up in full. other_stock flows out at its price. A "
        "spun-off company joins at no cost. A merged, taken over, delisted, nationalised or insolvent name leaves, "
        "and an acquirer that is held gains the shares offered. A set dated after the ex date may hold the name "
        "again, once it has had a later price.",
    ),
    Reading(
        "GKM-15",
        "A name leaves at its close on the last calculation day before the ex date. That close is the action's "
        "price, which may be zero. Without one, and without a quote that day, it is the action's amount plus ratio "
        "x the acquirer's close. Failing both it is the last quote, with a warning if that is over five days old. "
        "If that day is disrupted, the gain or loss shows in the next level, and no earlier one changes.",
    ),
    Reading(
        "GKM-16",
        "A spun-off company is valued at the action's price, in the parent's currency, until it trades. Without a "
        "price it is worth zero, and a warning says so. If the parent has no quote on the ex date, its carried price "
        "falls by ratio x that value, or by ratio x the new company's close if it has one.",
    ),
)
