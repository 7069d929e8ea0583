"""Values that move too far, and prices that do not move at all."""

from collections.abc import Iterator

import numpy as np

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.search import (
    DATED_TABLES,
    FX_TABLES,
    IF_RIGHT,
    PRICE_TABLES,
    Doubt,
    Search,
    runs,
    span,
)
from indexbook.inputs.quality.steps import Scan, scan
from indexbook.steps.arrays import Integers, as_days
from indexbook.steps.equity_actions import dated_key
from indexbook.steps.rates import RATE_UNITS

ENDINGS = ("merger", "takeover", "delisting", "nationalisation", "insolvency")
_SPLITS = (2, 3, 4, 5, 6, 7, 8, 10, 15, 20)
_NEAR_A_SPLIT = 0.05


def doubts(search: Search, ex_date_steps: Integers) -> Iterator[Doubt]:
    """`ex_date_steps` are the closes, by `dated_key`, that are judged against an action instead."""
    for table in search.tables(DATED_TABLES):
        ratio = thresholds.FX_MOVE if table in FX_TABLES else thresholds.JUMP
        found = scan(search, table, thresholds.HUNDREDFOLD[0] if table == "rates" else ratio)
        if table == "prices":
            found = _without_actions(search, found, ex_date_steps)
        yield from _large_moves(search, table, found)
        if table in PRICE_TABLES:
            yield from _stale(search, table, found)
            yield from _repeated_days(search, table, found)


def _without_actions(search: Search, found: Scan, ex_date_steps: Integers) -> Scan:
    large = found.large
    explained = np.isin(dated_key(large.series, large.days), ex_date_steps)
    if search.inputs.has("actions") and len(explained):
        actions = search.inputs.table("actions")
        insolvent = actions[(actions["type"] == "insolvency") & actions["id"].isin(found.ids)]
        for name, day in zip(insolvent["id"], as_days(insolvent["ex_date"]), strict=True):
            explained |= (large.series == found.ids.index(name)) & (large.days >= day)
    return found._replace(large=large.pick(~explained))


def _large_moves(search: Search, table: str, found: Scan) -> Iterator[Doubt]:
    for series, _, day, before, after in zip(*found.large, strict=True):
        if verdict := _verdict(search, table, before, after):
            (finding, advice), name = verdict, found.ids[series]
            kind, move = f"{table}: {finding}", f"from {before:.8g} to {after:.8g} on {day}"
            yield Doubt(day, f"{kind}: {name} {move}. {advice} {IF_RIGHT}", kind, name)


def _verdict(search: Search, table: str, before: float, after: float) -> tuple[str, str] | None:
    """The finding and the advice, unless the move is nothing out of the way for its table."""
    ratio = max(before / after, after / before)
    is_hundredfold = thresholds.HUNDREDFOLD[0] < ratio <= thresholds.HUNDREDFOLD[1]
    if table == "rates":
        smallest = thresholds.SMALLEST_SLIPPED_RATE * RATE_UNITS[search.inputs.parameters.rate_unit]
        if is_hundredfold and max(before, after) >= smallest:
            return "a hundredfold move", "Is it percent taken for a decimal?"
        return None
    if table in FX_TABLES:
        if abs(np.log(before * after)) < thresholds.NEAR_INVERSE * np.log(ratio):
            return "a rate looks inverted", "Turn it the other way up."
        return ("a jump", "Check the rate and its unit.") if ratio > thresholds.JUMP else None
    if is_hundredfold:
        return "a hundredfold move", "Are pence and pounds, or cents and dollars, mixed?"
    if table != "prices":
        return "a jump with no action", "Correct the value."
    for split in _SPLITS:
        if abs(ratio / split - 1) < _NEAR_A_SPLIT:
            terms = f"{split} for 1" if after < before else f"1 for {split}"
            advice = f"A split of {terms} would do this: add it, or check its ex date."
            return "a jump with no action", advice
    return "a jump with no action", "Correct the price, or add the split or other action."


def _stale(search: Search, table: str, found: Scan) -> Iterator[Doubt]:
    """A series that never moves is a constant, such as a money market fund's NAV, and not stale."""
    nil = found.nil.pick(found.nil.days <= search.days[-1])
    if not len(nil.days):
        return
    continues = (nil.series[1:] == nil.series[:-1]) & (nil.since[1:] == nil.days[:-1])
    firsts = np.flatnonzero(np.r_[True, ~continues])
    lasts = np.r_[firsts[1:], len(nil.days)] - 1
    moving = np.bincount(found.nil.series, minlength=len(found.ids)) < found.counts - 1
    starts = dated_key(nil.series[firsts], nil.days[firsts])
    pauses = np.arange(len(starts)) - np.searchsorted(starts, starts - thresholds.THIN_DAYS)
    is_thin = pauses >= thresholds.THIN_PAUSES
    is_long = lasts - firsts + 2 >= np.where(is_thin, thresholds.THIN_STALE_RUN, thresholds.STALE_RUN)
    stale = is_long & moving[nil.series[firsts]] & (nil.days[lasts] > search.since)
    ended = set()
    if stale.any() and search.inputs.has("actions"):
        actions = search.inputs.table("actions")
        ended = set(actions["id"][actions["type"].isin(ENDINGS)])
    kind = f"{table}: stale, the same {thresholds.STALE_RUN} or more times in a row"
    advice = "Check the feed. If it is right, set data_reviewed_to to the last such day."
    for series, since, _, value, _ in zip(*nil.pick(firsts[stale]), strict=True):
        if (name := found.ids[series]) not in ended:
            yield Doubt(since, f"{kind}: {name} at {value:.8g} from {since}. {advice}", kind, name)


def _repeated_days(search: Search, table: str, found: Scan) -> Iterator[Doubt]:
    """Calculation days on which every price equals the one before, though such prices seldom do."""
    nil = found.nil
    days, repeats = np.unique(nil.days, return_counts=True)
    if table == "futures":
        dates = as_days(search.inputs.table(table).dropna(subset="price")["date"])
        quoted = np.searchsorted(dates, days, side="right") - np.searchsorted(dates, days)
    else:
        wide = search.wide(table)
        quoted = (~np.isnan(wide.values[np.searchsorted(wide.dates, days)])).sum(axis=1)
    on_such_a_day = np.isin(nil.days, days[repeats == quoted])
    # How often each series repeats on other days tells a resent file from prices that seldom tick.
    other_days = np.bincount(nil.series[~on_such_a_day], minlength=len(found.ids))
    moving = np.bincount(nil.series, minlength=len(found.ids)) < found.counts - 1
    lively = moving & (other_days < thresholds.RARELY_REPEATS * found.counts)
    days, witnesses = np.unique(nil.days[on_such_a_day & lively[nil.series]], return_counts=True)
    # A basket's one level repeats by chance every few years, which is worth a look only on the day.
    is_telling = days == search.days[-1] if table == "basket" else witnesses >= 2
    days = days[is_telling & search.covers(days)]
    if not len(days):
        return
    open_days = search.open_days()
    for run in runs(search.trading(days[np.isin(days, open_days)]), open_days):
        why = f"{table}: every price {span(run)} equals the one before"
        yield Doubt(run[-1], f"{why}. An earlier day's file may have been sent again. {IF_RIGHT}")
