"""Dividends against the same security's others: one listed twice, or one in another unit."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.search import IF_RIGHT, Doubt, Search
from indexbook.inputs.quality.steps import is_beyond
from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats, Integers, Strings, as_days
from indexbook.steps.distributions import CASH_TYPES
from indexbook.steps.equity_actions import dated_key, stable_order


class _Payments(NamedTuple):
    """By security and then by ex date."""

    keys: Integers
    securities: Integers  # positions in a list of ids
    days: Days
    amounts: Floats
    is_special: Flags


def doubts(search: Search, known: Sequence[Doubt]) -> Iterator[Doubt]:
    """A payment that is already `known` to contradict its close needs no second warning."""
    if not search.inputs.has("actions"):
        return
    table = search.inputs.table("actions")
    (securities, ids), (kinds, types) = search.action_ids, search.action_types
    days, amounts = as_days(table["ex_date"]), table["amount"].to_numpy(float)
    keys, rows = dated_key(securities, days), np.flatnonzero(np.isin(types, CASH_TYPES)[kinds] & (amounts > 0))
    rows = rows[stable_order(keys[rows])]
    columns = (keys, securities, days, amounts, (types != "dividend")[kinds])
    paid = _Payments._make(values[rows] for values in columns)
    yield from _twins(search, paid, ids)
    seen = {(doubt.subject, doubt.day) for doubt in known}
    ordinary = _Payments._make(values[~paid.is_special] for values in paid) if paid.is_special.any() else paid
    yield from (doubt for doubt in _slips(search, ordinary, ids) if (doubt.subject, doubt.day) not in seen)


def _repeating(paid: _Payments) -> Integers:
    """The payments whose amount the same security also paid in the days before."""
    repeats, rows = np.zeros(len(paid.keys), bool), np.arange(len(paid.keys))
    for back in range(1, len(paid.keys)):
        rows = rows[rows >= back]
        rows = rows[paid.keys[rows] - paid.keys[rows - back] <= thresholds.LATE_TWIN_DAYS]
        if not len(rows):
            break
        repeats[rows] |= paid.amounts[rows] == paid.amounts[rows - back]
    return np.flatnonzero(repeats)


def _twins(search: Search, paid: _Payments, ids: Strings) -> Iterator[Doubt]:
    """A weekly or monthly payer has more payments in the days before, and so has no twin."""
    close = _repeating(paid)
    for n in close[search.covers(paid.days[close])]:
        recent = np.arange(np.searchsorted(paid.keys, paid.keys[n] - thresholds.QUIET_DAYS), n)
        ages = paid.keys[n] - paid.keys[recent]
        equal = paid.amounts[recent] == paid.amounts[n]
        is_quiet = len(recent) == 1 and paid.days[n] - thresholds.QUIET_DAYS * ONE_DAY >= search.first
        twins = recent[equal & (ages <= (thresholds.LATE_TWIN_DAYS if is_quiet else thresholds.TWIN_DAYS))]
        if len(twins) == 1:
            kind, name, day = "actions: one payment may be listed twice", ids[paid.securities[n]], paid.days[n]
            both = f"{name} pays {paid.amounts[n]:g} on {paid.days[twins[0]]} and again on {day}"
            advice = "Keep only the row with the true ex date, not a record or pay date."
            yield Doubt(day, f"{kind}: {both}. {advice} {IF_RIGHT}", kind, name)


def _slips(search: Search, paid: _Payments, ids: Strings) -> Iterator[Doubt]:
    low, high = thresholds.HUNDREDFOLD
    before, after = paid.amounts[:-1], paid.amounts[1:]
    slips = is_beyond(before, after, low) & ~is_beyond(before, after, high)
    slips &= paid.securities[1:] == paid.securities[:-1]
    slips[1:] &= ~slips[:-1].copy()  # the payment after a wrong one only returns to normal
    for n in np.flatnonzero(slips & search.covers(paid.days[1:])) + 1:
        kind, name, day = "actions: a dividend changes a hundredfold", ids[paid.securities[n]], paid.days[n]
        both = f"{name} pays {paid.amounts[n - 1]:g} on {paid.days[n - 1]} and {paid.amounts[n]:g} on {day}"
        advice = "Give both in the unit of its prices: pence for a price in pence."
        yield Doubt(day, f"{kind}: {both}. {advice} {IF_RIGHT}", kind, name)
