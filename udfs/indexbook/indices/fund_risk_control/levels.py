"""The Fund Risk Control series: a basket of funds under the volatility control."""

from dataclasses import dataclass, replace

from indexbook.blocks.distributions import coming_actions
from indexbook.blocks.overlaid import Overlaid, own_setting
from indexbook.blocks.overlays.volatility_control.calculation import VolatilityControl
from indexbook.blocks.protocol import LEVEL
from indexbook.blocks.statement import Portfolio, Statement, balanced
from indexbook.indices.fund_risk_control import positions
from indexbook.indices.fund_risk_control.basket import FundBasket, calculate_basket
from indexbook.indices.fund_risk_control.declarations import TABLES, FundParameters
from indexbook.indices.fund_risk_control.readings import READINGS
from indexbook.indices.fund_risk_control.sample import first_sample, short_sample
from indexbook.indices.presets import level_job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class FundIndex(Overlaid[FundParameters]):
    """A calculated index of the series."""

    basket: FundBasket
    overlay: VolatilityControl

    def results(self) -> dict[str, Floats]:
        """The index weight."""
        return {"exposure": self.overlay.weights}

    def statement(self, row: int, version: str = LEVEL) -> Statement:
        """The funds themselves, and cash."""
        ahead, remarks = self, tuple[str, ...]()
        if row + 1 == len(self.days):
            inputs = positions.a_day_later(self.basket)
            ahead, remarks = calculate(inputs, Market(inputs)), self.overlay.unknown_until_close()
        prices, fx = positions.opening_prices(self.basket, self.basket.row_of(self.days[row]))
        next_open = replace(ahead._portfolio(row + 1).at(prices, fx), remarks=remarks)
        return Statement(self._portfolio(row), next_open, coming_actions(self, self.days[row], next_open))

    def _portfolio(self, row: int) -> Portfolio:
        day = self.basket.row_of(self.days[row])
        held = positions.fund_positions(self.basket, day, self.overlay.exposure(row).units) if row else []
        return balanced(self.days[row], held, self.levels[row], self.inputs.parameters.currency)


def calculate(inputs: Inputs[FundParameters], market: Market) -> FundIndex:
    """The basket, and then the volatility control on it."""
    basket = calculate_basket(inputs, market)
    control = VolatilityControl.on_basket(own_setting(inputs.parameters, basket, market), basket.for_control())
    return FundIndex(
        inputs=inputs, days=control.days, levels=control.levels, notices=basket.notices, basket=basket, overlay=control
    )


JOB = level_job(
    "fund-risk-control",
    "Fund Risk Control",
    "Solactive Fund Risk Control Index Series, Index Guideline, version 1.0",
    FundParameters,
    TABLES,
    READINGS,
    calculate,
    short_sample,
    first_sample=first_sample,
)
