"""What an overlay is given, and what it gives back."""

import datetime as dt
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from indexbook.blocks.protocol import Base, Block, Reading
from indexbook.blocks.statement import Portfolio, Position, Statement, cash
from indexbook.errors import InputError
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.market import Market
from indexbook.inputs.parameters import GivenParameters, LevelParameters, Settings, parameter
from indexbook.inputs.schema import Table
from indexbook.steps.arrays import Days, Floats

# Items of the `opening` table: a single value, or values by id.
OpeningState = dict[str, float | dict[str, float]]


class Terms(Settings):
    """The names that every overlay has. Each type adds its own."""

    start_date: dt.date | None = parameter(None, "The overlay's first day; empty for the earliest")
    start_level: float = parameter(100.0, "Its level on that day", "points", ge=0)


T = TypeVar("T", bound=Terms, covariant=True)


@dataclass(frozen=True)
class Underlying:
    """The level that an overlay is on. `name` is its column in the results."""

    name: str
    currency: str
    days: Days
    levels: Floats

    def since(self, day: np.datetime64) -> Floats:
        """The levels from one of its days on."""
        return self.levels[np.searchsorted(self.days, day) :]


@dataclass(frozen=True)
class Setting(Generic[T]):
    """An overlay in its place. One that is part of a methodology has no `id`, and its terms are parameters."""

    id: str
    terms: T
    given: GivenParameters  # where the terms were written
    underlying: Underlying
    base: Base[LevelParameters]
    market: Market

    @property
    def inputs(self) -> LevelInputs:
        """The whole index's inputs."""
        return self.base.inputs

    def error(self, name: str, why: str, remedy: str) -> InputError:
        """Bad input, at the row of one of the terms."""
        return InputError(self.given.place(name), why, remedy)

    def item(self, name: str) -> str:
        """What one of the overlay's items is called in the `opening` table."""
        return f"{self.id}.{name}" if self.id else name

    def opening(self, name: str) -> dict[str, float]:
        """One of the overlay's opening items by id, "" if it has none. Empty if it starts afresh."""
        return self.inputs.opening(self.item(name))

    def start_row(self, needed: int = 0, days: Days | None = None) -> int:
        """The start date's row in the underlying, or in `days`, with `needed` levels before it."""
        days = self.underlying.days if days is None else days
        name = self.underlying.name if self.id else "the basket"
        lack = f"the windows and lags need {needed} levels of {name} before it"
        if len(days) <= needed:
            why = f"{lack}, and there are {len(days)} in all"
            raise self.error("start_date", why, f"Supply a longer history of {name}, or shorten the windows")
        if self.terms.start_date is None:
            return needed
        start = np.datetime64(self.terms.start_date, "D")
        if start < days[needed]:
            why = f"{start} is too early: " + (lack if needed else f"{name} starts later")
            remedy = f"The earliest possible start is {days[needed]}; for an earlier one, start {name} earlier"
            raise self.error("start_date", why, remedy)
        if start > days[-1]:
            raise self.error(
                "start_date", f"it is {start}, but the data ends on {days[-1]}", "Add data, or start earlier"
            )
        row = int(np.searchsorted(days, start))
        if days[row] != start:
            raise self.error("start_date", f"{start} is not a calculation day", f"The next one is {days[row]}")
        return row

    def rate(self, name: str, days: Days, needed: bool = True) -> Floats:
        """On each day, the latest fixing of the rate that a term names."""
        column = getattr(self.terms, name)
        known = [*self.market.wide("rates").ids, *self.inputs.table("rate_successors")["rate"]]
        if self.id and needed and column not in known:
            remedy = f"Add it there, or use one of: {', '.join(known)}" if known else "Add a rates table that has it"
            raise self.error(name, f"rates has no column {column}", remedy)
        return self.market.rate(column, days, needed)

    def previous_rate(self, name: str, days: Days) -> Floats:
        """The same as of the day before each; NaN on the first."""
        return np.r_[np.nan, self.rate(name, days[:-1])]


@dataclass(frozen=True)
class Exposure:
    """How one day's level is made: the level before, plus `units` x the underlying's change, plus `parts`."""

    units: float
    parts: Mapping[str, float]  # in points, by name: fees, interest
    remarks: tuple[str, ...] = ()  # for a day to come: what only its close will tell


@dataclass(frozen=True, kw_only=True)
class Overlay(Block, Generic[T]):
    """A calculated overlay. Its `days` are the underlying's, from its own start date on."""

    setting: Setting[T]

    @property
    def currency(self) -> str:
        """The currency of its level."""
        return self.setting.underlying.currency

    @property
    def underlying(self) -> Floats:
        """The underlying's level on each of its days."""
        return self.setting.underlying.since(self.days[0])

    def units_of(self, row: int, weight: float) -> float:
        """The units of the underlying that make up a share of the level at a day's close."""
        underlying = self.underlying[row]
        return float(weight * self.levels[row] / underlying) if underlying else 0.0

    @abstractmethod
    def exposure(self, row: int, until: np.datetime64) -> Exposure:
        """What is held from the close of `row` to the next day, `until`, which may lie beyond the data."""

    def history_from(self, day: np.datetime64) -> np.datetime64:
        """The first day of the underlying that the overlay needs in order to start again on `day`."""
        return day

    def opening_state(self, day: np.datetime64) -> OpeningState:
        """What it must remember, beside its level, to start again on `day`."""
        return {}

    def reopened_terms(self, day: np.datetime64) -> dict[str, object]:
        """The terms that change when it starts again on `day`."""
        return {"start_date": day.item(), "start_level": float(self.levels[self.row_of(day)])}

    def move(self, row: int, beneath: Mapping[str, float]) -> dict[str, float]:
        """Its change in level as named parts, given the parts of the underlying's change on that day."""
        exposure = self.exposure(row - 1, self.days[row])
        own = dict(exposure.parts)
        parts = {name: exposure.units * points for name, points in beneath.items()}
        if self.levels[row] == 0 and self.levels[row - 1] > 0:
            own["Floor at zero"] = -float(self.levels[row - 1] + sum(parts.values()) + sum(own.values()))
        return parts | {self.labelled(name): float(points) for name, points in own.items()}

    def labelled(self, text: str) -> str:
        """A part or an event, under the overlay's id."""
        return f"{self.setting.id}: {text}" if self.setting.id else text

    def portfolio(self, row: int, until: np.datetime64) -> Portfolio:
        """The underlying and the cash that give the level of `until`, at the prices of `row`."""
        exposure, price = self.exposure(row, until), float(self.underlying[row])
        held = Position(self.setting.underlying.name, "level", self.currency, price, 1.0, exposure.units)
        rest = float(self.levels[row] - held.value + sum(exposure.parts.values()))
        return Portfolio(until, (held, cash(self.currency, rest)), remarks=exposure.remarks)

    def closing_portfolio(self, row: int) -> Portfolio:
        """What earned a day's level, at that day's prices. On the first day, and at zero, that is all cash."""
        if row == 0 or self.levels[row] == 0:
            return Portfolio(self.days[row], (cash(self.currency, float(self.levels[row])),))
        return self.portfolio(row - 1, self.days[row]).at({self.setting.underlying.name: float(self.underlying[row])})

    def statement(self, row: int, beneath: Statement) -> Statement:
        """Its own exposures, with the actions and the rebalance that are coming beneath it."""
        next_open = self.portfolio(row, self.setting.base.next_day(self.days[row]))
        return Statement(self.closing_portfolio(row), next_open, beneath.actions, beneath.pending)


U = TypeVar("U", bound=Terms)


@dataclass(frozen=True)
class OverlayType(Generic[U]):
    """One `type` of the overlays table."""

    name: str
    meaning: str
    terms: type[U]
    calculate: Callable[[Setting[U]], Overlay[U]]
    tables: tuple[Table, ...] = ()  # the input tables that it may read
    readings: tuple[Reading, ...] = ()
    idle_terms: tuple[str, ...] = ()  # accepted, because a guideline has them, but of no effect on one level
