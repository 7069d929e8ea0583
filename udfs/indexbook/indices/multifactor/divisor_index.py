"""The Multifactor index's steps, in order (sections 3 and 4)."""

from dataclasses import dataclass

import numpy as np

from indexbook.errors import InputError, Notice, StepError
from indexbook.indices.equity.declarations import Rules
from indexbook.indices.equity.holdings import Holdings, action_notice, idle_action_notices, shares_before
from indexbook.indices.equity.ledger import security_columns
from indexbook.indices.equity.pricing import (
    Pricing,
    calculation_days,
    opening_by_security,
    priced,
    record_use,
    unpriced_error,
)
from indexbook.indices.equity.weights import Sets, checked_sets, weight_notices
from indexbook.indices.multifactor.level_declarations import LEVEL_NAMES, MultifactorLevelParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import divisor as steps
from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats, Integers
from indexbook.steps.days import month_start, open_count
from indexbook.steps.equity_actions import EXIT_TYPES, VERSIONS, dated_key, earlier_factors, positions, rows_of
from indexbook.steps.rebalance_days import QUARTER, Plan, first_open_day, last_open_day, period_starts, scheduled_plan
from indexbook.steps.share_basket import Changes, Shares

NET = VERSIONS.index("net")


@dataclass(frozen=True)
class Flows:
    """What the actions add to the market value, in the index currency."""

    rows: Integers
    columns: Integers
    values: Floats  # a column per version


@dataclass(frozen=True)
class DivisorIndex(Holdings):
    waiting: dict[int, Floats]  # fixed shares, from the rows on which they change
    flows: Flows
    market_values: Floats
    divisors: Floats  # days by versions
    next_divisors: Floats
    levels: Floats

    def move(self, row: int) -> dict[str, float]:
        today, gains = self.flows.rows == row, self.gains(row)
        np.subtract.at(gains, self.flows.columns[today], self.flows.values[today, NET])
        parts = self.by_id(gains / self.divisors[row, NET])
        rest = float(self.levels[row, NET] - self.levels[row - 1, NET] - sum(parts.values()))
        return parts | ({"Rounding of the divisor": rest} if abs(rest) > 1e-10 else {})

    def events(self, day: np.datetime64) -> list[str]:
        row, events = self.row_of(day), super().events(day)
        if row and self.days[row] == day:
            dates = self.sets.dates
            fixed = dates[(dates > self.days[row - 1]) & (dates <= day)][-1:]
            events += [f"Shares are fixed for the weights of {date}" for date in fixed]
            if (old := self.next_divisors[row - 1, NET]) != (new := self.next_divisors[row, NET]):
                events.append(f"The net return divisor goes from {old:.6f} to {new:.6f}")
        return events


def calculate(inputs: Inputs[MultifactorLevelParameters], market: Market) -> DivisorIndex:
    p = inputs.parameters
    days = calculation_days(inputs, np.datetime64(p.start_date, "D"))
    pricing, sets = priced(market, days, Rules(True, p.price_decimals, p.fx_decimals)), checked_sets(inputs, days[0])
    plan, ledger = (
        scheduled_plan(days, _rebalance_days(inputs, days), sets.dates, sets.opening, sets.is_fresh),
        pricing.ledger,
    )
    changes = Changes(ledger.rows, ledger.actions.columns, steps.share_factors(ledger.actions, ledger.prior_prices))
    earlier = earlier_factors(*changes)
    transfers, notices = _transfers(inputs, pricing, earlier)
    rebalancing = _rebalancing(days, sets, plan)
    departures = steps.Departures(rows_of(days, ledger.exit_dates), rows_of(days, ledger.out_dates))
    opening = opening_by_security(inputs, "shares"), opening_by_security(inputs, "fixed_shares")
    start_value = p.start_level * p.start_divisor
    try:
        shares, waiting = steps.index_shares(
            pricing.prices, changes, transfers, sets.weights, rebalancing, departures, opening, start_value
        )
    except StepError as error:
        raise unpriced_error(market, pricing, error) from None
    found = shares_before(pricing, shares, earlier)
    fixed = {row: waiting[row] for row in np.flatnonzero(rebalancing.fixings >= 0).tolist()}
    notices += [
        *record_use(market, pricing, shares, fixed),
        *weight_notices(inputs, pricing, sets, plan, "rebalance day"),
        *idle_action_notices(inputs, pricing, found),
        *action_notice(inputs, pricing, ledger.actions.are("ungc_breach"), "this index has no rule for", serious=True),
    ]

    values = pricing.prices.value_of(shares.states, shares.state_rows)
    values[0] = start_value if sets.is_fresh else values[0]
    next_values = values.copy()
    for row, rebalanced in shares.rebalanced.items():
        next_values[row] = (rebalanced * pricing.prices[row]).sum()
    flows = _flows(pricing, shares, found, transfers, departures)
    totals = np.column_stack([np.bincount(flows.rows, own, len(days)) for own in flows.values.T]).astype(float)
    start_levels = np.array([inputs.opening(LEVEL_NAMES[version]).get("", p.start_level) for version in VERSIONS])
    try:
        divisors, next_divisors = steps.divisors(values, next_values, totals, start_levels, p.divisor_decimals)
    except StepError as error:
        why = f"on {days[error.row or 0]} {error.why}"
        raise InputError(inputs.place("actions"), why, "Check that day's actions and prices") from None
    levels = np.r_[[start_levels], (values[:, None] / divisors)[1:]]
    record = waiting, flows, values, divisors, next_divisors, levels
    return DivisorIndex(pricing, sets, plan, shares, found, changes.factors, notices, *record)


def _rebalance_days(inputs: Inputs[MultifactorLevelParameters], days: Days) -> Days:
    calendar = inputs.parameters.business_calendar
    if problem := inputs.calendars.problem(calendar):
        raise inputs.parameter_error("business_calendar", *problem)
    months = period_starts(days[0], days[-1], QUARTER)
    business_days = inputs.calendars.days(calendar, months[0], month_start(months[-1:], 1)[0] - ONE_DAY)
    scheduled = last_open_day(months, business_days)
    return first_open_day(scheduled[scheduled <= days[-1]], days)


def _rebalancing(days: Days, sets: Sets, plan: Plan) -> steps.Rebalancing:
    latest = open_count(sets.dates, days) - 1
    is_new = np.r_[sets.is_fresh, np.diff(latest) > 0]
    return steps.Rebalancing(np.where(is_new, latest, -1), plan.progress)


def _transfers(
    inputs: Inputs[MultifactorLevelParameters], pricing: Pricing, earlier: Floats
) -> tuple[steps.Transfers, list[Notice]]:
    table, ledger = inputs.table("actions"), pricing.ledger
    joins, offers = ledger.actions.are("spin_off"), ledger.actions.are(*EXIT_TYPES)
    others = np.full(len(joins), -1)
    others[joins | offers] = positions(table["other_id"].iloc[ledger.sources[joins | offers]], pricing.ids)

    def in_table(flags: Flags) -> Flags:
        return np.isin(np.arange(len(table)), ledger.sources[flags])

    if (orphans := joins & (others < 0)).any():
        security_columns(inputs, "actions", "other_id", in_table(orphans))
    if (itself := others == ledger.actions.columns).any():
        inputs.refuse("actions", in_table(itself), "other_id", "it is {id} itself", "Name the other company")
    strangers = offers & (others < 0) & ~np.isnan(ledger.actions.ratios)
    notices = action_notice(inputs, pricing, strangers, "the acquirer is not in securities, so it gains no shares")
    return steps.Transfers(others, np.nan_to_num(ledger.actions.ratios) * earlier, joins), notices


def _flows(
    pricing: Pricing, shares: Shares, found: Floats, transfers: steps.Transfers, departures: steps.Departures
) -> Flows:
    ledger, actions = pricing.ledger, pricing.ledger.actions
    own = np.flatnonzero(found > 0)
    cash = [steps.cash_flows(actions, ledger.prior_prices, ledger.tax_rates, version)[own] for version in VERSIONS]
    rows, columns, counts = ledger.rows[own], actions.columns[own], found[own]

    exits = own[actions.are(*EXIT_TYPES)[own]]
    paid = exits[transfers.others[exits] >= 0]
    acquirers = transfers.others[paid]
    gains = (shares.each_after(ledger.rows[paid] - 1, acquirers) > 0) & (
        departures.leaves[acquirers] > ledger.rows[paid]
    )
    traded = np.r_[-found[exits], found[paid] * np.nan_to_num(actions.ratios[paid]) * gains]
    traded_rows, traded_columns = np.r_[ledger.rows[exits], ledger.rows[paid]], np.r_[actions.columns[exits], acquirers]
    # The last action to have moved each price before the open: the one before an exit, or the acquirer's last.
    keys = dated_key(actions.columns, actions.ex_dates)
    last = np.r_[exits - 1, np.searchsorted(keys, dated_key(acquirers, pricing.days[ledger.rows[paid]]), "right") - 1]
    moved = (last >= 0) & (actions.columns[last] == traded_columns) & (ledger.rows[last] == traded_rows)
    prices = np.where(moved, ledger.ex_prices[last], pricing.closes[traded_rows - 1, traded_columns])

    rows, columns = np.r_[rows, traded_rows], np.r_[columns, traded_columns]
    rates = pricing.rates[rows - 1, pricing.currency_columns[columns]]
    return Flows(rows, columns, np.array([np.r_[counts * each, traded * prices] * rates for each in cash]).T)
