"""The Trend Replicator's steps, in order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, listing, suggest
from indexbook.indices import timeline
from indexbook.indices.trend_replicator.chains import chain_levels
from indexbook.indices.trend_replicator.components import complete_components
from indexbook.indices.trend_replicator.declarations import NO_HEDGE, TrendParameters
from indexbook.indices.trend_replicator.etfs import etf_levels
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Market
from indexbook.steps import trend
from indexbook.steps.arrays import ONE_DAY, Days, Floats
from indexbook.steps.days import HALF_DAY, month_start, shift_open_days
from indexbook.steps.rounding import round_half_away
from indexbook.steps.series import chain, day_count, latest, on_day, simple_return


@dataclass(frozen=True)
class TrendWorkings:
    components: pd.DataFrame
    own: dict[str, dict[str, Any]]  # each component's columns, on its own days
    basket: dict[str, Floats]  # published days by components
    index: dict[str, Any]  # one value per published day
    first_rate_day: np.datetime64
    hedge_currency: str
    notices: list[Notice]


def calculate(inputs: Inputs[TrendParameters], market: Market) -> TrendWorkings:
    parameters = inputs.parameters
    components = complete_components(inputs)
    ids = list(components["id"])
    _refuse_strangers(inputs, components)
    days, rate_days = _calculation_days(inputs)
    published, weights, notices = _published_days(inputs, days, ids)

    own, levels = {}, []
    for component, weight in zip(components.itertuples(), weights.T, strict=True):
        if component.type == "future":
            columns = chain_levels(market, component, published, weight)
        else:
            columns = etf_levels(market, component.id, days, rate_days, trend.is_held(days, published, weight))
        half_days = (inputs.calendars.status(component.calendar, columns["date"]) == HALF_DAY) & parameters.printed(
            "TAR-7"
        )
        own[component.id] = columns
        levels.append(latest(published, columns["date"], trend.full_day_level(columns["own_level"], half_days)))

    basket = {"weight": weights, "level": np.column_stack(levels)}
    basket["return"] = simple_return(basket["level"])
    basket["contribution"] = trend.contributions(weights, basket["return"])
    index = _index(inputs, published, basket, components["replication_cost"].to_numpy())
    hedge = _hedge_currency(inputs, market)
    index["hedged_level"] = np.full(len(published), np.nan)
    if hedge != NO_HEDGE:
        start_level = inputs.opening("hedged_level").get("", parameters.start_level)
        index["hedge_fx"] = market.fx(hedge, published)
        index["hedged_level"] = trend.hedged_level(index["level"], index["hedge_fx"], start_level)
    notices += timeline.timeline_notices(inputs, days[0], days[-1], *components["calendar"])
    return TrendWorkings(components, own, basket, index, rate_days[0], hedge, notices)


def _index(inputs: Inputs[TrendParameters], days: Days, basket: dict[str, Floats], costs: Floats) -> dict[str, Any]:
    parameters, counts = inputs.parameters, day_count(days)
    base_returns = basket["contribution"].sum(axis=1)
    deductions = {
        "adjustment": trend.accrued(parameters.adjusted_return_factor, counts, parameters.daycount_basis),
        "transaction_cost": trend.transaction_cost(basket["weight"], parameters.transaction_cost),
        "replication_cost": trend.replication_cost(basket["weight"], costs, counts, parameters.daycount_basis),
    }
    returns = trend.adjusted_return(base_returns, *deductions.values())
    levels = trend.floored_level(returns, parameters.start_level)
    return {
        "date": days,
        "level": levels,
        "published": round_half_away(levels, parameters.level_decimals),
        "day_count": counts,
        "base_return": base_returns,
        "base_level": chain(base_returns, inputs.opening("base_level").get("", parameters.component_start_level)),
        **deductions,
        "adjusted_return": returns,
    }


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


def _hedge_currency(inputs: Inputs[TrendParameters], market: Market) -> str:
    chosen = inputs.parameters.hedge_currency
    if not chosen:
        return "GBP" if inputs.parameters.currency != "GBP" and market.has_fx("GBP") else NO_HEDGE
    return NO_HEDGE if chosen.lower() == NO_HEDGE else chosen.upper()
