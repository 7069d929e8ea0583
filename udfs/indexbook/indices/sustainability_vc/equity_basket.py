"""The basket as made from shares (5.3.2 to 5.3.9), for when no level is supplied."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, listing
from indexbook.indices import timeline
from indexbook.indices.equity import reopening
from indexbook.indices.equity.basket import Basket, share_basket
from indexbook.indices.equity.declarations import Rules
from indexbook.indices.equity.pricing import Pricing, calculation_days, priced
from indexbook.indices.equity.weights import Sets, checked_sets
from indexbook.indices.sustainability_vc.basket_declarations import SustainabilityLevelParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX, calendar_name
from indexbook.inputs.market import Market
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook.steps.equity_actions import positions
from indexbook.steps.rebalance_days import QUARTER, Plan, common_days, last_listed, period_starts

_LONGEST_CLOSURE = 60 * ONE_DAY


def equity_basket(inputs: Inputs[SustainabilityLevelParameters], market: Market) -> Basket:
    p = inputs.parameters
    days = calculation_days(inputs, _start(inputs), "basket_start_date")
    pricing, sets = priced(market, days, Rules(False, p.price_decimals, None)), checked_sets(inputs, days[0])
    basket = share_basket(
        market, pricing, sets, _plan(inputs, pricing, sets), p.basket_return_type, p.basket_start_level
    )
    if (worthless := basket.levels <= 0).any():
        why = f"the basket is worth nothing on {days[worthless][0]}, as all that it holds is insolvent"
        raise InputError(inputs.place("prices"), why, "Add that day's prices")
    notices = timeline.timeline_notices(inputs, days[0], days[-1], *exchanges(inputs))
    unlisted = (inputs.table("securities")["exchange"] == "").to_numpy() & sets.weights.any(axis=0)
    if unlisted.any():
        why = f"no exchange is given for {listing(pricing.ids[unlisted])}, so a rebalance may fall on its holidays"
        notices.append(Notice(f"securities: {why}. Fill in the column exchange."))
    return replace(basket, notices=basket.notices + notices)


def _start(inputs: Inputs[SustainabilityLevelParameters]) -> np.datetime64:
    weights = inputs.need("weights", "there is no basket table with levels either")
    if inputs.parameters.basket_start_date:
        return np.datetime64(inputs.parameters.basket_start_date, "D")
    first = as_days(weights["date"])[0]
    start: np.datetime64 = timeline.undisrupted(inputs, inputs.calendars.days(INDEX, first, first + _LONGEST_CLOSURE))[
        0
    ]
    return start


def listings(inputs: Inputs[Any]) -> list[str]:
    """Each security's exchange. One without takes the business days."""
    return [
        calendar_name(code or inputs.parameters.business_calendar) for code in inputs.table("securities")["exchange"]
    ]


def exchanges(inputs: Inputs[Any]) -> list[str]:
    """The business calendar, and then the securities' exchanges."""
    business = inputs.parameters.business_calendar
    if problem := inputs.calendars.problem(business):
        raise inputs.parameter_error("business_calendar", *problem)
    for row, code in inputs.table("securities")["exchange"].drop_duplicates().items():
        if code and (problem := inputs.calendars.problem(code)):
            raise InputError(inputs.place("securities", row, "exchange"), *problem)
    return list(dict.fromkeys([calendar_name(business), *listings(inputs)]))


def _plan(inputs: Inputs[SustainabilityLevelParameters], pricing: Pricing, sets: Sets) -> Plan:
    p, codes, start = inputs.parameters, exchanges(inputs), pricing.days[0]
    earlier = inputs.calendars.days(INDEX, period_starts(start, start, QUARTER)[0], start - ONE_DAY)
    days = np.r_[timeline.undisrupted(inputs, earlier), pricing.days]
    is_open = np.column_stack([inputs.calendars.status(code, days) > 0 for code in codes])
    numbers, columns = np.nonzero(sets.weights)
    own_exchanges, out_dates = positions(listings(inputs), codes)[columns], pricing.ledger.out_dates[columns]
    until = last_listed(numbers, own_exchanges, out_dates, (len(sets.dates), len(codes)))
    plan = common_days(days, is_open, sets.dates, until, start, sets.opening, p.adjustment_quarter, p.phase_in_days)[1]
    plan = Plan(plan.in_force[-len(pricing.days) :], plan.progress[-len(pricing.days) :])
    plan.progress[0] = 1.0 if sets.is_fresh else np.nan
    return plan


def equity_basket_since(inputs: Inputs[Any], basket: Basket, first: np.datetime64) -> Inputs[Any]:
    """Inputs whose basket has its levels from `first` on.

    It opens on the last day, up to then, on which the weights were set in full, so that no phase-in is under way.
    """
    row = int(np.flatnonzero(np.r_[True, basket.plan.progress[1:] == 1] & (basket.days <= first))[-1])
    state = timeline.opening_table(**reopening.basket_state(basket, row))
    opening = pd.concat([inputs.table("opening"), state], ignore_index=True)
    tables = reopening.tables_since(inputs, basket, row)
    return inputs.with_tables(**tables, opening=opening.set_axis(opening.index + 2)).with_parameters(
        basket_start_date=basket.days[row].item(), basket_start_level=basket.levels[row]
    )
