"""The Trend Replicator's ETF, basket and index formulas (sections 3 and 4)."""

import numpy as np

from indexbook.steps.arrays import Days, Flags, Floats, refuse
from indexbook.steps.series import chain, lagged, simple_return, take


def is_held(days: Days, published_days: Days, weights: Floats) -> Flags:
    """Whether a component's move on each day falls into a published return on which it has weight."""
    earning = np.searchsorted(published_days, days)
    return (earning > 0) & (np.r_[weights, 0][earning] != 0)


def etf_rate(rate_days: Days, sofr: Floats, libor: Floats, switch_date: np.datetime64, libor_spread: float) -> Floats:
    """SOFR from the switch date on, and LIBOR less its spread before (TAR-5)."""
    return np.where(rate_days >= switch_date, sofr, libor - libor_spread)


def etf_return(
    closes: Floats,
    dividends: Floats,
    share_ratios: Floats,
    rates: Floats,
    day_counts: Floats,
    basis: float,
    held: Flags,
) -> Floats:
    """(close + dividend) x share ratio / previous close - 1 - rate x days / basis; 0 on the first row."""
    returns = (closes + dividends) * share_ratios / lagged(closes) - 1 - rates * day_counts / basis
    returns[:1] = 0
    refuse(np.isnan(returns) & held, "a close or the rate is missing", "closes")
    return np.nan_to_num(returns)


def full_day_level(levels: Floats, half_days: Flags) -> Floats:
    """On a half day, the previous level (TAR-7 as printed)."""
    return take(levels, np.maximum.accumulate(np.where(half_days, 0, np.arange(len(levels)))))


def has_every_weight(weights: Floats) -> Flags:
    """Whether each day is published (TAR-4). The start date needs no weights."""
    complete: Flags = np.r_[True, ~np.isnan(weights[1:]).any(axis=1)]
    return complete


def target_weights(weights: Floats, opening_weights: Floats | None) -> Floats:
    """The start date earns no return, so its row holds the weights carried into the index: none, unless given."""
    result = weights.copy()
    result[:1] = 0 if opening_weights is None else opening_weights
    refuse(np.isnan(result), "the weight is missing", "weights")
    return result


def contributions(weights: Floats, returns: Floats) -> Floats:
    """weight x return for each component; 0 on the first row."""
    parts = np.where(weights == 0, 0.0, weights * returns)
    parts[:1] = 0
    refuse(np.isnan(parts), "a component with weight has no level yet", "returns")
    return parts


def transaction_cost(weights: Floats, cost: float) -> Floats:
    """cost x sum(|weight(t) - weight(t-1)|); 0 on the first row."""
    return cost * np.abs(np.diff(weights, axis=0, prepend=weights[:1])).sum(axis=1)


def replication_cost(weights: Floats, costs: Floats, day_counts: Floats, basis: float) -> Floats:
    """sum(cost x |weight|) x days / basis."""
    return np.abs(weights) @ costs * day_counts / basis


def accrued(rate: Floats | float, day_counts: Floats, basis: float) -> Floats:
    """A yearly rate's share for the days: rate x days / basis."""
    return rate * day_counts / basis


def adjusted_return(base_returns: Floats, adjustments: Floats, transaction: Floats, replication: Floats) -> Floats:
    """The base index's return less the three deductions."""
    return base_returns - adjustments - transaction - replication


def floored_level(returns: Floats, start_level: float) -> Floats:
    """max(0, previous level x (1 + return)). Zero is final."""
    return chain(np.maximum(returns, -1.0), start_level)


def hedged_level(levels: Floats, fx_rates: Floats, start_level: float) -> Floats:
    """previous x (1 + index return x FX(t) / FX(t-1)), with FX the inverse of the table's rate (TAR-6)."""
    return floored_level(simple_return(levels) * lagged(fx_rates) / fx_rates, start_level)
