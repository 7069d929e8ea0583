"""The cash level, and each currency's funding level (Fund Risk Control 3.1.7 and 3.1.8)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.blocks.overlays.volatility_control.terms import CURRENCIES, ControlTerms
from indexbook.errors import InputError
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.market import Market
from indexbook.steps.arrays import ONE_DAY, Days, Floats
from indexbook.steps.fund_schedule import accrual_days
from indexbook.steps.fx import major_currency
from indexbook.steps.series import latest
from indexbook.steps.volatility_control import cash_level

DAYS_BEFORE = 45  # calendar days before the basket's start, enough for the longest rate offset


class Accrual(NamedTuple):
    """The terms of the cash level, or of one currency's funding level. One that is not `used` may lack rates."""

    rate: str
    offset: int
    spread: float
    basis: float
    calendar: str
    used: bool


def cash_accrual(terms: ControlTerms) -> Accrual:
    """The cash level's terms."""
    return Accrual(
        terms.cash_rate, terms.cash_offset, terms.cash_spread, terms.cash_basis, terms.cash_calendar, terms.has_cash
    )


def complete_currencies(inputs: LevelInputs, used: Sequence[str]) -> pd.DataFrame:
    """The currencies table, with a row of defaults for each currency in use that it lacks."""
    given = inputs.table("currencies")
    given = given.assign(currency=np.array([major_currency(code)[0] for code in given["currency"]], dtype=object))
    why = "pence and pounds share one row"
    inputs.refuse("currencies", given["currency"].duplicated(), "currency", why, "Keep the row for GBP")
    defaults = {field.name: "" if field.default is None else field.default for field in CURRENCIES.fields}
    rows = [{**defaults, "currency": code} for code in dict.fromkeys(used) if code not in set(given["currency"])]
    first = max(given.index, default=1) + 1
    added = pd.DataFrame(rows, index=range(first, first + len(rows)))
    return pd.concat([frame for frame in (given, added) if len(frame)])


def funding_accrual(inputs: LevelInputs, code: str, *, borrows: bool, funds: bool) -> Accrual:
    """A currency's funding terms. They are needed if the index `borrows` in it, or `funds` a holding in it."""
    table = complete_currencies(inputs, [code])
    row = next(table[table["currency"] == code].itertuples())
    if (borrows or funds) and not row.funding_rate:
        because = "exposure above 100% is borrowed" if borrows else "this kind of index funds each holding"
        place = inputs.place("currencies", row.Index if row.Index in inputs.table("currencies").index else None)
        remedy = f"Give {code} a row there, with the columns currency and funding_rate, which names a column of rates"
        raise InputError(place, f"{code} has no funding_rate, and {because}", remedy)
    offset = int(row.funding_offset)
    return Accrual(
        row.funding_rate, offset, row.funding_spread, row.funding_basis, row.funding_calendar, borrows or funds
    )


def accrued_level(market: Market, terms: Accrual, days: Days, own_days: Days, start_level: float) -> Floats:
    """The level on each of the published `days`. It runs through disruptions, which `own_days` include."""
    weekdays = market.inputs.calendars.days("weekdays", days[0] - DAYS_BEFORE * ONE_DAY, days[-1])
    own, rate_days = accrual_days(own_days if terms.calendar == "index" else weekdays, days[0], days[-1], terms.offset)
    rates = np.r_[np.nan, market.rate(terms.rate, rate_days[1:], terms.used)]
    return latest(days, own, cash_level(own, rates, terms.basis, terms.spread, start_level, not terms.used))
