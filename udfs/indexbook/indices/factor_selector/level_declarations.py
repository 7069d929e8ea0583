"""The parameters and readings of the Factor Selector's levels."""

import datetime as dt

from indexbook.blocks.bases.equity.declarations import SHARE_READINGS, decimals, weight_tolerance
from indexbook.blocks.protocol import Reading
from indexbook.indices.readings import ACTION_TIMING, CALENDARS, CARRYING, DISRUPTIONS, ROUNDING
from indexbook.inputs.parameters import CURRENCY, LevelParameters, parameter


class SelectorLevelParameters(LevelParameters):
    """Each default is the guideline's."""

    start_date: dt.date = parameter(dt.date(2017, 9, 29), "The first day of the index", section="1.2")
    currency: str = parameter("GBP", "The index currency", CURRENCY, "4")
    calendar: str = parameter("XLON", "The business days: exchange codes joined by +, or weekdays", section="4")
    price_decimals: int = decimals(4, "a quoted price", "3.2")
    fx_decimals: int = decimals(4, "an FX rate", "3.2")
    weight_decimals: int = decimals(2, "a weight in percent", "3.2")
    weight_tolerance: float = weight_tolerance()


READINGS = (
    *(ROUNDING, CARRYING, ACTION_TIMING, CALENDARS, DISRUPTIONS),
    *SHARE_READINGS,
    Reading(
        "EFS-1",
        "The index adjusts every month, as sections 1, 2.1 and 2.2 have it. As printed in the definitions, it "
        "adjusts in January, April, July and October only.",
        switch=True,
    ),
    Reading(
        "EFS-2",
        "After rounding to 0.01%, the weights are scaled back to 100%. As printed they are not, and three times "
        "33.33% costs the index a basis point at each adjustment.",
        switch=True,
    ),
    Reading(
        "EFS-4",
        "Price and FX rate are rounded to four places separately, and their product is not. A warning is given when "
        "this changes a rate by more than 0.1%, which happens with the yen.",
    ),
)
