"""The volatility trigger's steps, in order (Sustainability, sections 2.1 and 3.1)."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from indexbook.blocks.overlay import Exposure, OpeningState, Overlay
from indexbook.blocks.overlays.volatility_trigger.terms import TriggerTerms
from indexbook.blocks.setting import Setting
from indexbook.blocks.statement import Position
from indexbook.steps import overlay as steps
from indexbook.steps.arrays import Days, Flags, Floats
from indexbook.steps.series import day_count, lagged, on_day
from indexbook.steps.trend import floored_level
from indexbook.steps.volatility_control import cash_level, control_weight, highest_volatility


class Measures(NamedTuple):
    """The underlying's volatility, and the weight that would meet the target."""

    daily_return: Floats
    daily_volatility: Floats
    long_return: Floats
    long_volatility: Floats
    volatility: Floats
    ideal_weight: Floats


@dataclass(frozen=True, kw_only=True)
class VolatilityTrigger(Overlay[TriggerTerms]):
    """Units of the underlying and of cash make a total return level, and the index is that less a rate."""

    measures: Measures
    rebalances: Flags
    weights: Floats
    overnight_rates: Floats
    cash: Floats
    held: steps.Holdings
    rates: Floats
    returns: Floats

    @classmethod
    def calculate(cls, setting: Setting[TriggerTerms]) -> Self:
        """Work out its levels."""
        setting.refuse_worthless_underlying()
        t, history = setting.terms, setting.underlying.days
        unused = int(np.searchsorted(history, np.datetime64(t.basket_start_date, "D"))) if t.basket_start_date else 0
        history, basket = history[unused:], setting.underlying.levels[unused:]
        first = setting.start_row(t.history_days, history)
        days, measures = history[first:], _measures(t, basket)
        ideal, volatility = (lagged(own, t.weight_lag)[first:] for own in (measures.ideal_weight, measures.volatility))
        rebalances, weights = steps.actual_weight(
            ideal,
            volatility,
            t.lower_trigger,
            t.upper_trigger,
            t.max_weight_change,
            setting.opening("exposure").get(""),
        )
        overnight, cash = _cash(setting, days)
        held = _holdings(setting, weights, rebalances, basket[first:], cash)
        rates = setting.previous_rate("excess_return_rate", days)
        returns = steps.excess_return(held.total_return, rates, day_count(days), t.daycount_basis)
        return cls(
            setting=setting,
            days=days,
            levels=floored_level(returns, t.start_level),
            measures=Measures(*(own[first:] for own in measures)),
            rebalances=rebalances,
            weights=weights,
            overnight_rates=overnight,
            cash=cash,
            held=held,
            rates=rates,
            returns=returns,
        )

    def steps(self) -> pd.DataFrame:
        """From the volatility to the day's return."""
        cash = {"overnight_rate": self.overnight_rates, "cash_asset": self.cash}
        last = {"excess_return_rate": self.rates, "day_count": day_count(self.days), "return": self.returns}
        weight = {"exposure": self.weights, **self.measures._asdict(), "rebalancing_day": self.rebalances.astype(float)}
        return pd.DataFrame(weight | cash | self.held._asdict() | last)

    def exposure(self, row: int) -> Exposure:
        """The units held since the close before, scaled from the total return level to the index's."""
        held, before = self.held, self.levels[row - 1]
        scale, gross = before / held.total_return[row - 1], held.total_return[row] / held.total_return[row - 1] - 1
        parts = {
            "Interest on cash": scale * held.cash_units[row - 1] * (self.cash[row] - self.cash[row - 1]),
            "Rebalancing fee": -scale * held.fee[row],
            "Excess return rate": before * (self.returns[row] - gross),
        }
        return Exposure(float(scale * held.basket_units[row - 1]), parts)

    def positions(self, row: int) -> list[Position]:
        """The fee is a share of the day's own price, so it is known beforehand as so many units fewer."""
        (held,) = super().positions(row)
        fee = self.exposure(row).parts["Rebalancing fee"]
        return [held._replace(shares=held.shares + fee / held.price)]

    def events(self, day: np.datetime64) -> list[str]:
        """A rebalance."""
        rows, weights = np.flatnonzero((self.days == day) & self.rebalances), self.weights
        return [f"Volatility rebalance: the weight goes from {weights[r - 1]:.2%} to {weights[r]:.2%}" for r in rows]

    def history_from(self, day: np.datetime64) -> np.datetime64:
        """Enough for the first volatility."""
        days = self.setting.underlying.days
        first: np.datetime64 = days[np.searchsorted(days, day) - self.setting.terms.history_days]
        return first

    def opening_state(self, day: np.datetime64) -> OpeningState:
        """The holdings, and the full units of the days that the lag still reaches."""
        row, given = self.row_of(day), self.setting.opening("earlier_units")
        full = self.held.total_return / self.underlying
        earlier = {  # by days before the new start
            str(back): full[row - back] if back <= row else given.get(str(back - row), full[0])
            for back in range(1, self.setting.terms.weight_lag)
        }
        return {
            "exposure": self.weights[row],
            "basket_units": self.held.basket_units[row],
            "total_return": self.held.total_return[row],
            "cash_asset": self.cash[row],
            "earlier_units": earlier,
        }


def _measures(t: TriggerTerms, basket: Floats) -> Measures:
    columns = []
    for horizon in (1, t.long_return_days):
        returns = steps.period_return(basket, horizon)
        volatility = steps.decayed_volatility(
            returns, t.volatility_window, horizon, t.annualization, t.volatility_decay
        )
        columns += [returns, volatility]
    highest = highest_volatility(np.column_stack(columns[1::2]))
    return Measures._make([*columns, highest, control_weight(highest, t.target_volatility, t.max_exposure)])


def _cash(setting: Setting[TriggerTerms], days: Days) -> tuple[Floats, Floats]:
    """The overnight rate and the cash asset, which runs through disruptions (ALL-7)."""
    t, own = setting.terms, setting.base.own_days(days[0], days[-1])
    rates = setting.previous_rate("overnight_rate", own)
    start = setting.opening("cash_asset").get("", t.total_return_start_level)
    return on_day(days, own, rates), on_day(days, own, cash_level(own, rates, t.daycount_basis, 0, start))


def _holdings(
    setting: Setting[TriggerTerms], weights: Floats, rebalances: Flags, basket: Floats, cash: Floats
) -> steps.Holdings:
    t, given = setting.terms, setting.opening("earlier_units")
    start = setting.opening("total_return").get("", t.total_return_start_level)
    earlier = np.full(len(weights), np.nan)
    for row in range(1, min(t.weight_lag, len(weights))):
        earlier[row] = given.get(str(t.weight_lag - row), start / basket[0])
    units = setting.opening("basket_units").get("")
    return steps.holdings(weights, rebalances, basket, cash, t.rebalancing_fee, t.weight_lag, start, units, earlier)
