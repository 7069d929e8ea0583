"""Cells, rows and series that were read and can have no effect."""

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing, nearest
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.reading.headers import letters
from indexbook.steps.arrays import Flags, as_days
from indexbook.steps.distributions import CASH_TYPES, RATIO_TYPES

_IN_KIND = ("other_stock", "spin_off")
_DEALS = ("merger", "takeover")
_EXITS = (*_DEALS, "delisting", "nationalisation", "insolvency")
# For each term: the types that use it, and the value that says nothing, with which vendors fill blanks.
_TERMS = {
    "amount": ((*CASH_TYPES, *_EXITS), 0),
    "ratio": ((*RATIO_TYPES, "rights", "buyback", *_IN_KIND, *_EXITS), 1),
    "price": (("rights", "buyback", *_IN_KIND, *_EXITS), 0),
    "disadvantage": (("rights",), 0),
    "other_id": ((*_IN_KIND, *_EXITS), ""),
    "withholding_tax": (CASH_TYPES, 0),
}
_MINUTES_A_DAY = 1440


def unused_notices(inputs: Inputs[Parameters]) -> list[Notice]:
    """Name the actions' terms, and the prices, that the index can make no use of."""
    return [*_idle_terms(inputs), *_unlisted_series(inputs)]


def _unlisted_series(inputs: Inputs[Parameters]) -> list[Notice]:
    """A vendor's file may well cover more than the index. An id that is nearly a listed one is a slip."""
    listed: set[str] = set()
    for name in filter(inputs.has, ("securities", "funds", "components", "members", "weights", "universe")):
        frame = inputs.table(name)
        listed.update((frame.columns[1:] if inputs.schema[name].series else frame["id"]).tolist())
    notices = []
    for name in filter(inputs.has, ("prices", "futures") if listed else ()):
        frame = inputs.table(name)
        ids = (frame.columns[1:] if inputs.schema[name].series else frame["id"].unique()).tolist()
        strangers = [text for text in ids if text not in listed]
        by_letters = {letters(text): text for text in listed} if strangers else {}
        if slips := [f"{text} for {by_letters[letters(text)]}" for text in strangers if letters(text) in by_letters]:
            why = f"these ids are not used, and may be misspelt: {listing(slips)}"
            notices.append(Notice(f"{inputs.place(name)}: {why}. Correct them, or list them in vendor_tickers."))
        if others := [text for text in strangers if letters(text) not in by_letters]:
            why = f"not used, since the index does not list them: {listing(others)}"
            notices.append(Notice(f"{inputs.place(name)}: {why}.", serious=False))
    return notices


def _idle_terms(inputs: Inputs[Parameters]) -> list[Notice]:
    """Terms that an action's type does not use, ratios that were times, and actions of unknown securities."""
    if not inputs.has("actions"):
        return []
    actions = inputs.table("actions")
    codes, types = pd.factorize(np.asarray(actions["type"], object))
    notices = []

    def are(*kinds: str) -> Flags:
        return np.isin(types, kinds)[codes]

    def report(rows: Flags, column: str, why: str, serious: bool = True) -> None:
        if rows.any():
            unreviewed = rows & inputs.is_unreviewed(as_days(actions["ex_date"]))
            row = actions.iloc[int((unreviewed if unreviewed.any() else rows).argmax())]
            action = f"{row['id']}'s {row['type']} of {row['ex_date']:%Y-%m-%d}"
            more = f" The same holds in {rows.sum() - 1:,} more rows." if rows.sum() > 1 else ""
            message = f"{inputs.place('actions', row.name, column)}: {action} {why}.{more}"
            notices.append(Notice(message, serious and bool(unreviewed.any())))

    for term, (users, neutral) in _TERMS.items():
        given = actions[term].to_numpy() != neutral
        given[given] = pd.notna(actions[term].to_numpy()[given])
        remedy = "If that is another action, give it a row of its own; if not, empty the cell"
        report(given & ~are(*users), term, f"does not use its {term}. {remedy}")
        if term in ("amount", "price") and not _keeps_a_divisor(inputs):
            why = f"does not use its {term}: this index values a security that leaves at its own last price"
            report(given & are(*_EXITS), term, why)
    why = "has a ratio that is a time of day, as when 2:1 is typed into Excel. Write it as a number, such as 2"
    is_time = are(*RATIO_TYPES)
    is_time[is_time] = _are_times(actions["ratio"][is_time])
    report(is_time, "ratio", why)
    if not inputs.has("securities") and inputs.has("prices"):  # an equity index refuses these itself
        priced = list(inputs.table("prices").columns[1:])
        strangers = ~actions["id"].isin(priced).to_numpy()
        meant = nearest(actions["id"].iloc[int(strangers.argmax())], priced)
        remedy = f"If it is {meant}, correct the id" if meant else f"Its ids are {listing(priced)}"
        report(strangers, "id", f"has no effect, since prices has no such column. {remedy}")
    return notices


def _keeps_a_divisor(inputs: Inputs[Parameters]) -> bool:
    """Only such an index takes a leaving security out at the terms of its deal (GKM-15)."""
    return inputs.parameters.methodology == "multifactor" or getattr(inputs.parameters, "base", "") == "divisor"


def _are_times(ratios: pd.Series) -> Flags:
    """A whole number of minutes, ten at most past the hour, that is no plain fraction such as 1/12 or 3/10."""
    values = ratios.to_numpy(float)
    minutes = np.round(values * _MINUTES_A_DAY)
    is_time = (np.abs(values * _MINUTES_A_DAY - minutes) < 0.002) & (minutes > 60) & (minutes < _MINUTES_A_DAY)
    denominators = _MINUTES_A_DAY // np.gcd(np.where(is_time, minutes, 1).astype(int), _MINUTES_A_DAY)
    found: Flags = is_time & (minutes % 60 <= 10) & (denominators > 40)
    return found
