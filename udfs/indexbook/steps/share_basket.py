"""The numbers of shares of a basket whose level is their market value (Factor Selector 3.1, Sustainability 5.3.4)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Flags, Floats, Integers
from indexbook.steps.equity_actions import earlier_factors
from indexbook.steps.equity_prices import Converted
from indexbook.steps.rebalance_days import Plan


class Changes(NamedTuple):
    """For each action: the row of its calculation day, its security's column, and shares after per share before."""

    rows: Integers
    columns: Integers
    factors: Floats

    def earlier(self) -> Floats:
        """The product of the same security's earlier factors on the same day. They must be in `Actions.order`."""
        return earlier_factors(*self)


@dataclass(frozen=True)
class Shares:
    """The shares that make each day's level; those of the first day are the opening state."""

    states: Floats  # a column per security
    state_rows: Integers  # for each day, its row of those
    rebalanced: dict[int, Floats]  # the shares after the close, for the days on which they are set anew

    def during(self, row: int) -> Floats:
        """The shares that make a day's level."""
        return self.states[self.state_rows[row]]

    def after(self, row: int) -> Floats:
        """The shares after a day's close."""
        return self.rebalanced.get(row, self.during(row))

    def all_during(self) -> Floats:
        """Days by securities."""
        return self.states[self.state_rows]

    def all_after(self) -> Floats:
        """Days by securities, after each close."""
        return np.array([self.after(row) for row in range(len(self.state_rows))])

    @cached_property
    def _stacked(self) -> Floats:
        return np.array(list(self.rebalanced.values())).reshape(-1, self.states.shape[1])

    def each_after(self, rows: Integers, columns: Integers) -> Floats:
        """The shares after the close, for pairs of row and column."""
        numbers = np.full(len(self.state_rows), -1)
        numbers[list(self.rebalanced)] = np.arange(len(self.rebalanced))
        shares, anew = self.states[self.state_rows[rows], columns], numbers[rows] >= 0
        shares[anew] = self._stacked[numbers[rows[anew]], columns[anew]]
        return shares


class BasketShares(NamedTuple):
    """A basket's shares, and the weights that its rebalances worked from."""

    shares: Shares
    weights: dict[int, Floats]  # on each rebalancing row, before rescaling
    phase_starts: dict[int, Floats]  # the previous closing weights, on each row that brings a new set


def phased_weights(closing: Floats, targets: Floats, progress: Floats | float) -> Floats:
    """w(n) = w(0) + n/D * (w* - w(0)). Written so that the last day gives exactly the targets."""
    return closing * (1 - progress) + targets * progress


def shares_for(weights: Floats, value: float, prices: Floats, row: int) -> Floats:
    """x = w * value / p, with the weights rescaled to 100%."""
    weighted: Flags = weights > 0
    if not weighted.any():
        raise StepError("no security is left to take a weight", "weight_sets", row)
    if (unpriced := weighted & ~(prices > 0)).any():
        raise StepError("the security has a weight but no price", "prices", row, int(unpriced.argmax()))
    return np.divide(weights / weights.sum() * value, prices, np.zeros(len(prices)), where=weighted)


def basket_shares(
    prices: Floats | Converted,
    changes: Changes,
    sets: Floats,
    plan: Plan,
    barred: Callable[[int], Flags],
    start_level: float,
    opening: Floats,
) -> BasketShares:
    """Follow the actions between rebalances, a period at a time. `barred` says who gets no weight on a row."""
    held = np.ones(prices.shape)
    inside = (changes.rows > 0) & (changes.rows < len(prices))
    np.multiply.at(held, (changes.rows[inside], changes.columns[inside]), changes.factors[inside])
    held[0] = opening
    found = BasketShares(Shares(held, np.arange(len(held)), {}), {}, {})
    last, level = len(prices) - 1, start_level
    closing: Floats = np.zeros(len(opening))
    stops = np.unique(np.r_[0, np.flatnonzero(~np.isnan(plan.progress)), last]).tolist()
    for previous, row in zip([0, *stops], stops, strict=False):
        if row:
            period = held[previous + 1 : row + 1]
            period[0] *= found.shares.after(previous)
            np.cumprod(period, axis=0, out=period)
            level = float((held[row] * prices[row]).sum())
        if np.isnan(progress := plan.progress[row]):
            continue
        if row and plan.in_force[row] != plan.in_force[row - 1]:
            closing = found.phase_starts[row] = _weights(found.shares.after(row - 1) * prices[row - 1])
        targets = sets[plan.in_force[row]]
        wanted = phased_weights(closing, targets, progress) if progress else _weights(held[row] * prices[row])
        found.weights[row] = np.where(barred(row), 0.0, wanted)
        invested = level * targets.sum() if progress else level
        found.shares.rebalanced[row] = shares_for(found.weights[row], invested, prices[row], row)
    return found


def _weights(values: Floats) -> Floats:
    return values / (values.sum() or 1.0)
