"""The volatility trigger's terms. Sections and defaults are those of the Sustainability guideline."""

import datetime as dt
from typing import Self

import pydantic

from indexbook.blocks.protocol import Reading
from indexbook.blocks.setting import Terms
from indexbook.inputs.parameters import PERCENT, PERCENT_A_YEAR, ParameterError, parameter

LONGEST_LAG = 5


class TriggerTerms(Terms):
    """The basket is the overlay's underlying."""

    start_date: dt.date | None = parameter(None, "The first day of the index; empty for the earliest", section="1.2")
    basket_start_date: dt.date | None = parameter(None, "The basket's first day; empty for its data's", section="1.2")
    overnight_rate: str = parameter("LIBORON", "The column of rates that cash earns", section="4")
    excess_return_rate: str = parameter("LIBOR3M", "The column of rates that the index pays", section="4")
    target_volatility: float = parameter(0.075, "The volatility aimed at", PERCENT_A_YEAR, "2.1", gt=0, le=1)
    lower_trigger: float = parameter(0.07, "Weight x volatility below this rebalances", PERCENT_A_YEAR, "2.1", ge=0)
    upper_trigger: float = parameter(0.08, "Weight x volatility above this rebalances", PERCENT_A_YEAR, "2.1", le=1)
    max_exposure: float = parameter(1.0, "The highest weight in the basket", PERCENT, "2.1", ge=0, le=10)
    max_weight_change: float = parameter(1.0, "The most that the weight moves in a day", PERCENT, "2.1", gt=0, le=10)
    weight_lag: int = parameter(2, "How old the figures are that set a weight", "days", "2.1", ge=1, le=LONGEST_LAG)
    volatility_window: int = parameter(60, "How many returns the volatility covers", "days", "2.1", ge=2, le=1000)
    volatility_decay: float = parameter(3.0, "A return's weight falls by this / window a day", "", "2.1", gt=0)
    long_return_days: int = parameter(5, "The span of the second volatility's returns", "days", "2.1", ge=1, le=100)
    annualization: float = parameter(252.0, "Daily returns in a year", "days", "2.1", gt=0)
    rebalancing_fee: float = parameter(0.0004, "Paid on the value of the units traded", PERCENT, "3.1", ge=0, le=0.2)
    daycount_basis: float = parameter(360.0, "Days in a year, for both rates", "days", "3.1", gt=0)
    total_return_start_level: float = parameter(100.0, "Where total return and cash start", "points", "2.1", gt=0)

    @property
    def history_days(self) -> int:
        """How many basket levels must come before the start date."""
        return self.volatility_window + self.long_return_days + self.weight_lag - 1

    @pydantic.model_validator(mode="after")
    def _overlay_is_defined(self) -> Self:
        if self.lower_trigger > self.upper_trigger:
            raise ParameterError("lower_trigger", "it is above upper_trigger", "Correct one of them")
        if self.volatility_decay >= self.volatility_window:
            why = "it is not below volatility_window, so the returns would have no weight"
            raise ParameterError("volatility_decay", why, "Lower it, or lengthen the window")
        return self


FIRST_UNITS = Reading(
    "GSS-2",
    "Total return begins at 100. A rebalance on the second day would need levels from before the start to size "
    "its units, and takes the start date's.",
)
