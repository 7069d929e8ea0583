"""The parts of a basket's statement to its clients that both kinds of basket work out alike."""

from collections.abc import Callable

import numpy as np

from indexbook.blocks.bases.equity.holdings import Basket, Holdings
from indexbook.blocks.bases.equity.pricing import Pricing
from indexbook.blocks.bases.equity.universe import Universe, published_days
from indexbook.blocks.bases.equity.weights import Target
from indexbook.blocks.protocol import P
from indexbook.blocks.statement import ComingAction, PendingRebalance, Portfolio, Position
from indexbook.errors import StepError
from indexbook.steps.arrays import ONE_DAY, Flags, Floats
from indexbook.steps.days import open_count

_A_YEAR = 366 * ONE_DAY


def portfolio(
    basket: Basket[P], row: int, day: np.datetime64, shares: Floats, closes: Floats, divisor: float = 1.0
) -> Portfolio:
    """The shares at some prices, and at the FX rates of `row`."""
    universe, columns = basket.rules.universe, np.flatnonzero(shares)
    figures = zip(closes[columns].tolist(), universe.rate(row, columns).tolist(), shares[columns].tolist(), strict=True)
    positions = (
        Position(universe.ids[column], "security", universe.currency_of(column), *own)
        for column, own in zip(columns.tolist(), figures, strict=True)
    )
    return Portfolio(day, tuple(positions), divisor)


def days_ahead(basket: Basket[P], row: int) -> Universe:
    """A day, the next, and the later ones on which an action takes effect, with no data after the first's close."""
    day, ex_dates = basket.days[row], basket.pricing.applied.ex_dates
    coming = np.r_[day + ONE_DAY, ex_dates[ex_dates > day]]
    later = published_days(basket.inputs, day + ONE_DAY, coming.max())
    return basket.pricing.universe.seen_from(row, np.unique(later[np.searchsorted(later, coming)]))


def coming_actions(ahead: Pricing, held: Holdings, by_price: Flags, concerned: Flags) -> tuple[ComingAction, ...]:
    """The actions on `days_ahead` for the `concerned` securities and any that join. Some depend on a price.

    After the next open that price is not known, so neither are the shares from then on.
    """
    ledger, columns = ahead.ledger, ahead.applied.columns
    labels, is_unknown = ledger.inputs.table("actions").index, np.zeros(len(concerned), dtype=bool)
    listed = np.flatnonzero((ledger.rows > 0) & (concerned[columns] | (held.found > 0)))
    actions = []
    for n in listed[np.argsort(ahead.applied.ex_dates[listed], kind="stable")]:
        before = np.nan if is_unknown[columns[n]] else float(held.found[n])
        is_unknown[columns[n]] |= by_price[n] and ledger.rows[n] > 1 and held.found[n] > 0
        after = 0.0 if held.factors[n] == 0 else np.nan if is_unknown[columns[n]] else before * float(held.factors[n])
        actions.append(ComingAction(int(labels[ledger.sources[n]]), ahead.universe.days[ledger.rows[n]], before, after))
    return tuple(actions)


def pending_set(basket: Basket[P], row: int) -> tuple[int, np.datetime64] | None:
    """The set that has been decided and is not wholly in yet, and the day after whose close it will be.

    Where sets go in on their own date, the next one that is listed has been decided.
    """
    sets, day = basket.rules.sets, basket.days[row]
    number, in_force = int(open_count(sets.dates, np.array([day]))[0]) - 1, int(basket.plan.in_force[row])
    steps = basket.plan.progress[: row + 1][basket.plan.progress[: row + 1] > 0]
    if number == in_force and (not len(steps) or steps[-1] == 1):
        if not basket.rules.sets_go_in_at_once or number + 1 == len(sets.dates):
            return None
        number += 1
    days = published_days(basket.inputs, basket.days[0], max(day, sets.dates[number]) + _A_YEAR)
    plan = basket.rules.schedule(days)
    due = days[(days > day) & (plan.in_force >= number) & (plan.progress == 1)]
    return (number, due[0]) if len(due) else None


def pending_rebalance(
    basket: Basket[P], row: int, level: float, shares_of: Callable[[Target], Floats], fixed: Floats | None = None
) -> PendingRebalance | None:
    """`fixed` are the new shares if they have been fixed already. Otherwise `shares_of` works them out."""
    if not (pending := pending_set(basket, row)):
        return None
    (number, effective), sets, pricing = pending, basket.rules.sets, basket.pricing
    try:
        shares = shares_of(sets.target(pricing, number, row)) if fixed is None else fixed
    except StepError:
        unknown = Portfolio(effective, (), remarks=("The shares cannot be worked out until every name has a price.",))
        weights = {} if sets.gives_shares else basket.by_id(sets.amounts[number])
        return PendingRebalance(sets.dates[number], effective, weights, unknown)
    values = shares * pricing.prices[row]
    held = portfolio(basket, row, effective, shares, pricing.closes[row], round(float(values.sum() / level), 12))
    return PendingRebalance(sets.dates[number], effective, basket.by_id(values / values.sum()), held)


def concerned(basket: Basket[P], shares: Floats, pending: PendingRebalance | None) -> Flags:
    """The securities whose actions a client needs to hear of: those that are held, or about to be."""
    return (shares > 0) | np.isin(basket.rules.universe.ids, list(pending.weights) if pending else [])
