"""The volatility control's terms and tables. Sections are those of the Fund Risk Control guideline."""

import datetime as dt
from typing import TYPE_CHECKING, Literal, Self

import pydantic

from indexbook.blocks.setting import Terms
from indexbook.inputs.parameters import PERCENT, PERCENT_A_YEAR, REQUIRED, ParameterError, parameter, switched_readings
from indexbook.inputs.schema import Field, Table
from indexbook.steps.fund_index import EXCESS_RETURN, INDEX_TYPES, TOTAL_RETURN
from indexbook.steps.fund_schedule import ADJUSTMENTS, ANCHOR_DAYS, FREQUENCIES
from indexbook.steps.fund_volatility import EXPONENTIAL, RETURN_METHODS, VOLATILITY_METHODS

TYPE_NAME = "volatility_control"
OVERLAY_SWITCHES = ("FRC-1", "FRC-2")
ACCRUAL_CALENDARS = ("weekdays", "index")
LONGEST_OFFSET = 10

if TYPE_CHECKING:  # a type checker cannot read choices from a constant
    IndexType = str
    VolatilityMethod = str
    ReturnMethod = str
    Frequency = str
    AnchorDay = str
    Adjustment = str
    AccrualCalendar = str
else:
    IndexType = Literal[INDEX_TYPES]
    VolatilityMethod = Literal[VOLATILITY_METHODS]
    ReturnMethod = Literal[RETURN_METHODS]
    Frequency = Literal[FREQUENCIES]
    AnchorDay = Literal[ANCHOR_DAYS]
    Adjustment = Literal[ADJUSTMENTS]
    AccrualCalendar = Literal[ACCRUAL_CALENDARS]


class ControlTerms(Terms):
    """As an overlay, the basket is the underlying."""

    as_printed: str = parameter("", "Readings to set aside in favour of the printed rule, separated by spaces")
    start_date: dt.date | None = parameter(None, "The first day of the index; empty for the earliest", section="1.3")
    basket_start_date: dt.date | None = parameter(None, "The basket's first day; empty for its data's", section="3.1.9")
    index_type: IndexType = parameter(REQUIRED, "How cash and funding enter the index", section="3.1.1")
    fx_format: Literal["spot", "hedged"] = parameter("spot", "Hedged is for total return only", section="3.1.11")
    target_volatility: float = parameter(REQUIRED, "The volatility aimed at", PERCENT_A_YEAR, "3.1.13", gt=0, le=1)
    max_exposure: float = parameter(REQUIRED, "The highest weight in the basket", PERCENT, "3.1.13", ge=0, le=10)
    band: float = parameter(0.0, "The weight ignores changes smaller than this", PERCENT, "3.1.13", ge=0, le=1)
    volatility_method: VolatilityMethod = parameter(REQUIRED, "How a window's volatility is measured", section="3.1.14")
    return_method: ReturnMethod = parameter(REQUIRED, "Which returns the volatility is of", section="3.1.15")
    annualization: float = parameter(252.0, "Daily returns in a year", "days", "3.1.14", gt=0)
    exposure_lag: int = parameter(1, "How old the weight is that earns a day's return", "days", "3.1.1", ge=0, le=250)
    volatility_lag: int = parameter(0, "How old the volatility is that sets a weight", "days", "3.1.13", ge=0, le=250)
    return_lag: int = parameter(0, "How old a window's latest return is", "days", "3.1.14", ge=0, le=250)
    adjustment_factor: float = parameter(0.0, "Deducted from the return", PERCENT_A_YEAR, "3.1", ge=-0.2, le=0.2)
    daycount_basis: float = parameter(360.0, "Days in a year, for the adjustment factor", "days", "3.1", gt=0)
    cash_rate: str = parameter("", "The column of rates that cash earns", section="3.1.7")
    cash_offset: int = parameter(1, "How many cash days old the rate is", "days", "3.1.7", ge=0, le=LONGEST_OFFSET)
    cash_spread: float = parameter(0.0, "Added to the cash rate", PERCENT_A_YEAR, "3.1.7", ge=-0.1, le=0.1)
    cash_basis: float = parameter(360.0, "Days in a year, for the cash rate", "days", "3.1.7", gt=0)
    cash_calendar: AccrualCalendar = parameter("weekdays", "The days on which cash accrues", section="3.1.7")
    fx_hedging_cost: float = parameter(0.0, "Taken off the forward premium", PERCENT, "3.1.11", ge=0, le=0.2)
    reset: Frequency = parameter("daily", "How often the funds' FX and funding are reset", section="7.1")
    rebalance: Frequency = parameter("daily", "How often the basket returns to its weights", section="7.1")
    rebalance_day: AnchorDay = parameter("first", "A period's first or last day, or a day of the month", section="7.1")
    rebalance_adjust: Adjustment = parameter("forward", "Where a closed day of the month moves", section="7.1")
    rebalance_lag: int = parameter(0, "How long before that day the basket rebalances", "days", "7.1", ge=0, le=40)
    component_start_level: float = parameter(100.0, "Where funds, cash and funding start", "points", "3.1.11", gt=0)

    def printed(self, reading: str) -> bool:
        """Whether a reading's switch is set."""
        return reading in switched_readings(self.as_printed)

    @property
    def has_cash(self) -> bool:
        """Whether the cash level enters the index."""
        return self.index_type != EXCESS_RETURN

    @property
    def borrows(self) -> bool:
        """Whether the weight may pass 100%, with the excess borrowed at the funding rate."""
        return self.index_type == TOTAL_RETURN and self.max_exposure > 1

    @property
    def is_hedged(self) -> bool:
        """Whether each fund's currency is hedged."""
        return self.fx_format == "hedged"

    @property
    def is_funded(self) -> bool:
        """Whether each fund pays its currency's funding rate."""
        return self.is_hedged or self.index_type == EXCESS_RETURN

    @property
    def is_exponential(self) -> bool:
        """Whether a window is a decay factor, and not a number of returns."""
        return self.volatility_method == EXPONENTIAL

    @pydantic.model_validator(mode="after")
    def _is_defined(self) -> Self:
        if self.is_hedged and self.index_type != TOTAL_RETURN:
            why = f"the guideline defines hedged for total return only, and index_type is {self.index_type}"
            raise ParameterError("fx_format", why, "Set it to spot, or change index_type")
        if self.rebalance == "weekly" and self.rebalance_day.isdigit():
            raise ParameterError("rebalance_day", "a week has no day of the month", "Set it to first or last")
        if self.has_cash and not self.cash_rate:
            why = f"it is empty, and an index of type {self.index_type} has a cash component"
            raise ParameterError("cash_rate", why, "Name a column of the rates table")
        return self


WINDOWS = Table(
    "windows",
    "The lookback windows. The highest of their volatilities counts",
    (
        Field("id", "text"),
        Field("period", "whole", "How many returns", optional=True, at_least=1, at_most=5000),
        Field("lambda", "number", "For the exponentially weighted method", optional=True, at_least=0, at_most=1),
        Field("initial_volatility", "fraction", "For that method too", optional=True, at_least=0, at_most=2),
        Field("overlay", "text", "The overlay that it is for; empty for any without windows of its own", optional=True),
    ),
    key=("id", "overlay"),
)
CURRENCIES = Table(
    "currencies",
    "Funding and hedging terms of the funds' currencies and the index's",
    (
        Field("currency", "currency"),
        Field("funding_rate", "text", "A column of rates", optional=True),
        Field("funding_offset", "whole", "Days", optional=True, default=1.0, at_least=0, at_most=LONGEST_OFFSET),
        Field("funding_spread", "fraction", "A year", optional=True, default=0.0, at_least=-0.1, at_most=0.1),
        Field("funding_basis", "number", "Days in a year; for holding fees too", optional=True, default=360.0, above=0),
        Field("fx_basis", "number", "Days in a year, for the forward premium", optional=True, default=360.0, above=0),
        Field("funding_calendar", "text", choices=ACCRUAL_CALENDARS, optional=True, default="weekdays"),
    ),
    key=("currency",),
)
