"""The overlay leverage as one IX_ function, for a sheet of one's own."""

from indexbook.blocks.overlays.leverage import leveraged_level
from indexbook.functions.dated import DAYS
from indexbook.functions.declaration import Example, Function, column, single
from indexbook.functions.overlay_levels import CATEGORY, UNDERLYING, WEEKEND
from indexbook.functions.volatility_control import BASIS, START_LEVEL
from indexbook.steps.series import day_count
from indexbook.steps.trend import accrued

FUNCTIONS = (
    Function(
        "IX_LEVERAGED_LEVEL",
        "A level that earns a multiple of an underlying's daily return, with interest on the rest. Zero is final.",
        CATEGORY,
        "The overlay leverage",
        lambda days, underlying, factor, rates, basis, start_level: leveraged_level(
            underlying, factor, accrued(rates, day_count(days), basis), start_level
        ),
        (
            DAYS,
            UNDERLYING,
            single("factor", "The multiple; negative for a short index"),
            column("rates", "The yearly rate paid or earned up to each day, as a decimal", default=0.0),
            BASIS,
            START_LEVEL,
        ),
        Example([WEEKEND, [200, 202], 2, 0.036], [100, 100 * (1 + 2 * 0.01 - 0.0003)]),
    ),
)
