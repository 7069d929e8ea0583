"""Dated sets of weights as a block with a row per set and a column per security (SHR-4, EFS-2)."""

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Floats, Integers
from indexbook.steps.rounding import round_half_away

PERCENT_PLACES = 2  # a weight as a fraction has this many more places than its percentage


def weight_sets(sets: Integers, columns: Integers, weights: Floats, shape: tuple[int, int], tolerance: float) -> Floats:
    """Each set rescaled to 100%. One that is further off than `tolerance` is refused, at its first row."""
    block = np.zeros(shape)
    np.add.at(block, (sets, columns), weights)
    totals = block.sum(axis=1)
    if (wrong := np.abs(totals - 1).round(12) > tolerance).any():
        why = f"the weights of this date add up to {100 * totals[wrong][0]:.6g}%, not 100%"
        raise StepError(why, "weights", int(np.argmax(sets == wrong.argmax())))
    return block / totals[:, None]


def rounded_weights(weights: Floats, percent_places: int, rescale: bool) -> Floats:
    """Round each row's percentages and, unless the printed rule is wanted, bring them back to 100%.

    >>> rounded_weights(np.array([[1, 1, 1]]) / 3, 2, rescale=False).tolist()
    [[0.3333, 0.3333, 0.3333]]
    """
    # Rescaling by a total of 0.9999999999999999 must not tip a weight that lies exactly on a half.
    rounded = round_half_away(round_half_away(weights, 12), percent_places + PERCENT_PLACES)
    totals = rounded.sum(axis=1, keepdims=True)
    return rounded / np.where(rescale & (totals > 0), totals, 1.0)
