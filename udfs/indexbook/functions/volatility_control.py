"""IX_ functions that both volatility-controlled indices use."""

from indexbook.functions.dated import DAYS
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.steps import volatility_control as steps

CATEGORY = "Volatility control"
ANNUALIZATION = single("annualization", "Returns in a year", default=252.0, above=0)
BASIS = single("basis", "Days in a year", default=360.0, above=0)
DAY_COUNTS = column("day_counts", "Calendar days since the previous row", at_least=0)
START_LEVEL = single("start_level", "The level on the first row", default=100.0, above=0)
TARGET = single("target", "The target volatility", above=0)
MAX_EXPOSURE = single("max_exposure", "The highest weight", default=1.0, at_least=0)
BAND = single("band", "The weight stays while target / volatility is nearer to it than this", default=0.0, at_least=0)

FUNCTIONS = (
    Function(
        "IX_VOL_CONTROL_WEIGHT",
        "Target over volatility, capped. Within the band the previous weight stays. Zero volatility gives the "
        "maximum, and rows before the first lagged volatility are empty.",
        CATEGORY,
        "Fund Risk Control 3.1.13; Sustainability 2.1",
        steps.control_weight,
        (
            column("volatility", "Realized volatility, oldest first", blanks=True, at_least=0),
            TARGET,
            MAX_EXPOSURE,
            BAND,
            single("lag", "How many rows old the volatility is", "whole", default=0, at_least=0),
        ),
        Example([[0.2, 0.19, 0.125, 0.05], 0.1, 1.5, 0.05], [0.5, 0.5, 0.8, 1.5]),
    ),
    Function(
        "IX_HIGHEST_VOLATILITY",
        "The realized volatility: the highest of each row's measures. Empty until all of them have a value.",
        CATEGORY,
        "Fund Risk Control 3.1.14; Sustainability 2.1",
        steps.highest_volatility,
        (block("volatilities", "A row per day and a column per measure", blanks=True, at_least=0),),
        Example([[[0.1, None], [0.1, 0.12]]], ["", 0.12]),
    ),
    Function(
        "IX_LAGGED",
        "The value a number of rows earlier. The first row stands in for any before it.",
        CATEGORY,
        "Reading FRC-6",
        lambda days, values, lag: steps.lagged_or_first(values, lag),
        (
            DAYS,
            column("values", "A number or date for each day", blanks=True),
            single("lag", "Rows to look back", "whole", default=1, at_least=0),
        ),
        Example([["2024-01-02", "2024-01-03", "2024-01-04"], [0.5, 0.6, 0.7]], [0.5, 0.5, 0.6]),
    ),
    Function(
        "IX_CASH_LEVEL",
        "A cash or funding level: the previous one plus simple interest for the calendar days since.",
        CATEGORY,
        "Fund Risk Control 3.1.7 and 3.1.8; Sustainability 2.1",
        steps.cash_level,
        (
            DAYS,
            column("rates", "The yearly rate earned up to each day, as a decimal", blanks=True),
            BASIS,
            single("spread", "Added to the rate", default=0.0),
            START_LEVEL,
            single("allow_missing", "TRUE lets a day without a rate earn nothing", "flag", default=False),
        ),
        Example([["2024-01-05", "2024-01-08"], [None, 0.035], 360, 0.001], [100, 100.03]),
    ),
)
