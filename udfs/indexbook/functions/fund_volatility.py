"""IX_ functions for the volatility of a fund index."""

import numpy as np

from indexbook.errors import StepError
from indexbook.functions.dated import DAYS, refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.fund_schedule import CATEGORY
from indexbook.functions.volatility_control import ANNUALIZATION
from indexbook.steps import fund_volatility as steps
from indexbook.steps.arrays import Days, Flags, Floats


def _window_sums(
    basket: Floats,
    periods: Floats,
    method: str,
    lag: int,
    levels: Floats | None,
    weights: Floats | None,
    rebalances: Flags,
    cash: Floats,
    cash_weight: float,
    as_printed: bool,
) -> tuple[Floats, Floats]:
    growth = steps.basket_growth(basket)
    if method.endswith("look through"):
        if levels is None or weights is None:
            raise StepError("a look-through method needs the funds' levels and weights", "levels")
        refuse_unnamed_columns(levels, weights, "weights")
        held, targets = np.column_stack([levels, cash]), np.r_[weights, cash_weight]
        growth = steps.look_through_growth(held, targets, rebalances, as_printed)
    return steps.window_sums(growth, periods, lag, method.startswith("log"))


def _volatility(
    days: Days,
    sums: Floats,
    squares: Floats,
    method: str,
    periods: Floats,
    lambdas: Floats,
    initial: Floats,
    annualization: float,
    first_row: int,
    as_printed: bool,
) -> Floats:
    refuse_unnamed_columns(squares, periods, "periods")
    if method == steps.EXPONENTIAL:
        return steps.exponential_volatility(squares, lambdas, initial, annualization, first_row - 1, as_printed)
    return steps.window_volatility(sums, squares, periods, method, annualization, first_row - 1, as_printed)


_DAYS = ["2024-01-02", "2024-01-03", "2024-01-04"]

FUNCTIONS = (
    Function(
        "IX_WINDOW_SUMS",
        "Two blocks with a column per window: the sum of its returns, and the sum of their squares. The returns are "
        "the basket's, or those that today's holdings would have had.",
        CATEGORY,
        "Fund Risk Control 3.1.14 and 3.1.15",
        _window_sums,
        (
            column("basket", "The basket's level, from its start", above=0),
            column("periods", "How many returns each window has", "whole", rows="windows", at_least=1),
            single("return_method", "As the guideline names it", "text", choices=steps.RETURN_METHODS),
            single("return_lag", "How many rows old the latest return is", "whole", default=0, at_least=0),
            block("levels", "To look through: the funds' levels", default=None, above=0),
            column("weights", "To look through: their target weights", rows="funds", default=None),
            column("rebalances", "To look through: 1 on each rebalancing day", "flag", default=True),
            column("cash", "To look through: the cash level", default=1.0, above=0),
            single("cash_weight", "To look through: the basket's weight in cash", default=0.0),
            single("as_printed", "TRUE sets reading FRC-3 aside", "flag", default=False),
        ),
        Example([[100, 110, 88], 2, "percentage-return basket"], [["", ""], ["", ""], [0.1 - 0.2, 0.01 + 0.04]]),
    ),
    Function(
        "IX_WINDOW_VOLATILITY",
        "Each window's yearly volatility, by any of the five methods. For the exponentially weighted one, the sums "
        "are those of a single return.",
        CATEGORY,
        "Fund Risk Control 3.1.14",
        _volatility,
        (
            DAYS,
            block("sums", "From IX_WINDOW_SUMS", blanks=True),
            block("squares", "From IX_WINDOW_SUMS", blanks=True, at_least=0),
            single("method", "As the guideline names it", "text", choices=steps.VOLATILITY_METHODS),
            column("periods", "How many returns each window has", "whole", rows="windows", at_least=1),
            column("lambdas", "If exponentially weighted", rows="windows", blanks=True, at_least=0, at_most=1),
            column("initial", "If so: the volatility up to first_row", rows="windows", blanks=True, at_least=0),
            ANNUALIZATION,
            single("first_row", "The first row whose volatility is wanted", "whole", default=1),
            single("as_printed", "TRUE sets the method's reading aside: FRC-1 or FRC-2", "flag", default=False),
        ),
        Example(["2024-01-04", -0.1, 0.05, "biased mean", 2, None, None, 200], (200 * (0.05 - 0.01 / 2)) ** 0.5),
    ),
    Function(
        "IX_LAGGED_VOLATILITY",
        "The realized volatility of some rows earlier, on which a day's weight rests. Empty before the first weight.",
        CATEGORY,
        "Fund Risk Control 3.1.13",
        lambda days, realized, lag, first_row, opening: steps.lagged_volatility(realized, lag, first_row - 1, opening),
        (
            DAYS,
            column("volatility", "From IX_HIGHEST_VOLATILITY", blanks=True, at_least=0),
            single("lag", "Rows to look back", "whole", default=0, at_least=0),
            single("first_row", "The row of the first weight", "whole", default=1, at_least=1),
            single("opening", "Replaces that row's volatility, in a continued index", default=None, at_least=0),
        ),
        Example([_DAYS, [0.1, 0.2, 0.3], 1, 2], ["", 0.1, 0.2]),
    ),
)
