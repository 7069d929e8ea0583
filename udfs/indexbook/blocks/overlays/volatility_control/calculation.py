"""From the weight and the basket to the level (Fund Risk Control 3.1 to 3.1.5)."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from indexbook.blocks.overlay import Exposure, OpeningState, Overlay
from indexbook.blocks.overlays.volatility_control.basket import ControlledBasket, single_fund
from indexbook.blocks.overlays.volatility_control.terms import OVERLAY_SWITCHES, ControlTerms
from indexbook.blocks.overlays.volatility_control.weight import Weighting, calculate_weighting
from indexbook.blocks.setting import Setting
from indexbook.errors import Notice
from indexbook.inputs.parameters import switched_readings
from indexbook.steps import fund_index as steps
from indexbook.steps.arrays import Floats
from indexbook.steps.series import day_count
from indexbook.steps.trend import accrued, floored_level


class Earnings(NamedTuple):
    """The parts of each day's return, on the basket's days."""

    applied_weight: Floats
    day_count: Floats
    interest: Floats
    performance: Floats
    rebalance_cost: Floats
    holding_cost: Floats


@dataclass(frozen=True, kw_only=True)
class VolatilityControl(Overlay[ControlTerms]):
    """A lagged weight in the basket, and the rest in cash or funding, less costs."""

    basket: ControlledBasket
    weighting: Weighting
    earnings: Earnings
    returns: Floats  # on the basket's days

    @classmethod
    def calculate(cls, setting: Setting[ControlTerms]) -> Self:
        """The series' rules, with the underlying as the only fund."""
        for word in (word for word in switched_readings(setting.terms.as_printed) if word not in OVERLAY_SWITCHES):
            why = f"{word} is not a reading with a switch for one underlying"
            raise setting.error("as_printed", why, f"Use any of: {', '.join(OVERLAY_SWITCHES)}")
        return cls.on_basket(setting, single_fund(setting))

    @classmethod
    def on_basket(cls, setting: Setting[ControlTerms], basket: ControlledBasket) -> Self:
        """The series' rules on any basket."""
        t, weighting = setting.terms, calculate_weighting(setting, basket)
        own, first = _earnings(t, basket, weighting.weights), weighting.start_row
        returns = steps.index_return(
            own.performance, own.rebalance_cost, own.holding_cost, own.day_count, t.adjustment_factor, t.daycount_basis
        )
        notices = []
        if (t.borrows or t.is_funded) and basket.funding_currency != (code := setting.underlying.currency):
            why = f"{code} has no row, so {setting.id} pays the funding rate of {basket.funding_currency}"
            notices.append(Notice(f"currencies: {why}. Add a row for {code}."))
        return cls(
            setting=setting,
            days=basket.days[first:],
            levels=floored_level(returns[first:], t.start_level),
            notices=notices,
            basket=basket,
            weighting=weighting,
            earnings=own,
            returns=returns,
        )

    @property
    def weights(self) -> Floats:
        """The index weight on each of its own days."""
        return self.weighting.weights[self.weighting.start_row :]

    def steps(self) -> pd.DataFrame:
        """From the basket to the day's return."""
        basket, weighting = self.basket, self.weighting
        columns = {
            "exposure": weighting.weights,
            "cash_level": basket.cash,
            "basket_level": basket.levels,
            "volatility": weighting.realized,
            "lagged_volatility": weighting.lagged,
            **self.earnings._asdict(),
            "return": self.returns,
        }
        windows = pd.DataFrame(weighting.by_window, columns=[f"{name}_volatility" for name in weighting.windows["id"]])
        return pd.concat([pd.DataFrame(columns), windows], axis=1)[weighting.start_row :].reset_index(drop=True)

    def exposure(self, row: int) -> Exposure:
        """The applied weight in the basket, as units of the underlying."""
        t, own, basket, day = self.setting.terms, self.earnings, self.basket, row + self.weighting.start_row
        baskets = self.levels[row - 1] * own.applied_weight[day] / basket.levels[day - 1]
        shares = {"Cash or funding": own.interest[day]}
        if basket.fees:
            shares |= {"Rebalance cost": -own.rebalance_cost[day], "Holding cost": -own.holding_cost[day]}
        shares["Adjustment factor"] = -accrued(t.adjustment_factor, own.day_count, t.daycount_basis)[day]
        parts = {name: self.levels[row - 1] * share for name, share in shares.items()}
        if t.is_funded and not basket.fees:
            followed = basket.units[day] * (self.underlying[row] - self.underlying[row - 1])
            parts["Funding of the underlying"] = baskets * (basket.levels[day] - basket.levels[day - 1] - followed)
        return Exposure(float(baskets * basket.units[day]), parts)

    def unknown_until_close(self) -> tuple[str, ...]:
        """What depends on a weight without a lag, or on the funds' weights at the close."""
        t, fees, remarks = self.setting.terms, self.basket.fees, []
        if t.volatility_lag + t.return_lag == 0 and (t.exposure_lag == 0 or t.borrows):
            remarks.append("The day's own close sets its weight, so the exposure or the interest is an estimate.")
        if fees and (fees.increase.any() or fees.decrease.any()):
            remarks.append("The rebalance cost depends on the day's own NAVs, so the cash is an estimate.")
        return tuple(remarks)

    def events(self, day: np.datetime64) -> list[str]:
        """A change in the weight."""
        row, weights = self.row_of(day), self.weights
        if row == 0 or self.days[row] != day or weights[row] == weights[row - 1]:
            return []
        return [f"The index weight goes from {weights[row - 1]:.2%} to {weights[row]:.2%}"]

    def history_from(self, day: np.datetime64) -> np.datetime64:
        """A day on which the basket can start again, before every window."""
        return self.basket.restart_day(self._state(day)[1])

    def opening_state(self, day: np.datetime64) -> OpeningState:
        """The weight and the volatilities that the lags still reach."""
        return self._state(day)[0]

    def reopened_terms(self, day: np.datetime64) -> dict[str, object]:
        """The basket starts later too."""
        return {**super().reopened_terms(day), "basket_start_date": self.history_from(day).item()}

    def _state(self, day: np.datetime64) -> tuple[OpeningState, int]:
        return self.weighting.state(self.setting.terms, self.weighting.start_row + self.row_of(day))


def _earnings(t: ControlTerms, basket: ControlledBasket, weights: Floats) -> Earnings:
    counts, applied = day_count(basket.days), steps.applied_weight(weights, t.exposure_lag)
    interest = steps.interest_return(weights, applied, basket.cash, basket.funding, t.index_type)
    rebalancing = holding = weights * 0
    if fees := basket.fees:
        rebalancing = steps.rebalance_cost(weights, fees.drifted_weights, fees.increase, fees.decrease)
        holding = steps.holding_cost(weights, fees.effective_weights, counts, fees.holding, fees.bases)
    performance = steps.index_performance(applied, basket.levels, interest)
    return Earnings(applied, counts, interest, performance, rebalancing, holding)
