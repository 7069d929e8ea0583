"""The Trend Replicator's components and their weights, on each published day (3.2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.errors import InputError, Notice, listing, suggest
from indexbook.indices.trend_replicator.chains import Chain, chain_levels
from indexbook.indices.trend_replicator.components import as_records, complete_components
from indexbook.indices.trend_replicator.declarations import TrendParameters
from indexbook.indices.trend_replicator.etfs import Etf, etf_levels
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Market
from indexbook.steps import trend
from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats
from indexbook.steps.days import HALF_DAY, month_start, shift_open_days
from indexbook.steps.series import latest, on_day, simple_return


@dataclass(frozen=True)
class TrendBasket:
    """The blocks are published days by components."""

    components: pd.DataFrame  # the table, with every default filled in
    own: dict[str, Chain | Etf]  # each component on its own days
    held_back: dict[str, Flags]  # those of its days on which it keeps its previous level (TAR-7 as printed)
    days: Days
    first_rate_day: np.datetime64
    weights: Floats
    levels: Floats
    returns: Floats
    contributions: Floats
    notices: list[Notice]


def calculate_basket(inputs: Inputs[TrendParameters], market: Market) -> TrendBasket:
    """Each component's level, and what it contributes to the base index."""
    components = complete_components(inputs)
    _refuse_strangers(inputs, components)
    days, rate_days = _calculation_days(inputs)
    published, weights, notices = _published_days(inputs, days, list(components["id"]))

    own: dict[str, Chain | Etf] = {}
    held_back, columns = {}, []
    for component, weight in zip(as_records(components), weights.T, strict=True):
        name = component.id
        if component.type == "future":
            own[name] = chain_levels(market, component, published, weight)
        else:
            own[name] = etf_levels(market, name, days, rate_days, trend.is_held(days, published, weight))
        half_days = inputs.calendars.status(component.calendar, own[name].date) == HALF_DAY
        held_back[name] = half_days & inputs.parameters.printed("TAR-7")
        columns.append(latest(published, own[name].date, trend.full_day_level(own[name].own_level, held_back[name])))
    levels = np.column_stack(columns)
    returns = simple_return(levels)
    contributions = trend.contributions(weights, returns)
    notices += timeline.timeline_notices(inputs, days[0], days[-1], *components["calendar"])
    return TrendBasket(
        components, own, held_back, published, rate_days[0], weights, levels, returns, contributions, notices
    )


def _refuse_strangers(inputs: Inputs[TrendParameters], components: pd.DataFrame) -> None:
    """A weight, action or contract date for something the index does not hold is a typing error."""
    ids = list(components["id"])
    weighted = list(inputs.need("weights", "the index cannot be calculated without it").columns[1:])
    for name in (name for name in weighted if name not in ids):
        raise InputError(inputs.place("weights", column=name), "it is not a component", suggest(name, ids))
    if absent := [name for name in ids if name not in weighted]:
        remedy = "Add their weights, or list the index's own components in a components table"
        raise InputError(inputs.place("weights"), f"there is no column for {listing(absent)}", remedy)
    for table, kind in (("actions", "etf"), ("contracts", "future")):
        unknown = ~inputs.table(table)["id"].isin(components["id"][components["type"] == kind])
        inputs.refuse(table, unknown, "id", f"{{id}} is not a component of type {kind}", "Correct or delete the row")


def _calculation_days(inputs: Inputs[TrendParameters]) -> tuple[Days, Days]:
    """The index's days from the start to the end, and the day whose rate each one pays."""
    start = np.datetime64(inputs.parameters.start_date, "D")
    if not inputs.has("prices"):
        inputs.need("futures", "there is no prices table either")
    end = timeline.end_day(inputs, start, timeline.last_dated(inputs, "futures", "prices"))
    open_days = timeline.undisrupted(inputs, inputs.calendars.days(INDEX, month_start(np.array([start]), -6)[0], end))
    timeline.refuse_closed_start(inputs, open_days, start)
    days = open_days[open_days >= start]
    return days, shift_open_days(days, open_days, -inputs.parameters.rate_lag)


def _published_days(inputs: Inputs[TrendParameters], days: Days, ids: list[str]) -> tuple[Days, Floats, list[Notice]]:
    """The days that have every weight, and those weights (TAR-4)."""
    table = inputs.wide("weights")
    weights = on_day(days, table.dates, np.column_stack([table.column(name) for name in ids]))
    complete = trend.has_every_weight(weights)
    notices = []
    if not complete.all():
        message = f"weights: a weight is missing, so no level is published, on {listing(days[~complete][::-1])}."
        notices.append(Notice(message, serious=not complete[-1]))
    inside = table.dates[(table.dates > days[0]) & (table.dates < days[-1] + ONE_DAY)]
    if len(unused := np.setdiff1d(timeline.undisrupted(inputs, inside), days)):
        notices.append(Notice(f"weights: not calculation days, so not used: {listing(unused[::-1])}.", serious=False))
    opening = inputs.opening("weight")
    carried_in = np.array([opening.get(name, 0.0) for name in ids])
    return days[complete], trend.target_weights(weights[complete], carried_in), notices
