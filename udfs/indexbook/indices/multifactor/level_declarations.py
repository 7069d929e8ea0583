"""The parameters and readings of the Multifactor index's levels."""

import datetime as dt

from indexbook.blocks.bases.equity.declarations import (
    DIVISOR,
    DIVISOR_ACTIONS,
    WEIGHT_TOTALS,
    decimals,
    weight_tolerance,
)
from indexbook.blocks.protocol import Reading
from indexbook.indices.readings import ACTION_TIMING, CALENDARS, CARRYING, DISRUPTIONS, ROUNDING
from indexbook.inputs.parameters import LevelParameters, parameter


class MultifactorLevelParameters(LevelParameters):
    """Each default is the guideline's."""

    start_date: dt.date = parameter(dt.date(2017, 7, 31), "The first day of the index", section="1.3")
    start_level: float = parameter(1000.0, "The level on the start date", "points", "1.3", gt=0)
    calendar: str = parameter("weekdays", "The calculation days: weekdays, or exchange codes joined by +", section="6")
    business_calendar: str = parameter("XNYS+XLON+XTKS+XETR", "The days on which a rebalance can fall", section="6")
    selection_lag: int = parameter(20, "Weekdays from the selection day to the rebalance", "days", "6", ge=1, le=60)
    start_divisor: float = parameter(1_000_000.0, "The divisor on the start date", "", "GKM-12", ge=1)
    price_decimals: int = decimals(6, "a quoted price", "4.2")
    fx_decimals: int = decimals(6, "an FX rate", "4.2")
    divisor_decimals: int = decimals(6, "a divisor", "4.2")
    weight_tolerance: float = weight_tolerance()


READINGS = (
    *(ROUNDING, CARRYING, ACTION_TIMING, CALENDARS, DISRUPTIONS),
    WEIGHT_TOTALS,
    DIVISOR,
    Reading(
        "GKM-13",
        "The undefined Fixing Day is taken to be the date of the set of weights, or the next calculation day. The "
        "shares fixed at its close follow every action until the rebalance day, when they go in and the divisor "
        "keeps the level. The newest set not dated after the start is fixed at the start's close.",
    ),
    *DIVISOR_ACTIONS,
)
