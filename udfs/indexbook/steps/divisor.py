"""The shares and the divisor of an index that reinvests across its whole basket (GKM-12 to GKM-14)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from indexbook.steps import equity_actions
from indexbook.steps.arrays import Days, Flags, Floats, Integers, refuse
from indexbook.steps.distributions import RATIO_TYPES
from indexbook.steps.equity_actions import LEAVING_TYPES, Actions
from indexbook.steps.equity_prices import Converted
from indexbook.steps.rounding import round_positive
from indexbook.steps.share_basket import Changes, Shares


class Transfers(NamedTuple):
    """The actions that bring shares of another security, in the order in which they apply.

    Both securities' shares are counted as at the previous close, before that day's splits and the like.
    """

    actions: Integers  # each one's position among the `Changes`
    others: Integers  # the other security's column
    ratios: Floats
    joins: Flags  # a spun-off company joins; an acquirer gains only if it is held


class Fixing(NamedTuple):
    """New shares as they are fixed at a close: per unit of that close's market value, or else outright."""

    shares: Floats
    per_value: bool = True


class Rebalancing(NamedTuple):
    """When shares are fixed, and when they go in. Each is keyed by the row of its day."""

    fixings: Mapping[int, Fixing]
    progress: Floats  # by day: 1 where the fixed shares go in, 0 on a rebalance day without any, and otherwise NaN
    dropped: Mapping[int, Flags] | None = None  # names that a rebalance day takes out, new shares or not


class IndexShares(NamedTuple):
    """The shares held, and those that wait for a rebalance."""

    shares: Shares
    waiting: dict[int, Floats]  # from the rows on which they change
    gained: Floats  # what each transfer adds to the shares held, counted as at the previous close

    def fixed_on(self, row: int) -> Floats:
        """The shares that wait at a day's close, before any go in."""
        return self.waiting[max(changed for changed in self.waiting if changed <= row)]


def share_factors(actions: Actions, prior: Floats, leaving: tuple[str, ...] = LEAVING_TYPES) -> Floats:
    """Shares after each action per share before (GKM-14)."""
    factors = equity_actions.split_ratio(actions) + equity_actions.taken_up(actions, prior)
    return np.where(actions.are(*leaving), 0.0, factors)


def cash_flows(actions: Actions, prior: Floats, tax_rates: Floats, version: str) -> Floats:
    """What each action adds to the market value, per share and in the security's currency. Exits are apart."""
    flows = np.where(actions.are("spin_off"), 0.0, -equity_actions.counted_cash(actions, tax_rates, version))
    offers = np.flatnonzero(actions.are("rights", "buyback"))
    flows[offers] = equity_actions.taken_up(actions.pick(offers), prior[offers]) * actions.prices[offers]
    return flows


def one_share_flows(actions: Actions, prior: Floats, tax_rates: Floats, version: str) -> Floats:
    """The same where the index keeps one share of each: what would change the shares changes the value instead."""
    in_price = actions.are(*RATIO_TYPES, "rights", "buyback")
    moves = equity_actions.ex_price(actions, prior) - prior
    return np.where(in_price, moves, cash_flows(actions, prior, tax_rates, version))


def factor_by(changes: Changes, ex_dates: Days, column: int, row: int, date: np.datetime64) -> float:
    """The product of a security's factors on one day, for ex dates up to `date`."""
    own = slice(*np.searchsorted(changes.columns, [column, column + 1]))
    return float(changes.factors[own][(changes.rows[own] == row) & (ex_dates[own] <= date)].prod())


def transfers_of(changes: Changes, ex_dates: Days, others: Integers, ratios: Floats) -> Transfers:
    """From each action's other security (or -1) and its ratio. The actions are in `Actions.order`.

    An action that leaves the security in the index is a spin-off. The shares that an action brings miss the other
    security's actions of the same ex date, and follow those of later ones.
    """
    giving = np.flatnonzero((others >= 0) & (ratios > 0))
    stays = [factor_by(changes, ex_dates, others[n], changes.rows[n], ex_dates.max()) > 0 for n in giving]
    giving = giving[np.array(stays, dtype=bool)]
    joins = changes.factors[giving] > 0
    order = np.lexsort((~joins, ex_dates[giving]))
    giving, joins = giving[order], joins[order]
    theirs = np.array([factor_by(changes, ex_dates, others[n], changes.rows[n], ex_dates[n]) for n in giving])
    own = changes.earlier()[giving] if len(giving) else np.ones(0)
    return Transfers(giving, others[giving], ratios[giving] * own / theirs, joins)


def index_shares(
    prices: Floats | Converted,
    changes: Changes,
    transfers: Transfers,
    rebalancing: Rebalancing,
    opening: tuple[Floats, Floats],
    start_value: float,
) -> IndexShares:
    """Follow the shares held and the fixed shares, of which `opening` has those on the first day.

    Only days that change a number of shares are visited.
    """
    moves = np.flatnonzero((changes.factors != 1) & (changes.rows > 0) & (changes.rows < len(prices)))
    by_day = moves[np.argsort(changes.rows[moves], kind="stable")]
    edges = np.searchsorted(changes.rows[by_day], np.arange(len(prices) + 1))
    givers, transfer_rows = changes.columns[transfers.actions], changes.rows[transfers.actions]
    is_event = (np.diff(edges) > 0) | ~np.isnan(rebalancing.progress) | np.isin(np.arange(len(prices)), transfer_rows)

    def followed(shares: Floats, row: int, gained: Floats) -> Floats:
        shares, today = shares.copy(), by_day[edges[row] : edges[row + 1]]
        for number in np.flatnonzero(transfer_rows == row):
            if transfers.joins[number] or shares[transfers.others[number]] > 0:
                gained[number] = transfers.ratios[number] * shares[givers[number]]
                shares[transfers.others[number]] += gained[number]
        np.multiply.at(shares, changes.columns[today], changes.factors[today])
        return shares

    states, rebalanced, waiting, gained = {}, {}, {}, np.zeros(len(givers))
    held, fixed = opening
    for row in sorted({0, *np.flatnonzero(is_event).tolist(), *rebalancing.fixings}):
        if row:
            held, fixed = followed(held, row, gained), followed(fixed, row, np.zeros(len(givers)))
        states[row] = held
        if fixing := rebalancing.fixings.get(row):
            value = float((held * prices[row]).sum()) if row else start_value
            fixed = fixing.shares * (value if fixing.per_value else 1.0)
        waiting[row] = fixed
        if not np.isnan(progress := rebalancing.progress[row]):
            held = np.where((rebalancing.dropped or {}).get(row, False), 0.0, fixed if progress else held)
            rebalanced[row] = states[row + 1] = held
            if progress:
                fixed = waiting[row + 1] = np.zeros(len(held))
    state_rows = np.searchsorted(list(states), np.arange(len(prices)), side="right") - 1
    return IndexShares(Shares(np.array(list(states.values())), state_rows, rebalanced), waiting, gained)


def divisors(
    values: Floats, next_values: Floats, flows: Floats, start_levels: Floats, places: int | None, repriced: Floats
) -> tuple[Floats, Floats]:
    """Each day's divisor, and the one after its close, with a column per version.

    Before the open it is old * (M + flows) / M. A rebalance, where `next_values` differs, keeps the level.
    `repriced` is added to M first: the gain on a name whose leaving price fell due on a disrupted day.
    """

    def rounded(divisor: Floats) -> Floats:
        return divisor if places is None else round_positive(divisor, places)

    previous = (np.r_[next_values[:1], next_values[:-1]] + repriced)[:, None]
    refuse((values <= 0) | (next_values <= 0), "nothing of value is left in the index", "market_values")
    refuse(previous + flows <= 0, "the day's flows take out the whole market value", "flows")
    steps, rebalances = (previous + flows) / previous, (next_values / values).tolist()
    during, after = np.empty(flows.shape), np.empty(flows.shape)
    divisor = rounded(values[0] / start_levels)
    # Rounding makes each divisor depend on the one before, so this cannot be a cumulative product.
    for row, has_flows in enumerate(np.count_nonzero(flows, axis=1).tolist()):
        if row and has_flows:
            divisor = rounded(divisor * steps[row])
        during[row] = divisor
        if rebalances[row] != 1:
            divisor = rounded(divisor * rebalances[row])
        after[row] = divisor
    return during, after
