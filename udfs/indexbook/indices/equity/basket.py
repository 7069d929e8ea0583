"""The share-based basket: its level is the market value of its shares."""

from dataclasses import dataclass

import numpy as np

from indexbook.errors import StepError
from indexbook.indices.equity.holdings import Holdings, action_notice, idle_action_notices, shares_before
from indexbook.indices.equity.pricing import Pricing, opening_by_security, record_use, unpriced_error
from indexbook.indices.equity.weights import Sets, weight_notices
from indexbook.inputs.market import Market
from indexbook.steps.arrays import Floats
from indexbook.steps.equity_actions import counted_cash, earlier_factors, reinvestment_factors, rows_of
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.share_basket import Changes, basket_shares

UNINVESTED = "Weights rounded, as printed"


@dataclass(frozen=True)
class Basket(Holdings):
    levels: Floats

    def move(self, row: int) -> dict[str, float]:
        parts = self.by_id(self.gains(row))
        uninvested = float(self.shares.after(row - 1) @ self.pricing.prices[row - 1] - self.levels[row - 1])
        return parts | ({UNINVESTED: uninvested} if abs(uninvested) > 1e-12 * self.levels[row - 1] else {})


def share_changes(pricing: Pricing, version: str) -> Changes:
    """What each action multiplies the shares by, in the price, net or gross version."""
    ledger = pricing.ledger
    cash = counted_cash(ledger.actions, ledger.tax_rates, version)
    return Changes(ledger.rows, ledger.actions.columns, reinvestment_factors(ledger.actions, ledger.prior_prices, cash))


def share_basket(market: Market, pricing: Pricing, sets: Sets, plan: Plan, version: str, start_level: float) -> Basket:
    inputs, changes = market.inputs, share_changes(pricing, version)
    out_from, opening = rows_of(pricing.days, pricing.ledger.out_dates), opening_by_security(inputs, "shares")
    try:
        shares = basket_shares(pricing.prices, changes, sets.weights, plan, out_from, start_level, opening).shares
    except StepError as error:
        raise unpriced_error(market, pricing, error) from None
    levels = np.r_[start_level, pricing.prices.value_of(shares.states, shares.state_rows)[1:]]
    found = shares_before(pricing, shares, earlier_factors(*changes))
    notices = [
        *record_use(market, pricing, shares, {}),
        *weight_notices(inputs, pricing, sets, plan, "adjustment day"),
        *idle_action_notices(inputs, pricing, found),
        *action_notice(inputs, pricing, pricing.ledger.actions.are("buyback"), "a buyback changes nothing here"),
    ]
    return Basket(pricing, sets, plan, shares, found, changes.factors, notices, levels)
