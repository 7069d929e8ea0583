"""IX_ functions that put an overlay on any column of levels."""

from indexbook.functions.dated import DAYS
from indexbook.functions.declaration import Example, Function, column, single
from indexbook.functions.volatility_control import BASIS, START_LEVEL
from indexbook.steps import overlay_levels as steps
from indexbook.steps.arrays import Days, Floats
from indexbook.steps.series import day_count
from indexbook.steps.trend import accrued

CATEGORY = "Overlays"
UNDERLYING = column("underlying", "The underlying's level on each day", at_least=0)
RATES = column("rates", "The yearly rate paid up to each day, as a decimal")
WEEKEND = ["2024-01-05", "2024-01-08"]


def _decrement(days: Days, underlying: Floats, percent: float, points: float, basis: float, start: float) -> Floats:
    counts = day_count(days)
    return steps.decrement_level(underlying, accrued(percent, counts, basis), accrued(points, counts, basis), start)


def _excess_return(days: Days, underlying: Floats, rates: Floats, basis: float, start: float) -> Floats:
    return steps.excess_return_level(underlying, accrued(rates, day_count(days), basis), start)


FUNCTIONS = (
    Function(
        "IX_DECREMENT_LEVEL",
        "A level that follows an underlying, less a yearly percentage or a yearly number of points. Zero is final.",
        CATEGORY,
        "The overlay decrement",
        _decrement,
        (
            DAYS,
            UNDERLYING,
            single("percent", "Taken off each year, as a share of the level", default=0.0, at_least=0, at_most=1),
            single("points", "Taken off each year, in points", default=0.0, at_least=0),
            single("basis", "Days in a year", default=365.0, above=0),
            START_LEVEL,
        ),
        Example([WEEKEND, [200, 202], 0.0365], [100, 100 * (1.01 - 0.0003)]),
    ),
    Function(
        "IX_EXCESS_RETURN_LEVEL",
        "A level that follows an underlying, less interest for the calendar days. Zero is final.",
        CATEGORY,
        "The overlay excess_return",
        _excess_return,
        (DAYS, UNDERLYING, RATES, BASIS, START_LEVEL),
        Example([WEEKEND, [200, 202], 0.036], [100, 100 * (1.01 - 0.0003)]),
    ),
)
