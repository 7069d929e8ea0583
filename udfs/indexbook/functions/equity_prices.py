"""IX_ functions for the prices of many securities, a row per day and a column per security."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import StepError
from indexbook.functions.dated import DAYS, refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.equity_actions import PLACES, QUOTES, QuoteTable
from indexbook.functions.equity_records import in_records
from indexbook.steps import equity_prices as steps
from indexbook.steps.arrays import NO_DAY, Days, Floats, Integers, Strings, refuse, refuse_unsorted
from indexbook.steps.equity_actions import dated_key, positions, rows_of

CATEGORY = "Equity indices"
IDS = column("ids", "The securities, one for each column", "text", rows="securities")
PRICES = block("prices", "Prices in the index currency; 0 where there is none", at_least=0)
EX_DATES = column("ex_dates", "The actions' ex dates, in the order in which they apply", "date", rows="actions")
ACTION_IDS = column("action_ids", "The actions' securities", "text", rows="actions")


def columns_of(names: Strings, ids: Strings, argument: str, list_name: str = "ids") -> Integers:
    """Each name's position in a list; -1 for an empty cell."""
    refuse(pd.Index(ids).duplicated(), "it appears twice", list_name)
    columns = positions(names, ids)
    refuse((columns < 0) & (names != ""), f"it is not among the {list_name}", argument)
    return columns


class _ExPrices(NamedTuple):
    ex_dates: Days
    ids: Strings
    prices: Floats


class _Events(NamedTuple):
    insolvent_from: Days | None
    frozen_from: Days | None
    frozen_prices: Floats | None
    unquoted_prices: Floats
    on_own_date: bool


def _closing_prices(
    days: Days, ids: Strings, table: QuoteTable, actions: _ExPrices, places: int | None, events: _Events
) -> Floats:
    refuse_unsorted(days, "days")
    columns, quotes = columns_of(actions.ids, ids, "action_ids"), table.of(ids, places)
    valued = np.flatnonzero(events.unquoted_prices)
    quotes = quotes.valuing(valued, np.zeros(len(valued), "datetime64[D]"), events.unquoted_prices[valued])
    order = np.argsort(dated_key(columns, actions.ex_dates), kind="stable")
    ex = steps.ExPrices(actions.ex_dates[order], columns[order], actions.prices[order])
    closes, carried = steps.closing_prices(days, quotes, ex)
    never = np.full(len(ids), NO_DAY)
    insolvent_from, frozen_from = (never if dates is None else dates for dates in events[:2])
    if not events.on_own_date:
        frozen_from = np.r_[days, NO_DAY][rows_of(days, frozen_from)]
    insolvent, frozen = np.flatnonzero(~np.isnat(insolvent_from)), np.flatnonzero(~np.isnat(frozen_from))
    prices, quoted_on = steps.carried_prices(frozen_from[frozen], frozen, quotes, ex)
    prices[(insolvent_from[frozen] <= frozen_from[frozen]) & (quoted_on != frozen_from[frozen])] = 0.0
    if events.frozen_prices is not None:
        given = events.frozen_prices[frozen]
        prices = np.where((frozen_from[frozen] <= days[0]) & ~np.isnan(given), given, prices)
    columns, dates = np.r_[insolvent, frozen], np.r_[insolvent_from[insolvent], frozen_from[frozen]]
    beat_quotes = np.arange(len(columns)) >= len(insolvent)
    stand_ins = steps.StandIns(columns, dates, never[columns], np.r_[np.zeros(len(insolvent)), prices], beat_quotes)
    steps.apply_stand_ins(days, closes, carried, stand_ins)
    return closes


def _convert(closes: Floats, rates: Floats, currencies: Strings, rate_currencies: Strings) -> Floats:
    refuse_unnamed_columns(closes, currencies, "currencies")
    refuse_unnamed_columns(rates, rate_currencies, "rate_currencies")
    return steps.Converted(closes, rates, columns_of(currencies, rate_currencies, "currencies", "rate_currencies"))[:]


def _market_value(shares: Floats, prices: Floats, start_value: float | None) -> Floats:
    if shares.shape != prices.shape:
        raise StepError(f"it has {prices.shape[1]} columns, but shares has {shares.shape[1]}", "prices")
    values = steps.market_value(shares, prices)
    return values if start_value is None else np.r_[start_value, values[1:]]


_DAYS = ["2024-01-05", "2024-01-08"]

FUNCTIONS = (
    Function(
        "IX_CLOSING_PRICES",
        "Each security's close: the day's quote, else the last one or a later theoretical ex price, else 0. "
        "Extraordinary events freeze it, and after an insolvency a day without a quote is 0.",
        CATEGORY,
        "Readings ALL-2, ALL-3 and SHR-3",
        in_records(_closing_prices),
        (
            DAYS,
            IDS,
            *QUOTES,
            EX_DATES,
            ACTION_IDS,
            column("ex_prices", "From IX_EX_PRICES", rows="actions", at_least=0),
            PLACES,
            column(
                "insolvent_from", "The date of any insolvency", "date", rows="securities", default=None, blanks=True
            ),
            column("frozen_from", "When a price is frozen", "date", rows="securities", default=None, blanks=True),
            column("frozen_prices", "Prices frozen before the first day", rows="securities", default=None, blanks=True),
            column("unquoted_prices", "What a name is worth before its first quote", rows="securities", default=0.0),
            single(
                "on_own_date", "TRUE freezes that date's price, FALSE that of the next of days", "flag", default=False
            ),
        ),
        Example(
            [_DAYS, ["A", "B"], _DAYS, [[100, 7], [None, 8]], [["A", "B"]], _DAYS[1], "A", 50], [[100, 7], [50, 8]]
        ),
    ),
    Function(
        "IX_CONVERT_PRICES",
        "Each security's close times the rate of its currency.",
        CATEGORY,
        "Factor Selector 1.4; Multifactor 1.4",
        _convert,
        (
            block("closes", "A column per security", at_least=0),
            block("rates", "Index currency per quoted unit, a column per currency", at_least=0),
            column("currencies", "Each security's currency", "text", rows="securities"),
            column("rate_currencies", "The currency of each column of rates", "text", rows="headers"),
        ),
        Example([[[250, 10]], [[0.8, 0.01]], ["GBp", "USD"], [["USD", "GBp"]]], [[2.5, 8]]),
    ),
    Function(
        "IX_MARKET_VALUE",
        "The sum of shares times price on each day. For a share-based basket, this is its level.",
        CATEGORY,
        "Factor Selector 3.1; Sustainability 5.3.4; reading GKM-12",
        _market_value,
        (
            block("shares", "A column per security"),
            PRICES,
            single("start_value", "Stands in on the first row, before any shares are held", default=None, above=0),
        ),
        Example([[[0, 0], [2, 5]], [[25, 10], [26, 11]], 100], [100, 107]),
    ),
)
