"""What every block gives once it has run, and what a base adds to that. `overlay` has the same for overlays."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from indexbook.blocks.statement import Portfolio, Position, Statement
from indexbook.errors import Notice
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.parameters import LevelParameters
from indexbook.steps.arrays import ONE_DAY, Days, Floats, as_days

P = TypeVar("P", bound=LevelParameters, covariant=True)

LEVEL = "level"  # a base's main version
_LONGEST_CLOSURE = 100 * ONE_DAY


@dataclass(frozen=True)
class Reading:
    """How a guideline is read where it is silent or cannot be followed. A `switch` gives way to `as_printed`."""

    id: str
    text: str
    switch: bool = False
    overlay_switch: bool = False  # gives way to an overlay's own `as_printed` instead


@dataclass(frozen=True, kw_only=True)
class Block(ABC):
    """A level on each published day. Throughout, a `row` is a position in `days`."""

    days: Days
    levels: Floats  # unrounded
    notices: Sequence[Notice] = ()

    def row_of(self, day: np.datetime64) -> int:
        """The row of a day, or of the last one before it; 0 before the start."""
        return max(int(np.searchsorted(self.days, day, side="right")) - 1, 0)

    @abstractmethod
    def steps(self) -> pd.DataFrame:
        """The intermediate columns, with a row per day. The stack puts the results in front of them."""

    def events(self, day: np.datetime64) -> list[str]:
        """What happened on a day, in words: rolls, actions, rebalances."""
        return []


@dataclass(frozen=True, kw_only=True)
class Base(Block, Generic[P]):
    """A calculated base. A methodology subclasses it, and keeps its workings in typed fields for its layout.

    `version` is LEVEL or a key of `versions()`. The defaults treat a level as a thing that cannot be opened.
    """

    inputs: Inputs[P]

    def results(self) -> dict[str, Floats]:
        """The columns that follow `date`, `level` and `published`, in order."""
        return self.versions()

    def versions(self) -> dict[str, Floats]:
        """Those of the results that are levels, such as `gross_return`. An overlay may be `on` any of them."""
        return {}

    def levels_of(self, version: str) -> Floats:
        """The levels of the main version or of another."""
        return self.levels if version == LEVEL else self.versions()[version]

    def currency_of(self, version: str) -> str:
        """The currency that a version is in."""
        return self.inputs.parameters.currency

    def move(self, row: int, version: str = LEVEL) -> dict[str, float]:
        """The change in level from the row before, in points, as named parts that add up."""
        levels = self.levels_of(version)
        return {"Base" if version == LEVEL else version: float(levels[row] - levels[row - 1])}

    def statement(self, row: int, version: str = LEVEL) -> Statement:
        """The holdings at a day's close and for the next open, with the actions and the rebalance to come."""
        level = float(self.levels_of(version)[row])
        held = (Position(version, "level", self.currency_of(version), level, 1.0, 1.0),)
        return Statement(Portfolio(self.days[row], held), Portfolio(self.next_day(self.days[row]), held))

    def composition(self, day: np.datetime64) -> Mapping[str, float] | None:
        """For a basket of securities: each one's weight after the close of a published day."""
        return None

    def settled(self) -> dict[str, object]:
        """Parameters whose default only the data could settle, such as the earliest possible start."""
        return {}

    @abstractmethod
    def reopen(self, day: np.datetime64) -> Inputs[P]:
        """Inputs that start on one of `days` and give the same levels, in every version, from then on.

        It replaces the `opening` table with its own items. The stack adds those of the overlays.
        """

    def own_days(self, first: np.datetime64, last: np.datetime64) -> Days:
        """The index's days, disrupted ones included. Cash accrues on them, and they reach beyond `days`."""
        return self.inputs.calendars.days(INDEX, first, last)

    def next_day(self, day: np.datetime64) -> np.datetime64:
        """The published day after `day` or, beyond the data, the one that is expected."""
        later = self.days[self.days > day]
        if not len(later):
            later = self.own_days(day + ONE_DAY, day + _LONGEST_CLOSURE)
            later = later[~np.isin(later, as_days(self.inputs.table("disruptions")["date"]))]
        following: np.datetime64 = later[0]
        return following
