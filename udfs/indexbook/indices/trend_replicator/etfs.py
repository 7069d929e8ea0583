"""One ETF's excess return level (3.3)."""

from typing import Any

import numpy as np

from indexbook.errors import InputError, StepError
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import distributions, trend
from indexbook.steps.arrays import Days, Flags, as_days
from indexbook.steps.series import chain, day_count, lagged

_ACTION_COLUMNS = {"types": "type", "amounts": "amount", "ratios": "ratio"}


def etf_levels(market: Market, name: str, days: Days, rate_days: Days, held: Flags) -> dict[str, Any]:
    parameters = market.inputs.parameters
    actions = _actions(market.inputs, name)
    quotes, quote_dates = market.quotes("prices", name, days, held | np.r_[held[1:], False])
    closes = distributions.closing_price(days, quotes, quote_dates, actions)
    ratios, dividends = distributions.between(lagged(days), days, actions)
    if (too_large := (dividends * ratios >= lagged(closes)) | (closes <= 0)).any():
        why = f"{name}'s dividend on {days[too_large][0]} is not below its price"
        raise InputError(market.inputs.place("actions", column="amount"), why, "Check the amount and its unit")

    switch = np.datetime64(parameters.rate_switch_date)
    sofr = market.rate(parameters.sofr_rate, rate_days, held & (rate_days >= switch))
    libor = market.rate(parameters.libor_rate, rate_days, held & (rate_days < switch))
    rates = trend.etf_rate(rate_days, sofr, libor, switch, parameters.libor_spread)
    returns = trend.etf_return(closes, dividends, ratios, rates, day_count(days), parameters.daycount_basis, held)
    return {
        "date": days,
        "close": closes,
        "share_ratio": ratios,
        "dividend": dividends,
        "rate": rates,
        "excess_return": returns,
        "own_level": chain(returns, parameters.component_start_level),
    }


def _actions(inputs: Inputs[Any], name: str) -> distributions.Distributions:
    table = inputs.table("actions")
    own = table[table["id"] == name]
    try:
        return distributions.distributions(
            as_days(own["ex_date"]), *(own[c].to_numpy() for c in _ACTION_COLUMNS.values())
        )
    except StepError as error:
        place = inputs.place("actions", own.index[error.row], _ACTION_COLUMNS[error.argument])
        raise InputError(place, error.why, "Correct the row") from None
