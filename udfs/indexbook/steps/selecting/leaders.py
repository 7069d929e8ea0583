"""The Factor Selector's open model: the best past returns, one for each factor (EFS-3)."""

import numpy as np

from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.rounding import round_half_away
from indexbook.steps.selecting.groups import members, only, present

RETURN_PLACES = 12
GONE, NO_HISTORY = "Extraordinary event", "Too little history"
SAME_FACTOR, OUTSIDE_TOP, SELECTED = "Beaten in its factor", "Outside the top", "Selected"


def total_return(start_value: Floats, end_value: Floats, shares: Floats) -> Floats:
    """The return on one share bought at the start, which has become `shares` by the end. Missing without a start."""
    return round_half_away(end_value * shares / only(start_value, start_value > 0) - 1, RETURN_PLACES)


def top_weights(ids: Strings, returns: Floats, factors: Strings, count: int) -> tuple[Floats, Floats, Floats]:
    """Each name's rank by return, its place among the factors' best, and equal weights for the first `count`.

    Equal returns go by id. A name without a factor counts as a factor of its own.
    """
    order = sorted(np.flatnonzero(present(returns)).tolist(), key=lambda row: (-returns[row], str(ids[row]).casefold()))
    ranks, places = np.full((2, len(ids)), np.nan)
    ranks[order] = np.arange(1, len(order) + 1)
    labels = np.array([factors[row].casefold() or row for row in order], dtype=object)
    best = [order[rows[0]] for rows in members(labels)]
    places[best] = np.arange(1, len(best) + 1)
    chosen = places <= count
    return ranks, places, chosen / max(int(chosen.sum()), 1)
