"""Adjustment, reset and rebalance days, and what happens after the close of each (SHR-1, GSS-6, GKM-13)."""

from typing import NamedTuple

import numpy as np

from indexbook.steps.arrays import NO_DAY, ONE_DAY, Days, Flags, Floats, Integers
from indexbook.steps.days import month_start, nth_open_day, open_count

QUARTER = 3
NEVER = np.datetime64("2199-12-31")


class Plan(NamedTuple):
    """A value for each calculation day."""

    in_force: Integers  # the set of weights in force after the close, from 0
    # How far the weights move to that set after the close: 1 all the way, 0 to keep the shares, NaN on other days.
    progress: Floats

    def rebalancing_rows(self) -> Integers:
        """The rows after whose close the shares are set anew."""
        return np.flatnonzero(~np.isnan(self.progress))


def period_starts(first: np.datetime64, last: np.datetime64, months: int) -> Days:
    """The first date of each month, or of each quarter from January, from the one that holds `first`."""
    begin, end = (int(day.astype("datetime64[M]").astype(int)) for day in (first, last))
    return np.arange(begin - begin % months, end + 1, months).astype("datetime64[M]").astype("datetime64[D]")


def first_open_day(dates: Days, open_days: Days, nth: int = 1) -> Days:
    """The first open day on or after each date, or the nth."""
    return nth_open_day(open_days, open_count(open_days, dates - ONE_DAY) + nth)


def last_open_day(months: Days, open_days: Days) -> Days:
    """The last open day of each date's month."""
    return nth_open_day(open_days, open_count(open_days, month_start(months, 1) - ONE_DAY))


def due_flags(days: Days, due_dates: Days) -> Flags:
    """The days after the first on which a rebalance is due. One that is due on another date waits (ALL-7)."""
    due = np.zeros(len(days) + 1, dtype=bool)
    due[np.searchsorted(days, due_dates)] = True
    due[0] = False
    return due[:-1]


def scheduled_plan(days: Days, due_dates: Days, set_dates: Days, opening_set: int, is_fresh: bool) -> Plan:
    """The latest set goes in whole on the first due day on or after its date. A fresh index opens with its set."""
    due = due_flags(days, due_dates)
    in_force = np.maximum.accumulate(np.where(due, open_count(set_dates, days) - 1, opening_set))
    progress = np.where(due, np.diff(in_force, prepend=opening_set) > 0, np.nan)
    progress[0] = 1.0 if is_fresh else np.nan
    return Plan(in_force, progress)


def immediate_plan(days: Days, due_dates: Days, set_dates: Days, is_fresh: bool) -> Plan:
    """Each set goes in after the close of its own date, or of the next day, and again on every due day."""
    in_force = open_count(set_dates, days) - 1
    is_new = np.r_[is_fresh, np.diff(in_force) > 0]
    return Plan(in_force, np.where(is_new | due_flags(days, due_dates), 1.0, np.nan))


def published_plan(all_days: Days, plan: Plan, days: Days, is_fresh: bool) -> Plan:
    """A plan for `all_days`, on the published ones. A disrupted day's rebalance moves to the next (ALL-7).

    Where two steps of a phase-in then fall on one day, the later one is taken.
    """
    progress, due = np.full(len(days) + 1, np.nan), ~np.isnan(plan.progress)
    for row, share in zip(np.searchsorted(days, all_days[due]), plan.progress[due], strict=True):
        progress[row] = share
    progress[0] = 1.0 if is_fresh else np.nan
    return Plan(plan.in_force[np.searchsorted(all_days, days)], progress[:-1])


def common_days(
    days: Days,
    is_open: Flags,
    set_dates: Days,
    listed_until: Days,
    start: np.datetime64,
    opening_set: int,
    adjustment_quarter: int,
    phase_in_days: int,
) -> tuple[Flags, Plan]:
    """The days on which every exchange that matters is open, and the phase-ins and resets that fall on them.

    `days` begin with the quarter that holds `start`, and `is_open` has a column per exchange. `listed_until` gives,
    for each set and exchange, the date of the extraordinary event that removes its last name there: NaT if
    it has no name there, and NEVER if one of them has no such event.
    """
    common, progress = np.zeros(len(days), dtype=bool), np.full(len(days), np.nan)
    in_force = np.full(len(days), opening_set)
    latest = np.maximum(open_count(set_dates, days) - 1, opening_set)
    quarters = days.astype("datetime64[M]").astype(int) // QUARTER
    last_reset = start
    for rows in (np.flatnonzero(quarters == quarter) for quarter in np.unique(quarters)):
        current = in_force[rows[0]]
        adjusts = quarters[rows[0]] % 4 + 1 == adjustment_quarter
        arriving = (listed_until[latest[rows]] > days[rows, None]) & (latest[rows] > current)[:, None] & adjusts
        needed = (listed_until[current] > last_reset) | arriving
        if not (candidates := (is_open[rows] | ~needed).all(axis=1)).any():
            continue
        first = int(candidates.argmax())
        # The exchanges that mattered on the quarter's first common day do so for the rest of it.
        common[rows[first:]] = (is_open[rows[first:]] | ~needed[first]).all(axis=1)
        due = rows[common[rows]]
        if days[due[0]] <= start:
            continue
        if adjusts and latest[due[0]] > current:
            due = due[:phase_in_days]
            in_force[due[0] :], progress[due] = latest[due[0]], np.arange(1, len(due) + 1) / phase_in_days
        else:
            due = due[:1]
            progress[due] = 0.0 if adjusts else 1.0
        last_reset = days[due[-1]]
    return common, Plan(in_force, progress)


def last_listed(sets: Integers, exchanges: Integers, out_dates: Days, shape: tuple[int, int]) -> Days:
    """`listed_until`, from each weighted name's set, exchange and extraordinary event.

    The first exchange stands for the index's business days, and always matters.
    """
    until = np.full(shape, NO_DAY)
    until[:, 0] = NEVER
    np.fmax.at(until, (sets, exchanges), np.fmin(out_dates, NEVER))
    return until
