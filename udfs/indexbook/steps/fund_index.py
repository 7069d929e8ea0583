"""The Fund Risk Control series' performance and costs (3.1.1 to 3.1.5).

Weights are missing before the first one, and so is each result. On the first weight's row each result is zero.
"""

import numpy as np

from indexbook.steps.arrays import Floats
from indexbook.steps.series import lagged, simple_return

EXCESS_RETURN, TOTAL_RETURN, EXCESS_RETURN_BASKET = "excess return", "total return", "excess return basket"
INDEX_TYPES = (EXCESS_RETURN, TOTAL_RETURN, EXCESS_RETURN_BASKET)


def _after_the_start(values: Floats, weights: Floats) -> Floats:
    return np.where(np.isnan(lagged(weights)), weights * 0, values)


def applied_weight(weights: Floats, lag: int) -> Floats:
    """The weight `lag` rows earlier, and the first weight for any day before it (FRC-6)."""
    first = np.argmax(~np.isnan(weights))
    return np.where(np.isnan(weights), np.nan, weights[np.maximum(np.arange(len(weights)) - lag, first)])


def interest_return(weights: Floats, applied: Floats, cash: Floats, funding: Floats, index_type: str) -> Floats:
    """What the index earns or pays beside the basket. Today's weight chooses cash or funding (FRC-5)."""
    earned = {
        EXCESS_RETURN: applied * 0,
        TOTAL_RETURN: (1 - applied) * np.where(weights > 1, simple_return(funding), simple_return(cash)),
        EXCESS_RETURN_BASKET: -applied * simple_return(cash),
    }
    return _after_the_start(earned[index_type], weights)


def index_performance(applied: Floats, basket: Floats, interest: Floats) -> Floats:
    """applied weight x the basket's return + interest."""
    return _after_the_start(applied * simple_return(basket) + interest, applied)


def rebalance_cost(weights: Floats, drifted: Floats, increase_fees: Floats, decrease_fees: Floats) -> Floats:
    """|change in the index weight| x sum(|drifted fund weight| x the fee for that direction)."""
    change = weights - lagged(weights)
    fees = np.where(change[:, None] > 0, increase_fees, decrease_fees)
    return _after_the_start(np.abs(change) * (np.abs(drifted) * fees).sum(axis=1), weights)


def holding_cost(weights: Floats, effective: Floats, day_counts: Floats, fees: Floats, bases: Floats) -> Floats:
    """previous index weight x sum(|previous effective weight| x fee x days / basis)."""
    daily = weights * (np.abs(effective) * fees / bases).sum(axis=1)
    return _after_the_start(lagged(daily) * day_counts, weights)


def index_return(
    performance: Floats, rebalancing: Floats, holding: Floats, day_counts: Floats, factor: float, basis: float
) -> Floats:
    """performance - both costs - adjustment factor x days / basis."""
    return _after_the_start(performance - rebalancing - holding - factor * day_counts / basis, performance)
