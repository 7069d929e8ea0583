"""The Sustainability index's weights (5.3.1 steps 2 and 4 to 10). Rows run down the ranking.

A segment is one sector within one region.
"""

from bisect import bisect_left

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Flags, Floats, Strings
from indexbook.steps.selecting.groups import above, below, group_sum, members, only, present

_LARGEST_MULTIPLIER = 1e9


def liquidity_cap(adv: Floats, participation: float, days: float, fund_size: float) -> Floats:
    """The weight that a fund can trade in so many days, taking its share of each day's value."""
    return adv * participation * days / fund_size


def allocation_pass(
    ratios: Floats, liquidity: Floats, segments: Strings, allocations: Floats, multiplier: float, cap: float
) -> tuple[Floats, Flags]:
    """Each name's constrained weight, and whether its segment has any allocation left when its turn comes."""
    weights = np.minimum(np.minimum(ratios / multiplier, liquidity), cap)
    used = np.zeros(len(weights))
    for rows in members(segments):
        used[rows[1:]] = np.cumsum(weights[rows[:-1]])
    return weights, below(used, allocations) & (weights > 0)


def find_multiplier(
    ratios: Floats, liquidity: Floats, segments: Strings, allocations: Floats, target: int, cap: float, step: float
) -> float:
    """The multiplier on the grid from 1 that GSS-3 asks for. The count never falls as the multiplier rises."""

    def count(steps: int) -> int:
        return int(allocation_pass(ratios, liquidity, segments, allocations, 1 + steps * step, cap)[1].sum())

    highest, lowest = round(_LARGEST_MULTIPLIER / step), int(np.floor(round(-1 / step, 9))) + 1
    if count(highest) < target:
        raise StepError(f"only {count(highest)} names can get a weight, and the target is {target}", "target")
    if count(0) <= target:
        steps = bisect_left(range(highest), target, key=count)
    else:
        steps = lowest + bisect_left(range(lowest, 0), target + 1, key=count)
        steps -= steps > lowest and count(steps - 1) == target
    return round(1 + steps * step, 12)


def constrained_weights(weights: Floats, fits: Flags, target: int) -> Floats:
    """The weights of the first `target` names that fit."""
    return only(weights, fits & (np.cumsum(fits) <= target))


def scale_to_benchmark(
    weights: Floats, groups: Strings, allocations: Floats, liquidity: Floats, cap: float, headroom: float
) -> Floats:
    """Steps 5 and 6: fill each group's allocation in proportion, then cut each name to its limits."""
    totals = group_sum(weights, groups)
    return np.minimum(weights * allocations / only(totals, totals > 0), np.minimum(cap, headroom * liquidity))


def fill_regions(
    weights: Floats, regions: Strings, allocations: Floats, liquidity: Floats, cap: float, headroom: float
) -> tuple[Floats, Floats]:
    """Step 7: the weights that are under their limits, and all weights once those make up the region (GSS-4)."""
    limits = np.minimum(cap, headroom * liquidity)
    uncapped = only(weights, below(weights, limits))
    free, shortfall = group_sum(uncapped, regions), allocations - group_sum(weights, regions)
    scaled = np.minimum(uncapped * (free + shortfall) / only(free, free > 0), limits)
    return uncapped, np.where(present(uncapped), scaled, weights)


def listed_ids(
    ids: Strings,
    weights: Floats,
    currencies: Strings,
    adr_ids: Strings,
    adr_liquidity: Floats,
    developed: str,
    headroom: float,
) -> Strings:
    """Step 10: an emerging market name gives way to its depositary receipt, if that is liquid enough."""
    known = developed.upper().replace(",", " ").replace(";", " ").split()
    emerging = np.array([code.upper().replace("GBX", "GBP") not in known for code in currencies], dtype=bool)
    return np.where(emerging & (adr_ids != "") & above(headroom * adr_liquidity, weights), adr_ids, ids)
