"""The basket of funds as a base: its level on every published day from the basket's start (3.1.6, 3.1.9, 3.1.10)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.blocks.distributions import action_events
from indexbook.blocks.overlays.volatility_control.basket import ControlledBasket, FundFees
from indexbook.blocks.overlays.volatility_control.interest import DAYS_BEFORE, complete_currencies
from indexbook.blocks.overlays.volatility_control.terms import LONGEST_OFFSET
from indexbook.blocks.protocol import LEVEL, Base
from indexbook.errors import InputError, StepError
from indexbook.indices.fund_risk_control.components import Components, calculate_components
from indexbook.indices.fund_risk_control.days import FundDays, fund_days
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.indices.fund_risk_control.terms import cash_weight, check_terms, fund_currencies
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import fund_basket as steps
from indexbook.steps import fund_volatility
from indexbook.steps.arrays import ONE_DAY, Days, Floats, as_days


@dataclass(frozen=True, kw_only=True)
class FundBasket(Base[FundParameters]):
    """The funds, and any cash, at their target weights from one rebalancing day to the next."""

    schedule: FundDays
    components: Components
    currencies: pd.DataFrame  # the table, with a row for each currency in use
    contributions: Floats  # days by funds, since the last rebalancing day
    cash_part: Floats
    performance: Floats
    drifted_weights: Floats
    effective_weights: Floats

    @property
    def ids(self) -> list[str]:
        """The funds."""
        return list(self.inputs.table("funds")["id"])

    def for_control(self) -> ControlledBasket:
        """The basket as the volatility control sees it."""
        p, funds, own = self.inputs.parameters, self.inputs.table("funds"), self.components
        growth = fund_volatility.basket_growth(self.levels)
        if p.return_method.endswith("look through"):
            levels, weights = np.column_stack([own.levels, own.cash]), np.r_[funds["weight"], cash_weight(self.inputs)]
            growth = fund_volatility.look_through_growth(levels, weights, self.schedule.rebalances, p.printed("FRC-3"))
        bases = self.currencies.set_index("currency")["funding_basis"][fund_currencies(self.inputs)].to_numpy()
        increase, decrease, holding = funds[["increase_fee", "decrease_fee", "holding_fee"]].to_numpy().T
        return ControlledBasket(
            days=self.days,
            levels=self.levels,
            units=np.ones(len(self.days)),
            growth=growth,
            cash=own.cash,
            funding=own.currencies[p.currency].funding,
            funding_currency=p.currency,
            resets=self.schedule.resets,
            rebalances=self.schedule.rebalances,
            fees=FundFees(self.drifted_weights, self.effective_weights, increase, decrease, holding, bases),
        )

    def steps(self) -> pd.DataFrame:
        """The basket's own columns, then each currency's and each fund's."""
        own, flags = self.components, {"reset_day": self.schedule.resets, "rebalancing_day": self.schedule.rebalances}
        columns = [*((name, on.astype(float)) for name, on in flags.items()), ("basket_performance", self.performance)]
        for code, currency in own.currencies.items():
            columns += [(f"{code}_{step}", values) for step, values in currency._asdict().items() if values is not None]
        by_fund = own.total_returns._asdict() | {"level": own.levels, "contribution": self.contributions}
        by_fund |= {"drifted_weight": self.drifted_weights, "effective_weight": self.effective_weights}
        for number, name in enumerate(self.ids):
            columns += [(f"{name}_{step}", values[:, number]) for step, values in by_fund.items()]
        return pd.concat([pd.Series(values, name=name) for name, values in columns], axis=1)

    def move(self, row: int, version: str = LEVEL) -> dict[str, float]:
        """What each fund, and the cash, added since the day before."""
        now, before = (np.r_[self.contributions[day], self.cash_part[day]] for day in (row, row - 1))
        if self.schedule.rebalances[row - 1]:
            before = np.zeros(len(now))
        points = self.levels[row - 1] * (now - before) / (1 + before.sum())
        return dict(zip([*self.ids, "Cash in the basket"], points.tolist(), strict=True))

    def events(self, day: np.datetime64) -> list[str]:
        """A rebalance, a reset and the funds' actions."""
        p, row, events = self.inputs.parameters, self.row_of(day), []
        if row == 0 or self.days[row] != day:
            return []
        if self.schedule.rebalances[row] and p.rebalance != "daily":
            events.append("The basket is rebalanced to its target weights")
        if self.schedule.resets[row] and p.reset != "daily" and p.is_funded:
            events.append("The funds' FX and funding are reset")
        return events + action_events(self.inputs, self.ids, self.days[row - 1], day)

    def settled(self) -> dict[str, object]:
        """The basket's first day."""
        return {"basket_start_date": self.days[0].item()}

    def own_days(self, first: np.datetime64, last: np.datetime64) -> Days:
        """The open days that have every NAV, are disrupted, or lie beyond the NAVs."""
        own, open_days = self.schedule.own, super().own_days(first, last)
        return open_days[np.isin(open_days, own) | (open_days < own[0]) | (open_days > own[-1])]

    def reopen(self, day: np.datetime64) -> Inputs[FundParameters]:
        """The basket starts again at its start level. See `ControlledBasket.restart_day` for when it may."""
        inputs, own = self.inputs, self.schedule.own
        # Rate offsets count back from there, in the index's own days if so chosen.
        cut = min(own[max(int(np.searchsorted(own, day)) - LONGEST_OFFSET, 0)], day - DAYS_BEFORE // 2 * ONE_DAY)
        prices, actions = inputs.table("prices"), inputs.table("actions")
        return inputs.with_tables(
            **{
                name: timeline.rows_since(inputs, name, cut)
                for name in filter(inputs.has, ("fx", "fx_forwards", "rates"))
            },
            prices=prices[as_days(prices["date"]) >= cut],
            actions=actions[as_days(actions["ex_date"]) > day],
            opening=timeline.opening_table(),
        ).with_parameters(basket_start_date=day.item())


def calculate_basket(inputs: Inputs[FundParameters], market: Market) -> FundBasket:
    """From the NAVs to the basket's level."""
    p, notices = inputs.parameters, check_terms(inputs)
    currencies, days = complete_currencies(inputs, [*fund_currencies(inputs), p.currency]), fund_days(inputs)
    weights = inputs.table("funds")["weight"].to_numpy()
    try:
        own = calculate_components(inputs, market, days, currencies)
        parts = steps.contributions(own.levels, weights, days.rebalances)
        cash_part = steps.contributions(own.cash, np.array(cash_weight(inputs)), days.rebalances)
        performance = steps.basket_performance(parts, cash_part)
        levels = steps.periodic_level(performance, days.rebalances, p.start_level)
    except StepError as error:
        why = f"on {days.published[error.row or 0]} {error.why}"
        raise InputError(inputs.place("prices"), why, "Check that day's NAVs, FX rates and weights") from None
    drifted, effective = steps.effective_weights(parts, weights, performance, days.rebalances)
    return FundBasket(
        inputs=inputs,
        days=days.published,
        levels=levels,
        notices=notices + days.notices,
        schedule=days,
        components=own,
        currencies=currencies,
        contributions=parts,
        cash_part=cash_part,
        performance=performance,
        drifted_weights=drifted,
        effective_weights=effective,
    )
