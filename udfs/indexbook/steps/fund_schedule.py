"""The Fund Risk Control series' calculation, reset and rebalancing days (FRC-7, FRC-8, ALL-7)."""

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats, Integers
from indexbook.steps.days import month_number, month_start, shift_open_days, weekday
from indexbook.steps.series import lagged, take

MONTHS = {"monthly": 1, "bimonthly": 2, "quarterly": 3, "termly": 4, "semiannually": 6, "annually": 12}
FREQUENCIES = ("daily", "weekly", *MONTHS)
ANCHOR_DAYS = ("first", "last", *map(str, range(1, 32)))
ADJUSTMENTS = ("forward", "modified forward", "backward")


def has_every_nav(navs: Floats) -> Flags:
    """Whether each row is complete."""
    return np.asarray(np.isfinite(navs).all(axis=1))


def index_days(is_open: Flags, complete: Flags, disrupted: Flags) -> Flags:
    """Open dates with every NAV, or disrupted. Before the first NAVs and after the last, every open date counts."""
    priced = is_open & complete
    inside = np.maximum.accumulate(priced) & np.maximum.accumulate(priced[::-1])[::-1]
    return is_open & (complete | disrupted | ~inside)


def accrual_days(calendar: Days, first: np.datetime64, last: np.datetime64, offset: int) -> tuple[Days, Days]:
    """The days on which interest accrues from `first`, and the day whose rate each one earns (FRC-7)."""
    later = calendar[(calendar > first) & (calendar <= last)]
    return np.r_[first, later], np.r_[first, shift_open_days(later, calendar, -offset)]


def period_start(days: Days, frequency: str) -> Days:
    """The first calendar day of each day's period. Weeks count from Monday, and longer periods from January."""
    if frequency in MONTHS:
        return month_start(days, -((month_number(days) - 1) % MONTHS[frequency]))
    return days - weekday(days) * ONE_DAY if frequency == "weekly" else days


def first_of_period(days: Days, frequency: str) -> Flags:
    """Whether each day is the first of its period among `days`."""
    starts = period_start(days, frequency)
    return np.r_[True, starts[1:] != starts[:-1]]


def anchors(days: Days, frequency: str, day: str, adjustment: str) -> Flags:
    """Each period's anchor among `days`. The first row is one too; a period that outlasts the rows may have none."""
    if frequency == "daily" or day == "first":
        return first_of_period(days, frequency)
    if day == "last":
        flags = np.r_[first_of_period(days, frequency)[1:], False]
    elif frequency in MONTHS:
        flags = np.isin(np.arange(len(days)), _adjusted_rows(days, frequency, int(day), adjustment))
    else:
        raise StepError("a day of the month does not go with weekly periods", "anchor_day")
    flags[0] = True
    return flags


def _adjusted_rows(days: Days, frequency: str, day: int, adjustment: str) -> Integers:
    first, last = period_start(days[[0, -1]], frequency).astype("datetime64[M]")
    months = np.arange(first, last + np.timedelta64(1, "M"), np.timedelta64(MONTHS[frequency], "M"))
    due = np.minimum(month_start(months) + (day - 1) * ONE_DAY, month_start(months, 1) - ONE_DAY)
    due = due[due <= days[-1]]
    forward, backward = np.searchsorted(days, due), np.searchsorted(days, due, side="right") - 1
    if adjustment == "modified forward":
        return np.where(month_start(days[forward]) == month_start(due), forward, backward)
    return forward if adjustment == "forward" else backward


def rebalancing_days(days: Days, is_anchor: Flags, disruptions: Days, lag: int) -> Days:
    """For each anchor, the day `lag` days earlier or, if that is disrupted, the next published one.

    The lag counts disrupted days too, so that a disruption never moves a rebalance into the past (ALL-7).
    """
    published, due = days[~np.isin(days, disruptions)], lagged(days, lag)
    rows = np.searchsorted(published, due)
    return take(published, np.where(is_anchor & ~np.isnat(due) & (rows < len(published)), rows, -1))


def base_rows(flags: Flags) -> Integers:
    """For each row, the latest flagged row strictly before it. The first row is flagged, and is its own base."""
    latest = np.maximum.accumulate(np.where(flags, np.arange(len(flags)), 0))
    return np.r_[0, latest[:-1]]
