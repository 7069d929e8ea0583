"""The Sustainability index's volatility control (sections 2.1 and 3.1)."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indexbook.errors import StepError
from indexbook.steps.arrays import Flags, Floats
from indexbook.steps.series import lagged, simple_return


class Holdings(NamedTuple):
    """What the total return level is made of, after each close."""

    basket_units: Floats
    fee: Floats
    total_return: Floats
    cash_units: Floats


def period_return(levels: Floats, horizon: int) -> Floats:
    """level(t) / level(t - horizon) - 1; missing until there is such a level."""
    returns: Floats = levels / lagged(levels, horizon) - 1
    return returns


def decayed_volatility(returns: Floats, window: int, horizon: int, annualization: float, decay: float) -> Floats:
    """sqrt(annualization / horizon x the weighted mean of the last `window` squared returns).

    The j-th latest return has the weight (1 - decay / window)^j.
    """
    if decay >= window:
        raise StepError("it must be below the window", "decay")
    volatility = np.full(len(returns), np.nan)
    if len(returns) >= window:
        weights = (1 - decay / window) ** np.arange(window, 0, -1)
        mean = (sliding_window_view(returns**2, window) * weights).sum(axis=1) / weights.sum()
        volatility[window - 1 :] = np.sqrt(annualization / horizon * mean)
    return volatility


def actual_weight(
    ideal: Floats, volatility: Floats, lower: float, upper: float, max_change: float, opening: float | None
) -> tuple[Flags, Floats]:
    """The volatility rebalancing days, and the weight. `ideal` and `volatility` are already lagged.

    The weight moves to the ideal, by `max_change` at most, when weight x volatility is outside `lower` to `upper`.
    """
    rebalances, weights = np.zeros(len(ideal), dtype=bool), np.empty(len(ideal))
    weight = weights[0] = ideal[0] if opening is None else opening
    for row in range(1, len(ideal)):
        gap = ideal[row] - weight
        if gap != 0 and not lower <= weight * volatility[row] <= upper:
            rebalances[row] = True
            # Adding the gap back could miss the ideal by a rounding error, and so trigger another rebalance.
            weight = ideal[row] if abs(gap) <= max_change else weight + np.sign(gap) * max_change
        weights[row] = weight
    return rebalances, weights


def holdings(
    weights: Floats,
    rebalances: Flags,
    basket: Floats,
    cash: Floats,
    fee: float,
    lag: int,
    start_level: float,
    opening_units: float | None,
    earlier_units: Floats | None,
) -> Holdings:
    """Units, fee and total return level, which depend on each other from day to day.

    New units are weight x total return / basket, both of `lag` rows earlier. Where that is before the first row,
    the ratio comes from `earlier_units` or else from the first row (GSS-2).
    """
    units, fees, levels, cash_units = (np.zeros(len(weights)) for _ in range(4))
    levels[0] = start_level
    units[0] = weights[0] * start_level / basket[0] if opening_units is None else opening_units
    cash_units[0] = (start_level - units[0] * basket[0]) / cash[0]
    for row in range(1, len(weights)):
        units[row], cash_units[row] = units[row - 1], cash_units[row - 1]
        levels[row] = units[row] * basket[row] + cash_units[row] * cash[row]
        if rebalances[row]:
            source = max(row - lag, 0)
            full = levels[source] / basket[source]
            if row < lag and earlier_units is not None and earlier_units[row] > 0:
                full = earlier_units[row]
            units[row] = weights[row] * full
            fees[row] = basket[row] * fee * abs(units[row] - units[row - 1])
            levels[row] -= fees[row]
            cash_units[row] = (levels[row] - units[row] * basket[row]) / cash[row]
    return Holdings(units, fees, levels, cash_units)


def excess_return(total_return: Floats, rates: Floats, day_counts: Floats, basis: float) -> Floats:
    """total return(t) / total return(t-1) - 1 - rate x days / basis; 0 on the first row."""
    return np.r_[0.0, (simple_return(total_return) - rates * day_counts / basis)[1:]]
