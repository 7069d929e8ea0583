"""IX_ functions for the corporate actions of an equity index, a row per action."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import StepError
from indexbook.functions.dated import DATES, refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.distributions import CATEGORY
from indexbook.functions.equity_records import in_records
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
_UNQUOTED = column("unquoted_prices", "What a spun-off company is worth until it trades", default=0.0, at_least=0)
_INSOLVENCY_LEAVES = single("insolvency_leaves", "TRUE if an insolvent name leaves at once", "flag", default=False)
_ONE_SHARE = single("one_share", "TRUE for price weighting, where a split is a flow too", "flag", default=False)


class Terms(NamedTuple):
    """The five arguments that describe the actions."""

    types: Strings
    amounts: Floats
    ratios: Floats
    prices: Floats
    disadvantages: Floats


class QuoteTable(NamedTuple):
    """The three arguments that give the prices table."""

    dates: Days
    quotes: Floats
    ids: Strings

    def of(self, ids: Strings, places: int | None) -> Quotes:
        """Its columns for some securities."""
        refuse_unsorted(self.dates, "dates")
        refuse_unnamed_columns(self.quotes, self.ids, "quote_ids")
        refuse(pd.Index(self.ids).duplicated(), "the id appears twice", "quote_ids")
        return Quotes(self.dates, self.quotes, steps.positions(ids, self.ids), places)


def _actions(terms: Terms, by_divisor: bool, ex_dates: Days | None = None, ids: Strings | None = None) -> Actions:
    count = len(terms.types)
    dates = np.full(count, NO_DAY) if ex_dates is None else ex_dates
    columns = np.zeros(count, np.int64) if ids is None else pd.factorize(ids)[0]
    treatment = steps.OVER_A_DIVISOR if by_divisor else steps.REINVESTED
    return treatment.checked(Actions(dates, columns, steps.kinds_of(terms.types), *terms[1:]))


def _prior_prices(
    ex_dates: Days,
    ids: Strings,
    terms: Terms,
    table: QuoteTable,
    places: int | None,
    by_divisor: bool,
    unquoted: Floats,
) -> Floats:
    given = _actions(terms, by_divisor, ex_dates, ids)
    order = given.order()
    actions = given.pick(order)
    quotes, dates = table.of(pd.factorize(ids)[1], places).before(actions.ex_dates, actions.columns)
    is_valued = np.isnat(dates) & (unquoted[order] > 0)
    quotes[is_valued], dates[is_valued] = unquoted[order][is_valued], np.datetime64(0, "D")
    return steps.prior_prices(actions, quotes, dates)[order.argsort()]


def _ex_prices(prior: Floats, terms: Terms, by_divisor: bool) -> Floats:
    prices = steps.ex_price(_actions(terms, by_divisor), prior)
    steps.refuse_worthless(prior, prices, "amounts")
    return prices


def _reinvestment_factors(
    ex_dates: Days, ids: Strings, prior: Floats, terms: Terms, tax_rates: Floats, version: str
) -> Floats:
    given = _actions(terms, False, ex_dates, ids)
    steps.refuse_worthless(prior, steps.ex_price(given, prior), "amounts")
    order, cash = given.order(), steps.counted_cash(given, tax_rates, version)
    try:
        return steps.reinvestment_factors(given.pick(order), prior[order], cash[order])[order.argsort()]
    except StepError as error:
        raise StepError(error.why, "amounts", int(order[error.row])) from None


def _action_factors(prior: Floats, terms: Terms, insolvency_leaves: bool) -> Floats:
    leaving = steps.LEAVING_TYPES if insolvency_leaves else steps.EXIT_TYPES
    return divisor.share_factors(_actions(terms, by_divisor=True), prior, leaving)


def _action_flows(prior: Floats, terms: Terms, tax_rates: Floats, version: str, one_share: bool) -> Floats:
    flows = divisor.one_share_flows if one_share else divisor.cash_flows
    return flows(_actions(terms, by_divisor=True), prior, tax_rates, version)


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
        in_records(_prior_prices),
        (*_WHOSE, *_TERMS, *QUOTES, PLACES, _BY_DIVISOR, _UNQUOTED),
        Example([_DAY, "A", *_SPLIT_AND_DIVIDEND, ["2024-01-05", "2024-01-08"], [100, 41], "A"], [100, 50]),
    ),
    Function(
        "IX_EX_PRICES",
        "The theoretical price after each action, before tax.",
        CATEGORY,
        "Readings ALL-3, SHR-2 and GKM-14",
        in_records(_ex_prices),
        (_PRIOR, *_TERMS, _BY_DIVISOR),
        Example([100, *_RIGHTS_AND_DIVIDEND], [96, 90]),
    ),
    Function(
        "IX_REINVESTMENT_FACTORS",
        "Shares after each action per share before, in a basket that reinvests cash and rights in the same share.",
        CATEGORY,
        "Factor Selector 3.4 and 3.5; Sustainability 5.3.7 and 5.3.8",
        in_records(_reinvestment_factors),
        (*_WHOSE, _PRIOR, *_TERMS, _TAX_RATES, _VERSION),
        Example([_DAY, "A", [100, 50], *_SPLIT_AND_DIVIDEND, 0.2], [2, 50 / (50 - 8)]),
    ),
    Function(
        "IX_ACTION_FACTORS",
        "Shares after each action per share before, in an index with a divisor. 0 for a name that leaves.",
        CATEGORY,
        "Reading GKM-14",
        in_records(_action_factors),
        (_PRIOR, *_TERMS, _INSOLVENCY_LEAVES),
        Example([100, *_RIGHTS_AND_DIVIDEND], [1.25, 1]),
    ),
    Function(
        "IX_ACTION_FLOWS",
        "The cash per share that each action puts into an index with a divisor; negative where it is paid out.",
        CATEGORY,
        "Reading GKM-14",
        in_records(_action_flows),
        (_PRIOR, *_TERMS, _TAX_RATES, _VERSION, _ONE_SHARE),
        Example([100, *_RIGHTS_AND_DIVIDEND, 0.2], [20, -8]),
    ),
)
