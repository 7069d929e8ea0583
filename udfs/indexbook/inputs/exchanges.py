"""Exchange days from the exchange_calendars library (ALL-5)."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version

import numpy as np

from indexbook.steps.arrays import Days, Floats, as_days
from indexbook.steps.days import CLOSED, FRIDAY, HALF_DAY, OPEN, weekday

WEEKDAYS = "weekdays"
_YEARS_PER_BLOCK = 10


def library_version() -> str:
    """The library's name and version, as a workbook records them."""
    return f"exchange_calendars {version('exchange_calendars')}"


def exchange_codes() -> list[str]:
    """Every exchange that the library knows, aliases included."""
    import exchange_calendars

    return [str(name) for name in exchange_calendars.get_calendar_names()]


def exchange_status(code: str, dates: Days) -> Floats:
    """Each date's status; NaN where the library has no record of that year."""
    if code == WEEKDAYS or len(dates) == 0:
        return np.where(weekday(dates) <= FRIDAY, OPEN, CLOSED)
    first, last = (date.item().year // _YEARS_PER_BLOCK * _YEARS_PER_BLOCK for date in (dates.min(), dates.max()))
    begin, status = _years(code, first, last + _YEARS_PER_BLOCK)
    return status[(dates - begin).astype(int)]


@cache
def _years(code: str, first: int, stop: int) -> tuple[np.datetime64, Floats]:
    """Whole decades at a time, because building a calendar is slow."""
    import exchange_calendars
    from exchange_calendars.calendar_utils import global_calendar_dispatcher as dispatcher

    dates = np.arange(f"{first}-01-01", f"{stop}-01-01", dtype="datetime64[D]")
    kind = dispatcher._calendar_factories[exchange_calendars.resolve_alias(code)]
    known = np.ones(len(dates), dtype=bool)
    if kind.bound_min() is not None:
        known &= dates >= as_days(kind.bound_min())
    if kind.bound_max() is not None:
        known &= dates <= as_days(kind.bound_max())
    status = np.where(known, CLOSED, np.nan)
    if known.sum() > 7:
        with _holidays_only_for(first, stop):
            calendar = kind(start=str(dates[known][0]), end=str(dates[known][-1]))
        status[np.isin(dates, as_days(calendar.sessions))] = OPEN
        status[np.isin(dates, as_days(calendar.early_closes))] = HALF_DAY
    return dates[0], status


@contextmanager
def _holidays_only_for(first: int, stop: int) -> Iterator[None]:
    """The library would list every holiday from 1970 to 2200, which is most of its time.

    A year is added on each side, because a holiday may be observed in the year before or after.
    """
    from pandas import Timestamp
    from pandas.tseries.holiday import AbstractHolidayCalendar as Rules

    usual = Rules.start_date, Rules.end_date
    Rules.start_date, Rules.end_date = Timestamp(first - 1, 1, 1), Timestamp(stop, 12, 31)
    try:
        yield
    finally:
        Rules.start_date, Rules.end_date = usual
