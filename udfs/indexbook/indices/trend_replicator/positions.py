"""The Trend Replicator's weights as contracts, shares and cash."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from indexbook.blocks.distributions import ex_price
from indexbook.blocks.statement import Position, cash
from indexbook.indices.trend_replicator.basket import TrendBasket
from indexbook.indices.trend_replicator.chains import Chain
from indexbook.indices.trend_replicator.components import Component, as_records
from indexbook.indices.trend_replicator.declarations import TrendParameters
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook.steps.fx import major_currency


def _earning(basket: TrendBasket, row: int) -> Iterator[tuple[Component, int, float]]:
    """Each component that moves the level of `row`: its last own row that does, and its weight going into that."""
    for number, component in enumerate(as_records(basket.components)):
        own, weight = basket.own[component.id], basket.weights[row, number]
        counted = (own.date > basket.days[row - 1]) & (own.date <= basket.days[row]) & ~basket.held_back[component.id]
        if weight and counted.any():
            last = int(np.flatnonzero(counted)[-1])
            yield component, last, weight * own.own_level[last - 1] / basket.levels[row - 1, number]


def component_positions(basket: TrendBasket, row: int, level: float) -> list[Position]:
    """What earned the level of a row after the first, at that row's prices. `level` is that of the row before.

    A contract's `shares` are the units of its currency that the index gains for each point of its price.
    """
    positions = []
    for component, n, weight in _earning(basket, row):
        own, code = basket.own[component.id], major_currency(component.currency)[0]
        if not isinstance(own, Chain):
            shares = level * weight * own.share_ratio[n] / own.close[n - 1]
            positions.append(Position(component.id, "fund", code, float(own.close[n]), 1.0, shares))
            continue
        for leg in own.legs(n):
            cost, fx = level * weight * leg.weight / own.fx[n - 1], float(own.fx[n])
            held = Position(f"{component.id} {leg.contract}", "future", code, leg.price, fx, cost / leg.prior_price)
            positions += [held, cash(code, -cost, fx)]
    return positions


def opening_prices(
    inputs: Inputs[TrendParameters], basket: TrendBasket, row: int
) -> tuple[dict[str, float], dict[str, float]]:
    """The prices, by id, and the FX rates, by currency, from which those positions set out."""
    prices: dict[str, float] = {}
    fx: dict[str, float] = {}
    for component, n, _ in _earning(basket, row):
        own = basket.own[component.id]
        if isinstance(own, Chain):
            prices |= {f"{component.id} {leg.contract}": leg.prior_price for leg in own.legs(n)}
            fx[major_currency(component.currency)[0]] = float(own.fx[n - 1])
        else:
            prices[component.id] = ex_price(inputs, component.id, own.close[n - 1], own.date[n - 1], own.date[n])
    return prices, fx


def a_day_later(
    inputs: Inputs[TrendParameters], basket: TrendBasket, day: np.datetime64
) -> tuple[Inputs[TrendParameters], tuple[str, ...]]:
    """The inputs with one more published day, on which every price is carried, and what that leaves out."""
    weights, last, remarks = inputs.table("weights"), basket.days[-1], []
    dates = as_days(weights["date"])
    if not (dates == day).any() or weights[dates == day].isna().any(axis=None):
        remarks.append(f"The weights of {day} have not been supplied, so those of {last} stand in.")
        held = pd.DataFrame(
            {"date": np.array([day], "datetime64[s]"), **dict(zip(basket.own, basket.weights[-1], strict=True))}
        )
        weights = pd.concat([weights[dates < day], held], ignore_index=True)
    for component in as_records(basket.components):
        if len(inputs.calendars.days(component.calendar, last + ONE_DAY, day - ONE_DAY)) and component.type == "future":
            remarks.append(f"{component.id} also trades before {day}, and its move until then will scale its position.")
    longer = inputs.with_tables(weights=weights).with_parameters(end_date=day.item(), markets_closed_on=day.item())
    return longer, tuple(remarks)
