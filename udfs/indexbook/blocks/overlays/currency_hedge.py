"""An underlying in another currency, hedged daily (Trend Replicator, section 4)."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from indexbook.blocks.overlay import Exposure, Overlay, OverlayType
from indexbook.blocks.setting import Setting, Terms
from indexbook.blocks.statement import Portfolio, Position, cash
from indexbook.inputs.parameters import CURRENCY, REQUIRED, parameter
from indexbook.inputs.tables import FX
from indexbook.steps.arrays import Floats
from indexbook.steps.fx import major_currency
from indexbook.steps.trend import hedged_level


class HedgeTerms(Terms):
    """The currency that the overlay is in."""

    currency: str = parameter(REQUIRED, "The currency of the hedged level", CURRENCY, "4")


@dataclass(frozen=True, kw_only=True)
class CurrencyHedge(Overlay[HedgeTerms]):
    """previous x (1 + (U - 1) x previous FX / FX): only the day's gain or loss is converted."""

    fx: Floats  # the underlying's currency per unit of the overlay's

    @classmethod
    def calculate(cls, setting: Setting[HedgeTerms]) -> Self:
        """Work out its levels."""
        terms, underlying, market = setting.terms, setting.underlying, setting.market
        if setting.id and major_currency(terms.currency)[0] == underlying.currency:
            why = f"{underlying.name} is in {underlying.currency} already"
            raise setting.error("currency", why, "Name the currency to hedge into, or correct the parameter currency")
        if setting.id and not market.has_fx(terms.currency):
            home = setting.inputs.parameters.currency
            remedy = f"Add a column {terms.currency} to the table fx, with {home} per {terms.currency}"
            raise setting.error("currency", f"fx has no rate for {terms.currency}", remedy)
        days = underlying.days[setting.start_row() :]
        fx = market.fx(terms.currency, days) / market.fx(underlying.currency, days)
        levels = hedged_level(underlying.since(days[0]), fx, terms.start_level)
        return cls(setting=setting, days=days, levels=levels, fx=fx)

    @property
    def currency(self) -> str:
        """The currency that it is hedged into."""
        return major_currency(self.setting.terms.currency)[0]

    def steps(self) -> pd.DataFrame:
        """The FX rate."""
        return pd.DataFrame({"fx": self.fx})

    def exposure(self, row: int) -> Exposure:
        """The underlying's change, and what the day's move of the FX rate adds to it."""
        units = self.units_for(row, 1)
        gain = units * (self.underlying[row] - self.underlying[row - 1])
        return Exposure(units, {"FX on the day's gain": gain * (self.fx[row - 1] / self.fx[row] - 1)})

    def positions(self, row: int) -> list[Position]:
        """The underlying, and a loan in its currency for what it cost at the close before."""
        underlying, rate = self.setting.underlying, float(1 / self.fx[row])
        units = self.units_for(row, self.fx[row - 1])
        held = Position(underlying.name, "level", underlying.currency, float(self.underlying[row]), rate, units)
        return [held, cash(underlying.currency, -units * self.underlying[row - 1], rate)]

    def next_portfolio(self, row: int) -> Portfolio:
        """What will earn the next level, at the prices and the FX rate of `row`."""
        rate = float(1 / self.fx[row])
        return super().next_portfolio(row).at({}, {self.setting.underlying.currency: rate})


OVERLAY = OverlayType(
    "currency_hedge", "The underlying in another currency, hedged daily", HedgeTerms, CurrencyHedge.calculate, (FX,)
)
