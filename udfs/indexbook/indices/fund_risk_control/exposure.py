"""The basket's volatility and the index weight, on every published day from the basket's start."""

from dataclasses import dataclass

import numpy as np

from indexbook.errors import InputError, StepError
from indexbook.indices import timeline
from indexbook.indices.fund_risk_control.basket import Basket
from indexbook.indices.fund_risk_control.days import FundDays
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.indices.fund_risk_control.terms import cash_weight
from indexbook.inputs.bundle import Inputs
from indexbook.steps import fund_volatility as steps
from indexbook.steps.arrays import Days, Floats
from indexbook.steps.volatility_control import control_weight, highest_volatility


@dataclass(frozen=True)
class Exposure:
    start_row: int
    # A reopened index takes up its weight, and its exponential volatility, some days before its start.
    weight_row: int
    volatility_row: int
    windows: Floats  # days by windows
    realized: Floats
    lagged: Floats
    weights: Floats


def history_days(inputs: Inputs[FundParameters], weight_age: int, volatility_age: int) -> int:
    """How many calculation days the basket needs before the start date."""
    p = inputs.parameters
    if p.is_exponential:
        return max(p.return_lag + volatility_age, weight_age)
    return int(inputs.table("windows")["period"].max()) + p.return_lag + p.volatility_lag + weight_age


def calculate_exposure(inputs: Inputs[FundParameters], days: FundDays, basket: Basket) -> Exposure:
    p = inputs.parameters
    weight_age, volatility_age = (int(inputs.opening(item).get("", 0)) for item in ("weight_age", "volatility_age"))
    start = _start_row(inputs, days.published, history_days(inputs, weight_age, volatility_age))
    weight_row, volatility_row = start - weight_age, start - volatility_age
    try:
        windows = _volatilities(inputs, days, basket, weight_row, volatility_row)
    except StepError as error:
        why = f"on {days.published[error.row or 0]} {error.why}"
        if error.argument == "squares":
            raise inputs.parameter_error("as_printed", why, "Remove FRC-1") from None
        raise InputError(inputs.place("funds"), why, "Check the weights and the NAVs") from None
    realized = highest_volatility(windows)
    used = steps.lagged_volatility(realized, p.volatility_lag, weight_row, inputs.opening("weight_volatility").get(""))
    weights = control_weight(used, p.target_volatility, p.max_exposure, p.band)
    return Exposure(start, weight_row, volatility_row, windows, realized, used, weights)


def _volatilities(
    inputs: Inputs[FundParameters], days: FundDays, basket: Basket, weight_row: int, volatility_row: int
) -> Floats:
    p, windows = inputs.parameters, inputs.table("windows")
    growth = steps.basket_growth(basket.level)
    if p.return_method.endswith("look through"):
        levels = np.column_stack([basket.funds["level"], basket.cash])
        weights = np.r_[inputs.table("funds")["weight"], cash_weight(inputs)]
        growth = steps.look_through_growth(levels, weights, days.rebalances, p.printed("FRC-3"))
    lengths = np.ones(len(windows)) if p.is_exponential else windows["period"].to_numpy()
    sums, squares = steps.window_sums(growth, lengths, p.return_lag, p.return_method.startswith("log"))
    if not p.is_exponential:
        first = weight_row - p.volatility_lag
        return steps.window_volatility(
            sums, squares, lengths, p.volatility_method, p.annualization, first, p.printed("FRC-1")
        )
    opening = inputs.opening("volatility")
    initial = np.array([opening.get(name, value) for name, value in windows[["id", "initial_volatility"]].to_numpy()])
    return steps.exponential_volatility(
        squares, windows["lambda"].to_numpy(), initial, p.annualization, volatility_row, p.printed("FRC-2")
    )


def _start_row(inputs: Inputs[FundParameters], days: Days, needed: int) -> int:
    wanted = inputs.parameters.start_date
    lack = f"the windows and lags need {needed} calculation days from the basket's start, {days[0]}, before it"
    if len(days) <= needed:
        raise inputs.parameter_error("start_date", f"{lack}, and there are {len(days)} in all", "Supply more NAVs")
    if wanted is None:
        return needed
    start = np.datetime64(wanted, "D")
    if start < days[needed]:
        why = f"{start} is too early: {lack if needed else 'the basket starts later'}"
        remedy = f"The earliest possible start is {days[needed]}; for an earlier one, start the basket earlier"
        raise inputs.parameter_error("start_date", why, remedy)
    timeline.refuse_closed_start(inputs, days, start)
    return int(np.searchsorted(days, start))
