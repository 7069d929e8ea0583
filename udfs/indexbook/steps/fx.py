"""Exchange rates from whichever columns were supplied (FRC-10)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Days, Floats, Integers
from indexbook.steps.series import latest, latest_rows

CROSS_CURRENCIES = ("USD", "EUR", "GBP")
PENCE_PER_POUND = 100
LAST_DAY = np.datetime64("9999-12-31")


class Leg(NamedTuple):
    """One column of the table, used as it stands or `inverted`."""

    column: str
    inverted: bool


def major_currency(code: str) -> tuple[str, int]:
    """The currency that FX tables quote, and how many of the quoted units make one of it."""
    return ("GBP", PENCE_PER_POUND) if code in ("GBp", "GBX") else (code, 1)


def fx_routes(columns: Sequence[str], currency: str, index_currency: str) -> list[list[Leg]]:
    """Each list of legs whose product is index currency per unit of `currency`, the preferred one first.

    The currency's own pair comes first, quoted the right way round and then turned over; then the crosses.
    """
    if currency == index_currency:
        return [[]]
    pairs: dict[tuple[str, str], list[Leg]] = {}
    for inverted in (False, True):
        for column in reversed(columns):  # of two columns for one pair, the later is preferred
            code = column.upper().replace("/", "").replace(" ", "")
            base, quote = code[:3], code[3:] or index_currency
            pairs.setdefault((quote, base) if inverted else (base, quote), []).append(Leg(column, inverted))
    routes = [[leg] for leg in pairs.get((currency, index_currency), [])[:2]]
    for cross in (cross for cross in CROSS_CURRENCIES if cross not in (currency, index_currency)):
        if (currency, cross) in pairs and (cross, index_currency) in pairs:
            routes.append([pairs[currency, cross][0], pairs[cross, index_currency][0]])
    return routes


def fx_route(columns: Sequence[str], currency: str, index_currency: str) -> list[Leg] | None:
    """The preferred one of `fx_routes`; None if the columns cannot give the rate."""
    return next(iter(fx_routes(columns, currency, index_currency)), None)


def route_in_force(days: Days, dates: Days, rates: Floats, columns: Sequence[str], routes: list[list[Leg]]) -> Integers:
    """For each day, which of the routes gives its rate (FRC-10).

    It is the first that has been quoted and has not ended. A route has ended once another has newer quotes, on all
    its legs, than its own last. A gap inside a route's history does not end it: there its rate is carried (ALL-2).
    """
    if len(routes) == 1:
        return np.zeros(len(days), int)
    every = np.append(days, LAST_DAY)

    def row_quoted(route: list[Leg]) -> Integers:
        return np.min([latest_rows(every, dates, rates[:, list(columns).index(leg.column)]) for leg in route], axis=0)

    rows = np.array([row_quoted(route) for route in routes])
    so_far, last = rows[:, :-1], rows[:, -1:]
    return ((so_far >= 0) & (last >= so_far.max(axis=0))).argmax(axis=0)


def fx_rate(
    days: Days, dates: Days, rates: Floats, columns: Sequence[str], currency: str, index_currency: str
) -> Floats:
    """Index currency per unit of `currency` (per pound, for pence), each leg at its latest value."""
    names = list(columns)
    routes = fx_routes(names, major_currency(currency)[0], index_currency)
    if not routes:
        raise StepError(f"no column gives {currency} in {index_currency}, directly or by a cross", "columns")
    by_route = np.ones((len(routes), len(days)))
    for number, route in enumerate(routes):
        for leg in route:
            quoted = latest(days, dates, rates[:, names.index(leg.column)])
            by_route[number] = by_route[number] / quoted if leg.inverted else by_route[number] * quoted
    return by_route[route_in_force(days, dates, rates, names, routes), np.arange(len(days))]
