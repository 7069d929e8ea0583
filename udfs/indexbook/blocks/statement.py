"""What an index holds on a day, as its clients are told.

One formula values every portfolio: sum(shares x price x fx) / divisor. A future or a hedge is therefore
written as the asset, and beside it a cash position in the asset's currency that pays for it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np

Kind = Literal["security", "fund", "future", "level", "cash"]


class Position(NamedTuple):
    """One line of a portfolio. The id of a `level` is its column in the results, and a future's is `ES 2024-03`."""

    id: str
    kind: Kind
    currency: str
    price: float  # in that currency, as the index uses it; 1 for cash
    fx: float  # index currency per unit of the price, so a hundredth of the pound's rate for pence
    shares: float

    @property
    def value(self) -> float:
        """What the position is worth in the index currency."""
        return self.shares * self.price * self.fx


def cash(currency: str, amount: float, fx: float = 1.0) -> Position:
    """A cash position, or a loan if the amount is negative."""
    return Position(f"{currency} cash", "cash", currency, 1.0, fx, amount)


@dataclass(frozen=True)
class Portfolio:
    """The positions that give the level of `day`, once they are valued at that day's closes."""

    day: np.datetime64
    positions: tuple[Position, ...]
    divisor: float = 1.0
    remarks: tuple[str, ...] = ()  # what cannot be known before that day's close, and so is left out

    @property
    def level(self) -> float:
        """The level at the positions' own prices."""
        return sum(position.value for position in self.positions) / self.divisor

    def at(self, prices: Mapping[str, float], fx: Mapping[str, float] | None = None) -> Self:
        """The same shares at other prices, by id, and other FX rates, by currency."""
        rates = fx or {}
        positions = (
            held._replace(price=prices.get(held.id, held.price), fx=rates.get(held.currency, held.fx))
            for held in self.positions
        )
        return replace(self, positions=tuple(positions))


def balanced(day: np.datetime64, positions: Iterable[Position], level: float, currency: str) -> Portfolio:
    """The positions, one line to an id, and the cash in `currency` that makes them worth `level`."""
    held: dict[str, Position] = {}
    for position in positions:
        earlier = held[position.id].shares if position.id in held else 0.0
        held[position.id] = position._replace(shares=float(earlier + position.shares))
    rest = cash(currency, 0.0)
    others = [position for position in held.values() if position.shares and position.id != rest.id]
    return Portfolio(day, (*others, rest._replace(shares=float(level - sum(p.value for p in others)))))


class ComingAction(NamedTuple):
    """An action that has not gone ex yet, and what it will do to the index's shares."""

    row: int  # its label in `inputs.table("actions")`, which has the action's own columns
    effective: np.datetime64  # the calculation day on which it is expected to apply
    shares_before: float
    shares_after: float  # NaN while it depends on a price that is not known yet


class PendingRebalance(NamedTuple):
    """A set of weights that has been decided, and has not gone in yet."""

    decided: np.datetime64
    effective: np.datetime64  # it goes in after this day's close
    weights: Mapping[str, float]
    portfolio: Portfolio  # the shares as fixed or, if they are not, as the latest closes would give them


@dataclass(frozen=True)
class Statement:
    """An index on one published day."""

    close: Portfolio  # what earned the day's level, at the day's closes
    # After any rebalance and the next morning's actions, at theoretical ex prices. The next day's fees and
    # interest are already in its cash, so its own `level` may differ a little from the close's.
    next_open: Portfolio
    actions: tuple[ComingAction, ...] = ()
    pending: PendingRebalance | None = None


class VersionLevel(NamedTuple):
    """One version of an index on one day. `name` is its column in the results."""

    name: str
    level: float
    published: float
    previous: float  # the published level of the day before; NaN on the first day
