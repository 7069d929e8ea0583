"""The Trend Replicator's tables, cut down to what it needs from a later day on."""

from collections.abc import Mapping

import pandas as pd

from indexbook.blocks import timeline
from indexbook.errors import InputError
from indexbook.indices.trend_replicator.basket import TrendBasket
from indexbook.indices.trend_replicator.declarations import TrendParameters
from indexbook.indices.trend_replicator.etfs import Etf
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import ONE_DAY, as_days

_MARGIN = 31 * ONE_DAY  # reaches back past any exchange's holidays


def reopened_basket(
    inputs: Inputs[TrendParameters], basket: TrendBasket, row: int, levels: Mapping[str, float]
) -> Inputs[TrendParameters]:
    """The tables for a start on `row`. `levels` go into `opening`, with the weights."""
    day, lag = basket.days[row], inputs.parameters.rate_lag
    if any(isinstance(own, Etf) and day in own.date[basket.held_back[name]] for name, own in basket.own.items()):
        why = f"{day} is a half day, on which TAR-7 as printed holds the ETFs' moves back"
        raise InputError("--from", why, "Choose the day before")
    cut = (basket.days[row - lag] if row >= lag else basket.first_rate_day) - _MARGIN

    futures, components = inputs.table("futures"), basket.components.copy()
    recent = as_days(futures["date"]) >= cut
    still_listed = futures[~recent & (as_days(futures["contract"].tolist()) >= cut - 2 * _MARGIN)]
    carried_in = still_listed.dropna(subset="price").drop_duplicates(["id", "contract"], keep="last")
    late = (components["type"] == "future") & ~(components["start_date"] > pd.Timestamp(cut))
    components.loc[late, "start_date"] = pd.Timestamp(cut)
    tables = {name: timeline.rows_since(inputs, name, cut) for name in ("prices", "fx", "rates") if inputs.has(name)}
    actions = inputs.table("actions")
    oldest_price = min([cut, *as_days(tables["prices"]["date"])[:1]]) if "prices" in tables else cut
    return inputs.with_tables(
        **tables,
        components=components,
        futures=pd.concat([carried_in, futures[recent]]),
        weights=timeline.rows_since(inputs, "weights", day),
        actions=actions[as_days(actions["ex_date"]) > oldest_price],
        opening=timeline.opening_table(**levels, weight=dict(zip(basket.own, basket.weights[row], strict=True))),
    )
