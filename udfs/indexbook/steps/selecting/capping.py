"""Weights held within bounds."""

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Floats, Strings, refuse
from indexbook.steps.selecting.groups import below, group_sum, numbered, present


def country_weights(market_cap: Floats, gdp: Floats, gdp_share: float, floor: float, cap: float) -> Floats:
    """Each country's blend of GDP and market weight, plus one common amount, within its bounds (GKM-2).

    The bounds are `floor` and `cap` times the market weight. A country without market cap is left out.

    >>> country_weights(np.array([90.0, 10.0]), np.array([10.0, 90.0]), 0.5, 0.5, 2).round(12).tolist()
    [0.8, 0.2]
    """
    listed = market_cap > 0
    refuse(listed & ~(gdp > 0), "a country with market cap needs a GDP above 0", "gdp")
    if not listed.any():
        raise StepError("no country has any", "market_cap")
    market = market_cap[listed] / market_cap[listed].sum()
    blend = (1 - gdp_share) * market + gdp_share * gdp[listed] / gdp[listed].sum()
    lowest, highest = floor * market, cap * market
    # The total is linear between the amounts at which some country meets a bound.
    amounts = np.sort(np.r_[lowest - blend, highest - blend])
    totals = np.array([np.clip(blend + amount, lowest, highest).sum() for amount in amounts])
    weights = np.zeros(len(market_cap))
    weights[listed] = np.clip(blend + np.interp(1, totals, amounts), lowest, highest)
    return weights


def cut_weights(weights: Floats, cap: float, groups: Strings) -> Floats:
    """Scale each group that is over the cap down to it. Nothing is handed to the others."""
    return weights * cap / np.maximum(group_sum(weights, groups), cap)


def cap_weights(weights: Floats, cap: float, groups: Strings | None = None) -> Floats:
    """Rescale to 100% in proportion, holding each name, or each group's total, at the cap or under.

    >>> cap_weights(np.array([6.0, 3.0, 1.0]), 0.4).round(12).tolist()
    [0.4, 0.4, 0.2]
    """
    numbers = np.arange(len(weights)) if groups is None else numbered(groups)
    totals = np.bincount(numbers, np.where(present(weights), weights, 0))
    sizes = np.sort(totals[totals > 0])
    if below(len(sizes) * cap, 1):
        what = "names" if groups is None else "groups"
        raise StepError(f"{len(sizes)} {what} with a weight cannot reach 100% at {100 * cap:g}% each", "cap")
    # With the k largest at the cap, the others need this factor. The right k is the one that needs the most.
    factor = ((1 - cap * np.arange(len(sizes))) / np.cumsum(sizes)[::-1]).max()
    own = totals[numbers]
    return np.minimum(own * factor, cap) * (weights / np.where(own > 0, own, 1))
