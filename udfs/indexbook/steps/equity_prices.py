"""Every security's closing price on every day at once (ALL-2, ALL-3, SHR-3). Zero means no quote yet."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from indexbook.steps.arrays import NO_DAY, ONE_DAY, Days, Flags, Floats, Integers
from indexbook.steps.equity_actions import dated_key, rows_of
from indexbook.steps.rounding import round_positive
from indexbook.steps.series import latest_rows, take

_CELLS_IN_CACHE = 32_000


class Carried(NamedTuple):
    """The days and securities that have no quote of their own, by security, and the date of the last one."""

    rows: Integers
    columns: Integers
    sources: Days

    def without(self, flags: Flags) -> "Carried":
        """Those that are not flagged."""
        return Carried(self.rows[~flags], self.columns[~flags], self.sources[~flags])


class Quotes:
    """A table of prices, with a column per security, as rounded to `places`."""

    def __init__(self, dates: Days, values: Floats, columns: Integers, places: int | None) -> None:
        """`columns` gives each security's column of `values`, or -1."""
        if not np.array_equal(columns, np.arange(values.shape[1])):
            values = take(values.T, columns).T if (columns < 0).any() else values[:, columns]
        self.dates, self.values, self.places = dates, values, places
        # What a security is valued at before its first quote, and from when (GKM-16).
        self._valued_from, self._valued_at = np.full(len(columns), NO_DAY), np.zeros(len(columns))

    def valuing(self, columns: Integers, dates: Days, prices: Floats) -> Self:
        """The same quotes, with a price for some securities from a date until they trade. The earliest one counts."""
        quotes = copy(self)
        quotes._valued_from, quotes._valued_at = self._valued_from.copy(), self._valued_at.copy()
        for column, date, price in zip(columns, dates, prices, strict=True):
            if not quotes._valued_from[column] <= date:
                quotes._valued_from[column], quotes._valued_at[column] = date, price
        return quotes

    def until(self, day: np.datetime64) -> "Quotes":
        """The table as it stood at a day's close."""
        known = int(np.searchsorted(self.dates, day, side="right"))
        table = Quotes(self.dates[:known], self.values[:known], np.arange(self.values.shape[1]), self.places)
        table._valued_from, table._valued_at = self._valued_from, self._valued_at
        return table

    def first_after(self, days: Days, columns: Integers) -> Days:
        """For a few pairs of day and security, the date of the first later quote; NaT if there is none."""
        found = np.full(len(days), NO_DAY)
        for number, (row, column) in enumerate(zip(rows_of(self.dates, days + ONE_DAY), columns, strict=True)):
            if len(later := np.flatnonzero(~np.isnan(self.values[row:, column]))):
                found[number] = self.dates[row + later[0]]
        return found

    def have_traded(self, days: Days, columns: Integers) -> Flags:
        """For a few pairs of day and security, whether there is a quote on or before the day."""
        return self.first_after(np.full(len(days), self.dates[0] - ONE_DAY), columns) <= days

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
        found, dates = found if self.places is None else round_positive(found, self.places), take(self.dates, rows)
        none = np.flatnonzero(rows < 0)
        is_valued = self._valued_from[columns[none]] <= days[none]
        found[none] = np.where(is_valued, self._valued_at[columns[none]], 0.0)
        dates[none] = np.where(is_valued, self._valued_from[columns[none]], NO_DAY)
        return found, dates

    def before(self, days: Days, columns: Integers) -> tuple[Floats, Days]:
        """The same, strictly before each day."""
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


def carried_prices(days: Days, columns: Integers, quotes: Quotes, ex: ExPrices) -> tuple[Floats, Days]:
    """For pairs of day and security: the last quote, or the ex price of an action since. Then that quote's date."""
    prices, sources = quotes.latest(days, columns)
    if len(ex.prices):
        last = np.searchsorted(dated_key(ex.columns, ex.ex_dates), dated_key(columns, days), side="right") - 1
        moved = (last >= 0) & (ex.columns[last] == columns) & (ex.ex_dates[last] > sources)
        prices = np.where(moved, ex.prices[last], prices)
    return prices, sources


def closing_prices(days: Days, quotes: Quotes, ex: ExPrices) -> tuple[Floats, Carried]:
    """Days by securities. A missing price is the last quote, or the ex price of an action since."""
    closes, rows, columns = quotes.on(days)
    closes[rows, columns], sources = carried_prices(days[rows], columns, quotes, ex)
    return closes, Carried(rows, columns, sources)


class StandIns(NamedTuple):
    """Prices that an event sets, each for one security from one date to another. A later entry wins."""

    columns: Integers
    first: Days
    last: Days  # NaT for no end
    prices: Floats
    beat_quotes: Flags  # otherwise the price stands only on days without a quote


def apply_stand_ins(days: Days, closes: Floats, carried: Carried, stand_ins: StandIns) -> Carried:
    """Write the prices into `closes`. Returns the prices that are still carried."""
    is_set = np.zeros(len(carried.rows), dtype=bool)
    starts, stops = rows_of(days, stand_ins.first), rows_of(days, stand_ins.last + ONE_DAY)
    keys = carried.columns * (len(days) + 1) + carried.rows
    for column, start, stop, price, beats_quotes in zip(
        stand_ins.columns, starts, stops, stand_ins.prices, stand_ins.beat_quotes, strict=True
    ):
        gaps = slice(*np.searchsorted(keys, column * (len(days) + 1) + np.array([start, stop])))
        closes[slice(start, stop) if beats_quotes else carried.rows[gaps], column] = price
        is_set[gaps] = True
    return carried.without(is_set)


@dataclass(frozen=True)
class Converted:
    """Prices in the index currency. Like a block of days by securities, but worked out only where it is read."""

    closes: Floats
    rates: Floats  # days by currencies
    currencies: Integers  # each security's column of those

    @property
    def shape(self) -> tuple[int, ...]:
        """Days by securities."""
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
            parts = pieces(len(columns), len(self))
            # With one currency the parts are slices, which take no copy of the prices.
            own = parts if len(columns) == len(self.currencies) else [columns[part] for part in parts]
            values += rates * sum(market_value(shares.T[n].take(rows, axis=1).T, self.closes.T[n].T) for n in own)
        return values


def market_value(shares: Floats, prices: Floats) -> Floats:
    """The sum of shares times price, for each row."""
    values: Floats = np.einsum("ij,ij->i", shares, prices)
    return values
