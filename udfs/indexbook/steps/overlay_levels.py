"""The overlays that are one formula. U is the underlying over its previous level, and d the days between."""

import numpy as np

from indexbook.steps.arrays import Floats
from indexbook.steps.series import simple_return
from indexbook.steps.trend import floored_level


def decrement_level(underlying: Floats, percent_fees: Floats, point_fees: Floats, start_level: float) -> Floats:
    """max(0, previous x (U - percent fee) - point fee), where each fee is the yearly one x d / basis.

    >>> decrement_level(np.array([50, 55, 11.0]), np.zeros(3), np.array([0, 5, 30.0]), 100).round(9).tolist()
    [100.0, 105.0, 0.0]
    """
    levels = np.full(len(underlying), float(start_level))
    growth = 1 + simple_return(underlying) - percent_fees
    for row in range(1, len(levels)):
        levels[row] = max(0.0, levels[row - 1] * growth[row] - point_fees[row])
    return levels


def excess_return_level(underlying: Floats, interest: Floats, start_level: float) -> Floats:
    """max(0, previous x (U - interest)), where the interest is rate x d / basis."""
    return floored_level(simple_return(underlying) - interest, start_level)
