"""Days whose prices or FX rates are missing."""

from collections.abc import Iterator

import numpy as np

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.closures import bank_holidays
from indexbook.inputs.quality.search import FX_TABLES, PRICE_TABLES, Doubt, Search, runs, span
from indexbook.steps.arrays import Days

_IF_CLOSED = "If the markets were closed, set data_reviewed_to to the last such day."
_QUOTED_HOLIDAYS = 0.2  # the rules miss a few holidays that were moved


def doubts(search: Search) -> Iterator[Doubt]:
    """Whole days without a value, and single values that the last level lacks."""
    last = search.days[-1]
    for table in search.tables((*PRICE_TABLES, *FX_TABLES)):
        carried = search.carried_days(table)
        empty = carried[~search.has_value(table, carried)]
        lacks_some = last in carried and last not in empty
        if table in FX_TABLES:
            empty = _fixing_days(search, table, empty)
            lacks_some |= last in empty  # which names each currency
            empty = empty[empty < last]
        elif table != "futures":  # a chain has no days but its own exchange's
            empty = search.trading(empty)
        yield from _empty_days(search, table, empty)
        if lacks_some:
            yield from _last_day(search, table)
    yield from _days_without_a_level(search)


def _fixing_days(search: Search, table: str, days: Days) -> Days:
    """The days, less the holidays of a central bank whose earlier holidays have no rates either."""
    if not len(days):
        return days
    for holidays in bank_holidays(search.wide(table).dates[0], days[-1]):
        quoted = np.cumsum(search.has_value(table, holidays))
        days = np.setdiff1d(days, holidays[quoted <= _QUOTED_HOLIDAYS * np.arange(len(holidays))])
    return days


def _empty_days(search: Search, table: str, empty: Days) -> Iterator[Doubt]:
    if not len(empty):
        return
    what, dates = "rate" if table in FX_TABLES else "price", search.wide(table).dates
    for run in runs(empty, dates[search.has_value(table, dates)]):
        why = f"{table}: there is no {what} at all {span(run)}, so earlier ones stand in"
        advice = f"Supply the {what}s, or correct the date of the row that should hold them."
        yield Doubt(run[-1], f"{why}. {advice} {_IF_CLOSED}")


def _last_day(search: Search, table: str) -> Iterator[Doubt]:
    """A value carried into the last level has probably not arrived yet, unless its exchange was closed."""
    inputs, day = search.inputs, search.days[-1]
    names = list(dict.fromkeys(c.id for c in search.carries if c.table == table and c.days[-1] == day))
    if table == "prices" and inputs.has("securities"):
        exchanges = inputs.table("securities").set_index("id")["exchange"].reindex(names).fillna("")
        known = [code for code in exchanges.unique() if code and not inputs.calendars.problem(code)]
        closed = [code for code in known if not inputs.calendars.status(code, np.array([day]))[0]]
        names = list(exchanges.index[~exchanges.isin(closed)])
    if table in FX_TABLES:
        why = f"The last level, of {day}, uses an earlier rate in {table} for {', '.join(names)}"
        advice = "Supply the missing rate under that heading. If none was fixed, set data_reviewed_to to that day."
        yield Doubt(day, f"{why}. {advice}")
    elif names:
        why = f"The last level, of {day}, uses an earlier price for {', '.join(names)}"
        yield Doubt(day, f"{why}. Supply the missing price, unless the market was closed.")


def _days_without_a_level(search: Search) -> Iterator[Doubt]:
    """An index of funds passes over a day without NAVs, so nothing is carried that would show it."""
    days = search.open_days()
    days = days[(days > search.days[0]) & ~np.isin(days, search.days)]
    for table in search.tables(PRICE_TABLES):
        days = days[~search.has_value(table, days)]
    for run in runs(days, search.days):
        is_long = len(run) > thresholds.LONGEST_CLOSURE and run[-1] > search.since
        if is_long and len(search.trading(run)) > thresholds.LONGEST_CLOSURE:
            why = f"prices: there is no price at all {span(run)}, and so no level"
            advice = "Supply the prices, or correct the date of the row after them."
            yield Doubt(run[-1], f"{why}. {advice} {_IF_CLOSED}")
