"""The optimisation's limits, and the order in which they are relaxed (GKM-10)."""

import math
from typing import NamedTuple

import numpy as np

from indexbook.steps.arrays import Floats


class Limits(NamedTuple):
    """Named as the parameters are. The cap and the floor are index weights; the rest hold within a country."""

    company_cap: float
    weight_floor: float
    target_uplift: float
    uplift_band: float
    economy_limit: float
    economy_max: float
    economy_step: float
    uplift_floor: float
    uplift_min: float
    uplift_max: float
    uplift_steps: int
    turnover_limit: float
    turnover_max: float
    turnover_step: float


class Ladder(NamedTuple):
    """A row for each rung. Rung 0 is the guideline's own limits."""

    economy: Floats
    uplift_floor: Floats
    uplift_cap: Floats
    turnover: Floats


def ladder(limits: Limits) -> Ladder:
    """The limits on every rung: economies are eased first, then the uplifts, then turnover."""
    economy_rungs = _steps(limits.economy_max - limits.economy_limit, limits.economy_step)
    turnover_rungs = _steps(limits.turnover_max - limits.turnover_limit, limits.turnover_step)
    rungs = np.arange(economy_rungs + limits.uplift_steps + turnover_rungs + 1)
    eased = ((rungs - economy_rungs) / limits.uplift_steps).clip(0, 1)
    beyond = np.maximum(rungs - economy_rungs - limits.uplift_steps, 0)
    return Ladder(
        np.minimum(limits.economy_limit + rungs * limits.economy_step, limits.economy_max),
        limits.uplift_floor + eased * (limits.uplift_min - limits.uplift_floor),
        limits.target_uplift + eased * (limits.uplift_max - limits.target_uplift),
        np.minimum(limits.turnover_limit + beyond * limits.turnover_step, limits.turnover_max),
    )


def _steps(distance: float, step: float) -> int:
    return max(math.ceil(round(distance / step, 9)), 0)
