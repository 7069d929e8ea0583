"""Every security's price on every calculation day, in its own currency and in the index's."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, StepError
from indexbook.indices import timeline
from indexbook.indices.equity.declarations import Rules
from indexbook.indices.equity.ledger import Ledger, checked_ledger
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Carry, Market
from indexbook.steps import equity_prices as steps
from indexbook.steps.arrays import Days, Floats, Integers, Strings
from indexbook.steps.equity_actions import positions
from indexbook.steps.fx import major_currency
from indexbook.steps.rounding import round_half_away
from indexbook.steps.share_basket import Shares

NOTABLE_FX_ROUNDING = 0.001


@dataclass(frozen=True)
class Pricing:
    """A price of zero means that there is none yet, or that an insolvent name did not trade."""

    days: Days
    ids: Strings
    quotes: steps.Quotes
    ledger: Ledger
    closes: Floats  # days by securities, as quoted
    carried: steps.Carried
    currencies: list[str]
    currency_columns: Integers  # by security
    unrounded_rates: Floats  # days by currencies, per quoted unit; 0 while there is none
    rates: Floats
    prices: steps.Converted


def calculation_days(inputs: Inputs[Any], start: np.datetime64, parameter: str = "start_date") -> Days:
    inputs.need("prices", "the index cannot be calculated without it")
    last = timeline.last_dated(inputs, "prices")
    if last is not None and last < start:
        raise inputs.parameter_error(
            parameter, f"it is {start}, but the data ends on {last}", "Add data, or start earlier"
        )
    days = timeline.undisrupted(inputs, inputs.calendars.days(INDEX, start, timeline.end_day(inputs, start, last)))
    timeline.refuse_closed_start(inputs, days, start, parameter)
    return days


def priced(market: Market, days: Days, rules: Rules) -> Pricing:
    inputs, table = market.inputs, market.wide("prices")
    securities = inputs.need("securities", "each security needs a currency")
    ids = securities["id"].to_numpy(object)
    quotes = steps.Quotes(table.dates, table.values, positions(ids, table.ids), rules.price_places)
    ledger = checked_ledger(inputs, days, quotes, rules.by_divisor)
    ex_prices = steps.ExPrices(ledger.actions.ex_dates, ledger.actions.columns, ledger.ex_prices)
    closes, carried = steps.closing_prices(days, quotes, ex_prices, ledger.insolvency_dates)
    if not rules.by_divisor:
        steps.freeze(days, closes, ledger.exit_dates, opening_by_security(inputs, "frozen_price", np.nan))

    columns, names = pd.factorize(securities["currency"])
    supplied = np.nan_to_num(np.column_stack([market.fx(name, days, needed=False) for name in names]))
    units = np.array([major_currency(name)[1] for name in names])
    rates = (supplied if rules.fx_places is None else round_half_away(supplied, rules.fx_places)) / units
    prices = steps.Converted(closes, rates, columns)
    return Pricing(days, ids, quotes, ledger, closes, carried, list(names), columns, supplied / units, rates, prices)


def opening_by_security(inputs: Inputs[Any], item: str, otherwise: float = 0.0) -> Floats:
    ids = inputs.table("securities")["id"]
    values = np.full(len(ids), otherwise)
    if inputs.has("opening"):
        table = inputs.table("opening")
        own, columns = (table["item"] == item).to_numpy(), positions(table["id"], ids)
        inputs.refuse("opening", own & (columns < 0), "id", "{id} is not in securities", "Add it there")
        values[columns[own]] = table["value"].to_numpy(float)[own]
    return values


def unpriced_error(market: Market, pricing: Pricing, error: StepError) -> InputError:
    """Why shares could not be set on a day, as a place in the inputs."""
    inputs, day = market.inputs, pricing.days[error.row or 0]
    if error.column is None:
        why = f"on {day} {error.why}: all of them have had an extraordinary event"
        return InputError(inputs.place("weights"), why, "Add a set with other securities")
    name, currency = pricing.ids[error.column], pricing.currencies[pricing.currency_columns[error.column]]
    if pricing.closes[error.row, error.column] > 0:
        market.fx(currency, np.array([day]))
        return inputs.parameter_error("fx_decimals", f"the rate for {currency} rounds to zero on {day}", "Raise it")
    why = f"{name} has a weight on {day}, but no price on or before that day"
    return InputError(inputs.place("prices", column=name), why, "Add its prices, or take it out of the weights")


def record_use(market: Market, pricing: Pricing, shares: Shares, fixed: dict[int, Floats]) -> list[Notice]:
    """Note the carried prices and FX rates that count, and refuse a missing one. `fixed` are shares set aside."""
    days, (rows, columns, sources) = pricing.days, pricing.carried
    set_anew = [*shares.rebalanced.items(), *fixed.items()]
    used, used_rows = shares.states > 0, shares.state_rows.copy()
    extra = {row: used[used_rows[row]].copy() for row, _ in set_anew}
    for row, later in set_anew:
        extra[row] |= later > 0
    used_rows[list(extra)] = len(used) + np.arange(len(extra))
    used = np.vstack([used, *extra.values()])
    counts = used[used_rows[rows], columns] & (sources < days[rows])
    counts &= ~(pricing.ledger.exit_dates[columns] < days[rows])
    rows, columns, sources = rows[counts], columns[counts], sources[counts]
    edges = np.flatnonzero(np.diff(columns, prepend=-1, append=-1)).tolist()
    for first, stop in pairwise(edges):
        market.carries.append(Carry("prices", pricing.ids[columns[first]], days[rows[first:stop]], sources[first:stop]))

    notices = []
    for number, currency in enumerate(pricing.currencies):
        needed = (used @ (pricing.currency_columns == number))[used_rows]
        market.fx(currency, days, needed)
        shifts = np.abs(pricing.rates[needed, number] / pricing.unrounded_rates[needed, number] - 1)
        if (worst := shifts.max(initial=0)) > NOTABLE_FX_ROUNDING:
            why = f"rounding moves the {currency} rate by up to {worst:.2%}, on {days[needed][shifts.argmax()]}"
            notices.append(Notice(f"fx: {why}. The guideline asks for it; fx_decimals sets the places."))
    return notices
