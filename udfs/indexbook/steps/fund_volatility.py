"""The Fund Risk Control series' returns and realized volatility (3.1.14 and 3.1.15)."""

from collections.abc import Callable

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Flags, Floats, refuse
from indexbook.steps.fund_schedule import base_rows
from indexbook.steps.series import lagged
from indexbook.steps.volatility_control import lagged_or_first

EXPONENTIAL = "exponentially weighted"
VOLATILITY_METHODS = ("unbiased no-mean", "biased no-mean", "unbiased mean", "biased mean", EXPONENTIAL)
RETURN_METHODS = (
    *("log-return basket", "percentage-return basket"),
    *("log-return look through", "percentage-return look through"),
)

# For a number of rows back: on each day, that earlier day's level over the one before it.
Growth = Callable[[int], Floats]


def basket_growth(levels: Floats) -> Growth:
    """The growth of the basket's own level."""
    daily = levels / lagged(levels)
    return lambda back: lagged(daily, back)


def look_through_growth(levels: Floats, weights: Floats, rebalances: Flags, as_printed: bool) -> Growth:
    """The growth of V = 1 + sum(weight x (level / level on today's rebalancing day before - 1)) (FRC-3).

    As printed, V itself stands for the day's growth.
    """
    bases = levels[base_rows(rebalances)]

    def value(back: int) -> Floats:
        total: Floats = 1 + (weights * (lagged(levels, back) / bases - 1)).sum(axis=1)
        return total

    return value if as_printed else lambda back: value(back) / value(back + 1)


def window_sums(growth: Growth, lengths: Floats, lag: int, logarithmic: bool) -> tuple[Floats, Floats]:
    """Days by windows: the sum of the returns, and of their squares. Missing until a window is full."""
    rows = np.arange(len(growth(0)))
    sums, squares = np.zeros((2, len(rows), len(lengths)))
    for age in range(min(int(lengths.max()), len(rows))):
        ratios = growth(lag + age)
        refuse(ratios <= 0, "the basket's holdings were once worth nothing, so there is no return", "levels")
        returns = (np.log(ratios) if logarithmic else ratios - 1)[:, None]
        sums[:, age < lengths] += returns
        squares[:, age < lengths] += returns**2
    short = rows[:, None] < lengths + lag
    return np.where(short, np.nan, sums), np.where(short, np.nan, squares)


def window_volatility(
    sums: Floats, squares: Floats, periods: Floats, method: str, annualization: float, first_row: int, as_printed: bool
) -> Floats:
    """sqrt(annualization / divisor x (squares - sum^2 / period)), from `first_row` on.

    The no-mean methods subtract nothing. The biased ones divide by period - 1, the others by period (FRC-4).
    As printed, sum^2 is not divided (FRC-1).
    """
    divisors = periods - method.startswith("biased")
    if not np.all(divisors >= 1):
        raise StepError("each window needs a period, of at least 2 for a biased method", "periods")
    spread = squares.copy()
    spread[: max(first_row, 0)] = np.nan
    if method.endswith(" mean"):
        spread = spread - sums**2 if as_printed else np.maximum(spread - sums**2 / periods, 0)
    refuse(spread < 0, "the variance is negative under the printed formula", "squares")
    volatility: Floats = np.sqrt(annualization / divisors * spread)
    return volatility


def exponential_volatility(
    squares: Floats, lambdas: Floats, initial: Floats, annualization: float, start_row: int, as_printed: bool
) -> Floats:
    """sqrt(lambda x previous^2 + (1 - lambda) x annualization x return^2); `initial` up to `start_row`.

    As printed, the return is not annualized (FRC-2).
    """
    refuse(np.isnan(lambdas + initial), "each window needs a lambda and an initial volatility", "lambdas")
    variance = np.tile(initial**2, (len(squares), 1))
    news = (1 - lambdas) * squares * (1 if as_printed else annualization)
    for row in range(max(start_row, 0) + 1, len(squares)):
        variance[row] = lambdas * variance[row - 1] + news[row]
    return np.sqrt(variance)


def lagged_volatility(realized: Floats, lag: int, first_row: int, opening: float | None) -> Floats:
    """The volatility that each day's weight rests on, from `first_row`. `opening` replaces that row's."""
    used = np.where(np.arange(len(realized)) < first_row, np.nan, lagged_or_first(realized, lag))
    if opening is not None:
        used[first_row : first_row + 1] = opening
    return used
