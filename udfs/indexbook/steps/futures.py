"""Prices and returns of a rolling futures position (Trend Replicator, Appendix 2)."""

import numpy as np

from indexbook.steps.arrays import Days, Flags, Floats, Integers, refuse
from indexbook.steps.series import latest_rows


def contract_price_rows(days: Days, contracts: Days, dates: Days, quoted_contracts: Days, prices: Floats) -> Integers:
    """For each day and each of its contracts, the row with the latest price; -1 if there is none (ALL-2).

    `contracts` has a row per day and a column per leg. The other three are one chain's prices, oldest first.
    """
    rows = np.full(contracts.shape, -1)
    for contract in np.unique(contracts[~np.isnat(contracts)]):
        own = np.flatnonzero(quoted_contracts == contract)
        day, leg = np.nonzero(contracts == contract)
        rows[day, leg] = np.r_[own, -1][latest_rows(days[day], dates[own], prices[own])]
    return rows


def futures_return(weights: Floats, prices: Floats, prior_prices: Floats, fx_conversion: Floats, held: Flags) -> Floats:
    """sum(weight x (price / prior price - 1)) x FX conversion, over the active and the next contract.

    On a day that the index does not hold the chain, a missing price leaves its level unchanged (ALL-2).
    """
    legs = np.where(weights == 0, 0.0, weights * (prices / prior_prices - 1))
    refuse(np.isnan(legs).any(axis=1) & held, "a contract with weight has no price", "prices")
    refuse(np.isnan(fx_conversion) & held, "the FX rate is missing", "fx_conversion")
    return np.nan_to_num(legs.sum(axis=1) * fx_conversion)


def fx_conversion(rates: Floats) -> Floats:
    """FX(t) / FX(t-1), and 1 on the first row."""
    return np.r_[1.0, rates[1:] / rates[:-1]][: len(rates)]
