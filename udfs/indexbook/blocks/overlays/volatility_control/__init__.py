"""The Fund Risk Control series' overlay: a weight of target over realized volatility, set every day."""

from indexbook.blocks.overlay import OverlayType
from indexbook.blocks.overlays.volatility_control.calculation import VolatilityControl
from indexbook.blocks.overlays.volatility_control.readings import OVERLAY_READINGS
from indexbook.blocks.overlays.volatility_control.terms import CURRENCIES, TYPE_NAME, WINDOWS, ControlTerms
from indexbook.inputs.tables import RATE_SUCCESSORS, RATES

OVERLAY = OverlayType(
    TYPE_NAME,
    "The underlying at the weight that meets a target volatility",
    ControlTerms,
    VolatilityControl.calculate,
    (WINDOWS, CURRENCIES, RATES, RATE_SUCCESSORS),
    OVERLAY_READINGS,
    ("fx_hedging_cost", "rebalance", "rebalance_day", "rebalance_adjust", "rebalance_lag"),
)
