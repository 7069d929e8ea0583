"""The first close after a corporate action, against the price at which the action should leave it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indexbook.inputs.quality.moves import ENDINGS
from indexbook.inputs.quality.search import IF_RIGHT, Doubt, Search
from indexbook.inputs.quality.thresholds import EX_PRICE_GAP, EXPLAINED, JUMP
from indexbook.steps import equity_actions as steps
from indexbook.steps.arrays import Floats, Integers, as_days
from indexbook.steps.distributions import CASH_TYPES, RATIO_TYPES, share_ratio

_KIND = "actions: a close far from its theoretical ex price"
_MINUTES_A_DAY = 24 * 60
_NEAR = 1.1  # a cause is named only if the close is within an ordinary move of what it would give


class ExDates(NamedTuple):
    """The doubts, and every close that was judged here and so is no jump, by `dated_key`."""

    doubts: list[Doubt]
    steps: Integers


def judged(search: Search) -> ExDates:
    """Compare each close that follows actions with the close before, moved through them all."""
    if not (search.inputs.has("actions") and search.inputs.has("prices")):
        return ExDates([], np.zeros(0, np.int64))
    prices = search.wide("prices")
    actions, earlier, later = _between_closes(search)
    before, after = prices.values[earlier, actions.columns], prices.values[later, actions.columns]
    prior = steps.prior_prices(actions, before, prices.dates[earlier])
    theoretical = steps.ex_price(actions, prior)

    keys = steps.dated_key(actions.columns, prices.dates[later])
    firsts, lasts = np.flatnonzero(np.diff(keys, prepend=-1)), np.flatnonzero(np.diff(keys, append=-1))
    is_unpriced = actions.are("spin_off") & np.isnan(actions.prices)
    has_no_theory = np.isin(keys[lasts], keys[actions.are(*ENDINGS, "buyback") | is_unpriced])
    before, after, theoretical = before[lasts], after[lasts], theoretical[lasts].clip(min=1e-12)
    matters = _distance(before, theoretical) > np.log(EX_PRICE_GAP)
    gap = _distance(after, theoretical)
    mistake = np.minimum(_distance(after, before), _distance(after, before**2 / theoretical))
    is_far = (gap > np.log(JUMP)) | ((gap > np.log(EX_PRICE_GAP)) & (mistake < EXPLAINED * gap))

    doubts = []
    for n in np.flatnonzero(matters & is_far & ~has_no_theory):
        own = actions.pick(np.arange(firsts[n], lasts[n] + 1))
        name, day = prices.ids[own.columns[0]], prices.dates[later[lasts[n]]]
        listed = " and ".join(_in_words(own, row) for row in range(len(own.kinds)))
        closes = f"{name} closed at {after[n]:.8g} on {day}, but its {listed} should take it"
        theory = f"from {before[n]:.8g} to about {round(theoretical[n], 8):.5g}"
        cause = _cause(own, before[n], theoretical[n], after[n])
        doubts.append(Doubt(day, f"{_KIND}: {closes} {theory}. {cause} {IF_RIGHT}", _KIND, name))
    return ExDates(doubts, keys[lasts][matters | has_no_theory])


def _between_closes(search: Search) -> tuple[steps.Actions, Integers, Integers]:
    """The actions that have a close on both sides, as they apply, and the rows of those closes."""
    table, prices = search.inputs.table("actions"), search.wide("prices")
    terms = (table[name].to_numpy(float) for name in ("amount", "ratio", "price", "disadvantage"))
    ids, types = search.action_ids, search.action_types
    columns, kinds = steps.positions(ids.texts, prices.ids)[ids.numbers], steps.kinds_of(types.texts)[types.numbers]
    actions = steps.Actions(as_days(table["ex_date"]), columns, kinds, *terms)
    actions = actions if (columns >= 0).all() else actions.pick(columns >= 0)
    actions = actions.pick(actions.order())
    rows = steps.rows_of(prices.dates, actions.ex_dates)
    earlier = _nearest_value(prices.values, rows - 1, actions.columns, -1)
    later = _nearest_value(prices.values, rows, actions.columns, 1)
    inside = np.flatnonzero((earlier >= 0) & (later < len(prices.dates)))
    inside = inside[search.covers(prices.dates[later[inside]])]
    if len(inside) == len(rows):
        return actions, earlier, later
    return actions.pick(inside), earlier[inside], later[inside]


def _nearest_value(values: Floats, rows: Integers, columns: Integers, step: int) -> Integers:
    """Each row, moved by `step` until its column has a value or it leaves the table."""
    rows, moving = rows.copy(), np.flatnonzero(np.isnan(values[rows.clip(0, len(values) - 1), columns]))
    while len(moving):
        moving = moving[(rows[moving] >= 0) & (rows[moving] < len(values))]
        moving = moving[np.isnan(values[rows[moving], columns[moving]])]
        rows[moving] += step
    return rows


def _distance(one: Floats | float, other: Floats | float) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.abs(np.log(np.asarray(one) / other))


def _in_words(actions: steps.Actions, row: int) -> str:
    kind = steps.ACTION_ORDER[actions.kinds[row]]
    size = (actions.amounts if kind in CASH_TYPES else actions.ratios)[row]
    terms = "" if np.isnan(size) else f" of {size:g}"
    return f"{kind}{terms} (ex {actions.ex_dates[row]})"


def _cause(own: steps.Actions, before: float, theoretical: float, after: float) -> str:
    """The mistake that best explains the close, and what to do about it."""

    def fits(price: float) -> bool:
        return bool(_distance(after, price) < EXPLAINED * _distance(after, theoretical))

    splits = own.pick(own.are(*RATIO_TYPES))
    if len(splits.kinds) > 1:
        return "One action may be listed twice, under two dates or two types: delete one."
    if not len(splits.kinds):
        if not fits(before):
            return "Check the action's terms, their unit and its ex date."
        return (
            "The price did not fall. The amount may be in cents for dollars or pence for pounds, "
            "the ex date may be wrong, or the prices may be adjusted and not as traded."
        )
    kind, ratio = steps.ACTION_ORDER[splits.kinds[0]], float(splits.ratios[0])
    unsplit = theoretical * float(steps.split_ratio(splits)[0])
    adjusted = (
        f"The prices do not show the {kind}. If they are already adjusted, supply them as traded. "
        "Otherwise its ex date may be wrong, or it may be listed twice."
    )
    causes = [(unsplit, adjusted)]
    for meant, mistake in _mistyped(kind, ratio):
        shares = share_ratio(np.array([kind]), np.array([meant]))[0]
        causes.append((unsplit / shares, f"{mistake}: {meant:.6g} would fit the prices."))
    price, cause = min(causes, key=lambda cause: float(_distance(after, cause[0])))
    if fits(price) and _distance(after, price) < np.log(_NEAR):
        return cause
    return f"The prices suggest {unsplit / after:.3g} shares after it for each one before: check the ratio."


def _mistyped(kind: str, ratio: float) -> Iterator[tuple[float, str]]:
    """Each ratio that may have been meant, and how it came to be this one."""
    yield 1 / ratio, "The ratio looks inverted"
    if kind == "stock_dividend" and ratio > 1:
        yield ratio - 1, "The ratio looks like a factor, which counts the old share too"
        yield ratio / 100, "The ratio looks like a percentage"
    elif kind == "split":
        yield ratio + 1, "The ratio seems to leave out the old share"
    hours, minutes = divmod(round(ratio * _MINUTES_A_DAY), 60)
    if hours and minutes and abs(ratio * _MINUTES_A_DAY - 60 * hours - minutes) < 0.01:
        yield hours / minutes, f"A spreadsheet may have taken {hours}:{minutes} for a time of day"
