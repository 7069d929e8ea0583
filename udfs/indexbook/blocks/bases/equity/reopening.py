"""Cut a basket's tables down to what it needs from a day on."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.blocks.bases.equity.holdings import RESULT_NAMES, Basket
from indexbook.blocks.protocol import P
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import NO_DAY, ONE_DAY, Flags, as_days
from indexbook.steps.distributions import RATIO_TYPES


def reopened(
    basket: Basket[P], row: int, state: Mapping[str, dict[str, float]], waiting: Flags | bool = False
) -> Inputs[P]:
    """Inputs that start after a day's close. `state` is the base's own part of the opening state.

    `waiting` flags the names with shares that wait for a rebalance.
    """
    rules, day, shares = basket.rules, basket.days[row], basket.holdings().shares.after(row)
    levels = {RESULT_NAMES[name]: float(basket.levels_by_type[name][row]) for name in rules.return_types[1:]}
    age = (day - rules.sets.dates[basket.plan.in_force[row]]).astype(int)
    tables = _tables_since(basket, row, (shares > 0) | waiting)
    kept = set(tables["securities"]["id"])
    own = {item: {name: value for name, value in values.items() if name in kept} for item, values in state.items()}
    opening = timeline.opening_table(**levels, set_age=age, shares=basket.by_id(shares), **own)
    start = {rules.start_parameter: day.item(), rules.level_parameter: basket.levels[row]}
    return basket.inputs.with_tables(**tables, opening=opening).with_parameters(**start)


def lasting_events(basket: Basket[P], row: int) -> Flags:
    """The events up to a day that still matter after it: for each name, those that it left for last."""
    events, day = basket.pricing.events, basket.days[row]
    is_past = basket.pricing.applied.ex_dates[events.actions] <= day
    left = np.where(events.left <= day, events.left, day + ONE_DAY)
    latest = np.full(len(basket.rules.universe.ids), np.datetime64("NaT", "D"))
    np.fmax.at(latest, events.columns[is_past], left[is_past])
    return is_past & (left == latest[events.columns])


def _tables_since(basket: Basket[P], row: int, held: Flags) -> dict[str, pd.DataFrame]:
    """Names that have stopped trading and play no further part are dropped."""
    inputs, pricing, sets, day = basket.inputs, basket.pricing, basket.rules.sets, basket.days[row]
    securities, actions, listed, prices = map(inputs.table, ("securities", "actions", sets.table, "prices"))
    set_date, quotes, ids = sets.dates[basket.plan.in_force[row]], pricing.universe.quotes, pricing.universe.ids
    listed = listed[as_days(listed["date"]) >= set_date]
    later = actions[as_days(actions["ex_date"]) > day]
    named = securities["id"].isin({*listed["id"], *later["id"], *later["other_id"]}).to_numpy()
    kept = held | named | ~np.isnan(quotes.values[quotes.dates >= day]).all(axis=0)

    everyone, ex_dates, columns = np.arange(len(ids)), pricing.applied.ex_dates, pricing.applied.columns
    days = np.full(len(ids), day)
    quoted_on = np.where(quotes.have_traded(days, everyone), quotes.latest(days, everyone)[1], NO_DAY)
    carried_in = held | (named & ~pricing.barred(row, day + ONE_DAY))
    needed = (ex_dates > day) | (carried_in[columns] & (ex_dates > quoted_on[columns]) & ~pricing.is_too_late)
    quote_dates = [quoted_on[carried_in]]
    if sets.weighting == "market_cap":  # the set's shares follow the actions since its date
        counts = pricing.applied.are(*RATIO_TYPES, "rights", "buyback") & (ex_dates > set_date) & (ex_dates <= day)
        quote_dates.append(quotes.before(ex_dates[counts], columns[counts])[1])
        needed |= counts
    # A spin-off that has happened only moves a carried price, by what the new company was then worth.
    paid_out = pricing.ledger.sources[pricing.applied.are("spin_off") & (ex_dates <= day)]
    actions = actions.copy()
    for column, cell in {"type": "other_stock", "other_id": ""}.items():
        actions.loc[actions.index[paid_out], column] = cell
    actions.loc[actions.index[paid_out], "price"] = np.nan_to_num(
        pricing.applied.prices[np.argsort(pricing.ledger.sources)[paid_out]]
    )
    needed[pricing.events.actions] = (ex_dates[pricing.events.actions] > day) | lasting_events(basket, row)

    dates = as_days(prices["date"])
    recent = prices[(dates >= dates[dates <= day][-1]) | np.isin(dates, np.concatenate(quote_dates))]
    tables = {
        "securities": securities[kept],
        sets.table: listed,
        "prices": recent.drop(columns=ids[~kept], errors="ignore"),
        "actions": actions.iloc[np.sort(pricing.ledger.sources[needed & kept[columns]])],
    }
    return tables | ({"fx": timeline.rows_since(inputs, "fx", day)} if inputs.has("fx") else {})
