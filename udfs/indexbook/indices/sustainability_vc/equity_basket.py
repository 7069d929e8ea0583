"""The basket as made from shares (5.3.2 to 5.3.9), for when no level is supplied."""

from dataclasses import replace
from functools import partial

import numpy as np

from indexbook.blocks.bases.equity.holdings import Rules
from indexbook.blocks.bases.equity.universe import (
    Universe,
    calculation_days,
    published_days,
    security_columns,
    universe_of,
)
from indexbook.blocks.bases.equity.weights import Sets, checked_sets
from indexbook.blocks.bases.shares import ShareBasket, share_basket
from indexbook.errors import InputError, Notice, listing
from indexbook.indices.sustainability_vc.basket_declarations import SustainabilityLevelParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX, calendar_name
from indexbook.inputs.market import Market
from indexbook.steps.arrays import NO_DAY, Days, Integers, as_days
from indexbook.steps.equity_actions import REINVESTED, positions
from indexbook.steps.rebalance_days import QUARTER, Plan, common_days, last_listed, period_starts, published_plan

BasketInputs = Inputs[SustainabilityLevelParameters]


def equity_basket(inputs: BasketInputs, market: Market) -> ShareBasket[SustainabilityLevelParameters]:
    """New weights are phased in once a year, and restored in the other quarters."""
    p = inputs.parameters
    days = calculation_days(inputs, _start(inputs), "basket_start_date")
    universe, sets = universe_of(market, days, p.price_decimals), checked_sets(inputs, days[0], p.weight_tolerance)
    rules = Rules(
        universe=universe,
        sets=sets,
        schedule=partial(_plan, inputs, universe, sets),
        start_level=p.basket_start_level,
        return_type=p.basket_return_type,
        day_name="adjustment day",
        calendars=tuple(exchanges(inputs)),
        is_phased=True,
        start_parameter="basket_start_date",
        level_parameter="basket_start_level",
    )
    basket = share_basket(inputs, market, rules)
    unlisted = (inputs.table("securities")["exchange"] == "").to_numpy() & sets.amounts.any(axis=0)
    if not unlisted.any():
        return basket
    why = f"no exchange is given for {listing(universe.ids[unlisted])}, so a rebalance may fall on its holidays"
    return replace(basket, notices=[*basket.notices, Notice(f"securities: {why}. Fill in the column exchange.")])


def _start(inputs: BasketInputs) -> np.datetime64:
    first = as_days(inputs.need("weights", "there is no basket table with levels either")["date"]).min()
    given = inputs.parameters.basket_start_date
    return np.datetime64(given or published_days(inputs, first, first)[0], "D")


def listings(inputs: BasketInputs) -> list[str]:
    """Each security's exchange. One without takes the business days."""
    business = inputs.parameters.business_calendar
    return [calendar_name(code or business) for code in inputs.table("securities")["exchange"]]


def exchanges(inputs: BasketInputs) -> list[str]:
    """The business calendar, and then the securities' exchanges."""
    business = inputs.parameters.business_calendar
    if problem := inputs.calendars.problem(business):
        raise inputs.parameter_error("business_calendar", *problem)
    for row, code in inputs.table("securities")["exchange"].drop_duplicates().items():
        if code and (problem := inputs.calendars.problem(code)):
            raise InputError(inputs.place("securities", row, "exchange"), *problem)
    return list(dict.fromkeys([calendar_name(business), *listings(inputs)]))


def _plan(inputs: BasketInputs, universe: Universe, sets: Sets, days: Days) -> Plan:
    """The common days are found as if there were no disruption (ALL-7)."""
    p, codes = inputs.parameters, exchanges(inputs)
    all_days = inputs.calendars.days(INDEX, period_starts(days[0], days[0], QUARTER)[0], days[-1])
    is_open = np.column_stack([inputs.calendars.status(code, all_days) > 0 for code in codes])
    numbers, columns = np.nonzero(sets.amounts)
    out_dates = _out_dates(inputs, universe, sets.dates[numbers], columns)
    until = last_listed(numbers, positions(listings(inputs), codes)[columns], out_dates, (len(sets.dates), len(codes)))
    terms = (days[0], sets.opening, p.adjustment_quarter, p.phase_in_days)
    return published_plan(all_days, common_days(all_days, is_open, sets.dates, until, *terms)[1], days, sets.is_fresh)


def _out_dates(inputs: BasketInputs, universe: Universe, set_dates: Days, columns: Integers) -> Days:
    """For each name of each set, the extraordinary event after which its exchange no longer matters.

    An event in an earlier quarter than the set's does not count if the name has traded since: it is back.
    """
    actions, dates = inputs.table("actions"), np.full(len(columns), NO_DAY)
    own = actions["type"].isin(REINVESTED.events).to_numpy()
    quarters = set_dates.astype("datetime64[M]").astype(int) // QUARTER * QUARTER
    since = np.minimum(as_days(quarters.astype("datetime64[M]")), universe.quotes.latest(set_dates, columns)[1])
    for column, date in zip(security_columns(inputs, "actions")[own], as_days(actions["ex_date"])[own], strict=True):
        counts = (columns == column) & ~(date < since)
        dates[counts] = np.fmin(dates[counts], date)
    return dates
