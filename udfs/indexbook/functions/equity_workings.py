"""IX_ functions that fill the large tables of a basket's workbook. A security is given by its number, from 1."""

from typing import NamedTuple

import numpy as np

from indexbook.functions.dated import DAYS
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.equity_prices import CATEGORY, PRICES
from indexbook.functions.equity_records import in_records
from indexbook.steps import divisor
from indexbook.steps.arrays import NO_DAY, Days, Flags, Floats, Integers, Strings, refuse, refuse_unsorted
from indexbook.steps.equity_actions import kinds_of, positions, rows_of
from indexbook.steps.equity_prices import Carried, Converted, StandIns, apply_stand_ins
from indexbook.steps.series import on_day
from indexbook.steps.share_basket import Changes


class _Typed(NamedTuple):
    """The columns of the actions table."""

    ex_dates: Days
    ids: Strings
    types: Strings
    amounts: Floats
    ratios: Floats
    prices: Floats
    disadvantages: Floats
    other_ids: Strings
    tax_rates: Floats


class _Rebalances(NamedTuple):
    shares: Floats
    fixing_days: Days
    days: Days


class _Factors(NamedTuple):
    ex_dates: Days
    securities: Integers
    factors: Floats


def _sorted_actions(typed: _Typed, ids: Strings, tax_rates: Floats) -> tuple[Days | Floats | Strings, ...]:
    columns = positions(typed.ids, ids)
    kinds = kinds_of(np.array([text.lower() for text in typed.types], dtype=object))
    order = np.lexsort((kinds, typed.ex_dates, columns))
    order = order[~np.isnat(typed.ex_dates[order])]
    taxes = np.where(np.isnan(typed.tax_rates), np.r_[tax_rates, 0.0][columns], typed.tax_rates)
    return tuple(values[order] for values in (*typed[:-1], taxes, np.arange(len(columns)) + 1, columns + 1))


def _columns(numbers: Integers, count: int, argument: str) -> Integers:
    refuse(numbers > count, f"there are only {count} columns to choose from", argument)
    return numbers - 1


def _index_prices(
    days: Days,
    closes: Floats,
    rates: Floats,
    currencies: Integers,
    given: StandIns,
    dates: Days | None,
    quotes: Floats | None,
) -> Floats:
    refuse_unsorted(days, "days")
    refuse(len(currencies) != closes.shape[1], "it must have an entry for each column of closes", "currencies")
    stand_ins = given._replace(columns=_columns(given.columns, closes.shape[1], "securities"))
    unquoted: Flags = np.zeros(closes.shape, dtype=bool)
    for own in set(stand_ins.columns[~stand_ins.beat_quotes].tolist()):
        is_known = dates is not None and quotes is not None and own < quotes.shape[1]
        unquoted[:, own] = np.isnan(on_day(days, dates, quotes[:, own])) if is_known else True  # type: ignore[arg-type,index]
    columns, rows = np.nonzero(unquoted.T)
    closes = closes.copy()
    apply_stand_ins(days, closes, Carried(rows, columns, np.full(len(rows), NO_DAY)), stand_ins)
    return Converted(closes, rates, _columns(currencies, rates.shape[1], "currencies"))[:]


def _held_shares(
    days: Days,
    prices: Floats,
    new: _Rebalances,
    given: _Factors,
    start_value: float | None,
    others: Integers,
    ratios: Floats,
) -> Floats:
    refuse_unsorted(days, "days")
    refuse(new.shares.shape[1] != prices.shape[1], "it must have as many columns as prices", "new_shares")
    refuse(~np.isin(new.days, days), "it is not one of the days", "rebalance_days")
    refuse(new.days[:1] != days[0], "the first rebalance must be on the first day", "rebalance_days")
    refuse(
        ~np.isin(new.fixing_days, days) | (new.fixing_days > new.days),
        "it is not a day up to its rebalance",
        "fixing_days",
    )
    order = np.lexsort((given.ex_dates, given.securities))
    order = order[given.securities[order] > 0]
    columns, ex_dates = _columns(given.securities, prices.shape[1], "securities")[order], given.ex_dates[order]
    changes = Changes(rows_of(days, ex_dates), columns, given.factors[order])
    receivers = np.where(changes.rows > 0, _columns(others, prices.shape[1], "others")[order], -1)
    transfers = divisor.transfers_of(changes, ex_dates, receivers, ratios[order])

    fixing_rows, progress = rows_of(days, new.fixing_days), np.where(np.isin(days, new.days[1:]), 1.0, np.nan)
    later = np.flatnonzero(fixing_rows)
    fixings = {int(fixing_rows[n]): divisor.Fixing(new.shares[n], start_value is not None) for n in later}
    # Shares that were fixed by the first close are held from then on, or wait for the next rebalance.
    opening = new.shares[fixing_rows == 0] * (start_value or 1.0)
    state = opening[0], opening[1:].sum(axis=0)
    held = divisor.index_shares(prices, changes, transfers, divisor.Rebalancing(fixings, progress), state, 0.0)
    return np.r_[np.zeros((1, prices.shape[1])), held.shares.all_during()[1:]]


_DAYS = ["2024-01-05", "2024-01-08"]

FUNCTIONS = (
    Function(
        "IX_SORTED_ACTIONS",
        "The actions table by security, and then in the order in which the actions apply. Each gets its withholding "
        "tax, its place in the table and its security's number, which is 0 for an unknown one.",
        CATEGORY,
        "Reading ALL-3",
        in_records(_sorted_actions),
        (
            column("ex_dates", "The actions' ex dates", "date", blanks=True),
            column("ids", "Their securities", "text", blanks=True),
            column("types", "Their types", "text", blanks=True),
            *(column(name, "As in the actions table", blanks=True) for name in _Typed._fields[3:7]),
            column("other_ids", "As in the actions table", "text", blanks=True),
            column("tax_rates", "Any that override the security's", blanks=True),
            column("securities", "The ids in the securities table", "text", rows="securities"),
            column("own_tax_rates", "Their withholding tax", rows="securities", default=0.0),
        ),
        Example(
            [_DAYS[1], "A", ["dividend", "split"], [5, None], [None, 2], None, None, None, None, ["B", "A"], [0, 0.15]],
            [
                [_DAYS[1], "A", "split", "", 2, "", "", "", 0.15, 2, 2],
                [_DAYS[1], "A", "dividend", 5, "", "", "", "", 0.15, 1, 2],
            ],
        ),
    ),
    Function(
        "IX_INDEX_PRICES",
        "Each security's close, or a price that stands in for it from one day to another, times its FX rate.",
        CATEGORY,
        "Readings ALL-3, SHR-3, GKM-15 and GKM-16",
        in_records(_index_prices),
        (
            DAYS,
            block("closes", "A column per security", at_least=0),
            block("rates", "Index currency per quoted unit, a column per currency", at_least=0),
            column("currencies", "Each security's column of rates", "whole", rows="securities", at_least=1),
            column("securities", "The security of each stand-in price", "whole", rows="stand_ins", at_least=1),
            column("first_days", "From when it stands in", "date", rows="stand_ins"),
            column("last_days", "Until when. Where two cover a day, the later row counts.", "date", rows="stand_ins"),
            column("stand_ins", "The price, in the security's currency", rows="stand_ins", at_least=0),
            column(
                "beat_quotes", "FALSE if it counts only on days without a quote", "flag", rows="stand_ins", default=True
            ),
            column("dates", "The prices table's dates, to tell those days", "date", rows="table", default=None),
            block("quotes", "Its values, in the order of closes", rows="table", default=None, blanks=True),
        ),
        Example(
            [_DAYS, [[250, 10], [250, 11]], [[0.8, 0.01], [0.8, 0.01]], [2, 1], 1, _DAYS[1], _DAYS[1], 125],
            [[2.5, 8], [1.25, 8.8]],
        ),
    ),
    Function(
        "IX_HELD_SHARES",
        "The shares that make each day's level: those that the latest rebalance set, after every action since. "
        "The first rebalance opens the index, so the first day has none.",
        CATEGORY,
        "Readings SHR-2, GKM-13 and GKM-14",
        in_records(_held_shares),
        (
            DAYS,
            PRICES,
            block("new_shares", "A row per rebalance: weight / price on its fixing day", rows="rebalances", at_least=0),
            column("fixing_days", "The close whose market value they are multiplied by", "date", rows="rebalances"),
            column("rebalance_days", "The close after which they go in", "date", rows="rebalances"),
            column("ex_dates", "The actions' ex dates, in the order in which they apply", "date", rows="actions"),
            column("securities", "Each action's security", "whole", rows="actions", at_least=0),
            column("factors", "Shares after it per share before", rows="actions", at_least=0),
            single(
                "start_value", "The first market value; empty to hold new_shares as they are", default=None, above=0
            ),
            column("others", "A spun-off company or an acquirer", "whole", rows="actions", default=0, at_least=0),
            column("ratios", "Its shares per share", rows="actions", default=0.0, at_least=0),
        ),
        Example(
            [_DAYS, [[25, 10], [13, 11]], [[0.02, 0.05]], _DAYS[0], _DAYS[0], _DAYS[1], 1, 2, 100], [[0, 0], [4, 5]]
        ),
    ),
)
