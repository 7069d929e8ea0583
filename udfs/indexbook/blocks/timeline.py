"""The span of a calculation, its disruption days, and cutting inputs down to a recent period."""

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.calendars import INDEX, every_day
from indexbook.inputs.parameters import Parameters
from indexbook.steps.arrays import Days, as_days

LONG_DISRUPTION = 8


def last_dated(inputs: Inputs[Parameters], *tables: str) -> np.datetime64 | None:
    """The last date on which any of the tables has a value."""
    dates = []
    for name in filter(inputs.has, tables):
        frame, spec = inputs.table(name), inputs.schema[name]
        values = inputs.wide(name).values if spec.series else frame[[spec.fields[-1].name]].to_numpy(float)
        row = next((row for row in reversed(range(len(frame))) if not np.isnan(values[row]).all()), None)
        if row is not None:
            dates.append(as_days(frame["date"])[row])
    return max(dates, default=None)


def end_day(inputs: LevelInputs, start: np.datetime64, last_data: np.datetime64 | None) -> np.datetime64:
    """`end_date`, or the last day with data if that comes first: no level is made from carried prices alone.

    The exception is a day that the parameter `markets_closed_on` names, for which no price will ever come.
    """
    if last_data is None or last_data < start:
        found = "there are no prices" if last_data is None else f"the data ends on {last_data}"
        raise inputs.parameter_error("start_date", f"it is {start}, but {found}", "Add data, or start earlier")
    if closed := getattr(inputs.parameters, "markets_closed_on", None):
        last_data = max(last_data, np.datetime64(closed, "D"))
    if inputs.parameters.end_date is None:
        return last_data
    end = np.datetime64(inputs.parameters.end_date, "D")
    if end < start:
        raise inputs.parameter_error("end_date", f"{end} is before the start, {start}", "Correct it, or leave it empty")
    return min(end, last_data)


def undisrupted(inputs: LevelInputs, days: Days) -> Days:
    """The days that are not listed in `disruptions`."""
    return days[~np.isin(days, as_days(inputs.table("disruptions")["date"]))]


def refuse_closed_start(inputs: LevelInputs, days: Days, start: np.datetime64, name: str = "start_date") -> None:
    """Raise unless `start`, which is the parameter `name`, is one of the days."""
    if start not in days:
        later = days[days > start]
        remedy = f"The next one is {later[0]}" if len(later) else "Choose a day on which the index is calculated"
        raise inputs.parameter_error(name, f"{start} is not a calculation day", remedy)


def timeline_notices(
    inputs: LevelInputs, start: np.datetime64, end: np.datetime64, *calendars: str, days: Days | None = None
) -> list[Notice]:
    """Long disruptions (ALL-7), an `end_date` beyond the data, and years for which an exchange has no record.

    `days` are the index's days, disrupted ones included, where its calendar alone does not give them.
    """
    notices = []
    days = inputs.calendars.days(INDEX, start, end) if days is None else days
    disrupted = np.isin(days, as_days(inputs.table("disruptions")["date"]))
    edges = np.flatnonzero(np.diff(np.r_[0, disrupted, 0]))
    for first, stop in zip(edges[::2], edges[1::2], strict=True):
        if stop - first >= LONG_DISRUPTION:
            span = f"{stop - first} calculation days in a row from {days[first]}"
            notices.append(Notice(f"disruptions: {span}. The committee must decide how to go on."))
    wanted = inputs.parameters.end_date
    if wanted and len(inputs.calendars.days(INDEX, end, np.datetime64(wanted, "D"))) > (end in days):
        notices.append(Notice(f"end_date is {wanted}, but the data ends on {end}, and so do the levels."))
    notices += _rows_without_prices(inputs, end)
    dates = every_day(start, end)
    for code in dict.fromkeys(code for name in (INDEX, *calendars) for code in inputs.calendars.lineage(name)):
        if not inputs.calendars.parents(code) and (gap := np.isnan(inputs.calendars.recorded(code, dates))).any():
            span = f"from {dates[gap][0]} to {dates[gap][-1]}"
            notices.append(Notice(f"{code} has no recorded holidays {span}. List them in the holidays table."))
    return notices


def _rows_without_prices(inputs: LevelInputs, end: np.datetime64) -> list[Notice]:
    """Open days at the end of `prices` whose rows are empty, and so make no level."""
    last = last_dated(inputs, "prices")
    if last is None or inputs.parameters.end_date:
        return []
    dates = as_days(inputs.table("prices")["date"])
    empty = undisrupted(inputs, dates[dates > max(last, end)])
    if len(empty):
        empty = empty[inputs.calendars.status(INDEX, empty) > 0]
    if not len(empty):
        return []
    message = f"prices: no price is given for {listing(empty, 3)}, so there is no level. Supply the prices"
    if inputs.has("funds"):  # a NAV is never carried
        return [Notice(f"{message}.")]
    return [Notice(f"{message} or, if every market was closed, set the parameter markets_closed_on to the day.")]


def rows_since(inputs: LevelInputs, table: str, day: np.datetime64) -> pd.DataFrame:
    """A wide table from `day` on, with the earlier rows that hold a series' latest value."""
    wide = inputs.wide(table)
    keep = wide.dates >= day
    known = ~np.isnan(wide.values[wide.dates <= day])
    if len(known):
        keep[(len(known) - 1 - known[::-1].argmax(axis=0))[known.any(axis=0)]] = True
    return inputs.table(table)[keep]


def opening_table(**items: float | dict[str, float]) -> pd.DataFrame:
    """The `opening` table, from single values and values by id."""
    by_id = {item: value if isinstance(value, dict) else {"": value} for item, value in items.items()}
    rows = [(item, name, float(value)) for item, values in by_id.items() for name, value in values.items()]
    frame = pd.DataFrame(rows, columns=["item", "id", "value"], index=range(2, len(rows) + 2))
    return frame.astype({"item": object, "id": object, "value": float})
