"""The rules round the optimisation that look at current weights (Multifactor 2.3 II).

`momentum` and `investment` are 1 in the country's top tail, -1 in its bottom tail, otherwise 0.
"""

import numpy as np

from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.selecting.groups import below, group_sum, only, present

LAGGING, UNHELD, SELECTED = "Bottom tail", "Fallback", "Selected"


def eligible_weights(investable: Floats, current: Floats, momentum: Floats, investment: Floats, floor: float) -> Floats:
    """At a review, names in a bottom tail leave unless they are held at the floor or above (GKM-7)."""
    lagging = (np.fmin(momentum, investment) < 0) & (below(current, floor) | (current == 0))
    return only(investable, ~(lagging & (current > 0).any()))


def fallback_weights(solved: Floats, countries: Strings, refined: Floats, eligible: Floats, current: Floats) -> Floats:
    """Where nothing was solved, the eligible names' current or else refined weights fill the country (GKM-10)."""
    held = only(current, present(eligible))
    basis = np.where(group_sum(held, countries) > 0, held, eligible)
    total = group_sum(basis, countries)
    return np.where(present(solved), solved, basis * group_sum(refined, countries) / only(total, total > 0))


def momentum_rule(optimised: Floats, current: Floats, momentum: Floats, investment: Floats) -> Floats:
    """A held leader is not sold, and a laggard is not bought (GKM-11). A name that is both is left alone."""
    lean = np.where(current > 0, momentum + investment, 0)
    return np.select([lean > 0, lean < 0], [np.maximum(optimised, current), np.minimum(optimised, current)], optimised)
