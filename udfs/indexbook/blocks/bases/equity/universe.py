"""The securities of a basket, with their quotes and FX rates on its calculation days."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.errors import InputError, suggest
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Market
from indexbook.inputs.parameters import Parameters
from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats, Integers, Strings, as_days
from indexbook.steps.equity_actions import positions
from indexbook.steps.equity_prices import Quotes
from indexbook.steps.fx import major_currency
from indexbook.steps.rounding import round_half_away

LONGEST_CLOSURE = 100 * ONE_DAY


@dataclass(frozen=True)
class Universe:
    """Throughout, a `column` is a position in `ids`, and a `row` one in `days`."""

    inputs: Inputs[Parameters]
    days: Days
    ids: Strings
    quotes: Quotes
    currencies: list[str]
    currency_columns: Integers  # by security
    unrounded_rates: Floats  # days by currencies, per quoted unit; 0 while there is none
    rates: Floats

    def rate(self, rows: Integers | int, columns: Integers) -> Floats:
        """The FX rates of pairs of day and security."""
        return self.rates[rows, self.currency_columns[columns]]

    def currency_of(self, column: int) -> str:
        """The currency that a security is quoted in."""
        return self.currencies[self.currency_columns[column]]

    def seen_from(self, row: int, later: Days) -> Self:
        """One day and some later ones, as they look at its close: no newer quote and no newer FX rate."""
        rows = np.full(1 + len(later), row)
        return replace(
            self,
            days=np.r_[self.days[row], later],
            quotes=self.quotes.until(self.days[row]),
            unrounded_rates=self.unrounded_rates[rows],
            rates=self.rates[rows],
        )

    def opening(self, item: str, otherwise: float = 0.0) -> Floats:
        """One item of the opening state, by security."""
        values = np.full(len(self.ids), otherwise)
        if self.inputs.has("opening"):
            table = self.inputs.table("opening")
            own, columns = (table["item"] == item).to_numpy(), positions(table["id"], self.ids)
            self.inputs.refuse("opening", own & (columns < 0), "id", "{id} is not in securities", "Add it there")
            values[columns[own]] = table["value"].to_numpy(float)[own]
        return values


def universe_of(market: Market, days: Days, price_places: int | None = None, fx_places: int | None = None) -> Universe:
    """Quotes and FX rates are rounded to their places, if any are given."""
    inputs, table = market.inputs, market.wide("prices")
    securities = inputs.need("securities", "each security needs a currency")
    ids = securities["id"].to_numpy(object)
    quotes = Quotes(table.dates, table.values, positions(ids, table.ids), price_places)
    columns, names = pd.factorize(securities["currency"])
    supplied = np.nan_to_num(np.column_stack([market.fx(name, days, needed=False) for name in names]))
    units = np.array([major_currency(name)[1] for name in names])
    rates = supplied if fx_places is None else round_half_away(supplied, fx_places)
    return Universe(inputs, days, ids, quotes, list(names), columns, supplied / units, rates / units)


def calculation_days(inputs: LevelInputs, start: np.datetime64, parameter: str = "start_date") -> Days:
    """The published days from `start`, which `parameter` gives, to the end of the data."""
    inputs.need("prices", "the index cannot be calculated without it")
    last = timeline.last_dated(inputs, "prices")
    if last is not None and last < start:
        why = f"it is {start}, but the data ends on {last}"
        raise inputs.parameter_error(parameter, why, "Add data, or start earlier")
    days = timeline.undisrupted(inputs, inputs.calendars.days(INDEX, start, timeline.end_day(inputs, start, last)))
    timeline.refuse_closed_start(inputs, days, start, parameter)
    return days


def published_days(inputs: LevelInputs, first: np.datetime64, last: np.datetime64) -> Days:
    """The days that have a level, or are expected to, from `first` until well after `last`."""
    return timeline.undisrupted(inputs, inputs.calendars.days(INDEX, first, last + LONGEST_CLOSURE))


def first_possible_day(inputs: LevelInputs, table: str) -> np.datetime64:
    """The first published day on which a table has a set and there are prices."""
    because = "the index cannot be calculated without it"
    first = max(as_days(inputs.need(name, because)["date"]).min() for name in (table, "prices"))
    start: np.datetime64 = published_days(inputs, first, first)[0]
    return start


def security_columns(
    inputs: Inputs[Parameters], table: str, column: str = "id", wanted: Flags | bool = True
) -> Integers:
    """Each row's position in `securities`. An id that is `wanted` must be there."""
    frame, ids = inputs.table(table), inputs.table("securities")["id"]
    columns = positions(frame[column], ids)
    if (unknown := (columns < 0) & wanted).any():
        row = int(unknown.argmax())
        name = frame[column].iloc[row]
        why = f"{name} is not in securities" if name else "the cell is empty"
        raise InputError(inputs.place(table, frame.index[row], column), why, f"Add it. {suggest(name, ids)}")
    return columns
