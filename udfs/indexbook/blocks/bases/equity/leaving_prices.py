"""Prices in an index with a divisor, where names leave at once and spun-off companies join (GKM-15, GKM-16)."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from indexbook.blocks.bases.equity.ledger import Ledger, checked_ledger
from indexbook.blocks.bases.equity.pricing import Pricing, priced
from indexbook.blocks.bases.equity.universe import LONGEST_CLOSURE, Universe, security_columns
from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import NO_DAY, ONE_DAY, Days, Flags, Floats, Integers
from indexbook.steps.equity_actions import LEAVING_TYPES, Treatment, positions, repeats
from indexbook.steps.equity_events import Events
from indexbook.steps.equity_prices import StandIns

OLD_QUOTE_DAYS = 5


class Exits(NamedTuple):
    """An entry for each name that leaves after one of the calculation days."""

    actions: Integers  # its position in the ledger
    rows: Integers  # the last day with a level before the ex date
    prices: Floats  # what it leaves at
    # Whether that is the day's close. It is not if the last day before the ex date was a later, disrupted one.
    is_close: Flags
    is_old: Flags  # it is a quote of over five days before
    lacks_acquirer: Flags  # it needs the acquirer's close, and there is none


class DivisorPricing(NamedTuple):
    """The prices, and what the actions that name another security do."""

    pricing: Pricing
    others: Integers  # by action: the column of the acquirer or spun-off company, or -1
    exits: Exits


def divisor_pricing(universe: Universe, treatment: Treatment) -> DivisorPricing:
    """The last day's closes already have the prices of names that leave before the next open."""
    ledger = checked_ledger(universe, treatment)
    others, leaves = _others(universe, ledger), ledger.actions.are(*LEAVING_TYPES)
    own = np.flatnonzero(leaves)
    columns, dates = ledger.actions.columns[own], ledger.actions.ex_dates[own]
    events = Events(own, columns, dates, dates, universe.quotes.first_after(dates, columns))
    late = events.followed_by(ledger.actions, np.ones(len(own), dtype=bool))
    # A name leaves at the close before, so nothing else that happens to it in that return counts.
    live = own[~late[own]]
    live = live[~repeats(ledger.actions.columns[live], ledger.rows[live]) & (ledger.rows[live] > 0)]
    if len(live):
        keys = ledger.actions.columns * (len(universe.days) + 1) + ledger.rows
        late |= np.isin(keys, keys[live])
        late[live] = False
    universe, ledger = _with_spin_off_values(universe, ledger, others, late)
    pricing = priced(universe, ledger, events, late)

    exits, is_given = _exits(pricing, live, others)
    is_set, days = is_given & exits.is_close, universe.days[exits.rows]
    columns, on = ledger.actions.columns[exits.actions[is_set]], days[is_set]
    pricing = pricing.with_stand_ins(StandIns(columns, on, on, exits.prices[is_set], np.ones(len(on), dtype=bool)))
    # No shares can be bought at a close of zero.
    worthless, dates = is_set & (exits.prices == 0), dates.copy()
    dates[np.searchsorted(events.actions, exits.actions[worthless])] = days[worthless]
    return DivisorPricing(replace(pricing, events=events._replace(dates=dates)), others, exits)


def _others(universe: Universe, ledger: Ledger) -> Integers:
    joins, others = ledger.actions.are("spin_off"), np.full(len(ledger.rows), -1)
    naming = np.flatnonzero(joins | ledger.actions.are(*LEAVING_TYPES))
    others[naming] = positions(ledger.cells("other_id", naming), universe.ids)
    if (orphans := joins & (others < 0) & (ledger.rows < len(universe.days))).any():
        security_columns(ledger.inputs, "actions", "other_id", np.isin(np.arange(len(joins)), ledger.sources[orphans]))
    itself = np.flatnonzero(others == ledger.actions.columns)
    ledger.refuse(itself, "other_id", "it is {id} itself", "Name the other company")
    return others


def _per_unit(universe: Universe, rows: Integers, columns: Integers, others: Integers) -> Floats:
    """Units of each security's currency per unit of the other's; 0 while either has no FX rate."""
    own, theirs = universe.rate(rows, columns), universe.rate(rows, others)
    is_same = universe.currency_columns[columns] == universe.currency_columns[others]
    return np.where(is_same, 1.0, np.divide(theirs, own, np.zeros(len(own)), where=own > 0))


def _with_spin_off_values(universe: Universe, ledger: Ledger, others: Integers, late: Flags) -> tuple[Universe, Ledger]:
    """The new companies get their value until they trade, and each spin-off the price that its parent falls by."""
    days, actions = universe.days, ledger.actions
    carried_in = np.flatnonzero(universe.opening("unquoted_price") > 0)
    since = np.full(len(carried_in), universe.quotes.dates[0] - ONE_DAY)
    quotes = universe.quotes.valuing(carried_in, since, universe.opening("unquoted_price")[carried_in])
    own = np.flatnonzero(actions.are("spin_off") & ~late & (ledger.rows < len(days)))
    parents, children, dates, rows = actions.columns[own], others[own], actions.ex_dates[own], ledger.rows[own]
    before = np.maximum(rows - 1, 0)
    values = np.nan_to_num(actions.prices[own]) * _per_unit(universe, before, children, parents)
    given = values > 0
    quotes = quotes.valuing(children[given], dates[given], values[given])

    effective = np.where(rows > 0, days[rows], dates)
    by_close = (quotes.latest(dates, parents)[1] != dates) & quotes.have_traded(effective, children)
    closes = quotes.latest(effective, children)[0] * _per_unit(universe, before, parents, children)
    prices = actions.prices.copy()
    prices[own[by_close]] = closes[by_close]
    return replace(universe, quotes=quotes), replace(ledger, actions=actions._replace(prices=prices))


def _closing_days(universe: Universe, ex_dates: Days) -> Days:
    """The index's last day before each ex date, disrupted or not. It may lie beyond the data."""
    if not len(ex_dates):
        return ex_dates
    own_days = universe.inputs.calendars.days(INDEX, universe.days[0], universe.days[-1] + LONGEST_CLOSURE)
    return np.r_[NO_DAY, own_days][np.searchsorted(own_days, ex_dates)]


def _exits(pricing: Pricing, live: Integers, others: Integers) -> tuple[Exits, Flags]:
    """Also whether each price comes from the action, rather than from the quotes."""
    universe, ledger = pricing.universe, pricing.ledger
    is_close = _closing_days(universe, ledger.actions.ex_dates[live]) == universe.days[ledger.rows[live] - 1]
    is_due = is_close | (ledger.rows[live] < len(universe.days))
    live, is_close = live[is_due], is_close[is_due]
    actions, acquirers, rows = ledger.actions.pick(live), others[live], ledger.rows[live] - 1
    days = universe.days[rows]
    last, quoted_on = pricing.carried_to(days, actions.columns)

    has_price = ~np.isnan(actions.prices)
    by_terms = ~has_price & (quoted_on != days) & ~np.isnan(actions.amounts)
    theirs = pricing.closes[rows, acquirers] * _per_unit(universe, rows, actions.columns, acquirers) * (acquirers >= 0)
    terms = actions.amounts + np.nan_to_num(actions.ratios) * theirs
    prices = np.where(has_price, actions.prices, np.where(by_terms, terms, last))
    is_given = has_price | by_terms
    is_old = ~is_given & (days - quoted_on > OLD_QUOTE_DAYS * ONE_DAY)
    return Exits(live, rows, prices, is_close, is_old, by_terms & (actions.ratios > 0) & (theirs == 0)), is_given
