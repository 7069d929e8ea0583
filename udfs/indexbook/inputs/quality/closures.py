"""Days on which no price or no FX rate is to be expected. They only ever excuse a missing value."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice

import numpy as np
import pandas as pd

from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX, Calendars
from indexbook.inputs.parameters import LevelParameters
from indexbook.steps.arrays import Days, as_days
from indexbook.steps.fx import major_currency

# Where a security whose exchange is not given most probably trades.
_MAIN_EXCHANGES = {
    "USD": "XNYS",
    "GBP": "XLON",
    "EUR": "XETR",
    "JPY": "XTKS",
    "CHF": "XSWX",
    "CAD": "XTSE",
    "AUD": "XASX",
    "NZD": "XNZE",
    "HKD": "XHKG",
    "SGD": "XSES",
    "SEK": "XSTO",
    "NOK": "XOSL",
    "DKK": "XCSE",
    "CNY": "XSHG",
    "INR": "XBOM",
    "KRW": "XKRX",
    "TWD": "XTAI",
    "BRL": "BVMF",
    "MXN": "XMEX",
    "ZAR": "XJSE",
    "PLN": "XWAR",
    "ILS": "XTAE",
}
_SUNDAY_CURRENCIES = ("ILS", "ILA", "SAR", "QAR", "KWD", "BHD", "OMR", "JOD", "EGP", "AED", "BDT")
_SUNDAY_EXCHANGES = ("XTAE", "XSAU")
_HOLDINGS = {"securities": "exchange", "funds": "exchange", "components": "calendar"}
_MARKETS_ASKED = 3  # each calendar takes a while to build, and three rarely close without the rest


def _listings(inputs: Inputs[LevelParameters]) -> list[tuple[str, str, str]]:
    """Each holding's id, exchange and currency, empty where not given."""
    found: list[tuple[str, str, str]] = []
    for name in filter(inputs.has, _HOLDINGS):
        columns = inputs.table(name).reindex(columns=["id", _HOLDINGS[name], "currency"])
        found += columns.astype(object).fillna("").itertuples(index=False, name=None)
    return found


def sunday_traders(inputs: Inputs[LevelParameters]) -> set[str]:
    """The holdings whose week may run from Sunday to Thursday."""
    return {
        name
        for name, exchange, currency in _listings(inputs)
        if exchange.upper() in _SUNDAY_EXCHANGES or currency in _SUNDAY_CURRENCIES
    }


def main_markets(inputs: Inputs[LevelParameters], calendars: Calendars) -> Iterator[str]:
    """The exchanges on which most holdings trade. The index's own come first, since they need no other calendar."""
    home = inputs.parameters.currency
    markets = Counter(
        exchange or _MAIN_EXCHANGES.get(major_currency(currency or home)[0], "")
        for _, exchange, currency in _listings(inputs) or [("", "", home)]
    )
    codes = [code for code, _ in markets.most_common() if code]
    codes.sort(key=lambda code: code not in calendars.lineage(INDEX))
    return islice((code for code in codes if not calendars.problem(code)), _MARKETS_ASKED)


def market_holidays(inputs: Inputs[LevelParameters], days: Days, calendars: Calendars) -> Days:
    """Those of the days on which the main markets of the index's holdings are all closed."""
    closed = days[:0]
    for code in main_markets(inputs, calendars) if len(days) else ():
        closed = days = days[calendars.status(code, days) == 0]
        if not len(days):
            break
    return closed


def bank_holidays(first: np.datetime64, last: np.datetime64) -> list[Days]:
    """The weekdays without FX fixings at the ECB, at the Bank of England and at the Federal Reserve."""
    years = _bank_holidays_in(pd.Timestamp(first).year, pd.Timestamp(last).year)
    return [days[(first <= days) & (days <= last)] for days in years]


@cache
def _bank_holidays_in(first_year: int, last_year: int) -> list[Days]:
    """Whole years at a time, because the rules are slow."""
    from pandas.tseries import holiday as rules

    first, last = pd.Timestamp(first_year, 1, 1), pd.Timestamp(last_year, 12, 31)
    first_monday, last_monday = (pd.DateOffset(weekday=rules.MO(n)) for n in (1, -1))
    easter = [rules.GoodFriday, rules.EasterMonday]
    fixed = [rules.Holiday("", month=month, day=day) for month, day in ((1, 1), (5, 1), (12, 25), (12, 26))]
    england = [
        rules.USMemorialDay,  # also the spring bank holiday
        rules.Holiday("New Year", month=1, day=1, observance=rules.next_monday),
        rules.Holiday("Early May", month=5, day=1, offset=first_monday),
        rules.Holiday("Summer", month=8, day=31, offset=last_monday),
        rules.Holiday("Christmas", month=12, day=25, observance=rules.next_monday),
        rules.Holiday("Boxing Day", month=12, day=26, observance=rules.next_monday_or_tuesday),
    ]
    banks = ([*easter, *fixed], [*easter, *england], rules.USFederalHolidayCalendar.rules)
    days = [np.unique(np.concatenate([as_days(rule.dates(first, last)) for rule in bank])) for bank in banks]
    return [own[np.is_busday(own)] for own in days]
