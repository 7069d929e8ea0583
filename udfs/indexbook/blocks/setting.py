"""What an overlay is given: its terms, its underlying, and the rest of the index."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

import numpy as np

from indexbook.blocks.protocol import Base
from indexbook.errors import InputError
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.market import Market
from indexbook.inputs.parameters import GivenParameters, LevelParameters, Settings, parameter
from indexbook.steps.arrays import Days, Floats


class Terms(Settings):
    """The names that every overlay has. Each type adds its own."""

    start_date: dt.date | None = parameter(None, "The overlay's first day; empty for the earliest")
    start_level: float = parameter(100.0, "The level on the start date", "points", gt=0)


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
                "start_date", f"it is {start}, but {name} ends on {days[-1]}", "Add data, or start earlier"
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

    def refuse_worthless_underlying(self) -> None:
        """For an overlay that measures its underlying's volatility."""
        if (worthless := self.underlying.levels <= 0).any():
            why = f"{self.underlying.name} is zero on {self.underlying.days[worthless][0]}, so it has no volatility"
            raise self.error("on", why, "Set end_date before that day, or put the overlay on another level")

    def a_day_later(self) -> Self:
        """The same with one more day, on which the underlying has not moved."""
        days, levels = self.underlying.days, self.underlying.levels
        longer = replace(
            self.underlying, days=np.r_[days, self.base.next_day(days[-1])], levels=np.r_[levels, levels[-1]]
        )
        return replace(self, underlying=longer, market=Market(self.inputs))
