"""Shares over a divisor: an index that reinvests across its whole basket (GKM-12 to GKM-16)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.blocks.bases.equity import reopening, statements
from indexbook.blocks.bases.equity.flows import Followed, followed
from indexbook.blocks.bases.equity.holdings import Basket, Holdings, Rules, idle_action_notices
from indexbook.blocks.bases.equity.leaving_prices import OLD_QUOTE_DAYS, DivisorPricing, Exits, divisor_pricing
from indexbook.blocks.bases.equity.pricing import record_use, unpriced_error
from indexbook.blocks.bases.equity.weights import Sets, Target, set_notices
from indexbook.blocks.protocol import LEVEL, P
from indexbook.blocks.statement import Statement
from indexbook.errors import InputError, Notice, StepError
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import divisor as steps
from indexbook.steps.arrays import Floats
from indexbook.steps.days import open_count
from indexbook.steps.equity_actions import LEAVING_TYPES, ONE_SHARE_EACH, OVER_A_DIVISOR, VERSIONS, Treatment
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.rounding import round_half_away

START_DIVISOR = 1_000_000.0


@dataclass(frozen=True, kw_only=True)
class DivisorIndex(Basket[P]):
    """The return types hold the same shares, and differ in the flows that move their divisors."""

    followed: Followed
    exits: Exits
    market_values: Floats
    divisors: Floats  # days by VERSIONS
    next_divisors: Floats  # after the close
    divisor_places: int | None

    def holdings(self, version: str = LEVEL) -> Holdings:
        """The shares, which every version has in common."""
        return self.followed.holdings

    def steps(self) -> pd.DataFrame:
        """The market value and the divisors, and then each security's steps."""
        divisors = {f"{name}_divisor": own for name, own in zip(VERSIONS, self.divisors.T, strict=True)}
        return pd.concat([pd.DataFrame({"market_value": self.market_values, **divisors}), super().steps()], axis=1)

    def move(self, row: int, version: str = LEVEL) -> dict[str, float]:
        """Each security's gain, with what it paid out and less what was paid in."""
        name, levels = self.rules.return_type_of(version), self.levels_of(version)
        gains = self.gains(row, version) - self.followed.flows.by_security(row, name, len(self.rules.universe.ids))
        parts = self.by_id(gains / self.divisors[row, VERSIONS.index(name)])
        rest = float(levels[row] - levels[row - 1] - sum(parts.values()))
        label = "Leaving price of a disrupted day" if self.followed.repriced[row] else "Rounding of the divisor"
        return parts | ({label: rest} if abs(rest) > 1e-10 else {})

    def price_change(self, position: int) -> str:
        """A name that leaves does so at its leaving price."""
        prices = self.exits.prices[self.exits.actions == position]
        return f"leaves at {prices[0]:.10g}" if len(prices) else super().price_change(position)

    def events(self, day: np.datetime64) -> list[str]:
        """Also the fixing of shares that go in later, and any change of the divisor."""
        row, events, name = self.row_of(day), super().events(day), self.rules.return_type
        if row and self.days[row] == day:
            dates = self.rules.sets.dates
            if not self.rules.sets_go_in_at_once:
                fixed = dates[(dates > self.days[row - 1]) & (dates <= day)][-1:]
                events += [f"Shares are fixed for the weights of {date}" for date in fixed]
            old, new = self.next_divisors[row - 1 : row + 1, VERSIONS.index(name)]
            if f"{old:.6f}" != f"{new:.6f}":
                events.append(f"The {name} return divisor goes from {old:.6f} to {new:.6f}")
        return events

    def statement(self, row: int, version: str = LEVEL) -> Statement:
        """At the next open each price has moved by what this version counts of its flows."""
        name, shares, closes = self.rules.return_type_of(version), self.holdings().shares, self.pricing.closes[row]
        column, level, everyone = VERSIONS.index(name), float(self.levels_of(version)[row]), np.arange(len(closes))
        universe, closing = statements.days_ahead(self, row), shares.after(row)
        priced = divisor_pricing(universe, _treatment(self.rules.sets))
        idle = steps.Rebalancing({}, np.full(len(universe.days), np.nan))
        ahead = followed(priced, self.rules.sets, idle, (closing, np.zeros(len(closes))), 0.0)
        opening, rates = ahead.holdings.shares.during(1), universe.rate(0, everyone)
        flows = ahead.flows.by_security(1, name, len(closes))
        values = closing * closes * rates + flows
        for position, child, gained in zip(ahead.transfers.actions, ahead.transfers.others, ahead.gained, strict=True):
            if priced.pricing.applied.are("spin_off")[position] and priced.pricing.ledger.rows[position] == 1:
                moved = gained * priced.pricing.closes[1, child] * rates[child]
                values[[priced.pricing.applied.columns[position], child]] += [-moved, moved]
        prices = np.divide(values, opening * rates, np.zeros(len(closes)), where=opening * rates > 0)
        value = float(closing @ self.pricing.prices[row])
        before = value + ahead.repriced[1]
        divisor = self.next_divisors[row, column] * ((before + flows.sum()) / before)
        divisor = float(divisor if self.divisor_places is None else round_half_away(divisor, self.divisor_places))

        def shares_of(target: Target) -> Floats:
            return target.fixing.shares * (value if target.fixing.per_value else 1.0)

        fixed = self._waiting(row)
        pending = statements.pending_rebalance(self, row, level, shares_of, fixed if fixed.any() else None)
        held, held_divisor = (shares.during(row), self.divisors) if row else (closing, self.next_divisors)
        is_moved = (flows != 0) | (opening != closing) | (values != closing * closes * rates)
        by_price = priced.pricing.applied.are("rights", "buyback") & (self.rules.sets.weighting != "price")
        return Statement(
            statements.portfolio(self, row, self.days[row], held, closes, float(held_divisor[row, column])),
            statements.portfolio(self, row, universe.days[1], opening, np.where(is_moved, prices, closes), divisor),
            statements.coming_actions(
                priced.pricing, ahead.holdings, by_price, statements.concerned(self, closing, pending)
            ),
            pending,
        )

    def reopen(self, day: np.datetime64) -> Inputs[P]:
        """The opening state also has the fixed shares, and the value of spun-off companies that have not traded."""
        row, quotes = self.row_of(day), self.pricing.universe.quotes
        fixed, everyone = self._waiting(row), np.arange(len(self.rules.universe.ids))
        days = np.full(len(everyone), day)
        unquoted = self.pricing.carried_to(days, everyone)[0] * ~quotes.have_traded(days, everyone)
        state = {"fixed_shares": self.by_id(fixed), "unquoted_price": self.by_id(unquoted)}
        return reopening.reopened(self, row, state, fixed > 0)

    def _waiting(self, row: int) -> Floats:
        """The fixed shares that still wait after a day's close."""
        return self.followed.index_shares.fixed_on(row) * (self.plan.progress[row] != 1)


def divisor_index(
    inputs: Inputs[P], market: Market, rules: Rules, start_divisor: float = START_DIVISOR, places: int | None = None
) -> DivisorIndex[P]:
    """Calculate the index. `places` are those of a divisor, and sets that give shares decide the first one."""
    universe, sets, days = rules.universe, rules.sets, rules.universe.days
    plan, priced = rules.schedule(days), divisor_pricing(universe, _treatment(sets))
    pricing, used, start_value = priced.pricing, _fixed_sets(rules, plan), rules.start_level * start_divisor
    try:
        fixings = {row: sets.target(pricing, number, row).fixing for row, number in used.items()}
    except StepError as error:
        raise unpriced_error(market, pricing, sets.table, error.row or 0, error.column) from None
    opening = universe.opening("shares"), universe.opening("fixed_shares")
    done = followed(priced, sets, steps.Rebalancing(fixings, plan.progress), opening, start_value)
    shares = done.holdings.shares
    notices = [
        *record_use(market, pricing, shares, {row: fixing.shares for row, fixing in fixings.items()}),
        *set_notices(pricing, sets, plan, used, rules.day_name),
        *idle_action_notices(pricing, done.holdings.found),
        *_event_notices(priced, done, sets),
        *timeline.timeline_notices(inputs, days[0], days[-1], *rules.calendars),
    ]

    values = pricing.prices.value_of(shares.states, shares.state_rows)
    next_values = values.copy()
    for row in np.flatnonzero(plan.progress == 1).tolist():
        next_values[row] = (shares.after(row) * pricing.prices[row]).sum()
    if sets.is_fresh:
        values[0] = next_values[0] = next_values[0] if sets.gives_shares else start_value
    start_levels = np.array([rules.start_level_of(name) for name in VERSIONS])
    try:
        divisors = steps.divisors(
            values, next_values, done.flows.by_day(len(days)), start_levels, places, done.repriced
        )
    except StepError as error:
        why = f"on {days[error.row or 0]} {error.why}"
        raise InputError(inputs.place("actions"), why, "Check that day's actions and prices") from None
    levels = dict(zip(VERSIONS, np.r_[[start_levels], (values[:, None] / divisors[0])[1:]].T, strict=True))
    return DivisorIndex(
        inputs=inputs,
        days=days,
        levels=levels[rules.return_type],
        notices=notices,
        rules=rules,
        plan=plan,
        pricing=pricing,
        levels_by_type=levels,
        followed=done,
        exits=priced.exits,
        market_values=values,
        divisors=divisors[0],
        next_divisors=divisors[1],
        divisor_places=places,
    )


def _treatment(sets: Sets) -> Treatment:
    return ONE_SHARE_EACH if sets.weighting == "price" else OVER_A_DIVISOR


def _fixed_sets(rules: Rules, plan: Plan) -> dict[int, int]:
    """The set whose shares are fixed at the close of each row that has one (GKM-13)."""
    latest = open_count(rules.sets.dates, rules.universe.days) - 1
    is_fixed = plan.progress == 1 if rules.sets_go_in_at_once else np.r_[rules.sets.is_fresh, np.diff(latest) > 0]
    return {row: int(latest[row]) for row in np.flatnonzero(is_fixed).tolist()}


def _event_notices(priced: DivisorPricing, done: Followed, sets: Sets) -> list[Notice]:
    """Doubts about names that leave or join. A leaving price that cannot be worked out is refused."""
    pricing, exits, shares = priced.pricing, priced.exits, done.holdings.shares
    ledger, actions, positions = pricing.ledger, pricing.applied, np.arange(len(priced.others))
    columns = actions.columns[exits.actions]
    is_held = (shares.each_after(exits.rows, columns) > 0) | (shares.states[shares.state_rows[exits.rows], columns] > 0)
    why = "{id} has no quote on its last day, so it leaves at the deal's terms, but the acquirer has no close then"
    remedy = "Name it in other_id and add it to securities and prices, or give the leaving price in the column price"
    ledger.refuse(exits.actions[is_held & exits.lacks_acquirer], "other_id", why, remedy)

    joining = done.transfers.actions[done.transfers.joins & (done.gained > 0)]
    unvalued = joining[pricing.closes[ledger.rows[joining], priced.others[joining]] == 0]
    is_stranger = actions.are(*LEAVING_TYPES) & (priced.others < 0) & (actions.ratios > 0) & (sets.weighting != "price")
    return [
        *ledger.doubt(
            np.isin(positions, exits.actions[is_held & exits.is_old]),
            f"the name leaves at a quote that is over {OLD_QUOTE_DAYS} days old",
            "Give the leaving price in the column price, or the deal's cash in amount.",
        ),
        *ledger.doubt(
            np.isin(positions, unvalued),
            "the spun-off company counts as zero until it trades",
            "Give its value in the column price.",
        ),
        *ledger.notice(is_stranger, "the acquirer is not in securities, so it gains no shares"),
        *ledger.notice(actions.are("ungc_breach"), "this index has no rule for", serious=True),
    ]
