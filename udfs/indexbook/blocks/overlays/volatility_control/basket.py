"""What the volatility control holds: a basket of funds, or one underlying that is taken as the only fund."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from indexbook.blocks.overlays.volatility_control import interest
from indexbook.blocks.overlays.volatility_control.terms import ControlTerms
from indexbook.blocks.setting import Setting
from indexbook.errors import StepError
from indexbook.steps import fund_basket as steps
from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats
from indexbook.steps.fund_schedule import base_rows, first_of_period
from indexbook.steps.fund_volatility import Growth, basket_growth


class FundFees(NamedTuple):
    """Each fund's fees, and the weights on which they are paid, as days by funds."""

    drifted_weights: Floats
    effective_weights: Floats
    increase: Floats
    decrease: Floats
    holding: Floats
    bases: Floats


@dataclass(frozen=True, kw_only=True)
class ControlledBasket:
    """Each array has a value for every published day from the basket's start."""

    days: Days
    levels: Floats
    units: Floats  # the points that it gains on the day for each point of the underlying
    growth: Growth  # whose volatility is measured
    cash: Floats
    funding: Floats
    funding_currency: str
    resets: Flags
    rebalances: Flags
    fees: FundFees | None = None

    def restart_day(self, row: int) -> np.datetime64:
        """The latest start that leaves the basket's returns after `row` as they are.

        The funds' returns are so from a reset day, and the basket's from the next rebalancing day.
        """
        rebalanced = np.flatnonzero(self.rebalances[: row + 1])[-1]
        day: np.datetime64 = self.days[np.flatnonzero(self.resets[: rebalanced + 1])[-1]]
        return day


def single_fund(setting: Setting[ControlTerms]) -> ControlledBasket:
    """The underlying at a weight of 100%, less funding if the index is of a kind that pays it."""
    setting.refuse_worthless_underlying()
    t, days = setting.terms, _days(setting)
    own_days = setting.base.own_days(days[0] - interest.DAYS_BEFORE * ONE_DAY, days[-1])
    setting.rate("cash_rate", days[:0], t.has_cash)  # refuses an unknown name at its own row
    code = _funding_currency(setting)
    funding_terms = interest.funding_accrual(setting.inputs, code, borrows=t.borrows, funds=t.is_funded)
    cash, funding = (
        interest.accrued_level(setting.market, terms, days, own_days, t.component_start_level)
        for terms in (interest.cash_accrual(t), funding_terms)
    )
    underlying, resets = setting.underlying.since(days[0]), first_of_period(days, t.reset)
    paid = steps.growth_since(funding, resets) if t.is_funded else 1.0
    try:
        levels = steps.periodic_level(steps.growth_since(underlying, resets) - paid, resets, t.component_start_level)
    except StepError as error:
        raise setting.error("on", f"on {days[error.row or 0]} {error.why}", "Check that day's level") from None
    return ControlledBasket(
        days=days,
        levels=levels,
        units=(levels / underlying)[base_rows(resets)],
        growth=basket_growth(levels),
        cash=cash,
        funding=funding,
        funding_currency=code,
        resets=resets,
        rebalances=np.ones(len(days), dtype=bool),
    )


def _days(setting: Setting[ControlTerms]) -> Days:
    days, wanted = setting.underlying.days, setting.terms.basket_start_date
    if wanted is None:
        return days
    later = days[days >= np.datetime64(wanted, "D")]
    if not len(later) or later[0] != np.datetime64(wanted, "D"):
        remedy = f"The next one is {later[0]}" if len(later) else "Choose an earlier day, or leave it empty"
        raise setting.error("basket_start_date", f"{wanted} is not a day of {setting.underlying.name}", remedy)
    return later


def _funding_currency(setting: Setting[ControlTerms]) -> str:
    """That of a hedged underlying if `currencies` has a row for it, and otherwise the index's."""
    own = setting.underlying.currency
    return own if own in set(setting.inputs.table("currencies")["currency"]) else setting.inputs.parameters.currency
