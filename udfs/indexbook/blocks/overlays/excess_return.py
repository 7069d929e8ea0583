"""An underlying less an interest rate."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from indexbook.blocks.overlay import Exposure, Overlay, OverlayType
from indexbook.blocks.setting import Setting, Terms
from indexbook.inputs.parameters import REQUIRED, parameter
from indexbook.inputs.tables import RATE_SUCCESSORS, RATES
from indexbook.steps.arrays import Floats
from indexbook.steps.overlay_levels import excess_return_level
from indexbook.steps.series import day_count
from indexbook.steps.trend import accrued


class ExcessReturnTerms(Terms):
    """Which rate is paid, and how its days are counted."""

    rate: str = parameter(REQUIRED, "The column of rates that the overlay pays")
    basis: float = parameter(360.0, "Days in a year", "days", gt=0)


@dataclass(frozen=True, kw_only=True)
class ExcessReturn(Overlay[ExcessReturnTerms]):
    """previous x (U - r x d / basis), where r is the latest fixing on or before the previous day."""

    rates: Floats
    interest: Floats

    @classmethod
    def calculate(cls, setting: Setting[ExcessReturnTerms]) -> Self:
        """Work out its levels."""
        terms, days = setting.terms, setting.underlying.days[setting.start_row() :]
        rates = setting.previous_rate("rate", days)
        interest = accrued(rates, day_count(days), terms.basis)
        levels = excess_return_level(setting.underlying.since(days[0]), interest, terms.start_level)
        return cls(setting=setting, days=days, levels=levels, rates=rates, interest=interest)

    def steps(self) -> pd.DataFrame:
        """The rate, and the interest for the days."""
        return pd.DataFrame({"day_count": day_count(self.days), "rate": self.rates, "interest": self.interest})

    def exposure(self, row: int) -> Exposure:
        """All of the level is in the underlying, and all of it is borrowed."""
        return Exposure(self.units_for(row, 1), {"Interest": -self.levels[row - 1] * self.interest[row]})


OVERLAY = OverlayType(
    "excess_return",
    "The underlying less an interest rate",
    ExcessReturnTerms,
    ExcessReturn.calculate,
    (RATES, RATE_SUCCESSORS),
)
