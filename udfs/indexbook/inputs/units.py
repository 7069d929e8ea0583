"""Warnings for rates and weights that look as if they were given in the wrong unit."""

import numpy as np

from indexbook.errors import Notice
from indexbook.inputs.bundle import Inputs, P

# No major money-market rate has reached 25%, and few stay under 0.25% for good.
PLAUSIBLE_RATE = 0.25
PLAUSIBLE_WEIGHT = 5.0


def unit_notices(inputs: Inputs[P]) -> list[Notice]:
    """Each names the first value that shows the fault, so that later rows do not change its words."""
    notices = []
    if inputs.has("rates"):
        rates, unit = inputs.wide("rates"), getattr(inputs.parameters, "rate_unit", "percent")
        for name, values in zip(rates.ids, rates.values.T, strict=True):
            large = np.flatnonzero(np.abs(values) > PLAUSIBLE_RATE)
            if unit == "decimal" and len(large):
                why = f"{values[large[0]]:g} on {rates.dates[large[0]]} looks like percent"
                notices.append(Notice(f"rates, column {name}: {why}. If so, set rate_unit to percent."))
            elif unit == "percent" and 0 < np.nanmax(np.abs(values), initial=0) < PLAUSIBLE_RATE:
                why = f"no rate is above {PLAUSIBLE_RATE:g}%, so these may be decimals"
                notices.append(Notice(f"rates, column {name}: {why}. If so, set rate_unit to decimal."))
    if inputs.has("weights") and inputs.schema["weights"].series:
        weights = inputs.wide("weights")
        is_large = np.abs(weights.values) > PLAUSIBLE_WEIGHT
        on_day = is_large.sum(axis=1) > 0
        for row in np.flatnonzero(on_day & ~np.r_[False, on_day[:-1]]):  # where each stretch begins
            column = int(is_large[row].argmax())
            weight = weights.values[row, column]
            why = f"{weights.ids[column]} has {weight:g} on {weights.dates[row]}, which is a weight of {weight:.0%}"
            notices.append(Notice(f"weights: {why}. If {weight:g}% was meant, add the % sign, on later days too."))
    return notices
