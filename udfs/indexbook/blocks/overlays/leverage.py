"""A multiple of an underlying's daily return, with interest on what is borrowed or left in cash."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from indexbook.blocks.overlay import Exposure, Overlay, OverlayType
from indexbook.blocks.setting import Setting, Terms
from indexbook.inputs.parameters import REQUIRED, parameter
from indexbook.inputs.tables import RATE_SUCCESSORS, RATES
from indexbook.steps.arrays import Floats
from indexbook.steps.series import day_count, simple_return
from indexbook.steps.trend import accrued, floored_level


class LeverageTerms(Terms):
    """Without a `rate`, borrowing is free and cash earns nothing."""

    factor: float = parameter(REQUIRED, "The multiple of the underlying's return; negative for a short index")
    rate: str = parameter("", "The column of rates that is paid on the loan, or earned on the cash")
    basis: float = parameter(360.0, "Days in a year", "days", gt=0)


def leveraged_level(underlying: Floats, factor: float, interest: Floats, start_level: float) -> Floats:
    """max(0, previous x (1 + k (U - 1) + (1 - k) x interest)), where the interest is r x d / basis."""
    return floored_level(factor * simple_return(underlying) + (1 - factor) * interest, start_level)


@dataclass(frozen=True, kw_only=True)
class Leverage(Overlay[LeverageTerms]):
    """`factor` times the level is in the underlying after every close."""

    rates: Floats
    interest: Floats

    @classmethod
    def calculate(cls, setting: Setting[LeverageTerms]) -> Self:
        """Work out its levels."""
        terms, days = setting.terms, setting.underlying.days[setting.start_row() :]
        rates = setting.previous_rate("rate", days) if terms.rate else np.zeros(len(days))
        interest = accrued(rates, day_count(days), terms.basis)
        levels = leveraged_level(setting.underlying.since(days[0]), terms.factor, interest, terms.start_level)
        return cls(setting=setting, days=days, levels=levels, rates=rates, interest=interest)

    def steps(self) -> pd.DataFrame:
        """The rate, and the interest for the days."""
        return pd.DataFrame({"day_count": day_count(self.days), "rate": self.rates, "interest": self.interest})

    def exposure(self, row: int) -> Exposure:
        """The rest of the level, which is negative if it is borrowed, earns the interest."""
        factor = self.setting.terms.factor
        interest = self.levels[row - 1] * (1 - factor) * self.interest[row]
        return Exposure(self.units_for(row, factor), {"Interest": interest})


OVERLAY = OverlayType(
    "leverage",
    "A multiple of the underlying's daily return",
    LeverageTerms,
    Leverage.calculate,
    (RATES, RATE_SUCCESSORS),
)
