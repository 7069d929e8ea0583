"""Counting in a calendar's open days. A day's status is 1 (open), 0.5 (a half day) or 0 (closed)."""

import numpy as np

from indexbook.steps.arrays import Days, Floats, Integers, Strings, as_days, refuse

CLOSED, HALF_DAY, OPEN = 0.0, 0.5, 1.0
WEDNESDAY, FRIDAY = 2, 4


def weekday(days: Days) -> Integers:
    """0 for Monday to 6 for Sunday."""
    return (days.astype("datetime64[D]").astype(np.int64) + 3) % 7  # day 0 was a Thursday


def month_start(days: Days, months_later: Integers | int = 0) -> Days:
    """The first day of each day's month, or of a later one."""
    return as_days(days.astype("datetime64[M]") + np.asarray(months_later).astype("timedelta64[M]"))


def month_number(days: Days) -> Integers:
    """1 for January to 12 for December."""
    return days.astype("datetime64[M]").astype(np.int64) % 12 + 1


def override_status(dates: Days, status: Floats, calendar: str, names: Strings, days: Days, states: Strings) -> Floats:
    """Apply the rows of `holidays` that name this calendar (ALL-5)."""
    mine = np.array([str(name).casefold() == calendar.casefold() for name in names], dtype=bool)
    opened = np.where(np.isin(dates, days[mine & (states == "open")]), OPEN, status)
    return np.where(np.isin(dates, days[mine & (states == "closed")]), CLOSED, opened)


def open_count(open_days: Days, dates: Days) -> Integers:
    """How many open days fall on or before each date."""
    return np.searchsorted(open_days, dates, side="right").astype(np.int64)


def nth_open_day(open_days: Days, numbers: Integers) -> Days:
    """The open day with each number, counted from 1."""
    outside = (numbers < 1) | (numbers > len(open_days))
    refuse(outside, "the day falls outside the calendar's days; extend the calendar", "")
    return open_days[numbers - 1]


def shift_open_days(days: Days, open_days: Days, offset: int) -> Days:
    """The open day `offset` open days later, or earlier if negative. With 0, the day or the last open one before."""
    counted_to = days - np.timedelta64(int(offset < 0), "D")
    return nth_open_day(open_days, open_count(open_days, counted_to) + offset + (offset < 0))
