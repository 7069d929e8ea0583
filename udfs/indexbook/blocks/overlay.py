"""What an overlay gives once it has run, and how a type of overlay is declared."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np

from indexbook.blocks.protocol import Block, Reading
from indexbook.blocks.setting import Setting, T, Terms
from indexbook.blocks.statement import Portfolio, Position, Statement, balanced
from indexbook.inputs.schema import Table
from indexbook.steps.arrays import Floats

# Items of the `opening` table: a single value, or values by id.
OpeningState = dict[str, float | dict[str, float]]


class Exposure(NamedTuple):
    """How one day's level is made: the level before, plus `units` x the underlying's change, plus `parts`."""

    units: float
    parts: Mapping[str, float]  # in points, by name: fees, interest


@dataclass(frozen=True, kw_only=True)
class Overlay(Block, Generic[T]):
    """A calculated overlay. Its `days` are the underlying's, from its own start date on.

    A type gives `calculate`, `steps` and `exposure`. One that looks back further than a day also says what it
    needs in order to start again: `history_from` and `opening_state`.
    """

    setting: Setting[T]

    @classmethod
    @abstractmethod
    def calculate(cls, setting: Setting[T]) -> Self:
        """Work out its levels."""

    @abstractmethod
    def exposure(self, row: int) -> Exposure:
        """How the level of a row after the first is made."""

    def history_from(self, day: np.datetime64) -> np.datetime64:
        """The first day of the underlying that the overlay needs in order to start again on `day`."""
        return day

    def opening_state(self, day: np.datetime64) -> OpeningState:
        """What it must remember, beside its level, to start again on `day`."""
        return {}

    def reopened_terms(self, day: np.datetime64) -> dict[str, object]:
        """The terms that change when it starts again on `day`."""
        return {"start_date": day.item(), "start_level": float(self.levels[self.row_of(day)])}

    def unknown_until_close(self) -> tuple[str, ...]:
        """What a day's own close decides, so that the exposure for a day to come is an estimate."""
        return ()

    @property
    def currency(self) -> str:
        """The currency of its level."""
        return self.setting.underlying.currency

    @property
    def underlying(self) -> Floats:
        """The underlying's level on each of its days."""
        return self.setting.underlying.since(self.days[0])

    def units_for(self, row: int, weight: float) -> float:
        """The units of the underlying that were worth `weight` times the level at the close before `row`."""
        before = self.underlying[row - 1]
        return float(weight * self.levels[row - 1] / before) if before else 0.0

    def move(self, row: int, beneath: Mapping[str, float]) -> dict[str, float]:
        """Its change in level as named parts, given the parts of the underlying's change on that day."""
        if self.levels[row - 1] == 0:
            return {}
        exposure = self.exposure(row)
        parts, own = {name: exposure.units * points for name, points in beneath.items()}, dict(exposure.parts)
        if self.levels[row] == 0:
            own["Floor at zero"] = -float(self.levels[row - 1] + sum(parts.values()) + sum(own.values()))
        for name, points in own.items():
            parts[self.labelled(name)] = parts.get(self.labelled(name), 0.0) + float(points)
        return parts

    def labelled(self, text: str) -> str:
        """A part or an event, under the overlay's id."""
        return f"{self.setting.id}: {text}" if self.setting.id else text

    def positions(self, row: int) -> list[Position]:
        """What earned the level of a row after the first, at that row's prices, without the cash."""
        price, units = float(self.underlying[row]), self.exposure(row).units
        return [Position(self.setting.underlying.name, "level", self.currency, price, 1.0, units)]

    def portfolio(self, row: int) -> Portfolio:
        """The same with the cash. On the first day, and at zero, there is nothing else."""
        held = self.positions(row) if row and self.levels[row] else []
        return balanced(self.days[row], held, self.levels[row], self.currency)

    def next_portfolio(self, row: int) -> Portfolio:
        """What will earn the next level, at the prices of `row`."""
        if row + 1 < len(self.days):
            return self.portfolio(row + 1).at({self.setting.underlying.name: float(self.underlying[row])})
        projected = self.calculate(self.setting.a_day_later())
        return replace(projected.next_portfolio(row), remarks=tuple(map(self.labelled, self.unknown_until_close())))

    def statement(self, row: int, beneath: Statement) -> Statement:
        """Its own exposures, with the actions and the rebalance that are coming beneath it."""
        return Statement(self.portfolio(row), self.next_portfolio(row), beneath.actions, beneath.pending)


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
