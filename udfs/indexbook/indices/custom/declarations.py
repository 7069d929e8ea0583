"""A custom index's parameters, tables and readings."""

import datetime as dt
from typing import Literal, Self

import pydantic

from indexbook.blocks.bases.equity import declarations as equity
from indexbook.blocks.bases.equity.weights import Weighting
from indexbook.blocks.bases.supplied import BASKET
from indexbook.blocks.protocol import Reading
from indexbook.indices.readings import LEVEL_READINGS
from indexbook.inputs.parameters import PERCENT, REQUIRED, LevelParameters, ParameterError, parameter
from indexbook.inputs.tables import LEVEL_TABLES


class CustomParameters(LevelParameters):
    """What a custom index has beside its overlays."""

    start_date: dt.date | None = parameter(None, "The base's first day; empty for the first that its data allows")
    calendar: str = parameter("weekdays", "The calculation days: weekdays, or exchange codes joined by +")
    base: Literal["supplied", "divisor", "shares"] = parameter(REQUIRED, "Where the base's level comes from")
    weighting: Weighting = parameter("weights", "What a basket holds: the given weights, or its members by a rule")
    return_type: Literal["price", "net", "gross"] = parameter("net", "Which of a basket's versions is its level")
    rebalance: Literal["none", "weekly", "monthly", "quarterly", "semiannually", "annually"] = parameter(
        "none", "How often a basket's latest set is applied again", section="CUS-1"
    )
    rebalance_day: Literal["first", "last"] = parameter("first", "On which day of each period", section="CUS-1")
    cap: float | None = parameter(None, "The largest weight whenever a set is applied", PERCENT, "CUS-2", gt=0, le=1)
    weight_tolerance: float = equity.weight_tolerance()

    @pydantic.model_validator(mode="after")
    def _defined(self) -> Self:
        if self.weighting == "price" and self.base == "shares":
            why = "price weighting needs a divisor, since a split must change that and not the shares"
            raise ParameterError("weighting", why, "Set base to divisor")
        return self


TABLES = (BASKET, *equity.EQUITY_TABLES, equity.MEMBERS, *LEVEL_TABLES)
_BASKET_READINGS = (
    Reading(
        "CUS-1",
        "A basket opens with the newest set that is not dated after its start. A later set goes in after the close "
        "of its date, or of the next calculation day, at that close's prices. The latest set goes in again after "
        "the first or last calculation day of each period. Weeks begin on Monday, and longer periods count from "
        "January.",
    ),
    Reading(
        "CUS-2",
        "Market-cap weighting holds the given shares, adjusted for the company's own splits, rights and the like "
        "since the set's date. Price weighting keeps one share of each member: a split or a spin-off moves the "
        "divisor, and an acquirer gains no shares. A cap hands what it cuts to the other names in proportion.",
    ),
    equity.WEIGHT_TOTALS,
)
# What each base relies on, beside the readings that all indices share.
BASE_READINGS = {
    "supplied": (),
    "divisor": (*_BASKET_READINGS, equity.DIVISOR, *equity.DIVISOR_ACTIONS),
    "shares": (*_BASKET_READINGS, equity.REINVESTMENT, equity.FROZEN_PRICES),
}
READINGS = (*LEVEL_READINGS, *dict.fromkeys(reading for own in BASE_READINGS.values() for reading in own))
