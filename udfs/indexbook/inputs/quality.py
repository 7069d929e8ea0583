"""Warnings for data that is valid but probably wrong. The workbook's Data checks sheet uses the same thresholds."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.inputs.bundle import Inputs, Wide
from indexbook.inputs.market import Carry
from indexbook.inputs.usual_fx import pair_of, usual_range
from indexbook.steps.arrays import Days, Flags, Floats, as_days
from indexbook.steps.rates import RATE_UNITS

JUMP = 1.3  # one value over the next, either way round; a 4 for 3 split passes it
FX_MOVE = 1.05  # from here on, a move is tested for being an inversion
NEAR_INVERSE = 0.25  # of the move, in logarithms
HUNDREDFOLD = (50, 200)
SMALLEST_SLIPPED_RATE = 0.01  # rates near zero do change a hundredfold
STALE_RUN = 5  # equal prices in a row
LARGE_DIVIDEND = 0.1  # of the price; a smaller one explains no jump
ENDINGS = ("merger", "takeover", "delisting", "nationalisation", "insolvency")
FX_TABLES = ("fx", "fx_forwards")
# Of a larger table only the newest rows are searched, and all rows of a column whose range is a hundredfold.
_CELLS_SEARCHED, _FEWEST_ROWS = 250_000, 30
_IF_RIGHT = "If it is right, set data_reviewed_to to that day."


class _Moves(NamedTuple):
    """Steps from one value of a series to its next."""

    ids: Any
    since: Days
    days: Days
    before: Floats
    after: Floats

    def warning(self, place: str, flagged: Flags, what: str, remedy: str) -> list[Notice]:
        """One for them all, the newest first."""
        rows = np.flatnonzero(flagged)
        rows = rows[np.argsort(self.days[rows], kind="stable")[::-1]]
        texts = [f"{self.ids[n]} from {self.before[n]:.8g} to {self.after[n]:.8g} on {self.days[n]}" for n in rows]
        return [Notice(f"{place}: {what}: {listing(texts, 3)}. {remedy}")] if texts else []


def quality_notices(inputs: Inputs[Any], days: Days, carries: Sequence[Carry]) -> list[Notice]:
    """`days` are those with a level."""
    parameters = inputs.parameters
    since = min(days[0], as_days([getattr(parameters, "basket_start_date", None) or days[0]])[0])
    since = max(since, as_days([parameters.data_reviewed_to or since])[0])
    notices = []
    for table in filter(inputs.has, ("prices", "basket", *FX_TABLES, "rates")):
        for wide in _parts(inputs.wide(table), since, days[-1]):
            moves = _moves(wide, since, HUNDREDFOLD[0] if table == "rates" else FX_MOVE if table in FX_TABLES else JUMP)
            notices += _move_notices(inputs, table, moves)
            notices += _stale_notices(inputs, table, wide, since) if table in ("prices", "basket") else []
        notices += _upside_down(inputs, table) if table in FX_TABLES else []
    if inputs.has("futures"):
        notices += _futures_notices(inputs, since, days[-1])
    return notices + (_missing_on(inputs, days[-1], carries) if days[-1] > since else [])


def _parts(wide: Wide, since: np.datetime64, last: np.datetime64) -> Iterator[Wide]:
    first, stop = np.searchsorted(wide.dates, [since, last], side="right")
    first = max(first - _FEWEST_ROWS, 0)
    recent = max(first, stop - max(_CELLS_SEARCHED // max(len(wide.ids), 1), _FEWEST_ROWS))
    yield Wide(wide.dates[recent:stop], wide.ids, wide.values[recent:stop])
    if recent > first:
        older = wide.values[first : recent + 1]
        suspects = np.flatnonzero(np.fmax.reduce(older) > HUNDREDFOLD[0] * np.fmin.reduce(older))
        suspects = suspects[: max(_CELLS_SEARCHED // len(older), 1)]
        yield Wide(wide.dates[first : recent + 1], [wide.ids[n] for n in suspects], older[:, suspects])


def _pairs(values: Floats) -> tuple[Floats, Flags, Any]:
    """The known values, column after column; which follow another of their column; and their flat positions."""
    flat = values.ravel("F")
    known = np.flatnonzero(~np.isnan(flat))
    columns = known // max(len(values), 1)
    return flat[known], columns[1:] == columns[:-1], known


def _moves(wide: Wide, since: np.datetime64, threshold: float) -> _Moves:
    values, follows, known = _pairs(wide.values)
    found = np.flatnonzero(follows & _beyond(values[:-1], values[1:], threshold))
    found = found[wide.dates[known[found + 1] % max(len(wide.dates), 1)] > since]
    (columns, earlier), (_, rows) = (np.divmod(known[n], max(len(wide.dates), 1)) for n in (found, found + 1))
    ids = np.array(wide.ids, dtype=object)[columns]
    return _Moves(ids, wide.dates[earlier], wide.dates[rows], values[found], values[found + 1])


def _beyond(before: Floats, after: Floats, threshold: float) -> Flags:
    return ((after > before * threshold) & (before > 0)) | ((before > after * threshold) & (after > 0))


def _move_notices(inputs: Inputs[Any], table: str, moves: _Moves) -> list[Notice]:
    if not len(moves.days):
        return []
    place, before, after = inputs.place(table), moves.before, moves.after
    hundredfold = _beyond(before, after, HUNDREDFOLD[0]) & ~_beyond(before, after, HUNDREDFOLD[1])
    if table == "rates":
        sizeable = np.maximum(before, after) >= SMALLEST_SLIPPED_RATE * RATE_UNITS[inputs.parameters.rate_unit]
        return moves.warning(place, hundredfold & sizeable, "a hundredfold move", "Is it percent taken for a decimal?")
    jumps = _beyond(before, after, JUMP)
    if table in FX_TABLES:
        inverted = np.abs(np.log(before * after)) < NEAR_INVERSE * np.abs(np.log(after / before))
        notices = moves.warning(place, inverted, "a rate looks inverted", f"Turn it the other way up. {_IF_RIGHT}")
        return notices + moves.warning(place, jumps & ~inverted, "a jump", f"Check the rate and its unit. {_IF_RIGHT}")
    jumps &= ~_explained(inputs, moves)
    notices = moves.warning(place, jumps & hundredfold, "a hundredfold move", "Are pence and pounds mixed?")
    remedy = f"Correct the price{', or add the split or other action' * (table == 'prices')}. {_IF_RIGHT}"
    return notices + moves.warning(place, jumps & ~hundredfold, "a jump with no action", remedy)


def _explained(inputs: Inputs[Any], moves: _Moves) -> Flags:
    explained = np.zeros(len(moves.days), bool)
    if inputs.has("actions"):
        actions = inputs.table("actions")
        pairs = pd.DataFrame({"id": pd.Series(moves.ids, dtype=object), "move": range(len(explained))})
        pairs = pairs.merge(actions.loc[actions["id"].isin(moves.ids), ["id", "ex_date", "type", "amount"]])
        move, ex_dates = pairs["move"].to_numpy(), as_days(pairs["ex_date"])
        large = (pairs["type"] != "dividend") | (pairs["amount"] > LARGE_DIVIDEND * moves.before[move])
        lasting = (pairs["type"] == "insolvency").to_numpy()
        explained[move[((ex_dates > moves.since[move]) | lasting) & (ex_dates <= moves.days[move]) & large]] = True
    return explained


def _stale_notices(inputs: Inputs[Any], table: str, wide: Wide, since: np.datetime64) -> list[Notice]:
    """A series that never moves is a constant, such as a money market fund's NAV, and is not stale."""
    values, follows, known = _pairs(wide.values)
    same = follows & (values[1:] == values[:-1])
    ends = np.flatnonzero(same)
    ends = ends[STALE_RUN - 2 :][ends[STALE_RUN - 2 :] - ends[: max(len(ends) - STALE_RUN + 2, 0)] == STALE_RUN - 2]
    if not len(ends):
        return []
    columns, rows = np.divmod(known[ends + 1], len(wide.dates))
    moving = np.fmax.reduce(wide.values) > np.fmin.reduce(wide.values)
    actions = inputs.table("actions") if inputs.has("actions") else None
    ended = set() if actions is None else set(actions["id"][actions["type"].isin(ENDINGS)])
    last = {wide.ids[c]: (wide.dates[r], wide.values[r, c]) for c, r in zip(columns, rows, strict=True) if moving[c]}
    newest = sorted(last.items(), key=lambda item: item[1][0], reverse=True)
    texts = [f"{name} at {value:.8g} to {day}" for name, (day, value) in newest if day > since and name not in ended]
    why = f"stale, the same {STALE_RUN} or more times in a row: {listing(texts, 3)}"
    return [Notice(f"{inputs.place(table)}: {why}. Check the feed. {_IF_RIGHT}")] if texts else []


def _futures_notices(inputs: Inputs[Any], since: np.datetime64, last: np.datetime64) -> list[Notice]:
    table = inputs.table("futures")[-_CELLS_SEARCHED:]
    dates, prices = as_days(table["date"]), table["price"].to_numpy(float)
    chains, contracts = (pd.factorize(table[name])[0] for name in ("id", "contract"))
    series = chains * (contracts.max() + 1) + contracts
    rows = np.flatnonzero((dates <= last) & ~np.isnan(prices))
    rows = rows[np.argsort(series[rows], kind="stable")]
    earlier, later = rows[:-1], rows[1:]
    follows = (series[earlier] == series[later]) & (dates[later] > since)

    def moves(found: Flags) -> _Moves:
        ids = (table["id"].iloc[later[found]] + " " + table["contract"].iloc[later[found]]).to_numpy()
        return _Moves(ids, dates[earlier[found]], dates[later[found]], prices[earlier[found]], prices[later[found]])

    notices = _move_notices(inputs, "futures", moves(follows & _beyond(prices[earlier], prices[later], JUMP)))
    same = follows & (prices[earlier] == prices[later])
    runs = np.convolve(same, np.ones(STALE_RUN - 1))[: len(same)] if len(same) else np.zeros(0)
    moving = np.isin(
        series[later], series[later][(series[earlier] == series[later]) & (prices[earlier] != prices[later])]
    )
    stale = moves((runs == STALE_RUN - 1) & moving)
    what = f"stale, the same {STALE_RUN} or more times in a row"
    newest = ~pd.Series(stale.ids).duplicated(keep="last").to_numpy()
    return notices + stale.warning(inputs.place("futures"), newest, what, f"Check the feed. {_IF_RIGHT}")


def _upside_down(inputs: Inputs[Any], table: str) -> list[Notice]:
    wide, currency, notices = inputs.wide(table), inputs.parameters.currency, []
    for name, values in zip(wide.ids, wide.values.T, strict=True):
        if (usual := usual_range(name, currency)) and not np.isnan(values).all():
            low, high = np.nanmin(values), np.nanmax(values)
            if (low > usual[1] or high < usual[0]) and usual[0] <= 2 / (low + high) <= usual[1]:
                base, quote = pair_of(name, currency)
                why = f"it looks inverted: it must hold {quote} per {base}, but is about {(low + high) / 2:.3g}"
                remedy = f"If it is {base} per {quote}, rename it {quote}{base}"
                notices.append(Notice(f"{inputs.place(table, column=name)}: {why}. {remedy}."))
    return notices


def _missing_on(inputs: Inputs[Any], day: np.datetime64, carries: Sequence[Carry]) -> list[Notice]:
    """A price carried into the last level has probably not arrived yet, unless its exchange was closed."""
    names = [c.id for c in carries if c.table in ("prices", "futures", "basket") and c.days[-1] == day]
    if names and inputs.has("securities"):
        exchanges = inputs.table("securities").set_index("id")["exchange"].reindex(names).fillna("")
        known = [code for code in exchanges.unique() if code and not inputs.calendars.problem(code)]
        closed = [code for code in known if not inputs.calendars.status(code, np.array([day]))[0]]
        names = list(exchanges.index[~exchanges.isin(closed)])
    why = f"The last level, of {day}, uses an earlier price for {listing(dict.fromkeys(names))}"
    return [Notice(f"{why}. Supply the missing price, unless the market was closed.")] if names else []
