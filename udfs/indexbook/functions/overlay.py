"""IX_ functions for the Sustainability index's volatility control."""

from indexbook.functions.declaration import Example, Function, column, single
from indexbook.functions.volatility_control import ANNUALIZATION, BASIS, DAY_COUNTS, START_LEVEL
from indexbook.steps import overlay
from indexbook.steps.arrays import Floats

CATEGORY = "Sustainability overlay"
_HORIZON = single("horizon", "The days that a return spans", "whole", default=1, at_least=1)


def _actual_weight(
    ideal: Floats, volatility: Floats, lower: float, upper: float, max_change: float, opening: float | None
) -> tuple[Floats, Floats]:
    rebalances, weights = overlay.actual_weight(ideal, volatility, lower, upper, max_change, opening)
    return rebalances.astype(float), weights


FUNCTIONS = (
    Function(
        "IX_PERIOD_RETURN",
        "Each level over the level a number of rows earlier, less 1. Empty until there is such a level.",
        CATEGORY,
        "Sustainability 2.1",
        overlay.period_return,
        (column("levels", "Levels, oldest first", above=0), _HORIZON),
        Example([[100, 90, 110], 2], ["", "", 0.1]),
    ),
    Function(
        "IX_DECAYED_VOLATILITY",
        "Yearly volatility over a window in which each return counts less than the one after it.",
        CATEGORY,
        "Sustainability 2.1",
        overlay.decayed_volatility,
        (
            column("returns", "From IX_PERIOD_RETURN", blanks=True),
            single("window", "How many returns count", "whole", default=60, at_least=1),
            _HORIZON,
            ANNUALIZATION,
            single("decay", "Each day of age multiplies a return's weight by 1 - decay / window", default=3.0, above=0),
        ),
        Example([[0.02, 0.01], 2, 1, 252, 1], ["", (252 * (0.25 * 0.02**2 + 0.5 * 0.01**2) / 0.75) ** 0.5]),
    ),
    Function(
        "IX_ACTUAL_WEIGHT",
        "Two columns: 1 on a volatility rebalancing day, and the weight. It moves to the ideal weight when the "
        "previous weight times the volatility leaves the range.",
        CATEGORY,
        "Sustainability 2.1",
        _actual_weight,
        (
            column("ideal_weights", "The lagged ideal weight, from the start date on", at_least=0),
            column("volatility", "The realized volatility, lagged alike", at_least=0),
            single("lower_trigger", "The bottom of the range", default=0.07, at_least=0),
            single("upper_trigger", "The top of the range", default=0.08, at_least=0),
            single("max_change", "The most that the weight moves in a day", default=1.0, above=0),
            single("opening_weight", "Replaces the first weight", default=None),
        ),
        Example([[0.75, 0.075 / 0.105, 0.5], [0.1, 0.105, 0.15]], [[0, 0.75], [0, 0.75], [1, 0.5]]),
    ),
    Function(
        "IX_OVERLAY_HOLDINGS",
        "Four columns that depend on each other: basket units, rebalancing fee, total return level and cash units.",
        CATEGORY,
        "Sustainability 2.1 and 3.1",
        overlay.holdings,
        (
            column("weights", "The actual weight, from the start date on"),
            column("rebalances", "1 on a volatility rebalancing day", "flag"),
            column("basket", "The basket's level", above=0),
            column("cash", "The cash asset's level", above=0),
            single("fee", "Paid on the value of the units traded", default=0.0004, at_least=0),
            single("lag", "How many rows old the levels are that size new units", "whole", default=2, at_least=1),
            START_LEVEL,
            single("opening_units", "Replaces the first row's basket units", default=None),
            column("earlier_units", "Units at full weight, where the lag passes the start", default=None, blanks=True),
        ),
        Example([[0.5, 0.8], [0, 1], [200, 220], 100, 0.01], [[0.25, 0, 100, 0.5], [0.4, 0.33, 104.67, 0.1667]]),
    ),
    Function(
        "IX_EXCESS_RETURN",
        "A total return level's return, less interest for the days; 0 on the first row.",
        CATEGORY,
        "Sustainability 3.1",
        overlay.excess_return,
        (
            column("levels", "The total return level", above=0),
            column("rates", "The yearly rate paid up to each day, as a decimal"),
            DAY_COUNTS,
            BASIS,
        ),
        Example([[100, 101], 0.036, [0, 3]], [0, 0.01 - 0.0003]),
    ),
)
