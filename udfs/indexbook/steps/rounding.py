"""Rounding and comparison on decimal values (ALL-1, ALL-4)."""

import numpy as np
from numpy.typing import ArrayLike

from indexbook.steps.arrays import Floats

# 1.005 is stored a hair below 1.005. Two units in the last place lift it back onto the half.
_NUDGE = 1 + 2 * np.finfo(float).eps
_NO_FRACTION_LEFT = 2.0**49


def round_half_away(values: ArrayLike, places: int = 2) -> Floats:
    """Round as Excel's ROUND does: halves go away from zero.

    >>> round_half_away([1000.125, 1.005, -2.5e-2]).tolist()
    [1000.13, 1.01, -0.03]
    """
    numbers = np.asarray(values, dtype=float)
    scale = 10.0**places
    scaled = np.abs(numbers) * scale
    rounded = np.copysign(np.floor(scaled * _NUDGE + 0.5), numbers) / scale
    return np.where(scaled < _NO_FRACTION_LEFT, rounded, numbers)


def round_positive(values: Floats, places: int, out: Floats | None = None) -> Floats:
    """The same for numbers that are not negative, such as prices, in far fewer passes over them."""
    scale = 10.0**places
    out = np.multiply(values, scale * _NUDGE, out=out)
    out += 0.5
    np.floor(out, out=out)
    out /= scale
    return out
