"""One pass over a table finds the few steps from a value to the next that are large or nil."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.inputs.quality.search import Search
from indexbook.steps.arrays import Days, Flags, Floats, Integers, as_days

_CELLS_AT_A_TIME = 50_000  # which stay in the processor's cache


class Steps(NamedTuple):
    """Steps from one value of a series to its next, by series and then by date."""

    series: Integers
    since: Days
    days: Days
    before: Floats
    after: Floats

    def pick(self, rows: Flags | Integers) -> "Steps":
        """Some of the steps."""
        return Steps._make(values[rows] for values in self)


class Scan(NamedTuple):
    """What a pass over a table found."""

    ids: list[str]
    counts: Integers  # of values, by series
    large: Steps  # those on the days that are searched
    nil: Steps  # on any day


def is_beyond(before: Floats, after: Floats, ratio: float) -> Flags:
    """Whether either value is over `ratio` times the other, and both are positive."""
    smaller = np.minimum(before, after)
    return (np.maximum(before, after) > smaller * ratio) & (smaller > 0)


def scan(search: Search, table: str, ratio: float) -> Scan:
    """A table's steps of over `ratio`, and those of nothing. Each futures contract is a series."""
    dates = search.wide(table).dates
    ids, parts = _contracts(search, dates) if table == "futures" else _columns(search, table)
    counts, found = np.zeros(len(ids), np.int64), []
    starts = np.arange(len(ids) + 1) * len(dates)
    for first, cells, values in parts:
        with np.errstate(divide="ignore", invalid="ignore"):
            growth = values[1:] / values[:-1]
        n = np.flatnonzero((growth >= ratio) | (growth <= 1 / ratio) | (growth == 1))
        n = n[cells[n] // len(dates) == cells[n + 1] // len(dates)]
        found.append((starts[first] + cells[n], starts[first] + cells[n + 1], values[n], values[n + 1]))
        if len(cells):
            width = cells[-1] // len(dates) + 1
            counts[first : first + width] = np.diff(np.searchsorted(cells, starts[: width + 1]))
    earlier, later, before, after = map(np.concatenate, zip(*found, strict=True))
    series, rows = np.divmod(later, len(dates))
    steps = Steps(series, dates[earlier % len(dates)], dates[rows], before, after)
    large = is_beyond(before, after, ratio) & search.covers(steps.days)
    return Scan(ids, counts, steps.pick(large), steps.pick(before == after))


# The number of a first series, and values from it on. Each has its cell, counted down one series after another.
_Parts = Iterator[tuple[int, Integers, Floats]]


def _columns(search: Search, table: str) -> tuple[list[str], _Parts]:
    wide = search.wide(table)
    width = max(_CELLS_AT_A_TIME // len(wide.dates), 1)
    every_cell = np.arange(width * len(wide.dates))

    def parts() -> _Parts:
        for first in range(0, max(len(wide.ids), 1), width):
            values = wide.values[:, first : first + width].ravel("F")
            cells, is_gap = every_cell[: len(values)], np.isnan(values)
            yield (first, cells[~is_gap], values[~is_gap]) if is_gap.any() else (first, cells, values)

    return wide.ids, parts()


def _contracts(search: Search, dates: Days) -> tuple[list[str], _Parts]:
    table = search.inputs.table("futures").dropna(subset="price")
    (chain, chains), (month, months) = (pd.factorize(table[name]) for name in ("id", "contract"))
    pairs, series = np.unique(chain * len(months) + month, return_inverse=True)
    ids = [f"{chains[pair // len(months)]} {months[pair % len(months)]}" for pair in pairs]
    cells = series * len(dates) + np.searchsorted(dates, as_days(table["date"]))
    order = np.argsort(cells)
    return ids, iter([(0, cells[order], table["price"].to_numpy(float)[order])])
