"""Splits and cash for one security that is followed through its own total return (ALL-3)."""

from typing import NamedTuple

import numpy as np

from indexbook.steps.arrays import Days, Floats, Strings, refuse

CASH_TYPES = ("dividend", "special_dividend")
RATIO_TYPES = ("split", "par_value", "stock_dividend", "capital_reduction")


class Distributions(NamedTuple):
    """One security's actions, in any order."""

    ex_dates: Days
    ratios: Floats  # shares after, per share before
    cash: Floats


def share_ratio(types: Strings, ratios: Floats) -> Floats:
    """Shares after an action per share before; 1 for an action that only pays cash."""
    kinds = [(types == "split") | (types == "par_value"), types == "stock_dividend", types == "capital_reduction"]
    return np.select(kinds, [ratios, 1 + ratios, 1 / ratios], 1.0)


def distributions(ex_dates: Days, types: Strings, amounts: Floats, ratios: Floats) -> Distributions:
    """The terms of actions that pay cash or change the number of shares. Any other is refused."""
    pays, splits = np.isin(types, CASH_TYPES), np.isin(types, RATIO_TYPES)
    refuse(~pays & ~splits, f"only these types apply here: {', '.join(CASH_TYPES + RATIO_TYPES)}", "types")
    refuse(pays & np.isnan(amounts), "a dividend needs an amount", "amounts")
    refuse(splits & np.isnan(ratios), "this action needs a ratio", "ratios")
    return Distributions(ex_dates, share_ratio(types, ratios), np.where(pays, amounts, 0.0))


def between(since: Days, until: Days, actions: Distributions) -> tuple[Floats, Floats]:
    """The combined share ratio of the ex dates after `since` and up to `until`, and their cash per share after it.

    A dividend is paid on the shares of its own ex date, so a later split spreads it over more of them.
    """
    inside = (actions.ex_dates > since[:, None]) & (actions.ex_dates <= until[:, None])
    ratios, cash = np.where(inside, actions.ratios, 1.0), np.where(inside, actions.cash, 0.0)
    for split in np.flatnonzero(actions.ratios != 1):
        cash[:, actions.ex_dates < actions.ex_dates[split]] /= ratios[:, [split]]
    return ratios.prod(axis=1), cash.sum(axis=1)


def closing_price(days: Days, quotes: Floats, quote_dates: Days, actions: Distributions) -> Floats:
    """The day's quote or, if it is an earlier day's, that price moved through the ex dates since."""
    closes = quotes.copy()
    for row in np.flatnonzero(quote_dates < days):
        fresh = row == 0 or quote_dates[row] > days[row - 1]
        since, price = (quote_dates[row], quotes[row]) if fresh else (days[row - 1], closes[row - 1])
        ratio, cash = between(np.array([since]), days[row : row + 1], actions)
        closes[row] = price / ratio[0] - cash[0]
    return closes
