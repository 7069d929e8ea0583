"""The recipe IX_SHARE_HISTORY: one holding through its dividends and splits, as a share-based basket treats it."""

import re

import numpy as np
import pandas as pd

from indexbook.errors import InputError, StepError, listing
from indexbook.functions import ranges
from indexbook.functions.cells import cell_text
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.ranges import Cells
from indexbook.inputs.reading.headers import column_names
from indexbook.inputs.schema import Field
from indexbook.inputs.tables import ACTIONS
from indexbook.steps import equity_actions as steps
from indexbook.steps.arrays import Days, Floats, as_days
from indexbook.steps.equity_prices import ExPrices, Quotes, closing_prices

_PRICE = Field("price", "number", blanks=True, above=0)
_PLACE, _ID = "argument actions", "the share"
_WOULD_MATTER = re.compile("tax|currency|ccy|status")  # a column of notes may go unread, but not one of these


def _share_history(
    dates: Cells, prices: Cells, cells: Cells, shares: float, tax_rate: float, *, epoch: np.datetime64
) -> Cells:
    table = ranges.dated_columns(dates, {_PRICE: prices}, epoch)
    days, quotes = as_days(table["date"]), table["price"].to_numpy(float)
    if not len(days) or np.isnan(quotes[0]):
        raise StepError("the first date needs a price", "prices")
    ticker = cell_text(prices[0]) if ranges.is_header(dates[0], prices[0]) else ""
    actions = _actions(cells, ticker, days, epoch)
    factors, closes = _factors_and_closes(actions, days, quotes, tax_rate)

    rows = np.searchsorted(days, as_days(actions["ex_date"]))  # the first date on or after each ex date
    growth, words = np.ones(len(days)), np.full(len(days), "", dtype=object)
    for row, kind, factor in zip(rows, actions["type"], factors, strict=True):
        growth[row] *= factor
        words[row] = f"{words[row]}, {kind}".removeprefix(", ")
    held = shares * np.cumprod(growth)
    columns = {"date": days, "action": words, "price": closes, "shares": held, "value": held * closes}
    return ranges.with_headers(columns, epoch)


def _actions(cells: Cells, ticker: str, days: Days, epoch: np.datetime64) -> pd.DataFrame:
    """The share's actions after the first date and up to the last, in the order in which they apply (ALL-3)."""
    frame = ranges.under_headers(cells)
    names = column_names(frame.columns.tolist(), ACTIONS)
    if "ex_date" not in names:
        names = ["ex_date" if name == "date" else name for name in names]
    if "ex_date" not in names:
        raise StepError("its first row must hold the headers: ex_date, type, amount and ratio", "actions")
    declared = {field.name for field in ACTIONS.fields}
    for name in names:
        if name not in declared and _WOULD_MATTER.search(name):
            remedy = "Leave it out of the range if it changes nothing. A tax belongs under withholding_tax"
            raise InputError(f"{_PLACE}, column {name}", "this column is not read", remedy)
    frame = frame.set_axis(names, axis=1)
    table = ranges.typed(frame if "id" in names else frame.assign(id=ticker or _ID), ACTIONS, _PLACE, epoch)

    if table["id"].nunique() > 1:
        own = table["id"].str.casefold() == ticker.casefold()
        if not own.any():
            why = f"it has the actions of {listing(table['id'].unique())}"
            raise InputError(_PLACE, why, "Include the prices' header in their range, and make it one of those ids")
        table = table[own]
    ex_dates = as_days(table["ex_date"])
    table = table[(ex_dates > days[0]) & (ex_dates <= days[-1])]
    if len(exits := table[table["type"].isin(steps.LEAVING_TYPES)]):
        first = exits.sort_values("ex_date").iloc[0]
        remedy = f"End the dates before {first['ex_date']:%Y-%m-%d}"
        raise InputError(f"{_PLACE}, row {first.name}", f"the {first['type']} ends the holding", remedy)
    order = np.lexsort((steps.kinds_of(table["type"].to_numpy(object)), as_days(table["ex_date"])))
    return table.iloc[order]


def _factors_and_closes(table: pd.DataFrame, days: Days, prices: Floats, tax_rate: float) -> tuple[Floats, Floats]:
    """The shares after each action per share before, and each day's price, carried where there is none."""
    ex_dates, columns = as_days(table["ex_date"]), np.zeros(len(table), np.int64)
    terms = (table[name].to_numpy(float) for name in ("amount", "ratio", "price", "disadvantage"))
    given = steps.Actions(ex_dates, columns, steps.kinds_of(table["type"].to_numpy(object)), *terms)
    quotes = Quotes(days, prices[:, None], np.zeros(1, np.int64), None)
    try:
        actions = steps.REINVESTED.checked(given)
        prior = steps.prior_prices(actions, *quotes.before(ex_dates, columns))
        ex_prices = steps.ex_price(actions, prior)
        steps.refuse_worthless(prior, ex_prices, "amounts")
        cash = steps.counted_cash(actions, table["withholding_tax"].fillna(tax_rate).to_numpy(float), "net")
        factors = steps.reinvestment_factors(actions, prior, cash)
    except StepError as error:
        raise InputError(f"{_PLACE}, row {table.index[error.row or 0]}", error.why, "Correct it") from None
    return factors, closing_prices(days, quotes, ExPrices(ex_dates, columns, ex_prices))[0][:, 0]


FUNCTIONS = (
    Function(
        "IX_SHARE_HISTORY",
        "Follows a holding through its dividends and splits, reinvesting each dividend in the same share at the price "
        "before its ex date. Gives a table of each date, its actions, the price, the shares and their value.",
        ranges.CATEGORY,
        "Factor Selector 3.4 and 3.5; readings ALL-2, ALL-3 and SHR-2",
        _share_history,
        (
            column("dates", "The dates, with or without their header", "any", blanks=True),
            column("prices", "The closes as traded, not adjusted. A missing one is carried", "any", blanks=True),
            block(
                "actions",
                "The actions with their headers: ex_date, type, and amount or ratio, as in the actions table. If it "
                "has several ids, the prices' header says which is meant",
                "any",
                rows="actions",
                blanks=True,
            ),
            single("shares", "The shares held at the first date's close", above=0),
            single("tax_rate", "The tax withheld from dividends", default=0.0, at_least=0, at_most=1),
        ),
        # The split comes first, so the dividend of 5 is reinvested at 50: 18 x 50 / 45.
        Example(
            [
                ["2024-01-05", "2024-01-08"],
                [100, 46],
                [
                    ["ex_date", "type", "amount", "ratio"],
                    ["2024-01-08", "dividend", 5, None],
                    ["2024-01-08", "split", None, 2],
                ],
                9,
            ],
            [
                ["date", "action", "price", "shares", "value"],
                ["2024-01-05", "", 100, 9, 900],
                ["2024-01-08", "split, dividend", 46, 20, 920],
            ],
        ),
        takes_epoch=True,
    ),
)
