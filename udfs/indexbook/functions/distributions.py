"""IX_ functions for one security's dividends and splits."""

import numpy as np

from indexbook.errors import StepError
from indexbook.functions.dated import DAYS
from indexbook.functions.declaration import Example, Function, column, single
from indexbook.inputs.tables import ACTION_TYPES
from indexbook.steps import distributions as steps
from indexbook.steps.arrays import Days, Floats, Strings, refuse, refuse_unsorted
from indexbook.steps.series import lagged

CATEGORY = "Corporate actions"
_ACTIONS = (
    single("security", "The security's id", "text"),
    column("ex_dates", "The actions' ex dates", "date", rows="actions"),
    column("ids", "The actions' securities", "text", rows="actions"),
    column("types", "The actions' types", "text", rows="actions", choices=ACTION_TYPES),
    column("amounts", "Gross cash per share", rows="actions", blanks=True, at_least=0),
    column("ratios", "The ratios of splits and the like", rows="actions", blanks=True, above=0),
)


def _own(
    security: str, ex_dates: Days, ids: Strings, types: Strings, amounts: Floats, ratios: Floats
) -> steps.Distributions:
    rows = np.flatnonzero(ids == security)
    try:
        return steps.distributions(ex_dates[rows], types[rows], amounts[rows], ratios[rows])
    except StepError as error:
        raise StepError(error.why, error.argument, int(rows[error.row or 0])) from None


def _distributions(days: Days, security: str, *actions: Strings) -> tuple[Floats, Floats]:
    refuse_unsorted(days, "days")
    return steps.between(lagged(days), days, _own(security, *actions))


def _closing_price(days: Days, quotes: Floats, quote_dates: Days, security: str, *actions: Strings) -> Floats:
    refuse_unsorted(days, "days")
    closes = steps.closing_price(days, quotes, quote_dates, _own(security, *actions))
    refuse(closes <= 0, "the dividend is not below the price", "quotes")
    return closes


_DAYS = ["2024-01-05", "2024-01-08"]
_SPLIT_AND_CASH = ["XLE", ["2024-01-06", "2024-01-08"], "XLE", ["split", "dividend"], [None, 0.5], [2, None]]

FUNCTIONS = (
    Function(
        "IX_DISTRIBUTIONS",
        "Two columns for one security: the share ratio and the cash per share of the ex dates since the previous day.",
        CATEGORY,
        "Reading ALL-3",
        _distributions,
        (DAYS, *_ACTIONS),
        Example([_DAYS, *_SPLIT_AND_CASH], [[1, 0], [2, 0.5]]),
    ),
    Function(
        "IX_CLOSING_PRICE",
        "The day's quote or, if that is an earlier day's, its theoretical price after the dividends and splits since.",
        CATEGORY,
        "Readings ALL-2 and ALL-3",
        _closing_price,
        (
            DAYS,
            column("quotes", "From IX_LATEST", blanks=True, above=0),
            column("quote_dates", "From IX_LATEST_DATE", "date", blanks=True),
            *_ACTIONS,
        ),
        Example([_DAYS, 80, "2024-01-05", *_SPLIT_AND_CASH], [80, 80 / 2 - 0.5]),
    ),
)
