"""Cash, funding and each fund's level in the index currency (3.1.7, 3.1.8, 3.1.11 and 3.1.12)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.blocks.distributions import distributions_of
from indexbook.blocks.overlays.volatility_control.interest import accrued_level, cash_accrual, funding_accrual
from indexbook.errors import InputError
from indexbook.indices.fund_risk_control.days import FundDays
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.indices.fund_risk_control.terms import fund_currencies
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import fund_basket as steps
from indexbook.steps.arrays import Floats
from indexbook.steps.series import lagged


class Currency(NamedTuple):
    """One currency on each published day. Only one that is hedged has a forward rate."""

    fx: Floats
    funding: Floats
    carry: Floats
    forward: Floats | None = None


class TotalReturns(NamedTuple):
    """From the NAVs to each fund's level in its own currency, as days by funds."""

    nav: Floats
    share_ratio: Floats
    net_dividend: Floats
    nav_total_return: Floats


class Components(NamedTuple):
    """What the basket is made of."""

    cash: Floats
    currencies: dict[str, Currency]
    total_returns: TotalReturns
    levels: Floats  # days by funds


def calculate_components(
    inputs: Inputs[FundParameters], market: Market, days: FundDays, terms: pd.DataFrame
) -> Components:
    """`terms` is the completed currencies table."""
    p, codes, weights = inputs.parameters, fund_currencies(inputs), inputs.table("funds")["weight"].to_numpy()
    cash = accrued_level(market, cash_accrual(p), days.published, days.own, p.component_start_level)
    held = {code for code, weight in zip(codes, weights, strict=True) if weight}
    currencies = {
        code: _currency(inputs, market, days, code, fx_basis, code in held)
        for code, fx_basis in zip(terms["currency"], terms["fx_basis"], strict=True)
        if code in (*codes, p.currency)
    }
    total_returns, parts = _total_returns(inputs, days), []
    growths = steps.growth_since(total_returns.nav_total_return, days.resets)
    for code, growth, weight in zip(codes, growths.T, weights, strict=True):
        own = currencies[code]
        fx, funding = steps.growth_since(own.fx, days.resets), steps.growth_since(own.funding, days.resets)
        parts.append(steps.component_performance(growth, fx, funding, own.carry, p.is_funded, weight != 0))
    levels = steps.periodic_level(np.column_stack(parts), days.resets, p.component_start_level)
    return Components(cash, currencies, total_returns, levels)


def _currency(
    inputs: Inputs[FundParameters], market: Market, days: FundDays, code: str, fx_basis: float, held: bool
) -> Currency:
    p = inputs.parameters
    terms = funding_accrual(inputs, code, borrows=code == p.currency and p.borrows, funds=held and p.is_funded)
    fx = market.fx(code, days.published, held)
    funding = accrued_level(market, terms, days.published, days.own, p.component_start_level)
    if not p.is_hedged or code == p.currency:  # in the index's own currency, the forward premium equals the cost
        return Currency(fx, funding, np.zeros(len(fx)))
    forward = market.fx(code, days.published, days.resets & held, "fx_forwards")
    carry = steps.hedge_carry(days.published, days.resets, fx, forward, p.fx_hedging_cost, fx_basis)
    return Currency(fx, funding, carry, forward)


def _total_returns(inputs: Inputs[FundParameters], days: FundDays) -> TotalReturns:
    funds, actions = inputs.table("funds"), inputs.table("actions")
    ids, taxes, actions = (
        funds["id"].to_numpy(),
        funds["withholding_tax"].to_numpy(),
        actions[actions["id"].isin(funds["id"])],
    )
    ratios, dividends = steps.net_distributions(
        days.published,
        ids,
        taxes,
        actions["id"].to_numpy(),
        distributions_of(inputs, ids.tolist()),
        actions["withholding_tax"].to_numpy(),
    )
    for row, column in np.argwhere(dividends * ratios >= lagged(days.navs)):
        why = f"the dividend of {ids[column]} on {days.published[row]} is not below its NAV"
        raise InputError(inputs.place("actions", column="amount"), why, "Check the amount and its unit")
    levels = steps.nav_total_return(days.navs, dividends, ratios, inputs.parameters.component_start_level)
    return TotalReturns(days.navs, ratios, dividends, levels)
