"""What the actions do to the shares and the market value of an index with a divisor (GKM-14)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from indexbook.blocks.bases.equity.holdings import Holdings
from indexbook.blocks.bases.equity.leaving_prices import DivisorPricing
from indexbook.blocks.bases.equity.weights import Sets
from indexbook.steps import divisor as steps
from indexbook.steps.arrays import Floats, Integers
from indexbook.steps.equity_actions import NO_ACTION, VERSIONS, dated_key
from indexbook.steps.share_basket import Changes


class Flows(NamedTuple):
    """Amounts in the index currency, each for one day and one security."""

    rows: Integers
    columns: Integers
    values: Floats  # a column for each of VERSIONS

    def by_day(self, days: int) -> Floats:
        """Days by VERSIONS."""
        return np.column_stack([np.bincount(self.rows, own, days) for own in self.values.T]).astype(float)

    def by_security(self, row: int, return_type: str, securities: int) -> Floats:
        """One day's amounts in one return type."""
        today = self.rows == row
        return np.bincount(self.columns[today], self.values[today, VERSIONS.index(return_type)], securities).astype(
            float
        )


@dataclass(frozen=True)
class Followed:
    """The shares through every action and rebalance, and the flows that the divisor must make up for."""

    holdings: Holdings
    index_shares: steps.IndexShares
    transfers: steps.Transfers
    gained: Floats  # the shares that each transfer brings, as they are counted on its ex date
    flows: Flows
    repriced: Floats  # by day: the gain on names whose leaving price fell due on a disrupted day


def followed(
    priced: DivisorPricing, sets: Sets, rebalancing: steps.Rebalancing, opening: tuple[Floats, Floats], value: float
) -> Followed:
    """`opening` has the shares held and the fixed shares on the first day, and `value` is the market value then."""
    pricing, actions, rows = priced.pricing, priced.pricing.applied, priced.pricing.ledger.rows
    factors = steps.share_factors(actions, pricing.prior_prices)
    others = np.where((actions.kinds != NO_ACTION) & (rows > 0), priced.others, -1)
    flows_per_share = steps.cash_flows
    if sets.weighting == "price":
        factors, others, flows_per_share = np.sign(factors), np.full(len(rows), -1), steps.one_share_flows
    changes = Changes(rows, actions.columns, factors)
    transfers = steps.transfers_of(changes, actions.ex_dates, others, actions.ratios)
    index = steps.index_shares(pricing.prices, changes, transfers, rebalancing, opening, value)
    earlier = changes.earlier()
    held = Holdings.of(pricing, index.shares, factors, earlier)

    gained, gained_prices = index.gained.copy(), np.zeros(len(index.gained))
    keys = dated_key(actions.columns, actions.ex_dates) if len(gained) else rows
    for number, (position, other) in enumerate(zip(transfers.actions, transfers.others, strict=True)):
        row, date = rows[position], actions.ex_dates[position : position + 1]
        first_later = int(np.searchsorted(keys, dated_key(other, date)[0], side="right"))
        same_day = np.flatnonzero((actions.columns == other) & (rows == row))
        before, later = same_day[same_day < first_later], same_day[same_day >= first_later]
        held.found[later] += index.gained[number] * earlier[later]
        gained[number] *= factors[before].prod()
        gained_prices[number] = pricing.ex_prices[before[-1]] if len(before) else pricing.closes[row - 1, other]

    exits = priced.exits
    leaving, merging = held.found[exits.actions], ~transfers.joins
    own = np.flatnonzero(held.found > 0)
    paying, prior, taxes = actions.pick(own), pricing.prior_prices[own], pricing.ledger.tax_rates[own]
    traded = np.r_[-leaving * exits.prices, (gained * gained_prices)[merging]]
    amounts = [np.r_[held.found[own] * flows_per_share(paying, prior, taxes, name), traded] for name in VERSIONS]
    last = len(pricing.closes) - 1  # a name that leaves after the last day has no flow yet
    exit_rows, exit_columns = np.minimum(exits.rows + 1, last), actions.columns[exits.actions]
    flow_rows = np.r_[rows[own], exit_rows, rows[transfers.actions[merging]]]
    flow_columns = np.r_[actions.columns[own], exit_columns, transfers.others[merging]]
    flows = Flows(flow_rows, flow_columns, (np.array(amounts) * pricing.universe.rate(flow_rows - 1, flow_columns)).T)
    gains = leaving * (exits.prices - pricing.closes[exits.rows, exit_columns])
    repriced = np.bincount(exit_rows, gains * pricing.universe.rate(exits.rows, exit_columns), last + 1).astype(float)
    return Followed(held, index, transfers, gained, flows, repriced)
