"""The recipe IX_VOL_CONTROL_INDEX: from a column of levels to an index that aims at a volatility."""

from math import log

import numpy as np

from indexbook.errors import StepError
from indexbook.functions import ranges
from indexbook.functions.declaration import Example, Function, column, single
from indexbook.functions.ranges import Cells
from indexbook.inputs.schema import Field
from indexbook.steps import fund_index, fund_volatility, series
from indexbook.steps.arrays import Days, Floats, as_days
from indexbook.steps.volatility_control import cash_level, control_weight

_LEVEL = Field("level", "number", blanks=True, above=0)
_RATE = Field("rate", "fraction", blanks=True, at_least=-0.1, at_most=0.5)
_CASH_BASIS = 360.0


def _vol_control_index(
    dates: Cells,
    levels: Cells,
    target: float,
    max_exposure: float,
    window: int,
    band: float,
    lag: int,
    rates: Cells | None,
    start_level: float,
    annualization: float,
    *,
    epoch: np.datetime64,
) -> Cells:
    if rates is not None:
        rates = np.where(dates == "", "", rates)  # one rate for all days also fills the spare rows
    table = ranges.dated_columns(dates, {_LEVEL: levels} | ({} if rates is None else {_RATE: rates}), epoch)
    priced = table.dropna(subset="level")
    days, underlying = as_days(priced["date"]), priced["level"].to_numpy(float)
    if len(days) <= window:
        raise StepError(f"a window of {window} returns needs {window + 1} levels, and there are {len(days)}", "levels")

    periods = np.array([float(window)])
    sums, squares = fund_volatility.window_sums(fund_volatility.basket_growth(underlying), periods, 0, True)
    volatility = fund_volatility.window_volatility(sums, squares, periods, "unbiased no-mean", annualization, 0, False)
    weights = control_weight(volatility[:, 0], target, max_exposure, band)

    live = slice(window, None)
    applied = fund_index.applied_weight(weights[live], lag)
    interest: Floats = np.zeros(len(applied))
    if rates is not None:
        interest = (1 - applied) * _cash_return(days[live], as_days(table["date"]), table["rate"].to_numpy(float))
    returns = fund_index.index_performance(applied, underlying[live], interest)
    level = np.r_[np.full(window, np.nan), series.chain(np.maximum(returns, -1), start_level)]
    columns = {"date": days, "volatility": volatility[:, 0], "weight": weights, "level": level}
    return ranges.with_headers(columns, epoch)


def _cash_return(days: Days, dates: Days, rates: Floats) -> Floats:
    """Each day earns the latest rate of the day before."""
    fixings = series.latest(days, dates, rates)
    if np.isnan(fixings[0]):
        raise StepError(f"there is no rate on or before {days[0]}, when the index starts", "rates")
    return series.simple_return(cash_level(days, series.lagged(fixings), _CASH_BASIS, 0.0, 1.0))


_RISE = log(1.01) * 252**0.5  # the volatility of one day's rise of 1%

FUNCTIONS = (
    Function(
        "IX_VOL_CONTROL_INDEX",
        "An index that holds more or less of an underlying, so as to aim at a target volatility. Gives a table of "
        "each date, the volatility, the weight set at that close, and the level, which starts once the window is full.",
        ranges.CATEGORY,
        "Fund Risk Control 3.1.1, 3.1.13 and 3.1.14, with one fund, log returns and the unbiased no-mean method",
        _vol_control_index,
        (
            column("dates", "The dates, with or without their header", "any", blanks=True),
            column("levels", "The underlying's levels. A date without one is left out", "any", blanks=True),
            single("target", "The target volatility, such as 10%", above=0, at_most=1),
            single("max_exposure", "The highest weight, such as 150%", default=1.0, above=0, at_most=10),
            single("window", "How many daily returns make the volatility", "whole", default=20, at_least=1),
            single(
                "band",
                "The weight stays while target / volatility is nearer to it than this",
                default=0.0,
                at_least=0,
                at_most=1,
            ),
            single("lag", "How many days later a weight earns its return", "whole", default=1, at_least=1),
            column(
                "rates",
                "The yearly rate, such as 3%, on whatever is not invested or is borrowed: one rate, or one for each "
                "date. It accrues on calendar days over 360. Default: none",
                "any",
                default=None,
                blanks=True,
            ),
            single("start_level", "The first level", default=100.0, above=0),
            single("annualization", "Returns in a year", default=252.0, above=0),
        ),
        Example(
            [["2024-01-02", "2024-01-03", "2024-01-04"], [100, 101, 102.01], 0.1, 1, 1],
            [
                ["date", "volatility", "weight", "level"],
                ["2024-01-02", "", "", ""],
                ["2024-01-03", _RISE, 0.1 / _RISE, 100],
                ["2024-01-04", _RISE, 0.1 / _RISE, 100 + 0.1 / _RISE],
            ],
        ),
        takes_epoch=True,
    ),
)
