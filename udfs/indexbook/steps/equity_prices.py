"""Every security's closing price on every day at once (ALL-2, ALL-3, SHR-3). Zero means no quote yet."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from indexbook.steps.arrays import ONE_DAY, Days, Floats, Integers
from indexbook.steps.equity_actions import dated_key, rows_of
from indexbook.steps.rounding import round_positive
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

    def latest(self, days: Days, columns: Integers) -> tuple[Floats, Days]:
        """For each pair of day and security, the latest quote and its date."""
        rows, (cells, above) = rows_of(self.dates, days + ONE_DAY) - 1, self._gaps
        if not len(self.dates):
            return np.zeros(len(days)), take(self.dates, rows)
        found = self.values[rows, columns]
        empty = np.flatnonzero((rows >= 0) & np.isnan(found))
        rows[empty] = above[np.searchsorted(cells, columns[empty] * len(self.dates) + rows[empty])]
        found[empty] = self.values[rows[empty], columns[empty]]
        found[rows < 0] = 0.0
        return found if self.places is None else round_positive(found, self.places), take(self.dates, rows)

    def before(self, days: Days, columns: Integers) -> tuple[Floats, Days]:
        return self.latest(days - ONE_DAY, columns)

    def on(self, days: Days) -> tuple[Floats, Integers, Integers]:
        """Days by securities. Then the rows and columns, by security, that lack a quote and are left to be filled."""
        rows, (height, width) = latest_rows(days, self.dates), self.values.shape
        found = np.empty((width, len(days)))
        own = slice(rows[0], rows[-1] + 1) if rows[0] >= 0 and (np.diff(rows) == 1).all() else rows
        for part in pieces(width if height else 0, len(days)):
            if self.places is None:
                found[part] = self.values.T[part, own]
            else:
                round_positive(self.values.T[part, own], self.places, found[part])
        is_listed, day_rows = take(self.dates, rows) == days, np.full(height, -1)
        day_rows[rows[is_listed]] = np.flatnonzero(is_listed)
        columns, gaps = np.divmod(self._gaps[0], max(height, 1))
        unlisted = np.add.outer(np.arange(width) * len(days), np.flatnonzero(~is_listed))
        cells = np.sort(np.r_[(columns * len(days) + day_rows[gaps])[day_rows[gaps] >= 0], unlisted.ravel()])
        return found.T, cells % len(days), cells // len(days)


def pieces(securities: int, days: int) -> list[slice]:
    """A few securities at a time, so that several passes over their prices stay in the processor's cache."""
    step = max(_CELLS_IN_CACHE // days, 8)
    return [slice(first, first + step) for first in range(0, securities, step)]


class ExPrices(NamedTuple):
    """Each action's theoretical price, by security and then in the order in which they apply."""

    ex_dates: Days
    columns: Integers
    prices: Floats


def closing_prices(days: Days, quotes: Quotes, ex: ExPrices, insolvent_from: Days) -> tuple[Floats, Carried]:
    """A missing price is the last quote, or the ex price of an action since. After an insolvency it is zero."""
    closes, rows, columns = quotes.on(days)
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


@dataclass(frozen=True)
class Converted:
    """Prices in the index currency. Like a block of days by securities, but worked out only where it is read."""

    closes: Floats
    rates: Floats  # days by currencies
    currencies: Integers  # each security's column of those

    @property
    def shape(self) -> tuple[int, ...]:
        return self.closes.shape

    def __len__(self) -> int:
        return len(self.closes)

    def __getitem__(self, rows: int | slice) -> Floats:
        return self.closes[rows] * self.rates[rows].take(self.currencies, axis=-1)

    def value_of(self, shares: Floats, rows: Integers) -> Floats:
        """Each day's market value, where `rows` says which row of `shares` is held on it."""
        values = np.zeros(len(self))
        for currency, rates in enumerate(self.rates.T):
            columns = np.flatnonzero(self.currencies == currency)
            own = (columns[part] for part in pieces(len(columns), len(self)))
            values += rates * sum(market_value(shares.T[n].take(rows, axis=1).T, self.closes.T[n].T) for n in own)
        return values


def market_value(shares: Floats, prices: Floats) -> Floats:
    """The sum of shares times price, for each row."""
    values: Floats = np.einsum("ij,ij->i", shares, prices)
    return values
