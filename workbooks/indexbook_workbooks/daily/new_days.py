"""The days that an update should add: the expected one, those on which no market opened, and those it misses."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.errors import InputError, Notice, listing
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.tables import HISTORY_TABLES
from indexbook.steps.arrays import ONE_DAY, Days, as_days

Expected = dt.date | Literal["today"]
Tables = Mapping[str, pd.DataFrame]
_RATE_TABLES = ("fx", "fx_forwards", "rates")
_NEARBY = 10 * ONE_DAY  # no market closes for longer, unless in a crisis
_NO_DAYS = np.array([], "datetime64[D]")


def today() -> np.datetime64:
    """By the computer's clock."""
    return np.datetime64(dt.date.today(), "D")


def expected_day(expected: Expected, inputs: LevelInputs) -> np.datetime64:
    """`today` is the index's latest calculation day that is not in the future."""
    if expected != "today":
        return np.datetime64(expected, "D")
    days = _calculation_days(inputs, today() - 366 * ONE_DAY, today())
    return days[-1] if len(days) else today()


def refuse_without_level(day: np.datetime64, inputs: LevelInputs, results: pd.DataFrame, why: list[Notice]) -> None:
    """Raise unless the results have this day. The warnings in `why` that name it are added to the message."""
    days = as_days(results["date"])
    if day in days:
        return
    if not len(_calculation_days(inputs, day, day)):
        raise InputError("--expect", f"{day} is not a calculation day", "Nothing was written. Check the date")
    causes = [notice.message for notice in why if notice.serious and str(day) in notice.message]
    remedy = " ".join(["Nothing was written.", *causes[:2]]).removesuffix(".")
    remedy += "" if causes else ". Check that these are that day's files, and that their dates are right"
    raise InputError(inputs.origin, f"it would have no level for {day}; its last would be for {days[-1]}", remedy)


def with_closed_markets(inputs: LevelInputs, data: Tables, expected: np.datetime64 | None) -> LevelInputs:
    """Set `markets_closed_on` if the index was open after its last prices and no market was."""
    last = timeline.last_dated(inputs, "prices")
    if last is None or not inputs.has("securities") or not hasattr(inputs.parameters, "markets_closed_on"):
        return inputs
    prices = [frame for frame in (data.get("prices"), inputs.table("prices")) if frame is not None]
    empty_rows = np.concatenate([as_days(frame["date"]) for frame in prices])
    rated = _days_with_values(inputs.table("fx"))
    reached = max([*empty_rows, *rated[-1:], *([] if expected is None else [expected])])
    days = _calculation_days(inputs, last + ONE_DAY, min(reached, today(), last + _NEARBY))
    if not len(days):
        return inputs
    closed = np.ones(len(days), bool)
    for code in inputs.table("securities")["exchange"].unique():
        if code and not inputs.calendars.problem(code):
            closed &= inputs.calendars.status(code, days) == 0
        else:  # a rate shows that the day has passed, and an empty row that no price came
            closed &= np.isin(days, empty_rows) & np.isin(days, rated)
    days = days[np.logical_and.accumulate(closed)]
    if not len(days) or days[-1] <= np.datetime64(inputs.parameters.markets_closed_on or dt.date.min):
        return inputs
    message = f"Every market is taken to be closed on {listing(days)}, so the level rests on the closes of {last}."
    inputs = inputs.with_parameters(markets_closed_on=days[-1].item())
    return replace(inputs, notices=(*inputs.notices, Notice(message, serious=False)))


def rows_without_levels(
    before: LevelInputs, after: LevelInputs, data: Tables, results: pd.DataFrame
) -> Iterator[Notice]:
    """Name what the data brought that made no level."""
    levels, end = as_days(results["date"]), after.parameters.end_date
    last = timeline.last_dated(after, *HISTORY_TABLES)
    if end and last is not None and last > np.datetime64(end):
        yield Notice(
            f"The data runs to {last}, but end_date stops the levels on {end}. Clear it on parameters to go on."
        )
        return
    for name in (name for name in (*HISTORY_TABLES, *_RATE_TABLES) if name in data):
        given = _days_with_values(data[name])
        stored = np.setdiff1d(_days_with_values(after.table(name)), _days_with_values(before.table(name)))
        unused = np.setdiff1d(stored, levels)
        if name in _RATE_TABLES:  # rates come on other days than levels, but not far from the last
            doubtful = unused[np.isin(unused, given[-1:]) & (np.abs(unused - levels[-1]) > _NEARBY)]
        else:
            yield from _empty_rows(name, data[name], after, levels)
            ordinary = _is_day_off(unused, after, levels, has_level=len(given) > 0 and given[-1] in levels)
            if ordinary.any():
                message = f"{name}: the index is not calculated on {listing(unused[ordinary][::-1], 3)}."
                yield Notice(f"{message} The prices are kept.", serious=False)
            doubtful = unused[~ordinary]
        if len(doubtful):
            yield Notice(
                f"{name}: the data for {listing(doubtful[::-1], 3)} makes no level; the levels run from {levels[0]} "
                f"to {levels[-1]}. If the date is wrong, withdraw or move the row with a file withdrawals.csv."
            )


def _empty_rows(name: str, given: pd.DataFrame, inputs: LevelInputs, levels: Days) -> Iterator[Notice]:
    valued = _days_with_values(given)
    empty = np.setdiff1d(as_days(given["date"]), np.union1d(valued, levels))
    if len(valued):  # a whole history has empty rows for past holidays
        empty = empty[empty > levels[-1]]
    empty = empty[~_is_day_off(empty, inputs, levels, has_level=False)]
    if len(empty):
        remedy = "Supply the prices"
        if not inputs.has("funds"):
            remedy += " or, if every market was closed, set the parameter markets_closed_on to the day"
        yield Notice(f"{name}: the data has no price for {listing(empty, 3)}, so there is no level. {remedy}.")
    elif given.empty and inputs.has(name):
        yield Notice(f"{name}: the data has no rows.")


def _is_day_off(days: Days, inputs: LevelInputs, levels: Days, *, has_level: bool) -> np.ndarray:
    """Whether each is a day off that a file may well hold. `has_level` tells that its newest row has a level."""
    if not len(days):
        return np.zeros(0, bool)
    is_closed = ~np.isin(days, _calculation_days(inputs, max(days[0], levels[0]), min(days[-1], levels[-1] + _NEARBY)))
    is_holiday = (days > levels[-1]) & (days <= levels[-1] + _NEARBY) & np.is_busday(days)
    return is_closed & (is_holiday | (has_level & (days > levels[0])))


def _calculation_days(inputs: LevelInputs, first: np.datetime64, last: np.datetime64) -> Days:
    return timeline.undisrupted(inputs, inputs.calendars.days(INDEX, first, last)) if first <= last else _NO_DAYS


def _days_with_values(frame: pd.DataFrame) -> Days:
    values = frame.select_dtypes(float).to_numpy()
    return np.unique(as_days(frame["date"])[~np.isnan(values).all(axis=1)])
