"""The volatility control on top of a basket's levels, wherever those come from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.indices import timeline
from indexbook.indices.sustainability_vc.overlay_declarations import OverlayParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Market
from indexbook.steps import overlay as steps
from indexbook.steps.arrays import Days, Floats
from indexbook.steps.rounding import round_half_away
from indexbook.steps.series import chain, day_count, lagged, on_day
from indexbook.steps.volatility_control import cash_level, control_weight, highest_volatility

RESULTS = ["date", "level", "published", "exposure", "basket_level"]


@dataclass(frozen=True)
class Overlay:
    basket_days: Days  # from the basket's start
    index: dict[str, Any]  # each step, with a value per published day; RESULTS come first
    notices: list[Notice]

    def results(self) -> pd.DataFrame:
        return pd.DataFrame({name: self.index[name] for name in RESULTS})

    def steps(self) -> pd.DataFrame:
        return pd.DataFrame(self.index)

    def move(self, row: int) -> dict[str, float]:
        index = self.index
        scale = index["level"][row - 1] / index["total_return"][row - 1]

        def gain(units: str, level: str) -> float:
            return float(scale * index[units][row - 1] * (index[level][row] - index[level][row - 1]))

        gross = index["total_return"][row] / index["total_return"][row - 1] - 1
        return {
            "Basket": gain("basket_units", "basket_level"),
            "Interest on cash": gain("cash_units", "cash_asset"),
            "Rebalancing fee": -scale * index["fee"][row],
            "Excess return rate": index["level"][row - 1] * (index["return"][row] - gross),
        }

    def events(self, day: np.datetime64) -> list[str]:
        weights = self.index["exposure"]
        rows = np.flatnonzero((self.index["date"] == day) & (self.index["rebalancing_day"] == 1))
        return [f"Volatility rebalance: the weight goes from {weights[r - 1]:.2%} to {weights[r]:.2%}" for r in rows]


def calculate_overlay(inputs: Inputs[Any], market: Market, basket_days: Days, basket: Floats) -> Overlay:
    """`basket_days` are all the calculation days, without disruptions, from the basket's start to the end."""
    p: OverlayParameters = inputs.parameters
    first = _start_row(inputs, basket_days)
    days, levels = basket_days[first:], basket[first:]
    measured = _volatility(p, basket)
    ideal, volatility = (lagged(measured[name], p.weight_lag)[first:] for name in ("ideal_weight", "volatility"))
    opening = {name: inputs.opening(name).get("") for name in ("exposure", "basket_units", "total_return")}
    rebalances, weights = steps.actual_weight(
        ideal, volatility, p.lower_trigger, p.upper_trigger, p.max_weight_change, opening["exposure"]
    )

    cash_days = inputs.calendars.days(INDEX, days[0], days[-1])  # cash runs through disruptions (ALL-7)
    overnight = _previous_rate(market, p.overnight_rate, cash_days)
    cash_start = inputs.opening("cash_asset").get("", p.total_return_start_level)
    cash = on_day(days, cash_days, cash_level(cash_days, overnight, p.daycount_basis, 0, cash_start))

    start_level = opening["total_return"] or p.total_return_start_level
    earlier, given = np.full(len(days), np.nan), inputs.opening("earlier_units")
    for row in range(1, min(p.weight_lag, len(days))):
        earlier[row] = given.get(str(p.weight_lag - row), start_level / levels[0])
    held = steps.holdings(
        weights,
        rebalances,
        levels,
        cash,
        p.rebalancing_fee,
        p.weight_lag,
        start_level,
        opening["basket_units"],
        earlier,
    )
    rates = _previous_rate(market, p.excess_return_rate, days)
    returns = steps.excess_return(held.total_return, rates, day_count(days), p.daycount_basis)
    if np.any(ruined := (held.total_return <= 0) | (returns <= -1)):
        why = f"the index loses all its value on {days[ruined][0]}, which the guideline does not provide for"
        raise InputError(inputs.origin, why, "Check that day's basket level and rates")
    index_levels = chain(returns, p.start_level)
    index = {
        "date": days,
        "level": index_levels,
        "published": round_half_away(index_levels, p.level_decimals),
        "exposure": weights,
        "basket_level": levels,
        **{name: values[first:] for name, values in measured.items()},
        "rebalancing_day": rebalances.astype(float),
        "overnight_rate": on_day(days, cash_days, overnight),
        "cash_asset": cash,
        **held._asdict(),
        "excess_return_rate": rates,
        "day_count": day_count(days),
        "return": returns,
    }
    return Overlay(basket_days, index, timeline.timeline_notices(inputs, basket_days[0], days[-1]))


def _volatility(p: OverlayParameters, basket: Floats) -> dict[str, Floats]:
    columns = {}
    for name, horizon in (("daily", 1), ("long", p.long_return_days)):
        returns = columns[f"{name}_return"] = steps.period_return(basket, horizon)
        columns[f"{name}_volatility"] = steps.decayed_volatility(
            returns, p.volatility_window, horizon, p.annualization, p.volatility_decay
        )
    highest = highest_volatility(np.column_stack([columns["daily_volatility"], columns["long_volatility"]]))
    return {
        **columns,
        "volatility": highest,
        "ideal_weight": control_weight(highest, p.target_volatility, p.max_exposure),
    }


def _previous_rate(market: Market, name: str, days: Days) -> Floats:
    return np.r_[np.nan, market.rate(name, days[:-1])]


def _start_row(inputs: Inputs[Any], days: Days) -> int:
    needed, wanted = inputs.parameters.history_days, inputs.parameters.start_date
    if len(days) <= needed:
        why = f"the first weight needs {needed} basket levels before the start, and there are {len(days)} in all"
        raise inputs.parameter_error("start_date", why, "Supply a longer history of the basket")
    if wanted is None:
        return int(needed)
    start = np.datetime64(wanted, "D")
    if start < days[needed]:
        why = f"the first weight needs {needed} basket levels before {start}, and there are {np.sum(days < start)}"
        remedy = f"The earliest possible start is {days[needed]}; for an earlier one, supply more history"
        raise inputs.parameter_error("start_date", why, remedy)
    timeline.end_day(inputs, start, days[-1])
    timeline.refuse_closed_start(inputs, days, start)
    return int(np.searchsorted(days, start))


def history_start(inputs: Inputs[Any], overlay: Overlay, day: np.datetime64) -> np.datetime64:
    """The first basket day that an index reopened on `day` needs."""
    first: np.datetime64 = overlay.basket_days[
        np.searchsorted(overlay.basket_days, day) - inputs.parameters.history_days
    ]
    return first


def reopen_overlay(inputs: Inputs[Any], overlay: Overlay, day: np.datetime64) -> Inputs[Any]:
    """Inputs whose overlay starts on `day`. The basket must keep its levels from `history_start` on."""
    row = int(np.searchsorted(overlay.index["date"], day))
    index, given = overlay.index, inputs.opening("earlier_units")
    full = index["total_return"] / index["basket_level"]
    earlier = {  # by days before the new start
        str(back): full[row - back] if back <= row else given.get(str(back - row), full[0])
        for back in range(1, inputs.parameters.weight_lag)
    }
    state = {name: index[name][row] for name in ("exposure", "basket_units", "total_return", "cash_asset")}
    opening = timeline.opening_table(**state, earlier_units=earlier)
    return inputs.with_tables(rates=timeline.rows_since(inputs, "rates", day), opening=opening).with_parameters(
        start_date=day.item(), start_level=index["level"][row]
    )
