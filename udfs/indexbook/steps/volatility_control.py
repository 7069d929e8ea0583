"""What both volatility-controlled indices use: the weight that meets a target, lags, and accruing cash."""

import numpy as np

from indexbook.steps.arrays import Days, Floats, refuse
from indexbook.steps.series import chain, day_count, lagged


def lagged_or_first(values: Floats, lag: int) -> Floats:
    """The value `lag` rows earlier, with the first row standing in for any before it (FRC-6)."""
    return values[np.maximum(np.arange(len(values)) - lag, 0)]


def highest_volatility(volatilities: Floats) -> Floats:
    """The highest of each row; missing until every column has a value."""
    highest: Floats = volatilities.max(axis=1)
    return highest


def control_weight(volatility: Floats, target: float, maximum: float, band: float = 0.0, lag: int = 0) -> Floats:
    """min(maximum, target / volatility), or the previous weight while the uncapped ratio is within `band` of it.

    Rows before the first volatility have no weight.

    >>> control_weight(np.array([0.2, 0.19, 0.0]), 0.1, 1.5, band=0.05).tolist()
    [0.5, 0.5, 1.5]
    """
    known = ~np.isnan(volatility)
    refuse(~known & np.maximum.accumulate(known), "the volatility is missing", "volatility")
    with np.errstate(divide="ignore"):
        ratios = target / np.abs(lagged(volatility, lag))
    weights = np.minimum(maximum, ratios)
    rows = np.flatnonzero(~np.isnan(ratios))
    for row in rows[1:] if band else ():
        if abs(ratios[row] - weights[row - 1]) < band:
            weights[row] = weights[row - 1]
    return weights


def cash_level(
    days: Days, rates: Floats, basis: float, spread: float, start_level: float, allow_missing: bool = False
) -> Floats:
    """previous x (1 + (rate + spread) x days since the previous row / basis). The first row's rate is not used."""
    refuse(np.r_[False, np.isnan(rates[1:])] & (not allow_missing), "the rate is missing", "rates")
    return chain(np.nan_to_num((rates + spread) * day_count(days) / basis), start_level)
