"""Every security's closing price on every day at once (ALL-2, ALL-3, SHR-3). Zero means no quote yet."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from indexbook.steps.arrays import ONE_DAY, Days, Floats, Integers
from indexbook.steps.equity_actions import dated_key
from indexbook.steps.rounding import round_half_away
from indexbook.steps.series import latest_rows, take

_CELLS_IN_CACHE = 32_000


class Carried(NamedTuple):
    """The days and securities that have no quote of their own, by security, and the date of the last one."""

    rows: Integers
    columns: Integers
    sources: Days


class Quotes:
    """A table of prices, with a column per security, as rounded to `places`."""

    def __init__(self, dates: Days, values: Floats, columns: Integers, places: int | None) -> None:
        """`columns` gives each security's column of `values`, or -1."""
        if not np.array_equal(columns, np.arange(values.shape[1])):
            values = take(values.T, columns).T if (columns < 0).any() else values[:, columns]
        self.dates, self.values, self.places = dates, values, places

    @cached_property
    def _gaps(self) -> tuple[Integers, Integers]:
        """The empty cells, numbered down each column in turn, and the row of the quote above each (or -1)."""
        height = len(self.dates)
        cells = np.flatnonzero(np.isnan(self.values).T)
        rows = cells % max(height, 1)
        opens_run = (np.diff(cells, prepend=-2) > 1) | (rows == 0)
        return cells, rows[opens_run][np.cumsum(opens_run) - 1] - 1

    def rounded(self, prices: Floats) -> Floats:
        return prices if self.places is None else round_half_away(prices, self.places)

    def latest(self, days: Days, columns: Integers) -> tuple[Floats, Days]:
        """For each pair of day and security, the latest quote and its date."""
        rows, (cells, above) = latest_rows(days, self.dates), self._gaps
        if not len(self.dates):
            return np.zeros(len(days)), take(self.dates, rows)
        empty = np.flatnonzero((rows >= 0) & np.isnan(self.values[rows, columns]))
        rows[empty] = above[np.searchsorted(cells, columns[empty] * len(self.dates) + rows[empty])]
        return np.where(rows < 0, 0.0, self.rounded(self.values[rows, columns])), take(self.dates, rows)

    def before(self, days: Days, columns: Integers) -> tuple[Floats, Days]:
        return self.latest(days - ONE_DAY, columns)

    def on(self, days: Days) -> Floats:
        """Days by securities, NaN where the day has no quote. Rounded piece by piece, which is much quicker."""
        rows = latest_rows(days, self.dates)
        found = np.empty((len(days), self.values.shape[1]))
        step = max(_CELLS_IN_CACHE // max(len(days), 1), 16)
        for left in range(0, found.shape[1] if len(self.dates) else 0, step):
            found[:, left : left + step] = self.rounded(self.values.T[left : left + step].take(rows, axis=1)).T
        found[take(self.dates, rows) != days] = np.nan
        return found


class ExPrices(NamedTuple):
    """Each action's theoretical price, by security and then in the order in which they apply."""

    ex_dates: Days
    columns: Integers
    prices: Floats


def closing_prices(days: Days, quotes: Quotes, ex: ExPrices, insolvent_from: Days) -> tuple[Floats, Carried]:
    """A missing price is the last quote, or the ex price of an action since. After an insolvency it is zero."""
    closes = quotes.on(days)
    columns, rows = np.divmod(np.flatnonzero(np.isnan(closes).T), len(days))
    prices, sources = quotes.latest(days[rows], columns)
    if len(ex.prices):
        last = np.searchsorted(dated_key(ex.columns, ex.ex_dates), dated_key(columns, days[rows]), side="right") - 1
        moved = (last >= 0) & (ex.columns[last] == columns) & (ex.ex_dates[last] > sources)
        prices = np.where(moved, ex.prices[last], prices)
    counts = ~(insolvent_from[columns] <= days[rows])
    closes[rows, columns] = np.where(counts, prices, 0.0)
    return closes, Carried(rows[counts], columns[counts], sources[counts])


def freeze(days: Days, closes: Floats, frozen_from: Days, opening_prices: Floats) -> None:
    """Hold each price from the first day on or after its event, in place. An opening price is one frozen earlier."""
    for column in np.flatnonzero(frozen_from <= days[-1]):
        row = np.searchsorted(days, frozen_from[column])
        is_given = row == 0 and not np.isnan(opening_prices[column])
        closes[row:, column] = opening_prices[column] if is_given else closes[row, column]


def converted(closes: Floats, rates: Floats, currencies: NDArray[Any]) -> Floats:
    """Prices in the index currency. `currencies` gives each security's column of `rates`."""
    prices = rates.take(currencies, axis=1)
    prices *= closes
    return prices


def market_value(shares: Floats, prices: Floats) -> Floats:
    """The sum of shares times price, for each row."""
    values: Floats = np.einsum("ij,ij->i", shares, prices)
    return values
