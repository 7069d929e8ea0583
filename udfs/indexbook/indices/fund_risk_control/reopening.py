"""Inputs that start on a later day and give the same levels."""

from typing import Any

import numpy as np

from indexbook.indices import timeline
from indexbook.indices.fund_risk_control.calculation import FundWorkings, calculate
from indexbook.indices.fund_risk_control.days import DAYS_BEFORE
from indexbook.indices.fund_risk_control.declarations import LONGEST_OFFSET, FundParameters
from indexbook.indices.fund_risk_control.exposure import history_days
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook.steps.volatility_control import control_weight


def reopen(inputs: Inputs[FundParameters], day: np.datetime64) -> Inputs[FundParameters]:
    """The basket restarts on a reset day, from which the funds' returns are as they were.

    Its own returns are so from the next rebalancing day, which must therefore precede every window.
    """
    workings = calculate(inputs, Market(inputs))
    days, row = workings.days, int(np.searchsorted(workings.days.published, day))
    state = _state(inputs, workings, row)
    oldest = row - history_days(inputs, state["weight_age"], state.get("volatility_age", 0))
    rebalanced = np.flatnonzero(days.rebalances[: oldest + 1])[-1]
    first = days.published[np.flatnonzero(days.resets[: rebalanced + 1])[-1]]

    # Rate offsets count back from there, in the index's own days if so chosen.
    cut = min(days.own[max(np.searchsorted(days.own, first) - LONGEST_OFFSET, 0)], first - DAYS_BEFORE // 2 * ONE_DAY)
    dated = filter(inputs.has, ("fx", "fx_forwards", "rates"))
    prices, actions = inputs.table("prices"), inputs.table("actions")
    return inputs.with_tables(
        **{name: timeline.rows_since(inputs, name, cut) for name in dated},
        prices=prices[as_days(prices["date"]) >= cut],
        actions=actions[as_days(actions["ex_date"]) > first],
        opening=timeline.opening_table(**state),
    ).with_parameters(
        basket_start_date=first.item(),
        start_date=day.item(),
        start_level=workings.index["level"][row - workings.exposure.start_row],
    )


def _state(inputs: Inputs[FundParameters], workings: FundWorkings, row: int) -> dict[str, Any]:
    """The oldest weight and exponential volatilities that the lags still reach, with their ages in days.

    The weight is held as the volatility that set it, which the band may have kept in force for a while.
    """
    p, exposure = inputs.parameters, workings.exposure
    weight_row = max(row - p.exposure_lag, exposure.weight_row)
    unbanded = control_weight(exposure.lagged, p.target_volatility, p.max_exposure)
    set_on = np.flatnonzero(unbanded[: weight_row + 1] == exposure.weights[weight_row])[-1]
    state = {"weight_age": row - weight_row, "weight_volatility": exposure.lagged[set_on]}
    if p.is_exponential:
        volatility_row = max(weight_row - p.volatility_lag, exposure.volatility_row)
        state["volatility_age"] = row - volatility_row
        state["volatility"] = dict(zip(inputs.table("windows")["id"], exposure.windows[volatility_row], strict=True))
    return state
