"""The Sustainability index's parameters, which are its basket's and its overlay's, and its readings."""

from typing import Literal

from indexbook.blocks.bases.equity.declarations import SHARE_READINGS, decimals, weight_tolerance
from indexbook.blocks.overlays.volatility_trigger.terms import FIRST_UNITS, TriggerTerms
from indexbook.blocks.protocol import Reading
from indexbook.inputs.parameters import LevelParameters, Settings, parameter


class BasketTerms(Settings):
    """The rules of a basket that is made from shares."""

    basket_start_level: float = parameter(100.0, "Where a basket made from shares starts", "points", "1.2", gt=0)
    basket_return_type: Literal["price", "net", "gross"] = parameter("net", "Which dividends it reinvests", "", "5.3.7")
    business_calendar: str = parameter("XNYS", "Its business days: exchange codes joined by +", section="5.3.9")
    adjustment_quarter: int = parameter(4, "The quarter that begins with new weights", "", "5.3.9", ge=1, le=4)
    phase_in_days: int = parameter(5, "Common business days over which they go in", "days", "5.3.2", ge=1, le=20)
    selection_lag: int = parameter(5, "Business days from selection to adjustment", "days", "5.3.9", ge=1, le=60)
    price_decimals: int = decimals(6, "a quoted price", "5.3.5")
    weight_tolerance: float = weight_tolerance()


class SustainabilityLevelParameters(BasketTerms, TriggerTerms, LevelParameters):
    """The basket and the overlay share `basket_start_date`."""


OVERLAY_READINGS = (
    Reading(
        "GSS-1",
        "The first weight needs 65 basket levels that end two days before the start. From the basket's start to the "
        "guideline's 1 January 2013, an NYSE holiday, only a count of weekdays gives that many. The calendar is XNYS "
        "unless set to weekdays, and an empty start date means the earliest day with enough history.",
    ),
    FIRST_UNITS,
)
BASKET_READINGS = (
    *SHARE_READINGS,
    Reading(
        "GSS-6",
        "Selection comes five business days ahead of the adjustment day, by 5.3.9 rather than 5.3.2. The phase-in "
        "sets out from the weights at the close before the adjustment day, and the shares are set after the close "
        "of each of its five days and of each reset day. Those days need XNYS open, and the exchange of every name "
        "that is held or about to be added.",
    ),
    Reading("GSS-7", "The basket rounds quoted prices to six places, and takes FX rates as they are."),
)
