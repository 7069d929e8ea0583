"""An underlying less a yearly fee, in percent or in points."""

from dataclasses import dataclass
from typing import Self

import pandas as pd
import pydantic

from indexbook.blocks.overlay import Exposure, Overlay, OverlayType
from indexbook.blocks.setting import Setting, Terms
from indexbook.errors import Notice
from indexbook.inputs.parameters import PERCENT_A_YEAR, ParameterError, parameter
from indexbook.steps.arrays import Floats
from indexbook.steps.overlay_levels import decrement_level
from indexbook.steps.series import day_count
from indexbook.steps.trend import accrued

PLAUSIBLE_PERCENT = 0.2


class DecrementTerms(Terms):
    """A decrement has either `percent` or `points`."""

    percent: float | None = parameter(None, "Taken off each year, as a share of the level", PERCENT_A_YEAR, ge=0, le=1)
    points: float | None = parameter(None, "Taken off each year, in points", "points a year", ge=0)
    basis: float = parameter(365.0, "Days in a year", "days", gt=0)

    @pydantic.model_validator(mode="after")
    def _has_one_fee(self) -> Self:
        if self.percent is None and self.points is None:
            raise ParameterError("percent", "a decrement needs percent or points", "Add a row for one of them")
        if self.percent is not None and self.points is not None:
            remedy = "Delete one; to take off both, put a second decrement on this one"
            raise ParameterError("points", "percent is given too", remedy)
        return self


@dataclass(frozen=True, kw_only=True)
class Decrement(Overlay[DecrementTerms]):
    """previous x (U - percent x d / basis), or previous x U - points x d / basis."""

    percent_fees: Floats
    point_fees: Floats

    @classmethod
    def calculate(cls, setting: Setting[DecrementTerms]) -> Self:
        """Work out its levels."""
        terms, days = setting.terms, setting.underlying.days[setting.start_row() :]
        percent, points = (accrued(fee or 0.0, day_count(days), terms.basis) for fee in (terms.percent, terms.points))
        levels = decrement_level(setting.underlying.since(days[0]), percent, points, terms.start_level)
        notices = []
        if terms.percent and terms.percent > PLAUSIBLE_PERCENT:
            doubt = f"it is {terms.percent:.0%} a year. If {terms.percent:g}% was meant, add the % sign"
            notices.append(Notice(f"{setting.given.place('percent')}: {doubt}."))
        return cls(setting=setting, days=days, levels=levels, notices=notices, percent_fees=percent, point_fees=points)

    def steps(self) -> pd.DataFrame:
        """The day's fee, as a share of the level or in points."""
        return pd.DataFrame({"day_count": day_count(self.days), "decrement": self.percent_fees + self.point_fees})

    def exposure(self, row: int) -> Exposure:
        """All of the level is in the underlying."""
        fee = self.levels[row - 1] * self.percent_fees[row] + self.point_fees[row]
        return Exposure(self.units_for(row, 1), {"Decrement": -fee})


OVERLAY = OverlayType("decrement", "The underlying less a yearly fee", DecrementTerms, Decrement.calculate)
