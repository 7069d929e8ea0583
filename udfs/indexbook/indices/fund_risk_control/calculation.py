"""The Fund Risk Control series' steps, in order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.indices.fund_risk_control.basket import Basket, calculate_basket
from indexbook.indices.fund_risk_control.days import FundDays, fund_days
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.indices.fund_risk_control.exposure import Exposure, calculate_exposure
from indexbook.indices.fund_risk_control.terms import check_terms, complete_currencies, fund_currencies
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import fund_index as steps
from indexbook.steps.arrays import Floats
from indexbook.steps.rounding import round_half_away
from indexbook.steps.series import chain, day_count


@dataclass(frozen=True)
class FundWorkings:
    currencies: pd.DataFrame
    days: FundDays
    basket: Basket
    exposure: Exposure
    index: dict[str, Any]  # one value per day from the start date
    notices: list[Notice]


def calculate(inputs: Inputs[FundParameters], market: Market) -> FundWorkings:
    p = inputs.parameters
    notices = check_terms(inputs)
    currencies, days = complete_currencies(inputs), fund_days(inputs)
    basket = calculate_basket(market, days, currencies)
    exposure = calculate_exposure(inputs, days, basket)
    daily = {
        "exposure": exposure.weights,
        "reset_day": days.resets.astype(float),
        "rebalancing_day": days.rebalances.astype(float),
        "cash_level": basket.cash,
        "basket_performance": basket.performance,
        "basket_level": basket.level,
        "volatility": exposure.realized,
        "lagged_volatility": exposure.lagged,
        **_returns(inputs, currencies, days, basket, exposure.weights),
    }
    index = {name: values[exposure.start_row :] for name, values in daily.items()}
    dates, levels = days.published[exposure.start_row :], chain(index["return"], p.start_level)
    if np.any(levels <= 0):
        why = f"the index loses all its value on {dates[levels <= 0][0]}, which the guideline does not provide for"
        raise InputError(inputs.place("prices"), why, "Check that day's NAVs")
    index = {"date": dates, "level": levels, "published": round_half_away(levels, p.level_decimals), **index}
    return FundWorkings(currencies, days, basket, exposure, index, notices + days.notices)


def _returns(
    inputs: Inputs[FundParameters], currencies: pd.DataFrame, days: FundDays, basket: Basket, weights: Floats
) -> dict[str, Floats]:
    p, counts = inputs.parameters, day_count(days.published)
    holding_fees, *trading_fees = inputs.table("funds")[["holding_fee", "increase_fee", "decrease_fee"]].to_numpy().T
    bases = currencies.set_index("currency")["funding_basis"][fund_currencies(inputs)].to_numpy()
    applied = steps.applied_weight(weights, p.exposure_lag)
    funding = basket.currencies[p.currency]["funding"]
    interest = steps.interest_return(weights, applied, basket.cash, funding, p.index_type)
    performance = steps.index_performance(applied, basket.level, interest)
    rebalancing = steps.rebalance_cost(weights, basket.funds["drifted_weight"], *trading_fees)
    holding = steps.holding_cost(weights, basket.funds["effective_weight"], counts, holding_fees, bases)
    return {
        "applied_weight": applied,
        "day_count": counts,
        "interest": interest,
        "performance": performance,
        "rebalance_cost": rebalancing,
        "holding_cost": holding,
        "return": steps.index_return(performance, rebalancing, holding, counts, p.adjustment_factor, p.daycount_basis),
    }
