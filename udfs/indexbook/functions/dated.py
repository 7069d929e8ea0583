"""IX_ functions for dated series, which every methodology uses."""

from typing import Any

import numpy as np

from indexbook.errors import StepError
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.steps import fx, rates, series
from indexbook.steps.arrays import Days, Flags, Floats, Strings, refuse, refuse_unsorted
from indexbook.steps.rounding import round_half_away

CATEGORY = "Series"
DAYS = column("days", "The days to calculate", "date")
DATES = column("dates", "The table's dates, oldest first", "date", rows="table")
ALLOW_MISSING = single("allow_missing", "TRUE gives an empty cell where there is no value yet", "flag", default=False)
_NONE_YET = "there is no value on or before this day"


def _latest(days: Days, dates: Days, values: Floats, allow_missing: bool) -> Floats:
    refuse_unsorted(dates, "dates")
    found = np.column_stack([series.latest(days, dates, one) for one in values.T])
    refuse(np.isnan(found).any(axis=1) & (not allow_missing), _NONE_YET, "days")
    return found


def _latest_date(days: Days, dates: Days, values: Floats, allow_missing: bool) -> Days:
    refuse_unsorted(dates, "dates")
    found = np.column_stack([series.take(dates, series.latest_rows(days, dates, one)) for one in values.T])
    refuse(np.isnat(found).any(axis=1) & (not allow_missing), _NONE_YET, "days")
    return found


def _latest_row(days: Days, dates: Days) -> Floats:
    refuse_unsorted(dates, "dates", repeats=True)
    return series.latest_rows(days, dates) + 1.0


def _on_day(days: Days, dates: Days, values: Floats) -> Floats:
    refuse_unsorted(dates, "dates")
    return series.on_day(days, dates, values)


def refuse_unnamed_columns(values: Floats, names: Strings | Floats, argument: str) -> None:
    """Raise unless there is one name for each column of values. `argument` is the one with the names."""
    if values.shape[1] != len(names):
        raise StepError(f"it has {len(names)} entries for {values.shape[1]} columns", argument)


def _fx_rate(
    days: Days, dates: Days, quotes: Floats, columns: Strings, currency: str, index_currency: str, allow_missing: bool
) -> Floats:
    refuse_unsorted(dates, "dates")
    refuse_unnamed_columns(quotes, columns, "columns")
    code = currency if currency == "GBp" else currency.upper()
    rate = fx.fx_rate(days, dates, quotes, list(columns), code, index_currency.upper())
    refuse(np.isnan(rate) & (not allow_missing), _NONE_YET, "days")
    return rate


def _interest_rate(
    days: Days,
    dates: Days,
    quotes: Floats,
    columns: Strings,
    rate: str,
    unit: str,
    allow_missing: bool,
    *handovers: Any,
) -> Floats:
    refuse_unsorted(dates, "dates")
    refuse_unnamed_columns(quotes, columns, "columns")
    given = [cells for cells in handovers if cells is not None]
    if 1 < len(given) < len(handovers):
        raise StepError("old_rates, switch_dates and successors go together", "old_rates")

    def fixing(name: str, used: Flags) -> Floats:
        own = quotes[:, list(columns).index(name)] if name in columns else np.full(len(dates), np.nan)
        found = series.latest(days, dates, own)
        refuse(np.isnan(found) & used & (not allow_missing), f"{name} has no value on or before this day", "days")
        return found / rates.RATE_UNITS[unit]

    successions = [rates.Succession(*row) for row in zip(*given, strict=True)] if len(given) > 1 else []
    return rates.continued_rate(days, rate, successions, fixing)


_TABLE = (["2024-01-02", "2024-01-03"], ["2024-01-02", "2024-01-03", "2024-01-04"])

FUNCTIONS = (
    Function(
        "IX_LATEST",
        "The latest value on or before each day, for each column of a table.",
        CATEGORY,
        "Reading ALL-2",
        _latest,
        (DAYS, DATES, block("values", "The table's values", rows="table", blanks=True), ALLOW_MISSING),
        Example([*_TABLE, [10, None, 12]], [10, 10]),
    ),
    Function(
        "IX_LATEST_DATE",
        "The date of the value that IX_LATEST takes. An earlier date than the day's own shows a carried value.",
        CATEGORY,
        "Reading ALL-2",
        _latest_date,
        (DAYS, DATES, block("values", "The table's values", rows="table", blanks=True), ALLOW_MISSING),
        Example([*_TABLE, [10, None, 12]], ["2024-01-02", "2024-01-02"]),
    ),
    Function(
        "IX_ROWS_TO_DATE",
        "How many rows of a table are dated on or before each day.",
        CATEGORY,
        "Reading ALL-2",
        _latest_row,
        (DAYS, DATES),
        Example([["2024-01-01", "2024-01-02"], ["2024-01-02", "2024-01-02", "2024-01-04"]], [0, 2]),
    ),
    Function(
        "IX_ON_DAY",
        "The values dated exactly on each day, with nothing carried forward. Empty where there are none.",
        CATEGORY,
        "Reading ALL-2",
        _on_day,
        (DAYS, DATES, block("values", "The table's values", rows="table", blanks=True)),
        Example([_TABLE[0], ["2024-01-01", "2024-01-03"], [10, 12]], ["", 12]),
    ),
    Function(
        "IX_FX_RATE",
        "Index currency per unit of a currency, from its own column, a pair, or a cross through USD, EUR or GBP.",
        CATEGORY,
        "Readings ALL-2 and FRC-10",
        _fx_rate,
        (
            DAYS,
            DATES,
            block("quotes", "The FX table's values", rows="table", blanks=True, above=0),
            column("columns", "The FX table's headers, such as EUR or EURUSD", "text", rows="headers"),
            single("currency", "The currency to convert. Pence give the rate per pound.", "text"),
            single("index_currency", "The index currency", "text"),
            ALLOW_MISSING,
        ),
        Example(["2024-01-02", "2024-01-02", [[1.1, 1.25]], [["EURUSD", "GBPUSD"]], "EUR", "GBP"], 1.1 / 1.25),
    ),
    Function(
        "IX_INTEREST_RATE",
        "The latest fixing of a rate as a decimal, continued in its successor plus a spread once it is discontinued.",
        CATEGORY,
        "Readings ALL-2 and ALL-6",
        _interest_rate,
        (
            DAYS,
            DATES,
            block("quotes", "The rates table's values", rows="table", blanks=True),
            column("columns", "The rates table's headers", "text", rows="headers"),
            single("rate", "The name of the rate", "text"),
            single("unit", "How the table is quoted", "text", default="percent", choices=tuple(rates.RATE_UNITS)),
            ALLOW_MISSING,
            column("old_rates", "Discontinued rates", "text", rows="successors", default=None),
            column("switch_dates", "The first day of each successor", "date", rows="successors", default=None),
            column("successors", "The rate that takes over", "text", rows="successors", default=None),
            column("spreads", "Added to each successor, as a decimal", rows="successors", default=0.0),
        ),
        Example(
            [
                _TABLE[0],
                "2024-01-02",
                [[5, 4]],
                [["OLD", "NEW"]],
                "OLD",
                "percent",
                False,
                "OLD",
                "2024-01-03",
                "NEW",
                0.002,
            ],
            [0.05, 0.042],
        ),
    ),
    Function(
        "IX_DAY_COUNT",
        "Calendar days since the previous row; 0 on the first.",
        CATEGORY,
        "All guidelines",
        series.day_count,
        (DAYS,),
        Example([["2024-01-04", "2024-01-05", "2024-01-08"]], [0, 1, 3]),
    ),
    Function(
        "IX_RETURN",
        "Each level over the previous one, less 1; 0 on the first row.",
        CATEGORY,
        "All guidelines",
        series.simple_return,
        (block("levels", "Levels, oldest first; one column per series", blanks=True),),
        Example([[100, 110, 99]], [0, 0.1, -0.1]),
    ),
    Function(
        "IX_LEVEL",
        "Chains returns into a level: the previous level times one plus the return. The first row is the start.",
        CATEGORY,
        "Reading ALL-1",
        series.chain,
        (
            block("returns", "Returns, oldest first; the first is not used", blanks=True),
            single("start_level", "The level on the first row", default=100.0, above=0),
        ),
        Example([[0, 0.1, -0.1], 200], [200, 220, 198]),
    ),
    Function(
        "IX_ROUND",
        "Rounds halves away from zero, as a published level is rounded. Empty cells stay empty.",
        CATEGORY,
        "Reading ALL-1",
        round_half_away,
        (
            block("values", "The numbers to round", blanks=True),
            single("places", "Decimal places", "whole", default=2, at_least=0, at_most=15),
        ),
        Example([[1000.125, 1.005]], [1000.13, 1.01]),
    ),
)
