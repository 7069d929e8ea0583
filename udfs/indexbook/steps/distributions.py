"""Splits and cash for one security that is followed through its own total return (ALL-3)."""

from typing import NamedTuple

import numpy as np

from indexbook.steps.arrays import Days, Floats, Strings, refuse

CASH_TYPES = ("dividend", "special_dividend")
RATIO_TYPES = ("split", "par_value", "stock_dividend", "capital_reduction")


class Distributions(NamedTuple):
    ex_dates: Days
    ratios: Floats  # shares after, per share before
    cash: Floats


def share_ratio(types: Strings, ratios: Floats) -> Floats:
    """Shares after an action per share before; 1 for an action that only pays cash."""
    kinds = [(types == "split") | (types == "par_value"), types == "stock_dividend", types == "capital_reduction"]
    return np.select(kinds, [ratios, 1 + ratios, 1 / ratios], 1.0)


def distributions(ex_dates: Days, types: Strings, amounts: Floats, ratios: Floats) -> Distributions:
    pays, splits = np.isin(types, CASH_TYPES), np.isin(types, RATIO_TYPES)
    refuse(~pays & ~splits, f"only these types apply here: {', '.join(CASH_TYPES + RATIO_TYPES)}", "types")
    refuse(pays & np.isnan(amounts), "a dividend needs an amount", "amounts")
    refuse(splits & np.isnan(ratios), "this action needs a ratio", "ratios")
    return Distributions(ex_dates, share_ratio(types, ratios), np.where(pays, amounts, 0.0))


def between(since: Days, until: Days, actions: Distributions) -> tuple[Floats, Floats]:
    """The combined share ratio, and the cash per share, of ex dates after `since` and up to `until`."""
    inside = (actions.ex_dates > since[:, None]) & (actions.ex_dates <= until[:, None])
    return np.where(inside, actions.ratios, 1.0).prod(axis=1), np.where(inside, actions.cash, 0.0).sum(axis=1)


def closing_price(days: Days, quotes: Floats, quote_dates: Days, actions: Distributions) -> Floats:
    """The day's quote or, if it is an earlier day's, that price moved through the ex dates since."""
    closes = quotes.copy()
    for row in np.flatnonzero(quote_dates < days):
        fresh = row == 0 or quote_dates[row] > days[row - 1]
        since, price = (quote_dates[row], quotes[row]) if fresh else (days[row - 1], closes[row - 1])
        ratio, cash = between(np.array([since]), days[row : row + 1], actions)
        closes[row] = price / ratio[0] - cash[0]
    return closes
