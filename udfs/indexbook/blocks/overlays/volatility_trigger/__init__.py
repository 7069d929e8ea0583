"""The Sustainability index's overlay: a weight that is reset only when the volatility leaves a range."""

from indexbook.blocks.overlay import OverlayType
from indexbook.blocks.overlays.volatility_trigger.calculation import VolatilityTrigger
from indexbook.blocks.overlays.volatility_trigger.terms import FIRST_UNITS, TriggerTerms
from indexbook.inputs.tables import RATE_SUCCESSORS, RATES

OVERLAY = OverlayType(
    "volatility_trigger",
    "The underlying and cash, rebalanced when the volatility leaves a range, less an interest rate",
    TriggerTerms,
    VolatilityTrigger.calculate,
    (RATES, RATE_SUCCESSORS),
    (FIRST_UNITS,),
)
