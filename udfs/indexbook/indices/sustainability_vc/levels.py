"""The Sustainability index: a basket, supplied or made from shares, under the volatility trigger."""

from dataclasses import dataclass

from indexbook.blocks.bases.equity.declarations import EQUITY_TABLES
from indexbook.blocks.bases.supplied import BASKET, supplied_base
from indexbook.blocks.overlaid import BASKET_LEVEL, Overlaid, own_setting
from indexbook.blocks.overlays.volatility_trigger.calculation import VolatilityTrigger
from indexbook.blocks.protocol import Base
from indexbook.errors import Notice
from indexbook.indices.presets import level_job
from indexbook.indices.readings import LEVEL_READINGS
from indexbook.indices.sustainability_vc.basket_declarations import (
    BASKET_READINGS,
    OVERLAY_READINGS,
    SustainabilityLevelParameters,
)
from indexbook.indices.sustainability_vc.basket_sample import basket_sample, first_sample
from indexbook.indices.sustainability_vc.equity_basket import equity_basket
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.tables import LEVEL_TABLES, RATE_SUCCESSORS, RATES
from indexbook.steps.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class SustainabilityIndex(Overlaid[SustainabilityLevelParameters]):
    """The calculated index."""

    overlay: VolatilityTrigger

    def results(self) -> dict[str, Floats]:
        """The actual weight, and the basket's level."""
        return {"exposure": self.overlay.weights, **self.versions()}

    def versions(self) -> dict[str, Floats]:
        """The basket's level, which is not rebased."""
        return {BASKET_LEVEL: self.overlay.underlying}


def calculate(inputs: Inputs[SustainabilityLevelParameters], market: Market) -> SustainabilityIndex:
    """The basket, and then the overlay on it."""
    basket: Base[SustainabilityLevelParameters]
    notices = []
    if inputs.has(BASKET.name):
        basket = supplied_base(inputs, market, "basket_start_date")
        if unused := [table.name for table in EQUITY_TABLES if inputs.has(table.name) and table.name != "fx"]:
            notices.append(Notice(f"basket supplies the levels, so these tables go unused: {', '.join(unused)}."))
    else:
        basket = equity_basket(inputs, market)
    trigger = VolatilityTrigger.calculate(own_setting(inputs.parameters, basket, market))
    notices += basket.notices
    return SustainabilityIndex(
        inputs=inputs, days=trigger.days, levels=trigger.levels, notices=notices, basket=basket, overlay=trigger
    )


JOB = level_job(
    "sustainability-vc",
    "Sustainability 7.5% VC ER",
    "Global Sustainability Signatories Index 7.5% VC ER, Guideline, version 1.2",
    SustainabilityLevelParameters,
    (BASKET, *EQUITY_TABLES, RATES, RATE_SUCCESSORS, *LEVEL_TABLES),
    (*LEVEL_READINGS, *OVERLAY_READINGS, *BASKET_READINGS),
    calculate,
    basket_sample,
    first_sample=first_sample,
)
