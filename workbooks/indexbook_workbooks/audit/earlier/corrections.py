"""The readings that were corrected after a release, and whether each can bear on a workbook's inputs.

A difference from the engine is put down to a correction only if the inputs have what that correction is about,
and only from then on. A release that corrects a reading adds it to `CORRECTIONS`.
"""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.steps.distributions import CASH_TYPES, RATIO_TYPES

_ONE_RETURN = pd.Timedelta(days=14)  # longer than a run of holidays
_ACTION_FUNCTIONS = """
    IX_DISTRIBUTIONS IX_CLOSING_PRICE IX_NET_DISTRIBUTIONS IX_ACTION_FACTORS IX_ACTION_FLOWS IX_CLOSING_PRICES
    IX_EX_PRICES IX_PRIOR_PRICES IX_REINVESTMENT_FACTORS IX_BASKET_SHARES IX_INDEX_SHARES IX_DIVISORS
"""


class Correction(NamedTuple):
    """`first_day` gives the earliest day whose level it can move, or NaT if these inputs have no such case."""

    version: str  # the release that made it
    readings: str
    subject: str
    functions: str  # whose results it can change
    first_day: Callable[[Inputs[Parameters]], pd.Timestamp]


def _actions(inputs: Inputs[Parameters]) -> pd.DataFrame:
    empty = pd.DataFrame({"ex_date": pd.to_datetime([]), "id": "", "type": ""})
    return inputs.table("actions").sort_values("ex_date") if inputs.has("actions") else empty


def _actions_close_together(inputs: Inputs[Parameters]) -> pd.Timestamp:
    """Two actions of one security with no close between them, or so near that there may be none."""
    if "securities" in inputs.schema:  # baskets of shares always took their actions in order
        return pd.NaT
    actions = _actions(inputs)
    actions = actions.assign(before=actions.groupby("id")["ex_date"].shift()).dropna(subset="before")
    prices = inputs.table("prices").set_index("date") if len(actions) else pd.DataFrame()
    for day, name, before in actions[["ex_date", "id", "before"]].itertuples(index=False):
        if day - before <= _ONE_RETURN or name not in prices or prices[name][before : day - _ONE_RETURN].isna().all():
            return before
    return pd.NaT


def _extraordinary_event(inputs: Inputs[Parameters]) -> pd.Timestamp:
    """A name leaves at the close before its ex date."""
    actions = _actions(inputs)
    return actions["ex_date"][~actions["type"].isin([*CASH_TYPES, *RATIO_TYPES])].min() - _ONE_RETURN


def _disruption(inputs: Inputs[Parameters]) -> pd.Timestamp:
    """A disruption used to move the rebalancing days before it, by as much as their lag."""
    if not inputs.has("disruptions"):
        return pd.NaT
    lag = getattr(inputs.parameters, "rebalance_lag", 0)
    return inputs.table("disruptions")["date"].min() - pd.Timedelta(days=2 * lag) - _ONE_RETURN


def _pair_that_stops(inputs: Inputs[Parameters]) -> pd.Timestamp:
    """An FX column whose quotes end while two others, which could make a cross, go on."""
    days = []
    for table in filter(inputs.has, ("fx", "fx_forwards")):
        quotes = inputs.table(table).set_index("date")
        ends = pd.Series([quotes[name].last_valid_index() for name in quotes], dtype="datetime64[s]")
        days += [end for end in ends.dropna() if (ends > end).sum() >= 2]
    return min(days, default=pd.NaT)


CORRECTIONS = (
    Correction("0.2.0", "ALL-3", "several actions in one return", _ACTION_FUNCTIONS, _actions_close_together),
    Correction(
        "0.2.0",
        "SHR-3, GKM-14 to 16",
        "spin-offs, takeovers and other extraordinary events",
        f"{_ACTION_FUNCTIONS} IX_WEIGHT_SETS IX_COMMON_DAYS IX_LATEST_DATE",
        _extraordinary_event,
    ),
    Correction(
        "0.2.0",
        "ALL-7",
        "a disruption near a rebalancing day",
        "IX_NAV_DAYS IX_REBALANCING_DAY IX_REBALANCE_ANCHORS IX_REBALANCE_FLAGS IX_RESET_DAYS IX_COMMON_DAYS",
        _disruption,
    ),
    Correction("0.2.0", "FRC-10", "an FX rate that is no longer quoted", "IX_FX_RATE", _pair_that_stops),
)


def corrections_since(version: str, inputs: Inputs[Parameters]) -> dict[Correction, pd.Timestamp]:
    """Those made after a release that can bear on these inputs, each with the first day on which it can."""

    def numbers(text: str) -> list[int]:
        return [int(part) for part in text.split(".")]

    later = (correction for correction in CORRECTIONS if numbers(correction.version) > numbers(version))
    return {correction: day for correction in later if not pd.isna(day := correction.first_day(inputs))}
