"""Exchange rates from whichever columns were supplied (FRC-10)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Days, Floats
from indexbook.steps.series import latest

CROSS_CURRENCIES = ("USD", "EUR", "GBP")
PENCE_PER_POUND = 100


class Leg(NamedTuple):
    """One column of the table, used as it stands or `inverted`."""

    column: str
    inverted: bool


def major_currency(code: str) -> tuple[str, int]:
    """The currency that FX tables quote, and how many of the quoted units make one of it."""
    return ("GBP", PENCE_PER_POUND) if code in ("GBp", "GBX") else (code, 1)


def fx_route(columns: Sequence[str], currency: str, index_currency: str) -> list[Leg] | None:
    """The legs whose product is index currency per unit of `currency`; None if the columns cannot give it."""
    pairs: dict[tuple[str, str], Leg] = {}
    for inverted in (True, False):  # a pair quoted the right way round wins
        for column in columns:
            code = column.upper().replace("/", "").replace(" ", "")
            base, quote = code[:3], code[3:] or index_currency
            pairs[(quote, base) if inverted else (base, quote)] = Leg(column, inverted)
    if currency == index_currency:
        return []
    if (currency, index_currency) in pairs:
        return [pairs[currency, index_currency]]
    for cross in CROSS_CURRENCIES:
        if (currency, cross) in pairs and (cross, index_currency) in pairs:
            return [pairs[currency, cross], pairs[cross, index_currency]]
    return None


def fx_rate(
    days: Days, dates: Days, rates: Floats, columns: Sequence[str], currency: str, index_currency: str
) -> Floats:
    """Index currency per unit of `currency` (per pound, for pence), each leg at its latest value."""
    names = list(columns)
    route = fx_route(names, major_currency(currency)[0], index_currency)
    if route is None:
        raise StepError(f"no column gives {currency} in {index_currency}, directly or by a cross", "columns")
    rate = np.ones(len(days))
    for leg in route:
        quoted = latest(days, dates, rates[:, names.index(leg.column)])
        rate = rate / quoted if leg.inverted else rate * quoted
    return rate
