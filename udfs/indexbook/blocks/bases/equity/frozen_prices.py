"""Prices in a basket that keeps a name until the next rebalance, whatever happens to it (SHR-3)."""

import numpy as np

from indexbook.blocks.bases.equity.ledger import checked_ledger
from indexbook.blocks.bases.equity.pricing import Pricing, priced
from indexbook.blocks.bases.equity.universe import Universe
from indexbook.steps.arrays import NO_DAY, ONE_DAY, Days, Flags
from indexbook.steps.equity_actions import FREEZING_TYPES, REINVESTED
from indexbook.steps.equity_events import Events
from indexbook.steps.equity_prices import StandIns


def frozen_pricing(universe: Universe, start: np.datetime64, rebalance_days: Days, is_fresh: bool = True) -> Pricing:
    """`start` is the basket's first day, and a name leaves after the close of one of `rebalance_days`."""
    ledger = checked_ledger(universe, REINVESTED)
    own = np.flatnonzero(ledger.actions.are(*REINVESTED.events))
    columns, dates = ledger.actions.columns[own], ledger.actions.ex_dates[own]
    left = np.r_[rebalance_days, NO_DAY][np.searchsorted(rebalance_days, dates)]
    # A basket that opens afresh never held the name. One that continues a history says when it left, if it has.
    ages = universe.opening("left_age", np.nan)[columns]
    earlier = np.where(np.isnan(ages), left, start - np.nan_to_num(ages).astype(int) * ONE_DAY)
    left = np.where(dates > start, left, dates if is_fresh else earlier)
    events = Events(own, columns, dates, left, universe.quotes.first_after(left, columns))
    freezes = ledger.actions.are(*FREEZING_TYPES)[own]
    late = events.followed_by(ledger.actions, freezes)
    pricing = priced(universe, ledger, events, late)
    return pricing.with_stand_ins(_stand_ins(pricing, start, freezes, ~late[own]))


def _stand_ins(pricing: Pricing, start: np.datetime64, freezes: Flags, counts: Flags) -> StandIns:
    _, columns, dates, left, _ = pricing.events
    prices, quoted_on = pricing.carried_to(dates, columns)
    for number in np.flatnonzero(~freezes & counts):
        is_insolvent = (columns == columns[number]) & (dates >= dates[number]) & ~(dates > left[number])
        prices[is_insolvent & (quoted_on != dates)] = 0.0
    given = pricing.universe.opening("frozen_price", np.nan)[columns]
    prices = np.where((dates <= start) & ~np.isnan(given), given, prices) * freezes
    return StandIns(columns[counts], dates[counts], left[counts], prices[counts], freezes[counts])
