"""One futures chain, from its contracts' prices to its rolling level (Appendix 1)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import InputError
from indexbook.indices.trend_replicator.components import Component
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.market import Market
from indexbook.steps import futures, roll_schedule
from indexbook.steps.arrays import NO_DAY, Days, Flags, Floats, Strings, as_days
from indexbook.steps.days import month_start, shift_open_days
from indexbook.steps.series import chain, lagged, take
from indexbook.steps.trend import is_held

MONTHS_BEFORE = 6  # a roll may start this long before the first day


class Leg(NamedTuple):
    """One of the contracts that earn a chain's return on a day."""

    contract: str
    weight: float
    price: float
    prior_price: float


class Chain(NamedTuple):
    """A chain's working, on its own exchange's days."""

    date: Days
    active_contract: Strings
    next_contract: Strings
    anchor: Days
    roll_start: Days
    roll_end: Days
    active_weight: Floats
    active_price: Floats
    active_prior_price: Floats
    next_price: Floats
    next_prior_price: Floats
    fx: Floats
    fx_conversion: Floats
    futures_return: Floats
    own_level: Floats

    def legs(self, row: int) -> list[Leg]:
        """The contracts that have weight on a row."""
        weight = self.active_weight[row]
        active = Leg(self.active_contract[row], weight, self.active_price[row], self.active_prior_price[row])
        following = Leg(self.next_contract[row], 1 - weight, self.next_price[row], self.next_prior_price[row])
        return [leg for leg in (active, following) if leg.weight]

    def rolls(self, since: np.datetime64, day: np.datetime64) -> list[str]:
        """Each day of a roll after `since` and up to `day`, in words."""
        rolling = (self.roll_start < self.date) & (self.date <= self.roll_end)
        return [
            f"rolls from {self.active_contract[n]} into {self.next_contract[n]}, {1 - self.active_weight[n]:.0%} done"
            for n in np.flatnonzero(rolling & (self.date > since) & (self.date <= day))
        ]


def months_after(component: Component) -> int:
    """How far past the last day a chain's calendar must reach to place its roll."""
    return int(roll_schedule.months_ahead(component.active_months).max()) + 8


def chain_start(inputs: LevelInputs, component: Component) -> np.datetime64:
    """The chain's start date, or its first price if that is later. NaT if it has no prices."""
    table = inputs.table("futures")
    dates = as_days(table["date"][(table["id"] == component.id) & table["price"].notna()])
    if len(dates) == 0:
        return NO_DAY
    first: np.datetime64 = (
        dates[0] if pd.isna(component.start_date) else max(dates[0], np.datetime64(component.start_date, "D"))
    )
    return first


def chain_levels(market: Market, component: Component, published: Days, weights: Floats) -> Chain:
    """Every column of the chain's working, on its own exchange's days (TAR-2)."""
    inputs = market.inputs
    first, last = chain_start(inputs, component), published[-1]
    around = np.array([published[0] if np.isnat(first) else min(first, last), last])
    span = month_start(around, np.array([-MONTHS_BEFORE, months_after(component)]))
    open_days = inputs.calendars.days(component.calendar, *span)
    days = open_days[(open_days >= first) & (open_days <= last)]
    _refuse_late_start(inputs, component.id, days, published, weights)
    held = is_held(days, published, weights)

    schedules = (component.active_months, component.next_months)
    contracts = np.column_stack([roll_schedule.scheduled_contract(days, schedule) for schedule in schedules])
    anchors = _anchors(inputs, component, contracts[:, 0], open_days)
    roll_start = roll_schedule.roll_start(anchors, open_days, int(component.roll_offset))
    roll_end = shift_open_days(roll_start, open_days, int(component.roll_days))
    active = roll_schedule.active_weight(days, roll_end, open_days, int(component.roll_days))
    leg_weights = np.column_stack([active, 1 - active])

    priced = (leg_weights != 0) & (np.arange(len(days)) > 0)[:, None]
    wanted = np.where(priced, contracts, NO_DAY)
    prior_prices = _prices(market, component.id, lagged(days), wanted, held)
    prices = _prices(market, component.id, days, wanted, held)
    fx_rates = market.fx(component.currency, days, held | np.r_[held[1:], False][: len(days)])
    conversion = futures.fx_conversion(fx_rates)
    returns = futures.futures_return(leg_weights, prices, prior_prices, conversion, held)
    return Chain(
        date=days,
        active_contract=np.datetime_as_string(contracts[:, 0], "M"),
        next_contract=np.datetime_as_string(contracts[:, 1], "M"),
        anchor=anchors,
        roll_start=roll_start,
        roll_end=roll_end,
        active_weight=active,
        active_price=prices[:, 0],
        active_prior_price=prior_prices[:, 0],
        next_price=prices[:, 1],
        next_prior_price=prior_prices[:, 1],
        fx=fx_rates,
        fx_conversion=conversion,
        futures_return=returns,
        own_level=chain(returns, inputs.parameters.component_start_level),
    )


def _refuse_late_start(inputs: LevelInputs, name: str, days: Days, published: Days, weights: Floats) -> None:
    weighted = np.flatnonzero(weights[1:])
    if len(weighted) and not (len(days) and days[0] <= published[weighted[0]]):
        inputs.need("futures", f"{name} is a futures chain")
        begun = f"its chain begins on {days[0]}" if len(days) else "it has no prices in that period"
        why = f"{name} needs a level on {published[weighted[0]]}, but {begun}"
        raise InputError(inputs.place("futures"), why, "Add its earlier prices, or start the index later")


def _anchors(inputs: LevelInputs, component: Component, contracts: Days, open_days: Days) -> Days:
    anchors: Days = np.full(len(contracts), NO_DAY)
    if component.anchor_rule:
        anchors = roll_schedule.rule_anchor(contracts, open_days, component.anchor_rule)
    table = inputs.table("contracts")
    listed = (table["id"] == component.id) & table[component.roll_anchor].notna()
    months, dates = as_days(table["contract"].tolist()), as_days(table[component.roll_anchor])
    far = (dates < month_start(months, -3)) | (dates >= month_start(months, 2))
    why = "the date is months away from the delivery of {id} {contract}"
    inputs.refuse("contracts", listed & far, component.roll_anchor, why, "Correct it")
    for month, date in zip(months[listed], dates[listed], strict=True):
        anchors[contracts == month] = date
    if np.isnat(anchors).any():
        month = contracts[np.isnat(anchors)][0].astype("datetime64[M]")
        why = f"{component.id} {month} has no {component.roll_anchor} date, and the chain has no rule for it"
        raise InputError(inputs.place("contracts"), why, "List it there, or give anchor_rule in components")
    return anchors


def _prices(market: Market, name: str, days: Days, contracts: Days, held: Flags) -> Floats:
    table = market.inputs.table("futures")
    own = table[table["id"] == name]
    dates, prices = as_days(own["date"]), own["price"].to_numpy()
    rows = futures.contract_price_rows(days, contracts, dates, as_days(own["contract"].tolist()), prices)
    needed = ~np.isnat(contracts) & held[:, None]
    if (absent := needed & (rows < 0)).any():
        day, leg = np.argwhere(absent)[0]
        why = f"{name} {contracts[day, leg].astype('datetime64[M]')} has weight, but no price on or before {days[day]}"
        raise InputError(market.inputs.place("futures"), why, "Add that contract's prices")
    for leg in range(contracts.shape[1]):
        market.record("futures", name, days, take(dates, rows[:, leg]), needed[:, leg])
    return take(prices, rows)
