"""IX_ functions for the numbers of shares that an equity index holds, and for its divisor."""

from typing import NamedTuple

import numpy as np

from indexbook.functions.dated import DAYS, refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.equity_prices import ACTION_IDS, CATEGORY, EX_DATES, IDS, PRICES, columns_of
from indexbook.functions.equity_records import in_records
from indexbook.steps import divisor, share_basket
from indexbook.steps.arrays import Days, Flags, Floats, Integers, Strings, refuse, refuse_unsorted
from indexbook.steps.equity_actions import rows_of
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.share_basket import Changes

_PROGRESS = "After the close: 1 for new weights, 0 to keep the shares, or empty on other days"
_SHARED = (
    DAYS,
    PRICES,
    IDS,
    block("weight_sets", "From IX_WEIGHT_SETS", rows="sets", at_least=0),
    EX_DATES,
    ACTION_IDS,
    column("factors", "Shares after each action per share before", rows="actions", at_least=0),
)
_OUT_DATES = column("out_dates", "From when a name gets no weight", "date", rows="securities", blanks=True)
_OPENING = column("opening_shares", "Shares from a longer history", rows="securities", default=0.0, at_least=0)


class _Basket(NamedTuple):
    """The arguments that both kinds of basket begin with."""

    days: Days
    prices: Floats
    ids: Strings
    sets: Floats
    ex_dates: Days
    action_ids: Strings
    factors: Floats

    def changes(self) -> Changes:
        refuse_unsorted(self.days, "days")
        refuse_unnamed_columns(self.prices, self.ids, "ids")
        refuse_unnamed_columns(self.sets, self.ids, "ids")
        return Changes(
            rows_of(self.days, self.ex_dates), columns_of(self.action_ids, self.ids, "action_ids"), self.factors
        )


class _Offers(NamedTuple):
    other_ids: Strings
    ratios: Floats
    joins: Flags


class _Departures(NamedTuple):
    exit_dates: Days
    out_dates: Days


class _Opening(NamedTuple):
    value: float
    held: Floats
    fixed: Floats


def _set_rows(numbers: Integers, sets: Floats, argument: str) -> Integers:
    refuse(numbers > len(sets), "weight_sets has no such row", argument)
    return numbers - 1


def _on_rows(values: dict[int, Floats], shape: tuple[int, ...], *, carried: bool) -> Floats:
    """A block from the rows that have values: the others repeat the row before, or are empty."""
    rows = np.zeros(shape) if carried else np.full(shape, np.nan)
    changed = sorted(values)
    for row, stop in zip(changed, [*changed[1:], shape[0]], strict=False):
        rows[row : stop if carried else row + 1] = values[row]
    return rows


def _basket_shares(
    basket: _Basket, plan: Plan, out_dates: Days, start_level: float, opening: Floats, stage: str
) -> Floats:
    changes, plan = basket.changes(), plan._replace(in_force=_set_rows(plan.in_force, basket.sets, "sets_in_force"))

    def barred(row: int) -> Flags:
        return out_dates <= basket.days[row]

    found = share_basket.basket_shares(basket.prices, changes, basket.sets, plan, barred, start_level, opening)
    if stage in ("held", "next"):
        return found.shares.all_during() if stage == "held" else found.shares.all_after()
    is_start = stage == "phase_start"
    return _on_rows(found.phase_starts if is_start else found.weights, basket.prices.shape, carried=is_start)


def _index_shares(
    basket: _Basket, offers: _Offers, plan: Plan, departures: _Departures, opening: _Opening, stage: str
) -> Floats:
    days, prices, changes = basket.days, basket.prices, basket.changes()
    numbers, leaves = _set_rows(plan.in_force, basket.sets, "fixings"), rows_of(days, departures.exit_dates)
    others = columns_of(offers.other_ids, basket.ids, "other_ids")
    giving = np.flatnonzero((others >= 0) & (leaves[others] > changes.rows))
    # These ratios give shares as they are counted after the day's actions.
    factors = np.array(
        [changes.factors[(changes.columns == others[n]) & (changes.rows == changes.rows[n])].prod() for n in giving]
    )
    transfers = divisor.Transfers(giving, others[giving], offers.ratios[giving] / factors, offers.joins[giving])
    everyone = np.arange(len(leaves))  # each leaves by a factor of zero on its exit date, if it has one
    changes = Changes(
        np.r_[changes.rows, leaves], np.r_[changes.columns, everyone], np.r_[changes.factors, 0 * everyone]
    )
    out = {
        row: departures.out_dates <= days[row] for row in np.flatnonzero((numbers >= 0) | (plan.progress >= 0)).tolist()
    }
    fixings = {
        row: divisor.Fixing(share_basket.shares_for(basket.sets[numbers[row]] * ~out[row], 1.0, prices[row], row))
        for row in np.flatnonzero(numbers >= 0).tolist()
    }
    rebalancing = divisor.Rebalancing(fixings, plan.progress, out)
    found = divisor.index_shares(prices, changes, transfers, rebalancing, (opening.held, opening.fixed), opening.value)
    if stage == "fixed":
        return _on_rows(found.waiting, prices.shape, carried=True)
    return found.shares.all_during() if stage == "held" else found.shares.all_after()


def _divisors(
    values: Floats, next_values: Floats, flows: Floats, start_level: float, places: int, repriced: Floats
) -> tuple[Floats, Floats]:
    return divisor.divisors(values, next_values, flows[:, None], np.array([start_level]), places, repriced)


_DAYS = ["2024-01-05", "2024-01-08"]
# Half in each of two names; the first splits in two on the second day.
_SPLIT = [_DAYS, [[25, 10], [13, 11]], ["A", "B"], [[0.5, 0.5]], _DAYS[1], "A", 2]

FUNCTIONS = (
    Function(
        "IX_BASKET_SHARES",
        "A share-based basket's shares on each day: set to weight x level / price at a rebalance, and multiplied by "
        "each action's factor in between.",
        CATEGORY,
        "Factor Selector 3.1 and 4; Sustainability 5.3.2 and 5.3.4",
        in_records(_basket_shares),
        (
            *_SHARED,
            column("sets_in_force", "The row of weight_sets in force after each close", "whole", at_least=1),
            column("progress", f"{_PROGRESS}. A phase-in has n/D.", blanks=True, at_least=0, at_most=1),
            _OUT_DATES,
            single("start_level", "The level on the first day", default=100.0, above=0),
            _OPENING,
            single(
                "stage",
                "held during the day, next after its close, the weights set then, or those at the phase_start",
                "text",
                default="held",
                choices=("held", "next", "weights", "phase_start"),
            ),
        ),
        Example([*_SPLIT, 1, [1, None], None], [[0, 0], [4, 5]]),
    ),
    Function(
        "IX_INDEX_SHARES",
        "A divisor index's shares on each day: fixed at weight x market value / price on a fixing day, put in on "
        "the rebalance day, and following every action throughout.",
        CATEGORY,
        "Multifactor 3.1; readings GKM-13 and GKM-14",
        in_records(_index_shares),
        (
            *_SHARED,
            column("other_ids", "The spun-off or acquiring security", "text", rows="actions", blanks=True),
            column("other_ratios", "Its shares per share held at the previous close", rows="actions", at_least=0),
            column("spin_offs", "TRUE where it joins; otherwise it gains only if held", "flag", rows="actions"),
            column("fixings", "The row of weight_sets that is fixed at each close, or 0", "whole", at_least=0),
            column("progress", _PROGRESS, blanks=True, at_least=0, at_most=1),
            column("exit_dates", "When a name leaves", "date", rows="securities", blanks=True),
            _OUT_DATES,
            single("start_value", "The market value on the first day", above=0),
            _OPENING,
            column("opening_fixed", "Fixed shares from a longer history", rows="securities", default=0.0, at_least=0),
            single(
                "stage",
                "held during the day, next after its close, or fixed and waiting",
                "text",
                default="held",
                choices=("held", "next", "fixed"),
            ),
        ),
        Example([*_SPLIT, None, 0, False, [1, 0], [1, None], None, None, 100], [[0, 0], [4, 5]]),
    ),
    Function(
        "IX_DIVISORS",
        "Two columns: each day's divisor, old x (M + flows) / M, and the one that keeps the level after its close.",
        CATEGORY,
        "Multifactor 4.1 and 4.2; reading GKM-12",
        _divisors,
        (
            column("market_values", "Of the shares held, at the day's close"),
            column("next_values", "Of the shares held after that close"),
            column("flows", "What the day's actions add to the market value"),
            single("start_level", "The level on the first day", above=0),
            single("places", "Decimal places of a divisor", "whole", default=6, at_least=0, at_most=15),
            column("repriced", "Added to M first: the gain on a name that left after a disrupted day", default=0.0),
        ),
        Example([[1000, 990], [1000, 1980], [0, -10], 100], [[10, 10], [9.9, 19.8]]),
    ),
)
