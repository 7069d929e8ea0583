"""One ETF's excess return level (3.3)."""

from typing import NamedTuple

import numpy as np

from indexbook.blocks.distributions import distributions_of
from indexbook.errors import InputError
from indexbook.inputs.market import Market
from indexbook.steps import distributions, trend
from indexbook.steps.arrays import Days, Flags, Floats
from indexbook.steps.series import chain, day_count, lagged


class Etf(NamedTuple):
    """An ETF's working, on the index's days."""

    date: Days
    close: Floats
    share_ratio: Floats
    dividend: Floats
    rate: Floats
    excess_return: Floats
    own_level: Floats


def etf_levels(market: Market, name: str, days: Days, rate_days: Days, held: Flags) -> Etf:
    """`rate_days` are the days whose rate each day pays. Prices and rates are needed only while it is `held`."""
    parameters = market.inputs.parameters
    actions = distributions_of(market.inputs, [name])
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
    return Etf(days, closes, ratios, dividends, rates, returns, chain(returns, parameters.component_start_level))
