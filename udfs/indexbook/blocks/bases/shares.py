"""The share-based basket. Its level is the market value of its shares, and cash is reinvested in the paying share."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from indexbook.blocks import timeline
from indexbook.blocks.bases.equity import reopening, statements
from indexbook.blocks.bases.equity.frozen_prices import frozen_pricing
from indexbook.blocks.bases.equity.holdings import RESULT_NAMES, Basket, Holdings, Rules, idle_action_notices
from indexbook.blocks.bases.equity.pricing import Pricing, record_use, unpriced_error
from indexbook.blocks.bases.equity.weights import Target, set_notices
from indexbook.blocks.protocol import LEVEL, P
from indexbook.blocks.statement import Statement
from indexbook.errors import InputError, StepError
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps.arrays import Flags, Floats
from indexbook.steps.distributions import RATIO_TYPES
from indexbook.steps.equity_actions import counted_cash, reinvestment_factors
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.share_basket import Changes, basket_shares, shares_for

UNINVESTED = "Weights rounded, as printed"


@dataclass(frozen=True, kw_only=True)
class ShareBasket(Basket[P]):
    """Each return type reinvests different cash, and so has shares of its own (SHR-2, SHR-3)."""

    holdings_by_type: Mapping[str, Holdings]

    def holdings(self, version: str = LEVEL) -> Holdings:
        """The shares that make one column of the results."""
        return self.holdings_by_type[self.rules.return_type_of(version)]

    def move(self, row: int, version: str = LEVEL) -> dict[str, float]:
        """Each security's gain."""
        parts, previous = self.by_id(self.gains(row, version)), self.levels_of(version)[row - 1]
        uninvested = float(self.holdings(version).shares.after(row - 1) @ self.pricing.prices[row - 1] - previous)
        return parts | ({UNINVESTED: uninvested} if abs(uninvested) > 1e-12 * previous else {})

    def statement(self, row: int, version: str = LEVEL) -> Statement:
        """At the next open each price has fallen by as much as its shares have grown."""
        shares, closes, day = self.holdings(version).shares, self.pricing.closes[row], self.days[row]
        level, rebalance_days = float(self.levels_of(version)[row]), self.days[self.plan.rebalancing_rows()]
        universe = statements.days_ahead(self, row)
        ahead = frozen_pricing(universe, self.days[0], rebalance_days[rebalance_days <= day], self.rules.sets.is_fresh)
        changes = share_changes(ahead, self.rules.return_type_of(version))
        idle = Plan(np.zeros(len(universe.days), np.int64), np.full(len(universe.days), np.nan))
        held = _holdings(ahead, changes, self.rules, idle, level, shares.after(row))
        opening = held.shares.during(1)
        prices = np.divide(closes * shares.after(row), opening, np.zeros(len(closes)), where=opening > 0)

        def shares_of(target: Target) -> Floats:
            return shares_for(target.weights, level * target.weights.sum(), self.pricing.prices[row], row)

        pending = statements.pending_rebalance(self, row, level, shares_of)
        by_price = (changes.factors != 1) & ~ahead.applied.are(*RATIO_TYPES) | ahead.applied.are("rights")
        return Statement(
            statements.portfolio(self, row, day, shares.during(row) if row else shares.after(row), closes),
            statements.portfolio(
                self, row, universe.days[1], opening, np.where(opening == shares.after(row), closes, prices)
            ),
            statements.coming_actions(ahead, held, by_price, statements.concerned(self, opening, pending)),
            pending,
        )

    def reopen(self, day: np.datetime64) -> Inputs[P]:
        """The opening state also has the frozen prices, and how many days ago the names that have left did so.

        A basket with phase-ins opens on the last day, up to `day`, on which its weights were set in full.
        """
        row, events, ids = self.row_of(day), self.pricing.events, self.rules.universe.ids
        if self.rules.is_phased:
            row = int(np.flatnonzero(np.r_[True, self.plan.progress[1 : row + 1] == 1])[-1])
            day = self.days[row]
        lasting = reopening.lasting_events(self, row)
        has_left = lasting & (events.left <= day)
        frozen = events.columns[lasting & ~has_left & ~self.pricing.applied.are("insolvency")[events.actions]]
        state = {
            f"{RESULT_NAMES[name]}_shares": self.by_id(self.holdings_by_type[name].shares.after(row))
            for name in self.rules.return_types[1:]
        }
        state["frozen_price"] = dict(zip(ids[frozen], self.pricing.closes[row, frozen], strict=True))
        state["left_age"] = dict(
            zip(ids[events.columns[has_left]], (day - events.left[has_left]).astype(int), strict=True)
        )
        return reopening.reopened(self, row, state)


def share_changes(pricing: Pricing, return_type: str) -> Changes:
    """What each action multiplies the shares by, for price, net or gross return."""
    cash = counted_cash(pricing.applied, pricing.ledger.tax_rates, return_type)
    factors = reinvestment_factors(pricing.applied, pricing.prior_prices, cash)
    return Changes(pricing.ledger.rows, pricing.applied.columns, factors)


def share_basket(inputs: Inputs[P], market: Market, rules: Rules) -> ShareBasket[P]:
    """Calculate the basket, in each of the return types that the rules ask for."""
    universe, sets, days = rules.universe, rules.sets, rules.universe.days
    plan = rules.schedule(days)
    pricing = frozen_pricing(universe, days[0], days[plan.rebalancing_rows()], sets.is_fresh)
    holdings, levels = {}, {}
    for name in rules.return_types:
        start_level = rules.start_level_of(name)
        opening = universe.opening("shares" if name == rules.return_type else f"{RESULT_NAMES[name]}_shares")
        try:
            held = holdings[name] = _holdings(pricing, share_changes(pricing, name), rules, plan, start_level, opening)
        except StepError as error:
            raise unpriced_error(market, pricing, sets.table, error.row or 0, error.column) from None
        levels[name] = np.r_[start_level, pricing.prices.value_of(held.shares.states, held.shares.state_rows)[1:]]
    if (worthless := levels[rules.return_type] <= 0).any():
        why = f"the basket is worth nothing on {days[worthless][0]}, as all that it holds is insolvent"
        raise InputError(inputs.place("prices"), why, "Add that day's prices")

    held, ledger = holdings[rules.return_type], pricing.ledger
    used = {row: int(plan.in_force[row]) for row in np.flatnonzero(plan.progress > 0).tolist()}
    is_frozen = pricing.is_too_late & (held.found > 0)
    notices = [
        *record_use(market, pricing, held.shares, {}),
        *set_notices(pricing, sets, plan, used, rules.day_name),
        *idle_action_notices(pricing, held.found),
        *ledger.doubt(is_frozen, "still held at a frozen price, so these were not applied", "Check their dates."),
        *ledger.notice(pricing.applied.are("buyback"), "a buyback changes nothing here"),
        *timeline.timeline_notices(inputs, days[0], days[-1], *rules.calendars),
    ]
    return ShareBasket(
        inputs=inputs,
        days=days,
        levels=levels[rules.return_type],
        notices=notices,
        rules=rules,
        plan=plan,
        pricing=pricing,
        levels_by_type=levels,
        holdings_by_type=holdings,
    )


def _holdings(pricing: Pricing, changes: Changes, rules: Rules, plan: Plan, level: float, opening: Floats) -> Holdings:
    sets, weights, numbers = rules.sets, rules.sets.amounts, plan.in_force
    if sets.gives_shares or sets.cap is not None:  # then a set's weights differ each time that it goes in
        rows = plan.rebalancing_rows()
        weights = np.array([sets.target(pricing, plan.in_force[row], row).weights for row in rows])
        numbers = np.cumsum(~np.isnan(plan.progress)) - 1

    def barred(row: int) -> Flags:
        return pricing.barred(row, sets.dates[plan.in_force[row]])

    shares = basket_shares(
        pricing.prices, changes, weights, Plan(numbers, plan.progress), barred, level, opening
    ).shares
    return Holdings.of(pricing, shares, changes.factors, changes.earlier())
