"""IX_ functions for the corporate actions of an equity index, a row per action."""

from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import StepError
from indexbook.functions.dated import DATES, refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.distributions import CATEGORY
from indexbook.inputs.tables import ACTION_TYPES
from indexbook.steps import divisor
from indexbook.steps import equity_actions as steps
from indexbook.steps.arrays import NO_DAY, Days, Floats, Strings, refuse, refuse_unsorted
from indexbook.steps.equity_actions import VERSIONS, Actions
from indexbook.steps.equity_prices import Quotes

QUOTES = (
    DATES,
    block("quotes", "The prices table's values", rows="table", blanks=True, above=0),
    column("quote_ids", "The prices table's headers", "text", rows="headers"),
)
PLACES = single("places", "Decimal places of a quote; empty for all", "whole", default=None, at_least=0, at_most=15)
_WHOSE = (column("ex_dates", "The actions' ex dates", "date"), column("ids", "The actions' securities", "text"))
_PRIOR = column("prior_prices", "The price before each action; 0 if there is none yet", at_least=0)
_TERMS = (
    column("types", "The actions' types; empty for one that does not apply", "text", blanks=True, choices=ACTION_TYPES),
    column("amounts", "Gross cash per share", blanks=True, at_least=0),
    column("ratios", "The ratios, which depend on the type", blanks=True, above=0),
    column("prices", "The subscription, buyback or other share's price", blanks=True, at_least=0),
    column("disadvantages", "The dividend disadvantage of new shares", blanks=True, at_least=0),
)
_TAX_RATES = column("tax_rates", "Withholding tax on dividends", default=0.0, at_least=0, at_most=1)
_VERSION = single("version", "Which return version", "text", default="net", choices=VERSIONS)
_BY_DIVISOR = single("by_divisor", "TRUE for an index with a divisor, FALSE for a basket", "flag", default=False)


def quotes_of(ids: Any, dates: Days, quotes: Floats, quote_ids: Strings, places: int | None) -> Quotes:
    refuse_unsorted(dates, "dates")
    refuse_unnamed_columns(quotes, quote_ids, "quote_ids")
    refuse(pd.Index(quote_ids).duplicated(), "the id appears twice", "quote_ids")
    return Quotes(dates, quotes, steps.positions(ids, quote_ids), places)


def _actions(terms: tuple[Any, ...], by_divisor: bool, ex_dates: Any = NO_DAY, columns: Any = 0) -> Actions:
    count = len(terms[0])
    actions = Actions(np.full(count, ex_dates), np.full(count, columns), steps.kinds_of(terms[0]), *terms[1:])
    steps.refuse_incomplete(actions, by_divisor)
    return actions


def _prior_prices(ex_dates: Days, ids: Strings, *rest: Any) -> Floats:
    terms, (*table, places, by_divisor) = rest[: len(_TERMS)], rest[len(_TERMS) :]
    columns, securities = pd.factorize(ids)
    given = _actions(terms, by_divisor, ex_dates, columns)
    order = given.order()
    actions, quotes = given.pick(order), quotes_of(securities, table[0], table[1], table[2], places)
    return steps.prior_prices(actions, *quotes.before(actions.ex_dates, actions.columns), by_divisor)[order.argsort()]


def _ex_prices(prior: Floats, *rest: Any) -> Floats:
    *terms, by_divisor = rest
    prices = steps.ex_price(_actions(tuple(terms), by_divisor), prior, by_divisor)
    steps.refuse_worthless(prior, prices, "amounts")
    return prices


def _reinvestment_factors(ex_dates: Days, ids: Strings, prior: Floats, *rest: Any) -> Floats:
    *terms, tax_rates, version = rest
    given = _actions(tuple(terms), False, ex_dates, pd.factorize(ids)[0])
    steps.refuse_worthless(prior, steps.ex_price(given, prior, by_divisor=False), "amounts")
    order, cash = given.order(), steps.counted_cash(given, tax_rates, version)
    try:
        return steps.reinvestment_factors(given.pick(order), prior[order], cash[order])[order.argsort()]
    except StepError as error:
        raise StepError(error.why, "amounts", int(order[error.row])) from None


def _action_factors(prior: Floats, *terms: Any) -> Floats:
    return divisor.share_factors(_actions(terms, by_divisor=True), prior)


def _action_flows(prior: Floats, *rest: Any) -> Floats:
    *terms, tax_rates, version = rest
    return divisor.cash_flows(_actions(tuple(terms), by_divisor=True), prior, tax_rates, version)


_DAY = ["2024-01-08", "2024-01-08"]
_SPLIT_AND_DIVIDEND = [["split", "dividend"], [None, 10], [2, None], None, None]
_RIGHTS_AND_DIVIDEND = [["rights", "dividend"], [None, 10], [0.25, None], [80, None], None]

FUNCTIONS = (
    Function(
        "IX_DIVIDEND_SHARES",
        "The number of shares after a dividend, net of tax, has been reinvested in them: x * p / (p - D).",
        CATEGORY,
        "Factor Selector 3.4; Sustainability 5.3.7",
        steps.dividend_shares,
        (
            column("shares", "The number of shares before the ex date"),
            column("prior_price", "The last price before the ex date", above=0),
            column("dividend", "The gross dividend per share", at_least=0),
            column("tax_rate", "The withholding tax", default=0.0, at_least=0, at_most=1),
        ),
        Example([9, 100, 20, 0.5], 10),
    ),
    Function(
        "IX_RIGHTS_VALUE",
        "What the right that comes with one share is worth: (p - B - N) / (BV + 1), and never less than zero.",
        CATEGORY,
        "Factor Selector 3.5.2; Sustainability 5.3.8.2",
        steps.rights_value,
        (
            column("prior_price", "The last price before the ex date", above=0),
            column("subscription_price", "What a new share costs", at_least=0),
            column("ratio", "New shares per share held", above=0),
            column("disadvantage", "The dividend that new shares miss", default=0.0, at_least=0),
        ),
        Example([100, 78, 0.25, 2], 4),
    ),
    Function(
        "IX_PRIOR_PRICES",
        "The price before each action: the last quote before its ex date, or the ex price of an action since then.",
        CATEGORY,
        "Reading ALL-3",
        _prior_prices,
        (*_WHOSE, *_TERMS, *QUOTES, PLACES, _BY_DIVISOR),
        Example([_DAY, "A", *_SPLIT_AND_DIVIDEND, ["2024-01-05", "2024-01-08"], [100, 41], "A"], [100, 50]),
    ),
    Function(
        "IX_EX_PRICES",
        "The theoretical price after each action, before tax.",
        CATEGORY,
        "Readings ALL-3, SHR-2 and GKM-14",
        _ex_prices,
        (_PRIOR, *_TERMS, _BY_DIVISOR),
        Example([100, *_RIGHTS_AND_DIVIDEND], [96, 90]),
    ),
    Function(
        "IX_REINVESTMENT_FACTORS",
        "Shares after each action per share before, in a basket that reinvests cash and rights in the same share.",
        CATEGORY,
        "Factor Selector 3.4 and 3.5; Sustainability 5.3.7 and 5.3.8",
        _reinvestment_factors,
        (*_WHOSE, _PRIOR, *_TERMS, _TAX_RATES, _VERSION),
        Example([_DAY, "A", [100, 50], *_SPLIT_AND_DIVIDEND, 0.2], [2, 50 / (50 - 8)]),
    ),
    Function(
        "IX_ACTION_FACTORS",
        "Shares after each action per share before, in an index with a divisor. 0 for a name that leaves.",
        CATEGORY,
        "Reading GKM-14",
        _action_factors,
        (_PRIOR, *_TERMS),
        Example([100, *_RIGHTS_AND_DIVIDEND], [1.25, 1]),
    ),
    Function(
        "IX_ACTION_FLOWS",
        "The cash per share that each action puts into an index with a divisor; negative where it is paid out.",
        CATEGORY,
        "Reading GKM-14",
        _action_flows,
        (_PRIOR, *_TERMS, _TAX_RATES, _VERSION),
        Example([100, *_RIGHTS_AND_DIVIDEND, 0.2], [20, -8]),
    ),
)
