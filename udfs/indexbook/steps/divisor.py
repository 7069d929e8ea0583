"""The shares and the divisor of an index that reinvests across its whole basket (GKM-12 to GKM-14)."""

from typing import NamedTuple

import numpy as np

from indexbook.steps import equity_actions
from indexbook.steps.arrays import Flags, Floats, Integers, refuse
from indexbook.steps.equity_actions import EXIT_TYPES, Actions
from indexbook.steps.equity_prices import Converted
from indexbook.steps.rounding import round_positive
from indexbook.steps.share_basket import Changes, Shares, shares_for


class Transfers(NamedTuple):
    """For each action, the shares of another security that it brings, per share held at the previous close."""

    others: Integers  # that security's column, or -1
    ratios: Floats
    joins: Flags  # a spun-off company joins; an acquirer gains only if it is held


class Rebalancing(NamedTuple):
    """A value for each calculation day."""

    fixings: Integers  # the set whose shares are fixed at the close, or -1
    progress: Floats  # 1 where the fixed shares go in, 0 on a rebalance day without any, and otherwise NaN


class Departures(NamedTuple):
    """A row for each security; beyond the last day if there is none."""

    leaves: Integers
    out_from: Integers  # it has left or is insolvent, and gets no new shares


def share_factors(actions: Actions, prior: Floats) -> Floats:
    """Shares after each action per share before (GKM-14)."""
    factors = equity_actions.split_ratio(actions) + equity_actions.taken_up(actions, prior)
    return np.where(actions.are(*EXIT_TYPES), 0.0, factors)


def cash_flows(actions: Actions, prior: Floats, tax_rates: Floats, version: str) -> Floats:
    """What each action adds to the market value, per share and in the security's currency. Exits are apart."""
    flows = np.where(actions.are("spin_off"), 0.0, -equity_actions.counted_cash(actions, tax_rates, version))
    offers = np.flatnonzero(actions.are("rights", "buyback"))
    flows[offers] = equity_actions.taken_up(actions.pick(offers), prior[offers]) * actions.prices[offers]
    return flows


def index_shares(
    prices: Floats | Converted,
    changes: Changes,
    transfers: Transfers,
    sets: Floats,
    rebalancing: Rebalancing,
    departures: Departures,
    opening: tuple[Floats, Floats],
    start_value: float,
) -> tuple[Shares, dict[int, Floats]]:
    """The shares held, and the fixed shares that wait for a rebalance, on each row where those change.

    `opening` has both on the first day. Only days that change a number of shares are visited.
    """
    moves = ((changes.factors != 1) | (transfers.others >= 0)) & (changes.rows > 0) & (changes.rows < len(prices))
    by_day = np.flatnonzero(moves)[np.argsort(changes.rows[moves], kind="stable")]
    edges = np.searchsorted(changes.rows[by_day], np.arange(len(prices) + 1))
    is_event = (np.diff(edges) > 0) | (rebalancing.fixings >= 0) | ~np.isnan(rebalancing.progress)
    rows = np.unique(np.r_[0, np.flatnonzero(is_event)]).tolist()
    states, rebalanced, waiting = {}, {}, {}
    held, fixed = opening
    for row in rows:
        if len(today := by_day[edges[row] : edges[row + 1]]):
            gone = departures.leaves <= row
            held = _followed(held, changes, transfers, today, gone)
            if fixed.any():
                fixed = _followed(fixed, changes, transfers, today, gone)
        states[row] = held
        if rebalancing.fixings[row] >= 0:
            value = float((held * prices[row]).sum()) if row else start_value
            fixed = shares_for(sets[rebalancing.fixings[row]] * (departures.out_from > row), value, prices[row], row)
        waiting[row] = fixed
        if not np.isnan(progress := rebalancing.progress[row]):
            held = rebalanced[row] = states[row + 1] = np.where(
                departures.out_from > row, fixed if progress else held, 0.0
            )
            if progress:
                fixed = waiting[row + 1] = np.zeros(len(held))
    state_rows = np.searchsorted(list(states), np.arange(len(prices)), side="right") - 1
    return Shares(np.array(list(states.values())), state_rows, rebalanced), waiting


def _followed(shares: Floats, changes: Changes, transfers: Transfers, today: Integers, gone: Flags) -> Floats:
    after = shares.copy()
    np.multiply.at(after, changes.columns[today], changes.factors[today])
    if len(giving := today[transfers.others[today] >= 0]):
        giving = giving[transfers.joins[giving] | (shares[transfers.others[giving]] > 0)]
        np.add.at(after, transfers.others[giving], transfers.ratios[giving] * shares[changes.columns[giving]])
    after[gone] = 0.0
    return after


def fixed_on(waiting: dict[int, Floats], row: int) -> Floats:
    return waiting[max(changed for changed in waiting if changed <= row)]


def divisors(
    values: Floats, next_values: Floats, flows: Floats, start_levels: Floats, places: int
) -> tuple[Floats, Floats]:
    """Each day's divisor, and the one after its close, with a column per version.

    Before the open it is old * (M + flows) / M. A rebalance, where `next_values` differs, keeps the level.
    """
    previous = np.r_[next_values[:1], next_values[:-1]][:, None]
    refuse((values <= 0) | (next_values <= 0), "nothing of value is left in the index", "market_values")
    refuse(previous + flows <= 0, "the day's flows take out the whole market value", "flows")
    steps, rebalances = (previous + flows) / previous, (next_values / values).tolist()
    during, after = np.empty(flows.shape), np.empty(flows.shape)
    divisor = round_positive(values[0] / start_levels, places)
    # Rounding makes each divisor depend on the one before, so this cannot be a cumulative product.
    for row, has_flows in enumerate(np.count_nonzero(flows, axis=1).tolist()):
        if row and has_flows:
            divisor = round_positive(divisor * steps[row], places)
        during[row] = divisor
        if rebalances[row] != 1:
            divisor = round_positive(divisor * rebalances[row], places)
        after[row] = divisor
    return during, after
