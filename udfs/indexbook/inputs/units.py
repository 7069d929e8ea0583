"""Warnings for rates and weights that look as if they were given in the wrong unit."""

from typing import Any

import numpy as np

from indexbook.errors import Notice
from indexbook.inputs.bundle import Inputs

# No major money-market rate has reached 25%, and few stay under 0.25% for good.
PLAUSIBLE_RATE = 0.25
PLAUSIBLE_WEIGHT = 5.0


def unit_notices(inputs: Inputs[Any]) -> list[Notice]:
    notices = []
    if inputs.has("rates"):
        rates = inputs.wide("rates")
        for name in rates.ids:
            largest = np.nanmax(np.abs(rates.column(name)), initial=0)
            place = inputs.place("rates", column=name)
            if inputs.parameters.rate_unit == "decimal" and largest > PLAUSIBLE_RATE:
                notices.append(Notice(f"{place}: {largest:g} looks like percent. If so, set rate_unit to percent."))
            elif inputs.parameters.rate_unit == "percent" and 0 < largest < PLAUSIBLE_RATE:
                why = f"no rate is above {largest:g}%, so these may be decimals"
                notices.append(Notice(f"{place}: {why}. If so, set rate_unit to decimal."))
    if inputs.has("weights") and inputs.schema["weights"].series:
        largest = np.nanmax(np.abs(inputs.wide("weights").values), initial=0)
        if largest > PLAUSIBLE_WEIGHT:
            why = f"{largest:g} is a weight of {largest:.0%}"
            notices.append(Notice(f"{inputs.place('weights')}: {why}. If {largest:g}% was meant, add the % sign."))
    return notices
