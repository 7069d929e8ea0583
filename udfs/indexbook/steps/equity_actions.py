"""What a corporate action does to a price and to a number of shares (ALL-3, SHR-2, GKM-14).

A price of zero stands for a security that has not been quoted yet.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats, Integers, Strings, refuse
from indexbook.steps.distributions import CASH_TYPES, RATIO_TYPES, share_ratio

IN_KIND_TYPES = ("other_stock", "spin_off")
EXIT_TYPES = ("merger", "takeover", "delisting", "nationalisation")
LEAVING_TYPES = ("insolvency", *EXIT_TYPES)  # GKM-14
FREEZING_TYPES = (*EXIT_TYPES, "ungc_breach")  # SHR-3
# One security's actions with one ex date apply in this order.
ACTION_ORDER = (
    *RATIO_TYPES,
    "rights",
    "buyback",
    *CASH_TYPES,
    *IN_KIND_TYPES,
    "insolvency",
    *EXIT_TYPES,
    "ungc_breach",
)
NO_ACTION = -1
VERSIONS = ("price", "net", "gross")
_DAYS_PER_COLUMN = 1 << 17


class Actions(NamedTuple):
    """The terms of some actions, as arrays with an entry for each. A term that is not given is NaN."""

    ex_dates: Days
    columns: Integers  # each security's position
    kinds: Integers  # positions in ACTION_ORDER, or NO_ACTION
    amounts: Floats
    ratios: Floats
    prices: Floats
    disadvantages: Floats

    def are(self, *types: str) -> Flags:
        """Whether each action is of one of these types."""
        return np.array([name in types for name in (*ACTION_ORDER, "")]).take(self.kinds)

    def pick(self, rows: Integers | Flags) -> "Actions":
        """Some of the actions."""
        return Actions._make(values[rows] for values in self)

    def without(self, void: Flags) -> Self:
        """The same actions, with some turned into NO_ACTION."""
        return self._replace(kinds=np.where(void, NO_ACTION, self.kinds))

    def order(self) -> Integers:
        """The rows by security, and then as they apply. The steps that follow a security's history expect this."""
        return stable_order(dated_key(self.columns, self.ex_dates) * 32 + self.kinds)


def stable_order(keys: Integers) -> Integers:
    """The rows by key, and otherwise in their order. Sorting keys that carry their row beats argsort."""
    bits = len(keys).bit_length()
    carrying = keys << bits
    carrying |= np.arange(len(keys))
    carrying.sort()
    carrying &= (1 << bits) - 1
    return carrying


def dated_key(columns: Integers, dates: Days) -> Integers:
    """One number that sorts by security and then by date."""
    return columns * _DAYS_PER_COLUMN + dates.astype(np.int64)


def positions(names: ArrayLike, among: ArrayLike) -> Integers:
    """Each name's position in a list without repeats; -1 if it is not there."""
    numbers, distinct = pd.factorize(np.asarray(names, dtype=object))  # ids repeat a lot
    known = pd.Index(np.asarray(among, dtype=object), dtype=object)
    return known.get_indexer(pd.Index(distinct, dtype=object)).astype(np.int64)[numbers]


def rows_of(days: Days, dates: Days) -> Integers:
    """The row of the first day on or after each date; len(days) if there is none, or no date."""
    if not len(days):
        return np.zeros(len(dates), np.int64)
    every_date = np.arange(days[0], days[-1] + 2 * ONE_DAY)  # looking each one up beats searching for it
    offsets = (np.fmin(dates, every_date[-1]) - days[0]).astype(np.int64)
    return np.searchsorted(days, every_date).astype(np.int64)[np.maximum(offsets, 0)]


class Treatment(NamedTuple):
    """How a kind of basket reads the table of actions."""

    priced: tuple[str, ...]  # the types that cannot do without their price
    events: tuple[str, ...]  # the types that take a name out of the basket
    counted_terms: Callable[[Actions], Actions]  # the actions without the terms that it takes no account of

    def needed_terms(self) -> dict[str, tuple[str, ...]]:
        """For each of an action's terms, the types that cannot do without it."""
        ratios = tuple(dict.fromkeys((*RATIO_TYPES, *self.priced, "spin_off")))
        return {"amounts": CASH_TYPES, "ratios": ratios, "prices": self.priced}

    def checked(self, actions: Actions) -> Actions:
        """The terms that count. An action that lacks one is refused."""
        for term, types in self.needed_terms().items():
            refuse(actions.are(*types) & np.isnan(getattr(actions, term)), f"this action needs its {term[:-1]}", term)
        refuse(actions.are("buyback") & (actions.ratios >= 1), "a buyback's ratio must be below 1", "ratios")
        return self.counted_terms(actions)


def _without_buybacks(actions: Actions) -> Actions:
    """Nobody sells at a price of zero."""
    return actions._replace(prices=np.where(actions.are("buyback"), 0.0, actions.prices))


def _without_disadvantages(actions: Actions) -> Actions:
    return actions._replace(disadvantages=np.zeros(len(actions.kinds)))


def _spin_offs_paid_out(actions: Actions) -> Actions:
    kinds = np.where(actions.are("spin_off"), ACTION_ORDER.index("other_stock"), actions.kinds)
    return _without_disadvantages(actions)._replace(kinds=kinds)


REINVESTED = Treatment(("rights", *IN_KIND_TYPES), ("insolvency", *FREEZING_TYPES), _without_buybacks)
OVER_A_DIVISOR = Treatment(("rights", "other_stock", "buyback"), LEAVING_TYPES, _without_disadvantages)
# An index that holds one share of each member has no place for a spun-off company.
ONE_SHARE_EACH = Treatment(("rights", "buyback", *IN_KIND_TYPES), LEAVING_TYPES, _spin_offs_paid_out)


def gross_cash(actions: Actions) -> Floats:
    """What is paid per share: a dividend, or the worth of another company's shares."""
    cash, in_kind = np.where(actions.are(*CASH_TYPES), actions.amounts, 0.0), actions.are(*IN_KIND_TYPES)
    cash[in_kind] = np.nan_to_num(actions.ratios[in_kind] * actions.prices[in_kind])
    return cash


def counted_cash(actions: Actions, tax_rates: Floats, version: str) -> Floats:
    """The cash that a version reinvests. Price return leaves out ordinary dividends, and only dividends are taxed."""
    cash = gross_cash(actions)
    if version != "gross":
        cash *= 1 - tax_rates * actions.are(*CASH_TYPES)
    return np.where(actions.are("dividend"), 0.0, cash) if version == "price" else cash


def split_ratio(actions: Actions) -> Floats:
    """Shares after a split, a stock dividend or the like per share before; 1 for any other action."""
    ratios, own = np.ones(len(actions.kinds)), actions.are(*RATIO_TYPES)
    ratios[own] = share_ratio(np.array(ACTION_ORDER)[actions.kinds[own]], actions.ratios[own])
    return ratios


def rights_value(prior_price: Floats, subscription_price: Floats, ratio: Floats, disadvantage: Floats) -> Floats:
    """rB = (p - B - N) / (BV + 1), with BV = 1 / ratio. A right is never worth less than nothing.

    >>> rights_value(np.array([100.0, 70.0]), 80.0, 0.25, 0.0).tolist()
    [4.0, 0.0]
    """
    return np.maximum((prior_price - subscription_price - disadvantage) / (1 / ratio + 1), 0.0)


def rights_values(actions: Actions, prior: Floats) -> Floats:
    """The value of a right for each rights issue, and 0 for other actions."""
    values, own = np.zeros(len(prior)), actions.are("rights")
    disadvantages = np.nan_to_num(actions.disadvantages[own])
    values[own] = rights_value(prior[own], actions.prices[own], actions.ratios[own], disadvantages)
    return values


def taken_up(actions: Actions, prior: Floats) -> Floats:
    """Shares bought per share held in a rights issue, or (negative) sold in a buyback, where it pays (GKM-14)."""
    buys = actions.are("rights") & (actions.prices < prior)
    sells = actions.are("buyback") & (actions.prices > prior) & (prior > 0)
    return np.where(buys, actions.ratios, np.where(sells, -actions.ratios, 0.0))


def ex_price(actions: Actions, prior: Floats) -> Floats:
    """The price at which the action leaves a holder neither richer nor poorer, before tax."""
    price = prior / split_ratio(actions) - gross_cash(actions) - rights_values(actions, prior)
    sold = np.flatnonzero(actions.are("buyback") & (actions.prices > prior))
    price[sold] = (prior[sold] - actions.ratios[sold] * actions.prices[sold]) / (1 - actions.ratios[sold])
    return np.where(prior > 0, price, 0.0)


def refuse_worthless(prior: Floats, ex_prices: Floats, argument: str) -> None:
    """Raise for the first action that pays out the whole price."""
    refuse((prior > 0) & (ex_prices <= 0), "what is paid out is not below the price", argument)


def followers(follows: Flags) -> Iterator[Integers]:
    """The rows that build on the row before: first those that follow a fresh start, then theirs, and so on."""
    waiting = np.r_[follows, False]
    rows = np.flatnonzero(waiting[1:] & ~waiting[:-1]) + 1
    while len(rows):
        yield rows
        rows = rows[waiting[rows + 1]] + 1


def repeats(*keys: Integers | Days) -> Flags:
    """Whether each row has the same keys as the one before."""
    same = np.zeros(len(keys[0]), dtype=bool)
    same[1:] = np.logical_and.reduce([key[1:] == key[:-1] for key in keys])
    return same


def prior_prices(actions: Actions, quotes: Floats, quote_dates: Days) -> Floats:
    """The last quote before each ex date or, if another action has gone ex since, that action's ex price."""
    prior = quotes.copy()
    follows = repeats(actions.columns)
    follows[1:] &= actions.ex_dates[:-1] > quote_dates[1:]
    for rows in followers(follows):
        prior[rows] = ex_price(actions.pick(rows - 1), prior[rows - 1])
    return prior


def dividend_shares(shares: Floats, prior_price: Floats, dividend: Floats, tax_rate: Floats | float = 0.0) -> Floats:
    """x(t) = x(t-1) * p / (p - D), where D is the dividend after tax.

    >>> dividend_shares(np.array([9.0]), np.array([100.0]), np.array([20.0]), 0.5).tolist()
    [10.0]
    """
    pays = dividend > 0
    refuse(pays & (dividend >= prior_price), "the dividend is not below the price", "dividend")
    return shares * np.divide(prior_price, prior_price - dividend * (1 - tax_rate), np.ones(len(pays)), where=pays)


def reinvestment_factors(actions: Actions, prior: Floats, cash: Floats) -> Floats:
    """Shares after each action per share before, in a basket that reinvests in the paying share (SHR-2).

    Payments with one ex date count as one, so each is reinvested at the price less those before it.
    """
    paid = np.where(prior > 0, cash + rights_values(actions, prior), 0.0)
    price, pays = prior.copy(), actions.are(*CASH_TYPES, *IN_KIND_TYPES)
    for rows in followers(repeats(actions.columns, actions.ex_dates) & np.roll(pays, 1)):
        price[rows] = price[rows - 1] - paid[rows - 1]
    return dividend_shares(split_ratio(actions), price, paid)


def earlier_factors(rows: Integers, columns: Integers, factors: Floats) -> Floats:
    """The product of the factors of the same security's earlier actions on the same calculation day."""
    earlier = np.ones(len(factors))
    for later in followers(repeats(columns, rows)):
        earlier[later] = earlier[later - 1] * factors[later - 1]
    return earlier


def kinds_of(types: Strings) -> Integers:
    """Each type's position in ACTION_ORDER."""
    return positions(types, ACTION_ORDER)
