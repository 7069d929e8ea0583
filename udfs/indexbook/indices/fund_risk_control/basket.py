"""Cash, funding, each fund's level and the basket, on every published day from the basket's start."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import InputError, StepError
from indexbook.indices.fund_risk_control.days import FundDays
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.indices.fund_risk_control.terms import cash_weight, fund_currencies
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import fund_basket as steps
from indexbook.steps.arrays import Floats, as_days
from indexbook.steps.distributions import distributions
from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN
from indexbook.steps.fund_schedule import accrual_days
from indexbook.steps.series import lagged, latest
from indexbook.steps.volatility_control import cash_level


class Accrual(NamedTuple):
    """The terms of the cash level, or of one currency's funding level."""

    rate: str
    offset: int
    spread: float
    basis: float
    calendar: str


@dataclass(frozen=True)
class Basket:
    cash: Floats
    currencies: dict[str, dict[str, Floats]]  # each currency's columns
    funds: dict[str, Floats]  # days by funds
    cash_part: Floats
    performance: Floats
    level: Floats


def calculate_basket(market: Market, days: FundDays, terms: pd.DataFrame) -> Basket:
    """`terms` is the completed currencies table."""
    inputs: Inputs[FundParameters] = market.inputs
    p, codes, weights = inputs.parameters, fund_currencies(inputs), inputs.table("funds")["weight"].to_numpy()
    cash_terms = Accrual(p.cash_rate, p.cash_offset, p.cash_spread, p.cash_basis, p.cash_calendar)
    cash = _accrued(market, days, cash_terms, p.index_type != EXCESS_RETURN)
    held = {code for code, weight in zip(codes, weights, strict=True) if weight}
    currencies = {
        row.currency: _currency(market, days, row, row.currency in held)
        for row in terms[terms["currency"].isin([*codes, p.currency])].itertuples()
    }

    funds = _total_returns(inputs, days)
    growths, parts = steps.growth_since(funds["nav_total_return"], days.resets), []
    for code, growth, weight in zip(codes, growths.T, weights, strict=True):
        fx, funding = (steps.growth_since(currencies[code][name], days.resets) for name in ("fx", "funding"))
        parts.append(
            steps.component_performance(growth, fx, funding, currencies[code]["carry"], p.is_funded, weight != 0)
        )
    try:
        funds["level"] = steps.periodic_level(np.column_stack(parts), days.resets, p.component_start_level)
        funds["contribution"] = steps.contributions(funds["level"], weights, days.rebalances)
        cash_part = steps.contributions(cash, np.array(cash_weight(inputs)), days.rebalances)
        performance = steps.basket_performance(funds["contribution"], cash_part)
        level = steps.periodic_level(performance, days.rebalances, p.start_level)
    except StepError as error:
        why = f"on {days.published[error.row or 0]} {error.why}"
        raise InputError(inputs.place("prices"), why, "Check that day's NAVs, FX rates and weights") from None
    funds["drifted_weight"], funds["effective_weight"] = steps.effective_weights(
        funds["contribution"], weights, performance, days.rebalances
    )
    return Basket(cash, currencies, funds, cash_part, performance, level)


def _accrued(market: Market, days: FundDays, terms: Accrual, used: bool) -> Floats:
    """The level on each published day. It runs through disruptions; if it is not `used`, rates may be missing."""
    inputs, first, last = market.inputs, days.published[0], days.published[-1]
    calendar = days.own if terms.calendar == "index" else inputs.calendars.days("weekdays", days.own[0], last)
    own, rate_days = accrual_days(calendar, first, last, terms.offset)
    rates = np.r_[np.nan, market.rate(terms.rate, rate_days[1:], used)]
    levels = cash_level(own, rates, terms.basis, terms.spread, inputs.parameters.component_start_level, not used)
    return latest(days.published, own, levels)


def _currency(market: Market, days: FundDays, row: Any, held: bool) -> dict[str, Floats]:
    inputs: Inputs[FundParameters] = market.inputs
    p, code = inputs.parameters, row.currency
    borrows = code == p.currency and p.index_type == TOTAL_RETURN and p.max_exposure > 1
    used = borrows or (held and p.is_funded)
    if used and not row.funding_rate:
        because = "exposure above 100% is borrowed" if borrows else "this kind of index funds each holding"
        place = inputs.place("currencies", row.Index if row.Index in inputs.table("currencies").index else None)
        raise InputError(place, f"{code} has no funding_rate, and {because}", f"Name a column of rates for {code}")
    terms = Accrual(
        row.funding_rate, int(row.funding_offset), row.funding_spread, row.funding_basis, row.funding_calendar
    )
    fx = market.fx(code, days.published, held)
    columns = {"fx": fx, "funding": _accrued(market, days, terms, used), "carry": np.zeros(len(fx))}
    if p.is_hedged and code != p.currency:  # in the index's own currency, the forward premium equals the cost
        columns["forward"] = market.fx(code, days.published, days.resets & held, "fx_forwards")
        columns["carry"] = steps.hedge_carry(
            days.published, days.resets, fx, columns["forward"], p.fx_hedging_cost, row.fx_basis
        )
    return columns


def _total_returns(inputs: Inputs[FundParameters], days: FundDays) -> dict[str, Floats]:
    funds, actions = inputs.table("funds"), inputs.table("actions")
    actions = actions[actions["id"].isin(funds["id"])]
    try:
        terms = distributions(
            as_days(actions["ex_date"]), *(actions[n].to_numpy() for n in ("type", "amount", "ratio"))
        )
    except StepError as error:
        place = inputs.place("actions", actions.index[error.row or 0], error.argument.removesuffix("s"))
        raise InputError(place, error.why, "Correct or delete the row") from None
    ids, taxes = funds["id"].to_numpy(), funds["withholding_tax"].to_numpy()
    ratios, dividends = steps.net_distributions(
        days.published, ids, taxes, actions["id"].to_numpy(), terms, actions["withholding_tax"].to_numpy()
    )
    for row, column in np.argwhere(dividends * ratios >= lagged(days.navs)):
        why = f"the dividend of {ids[column]} on {days.published[row]} is not below its NAV"
        raise InputError(inputs.place("actions", column="amount"), why, "Check the amount and its unit")
    levels = steps.nav_total_return(days.navs, dividends, ratios, inputs.parameters.component_start_level)
    return {"nav": days.navs, "share_ratio": ratios, "net_dividend": dividends, "nav_total_return": levels}
