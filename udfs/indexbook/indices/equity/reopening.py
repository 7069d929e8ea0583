"""Cut an equity index's tables down to what it needs from a day on."""

from typing import Any

import numpy as np
import pandas as pd

from indexbook.indices import timeline
from indexbook.indices.equity.holdings import Holdings
from indexbook.indices.equity.ledger import exit_types
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import Floats, as_days
from indexbook.steps.equity_actions import positions


def opening_state(holdings: Holdings, row: int) -> dict[str, Any]:
    """The shares after a day's close, and how many days old their set of weights is."""
    age = holdings.days[row] - holdings.sets.dates[holdings.plan.in_force[row]]
    return {"set_age": age.astype(int), "shares": holdings.by_id(holdings.shares.after(row))}


def basket_state(holdings: Holdings, row: int) -> dict[str, Any]:
    pricing = holdings.pricing
    frozen = (pricing.ledger.exit_dates <= holdings.days[row]) & (holdings.shares.after(row) > 0)
    prices = dict(zip(pricing.ids[frozen], pricing.closes[row, frozen], strict=True))
    return {**opening_state(holdings, row), "frozen_price": prices}


def tables_since(
    inputs: Inputs[Any], holdings: Holdings, row: int, fixed: Floats | float = 0.0
) -> dict[str, pd.DataFrame]:
    """`fixed` are shares that wait for a rebalance. Names that stopped trading and play no further part are dropped."""
    pricing, day, first_set = holdings.pricing, holdings.days[row], holdings.plan.in_force[row]
    securities, actions, weights, prices = map(inputs.table, ("securities", "actions", "weights", "prices"))
    weights = weights[as_days(weights["date"]) >= holdings.sets.dates[first_set]]
    ex_dates, columns = as_days(actions["ex_date"]), positions(actions["id"], pricing.ids)
    later = actions[ex_dates > day]

    everyone = np.arange(len(pricing.ids))
    quoted_on = pricing.quotes.latest(np.full(len(everyone), day), everyone)[1]
    named = securities["id"].isin({*weights["id"], *later["id"], *later["other_id"]}).to_numpy()
    held = holdings.shares.after(row) + fixed > 0
    kept = held | named | ~np.isnan(pricing.quotes.values[pricing.quotes.dates >= day]).all(axis=0)
    carried_in = held | (named & ~(pricing.ledger.out_dates <= day))

    is_event = actions["type"].isin([*exit_types(by_divisor=False), "insolvency"]).to_numpy()
    moves_carried_price = carried_in[columns] & (ex_dates > quoted_on[columns])
    dates = as_days(prices["date"])
    recent = prices[(dates >= min(day, dates[dates <= day][-1])) | np.isin(dates, quoted_on[carried_in])]
    tables = {
        "securities": securities[kept],
        "weights": weights,
        "prices": recent.drop(columns=pricing.ids[~kept], errors="ignore"),
        "actions": actions[kept[columns] & ((ex_dates > day) | is_event | moves_carried_price)],
    }
    return tables | ({"fx": timeline.rows_since(inputs, "fx", day)} if inputs.has("fx") else {})
