"""A day's file is too short to show whether 04/03/2024 is day-first. The history that it continues can."""

import datetime as dt
from dataclasses import replace

import pandas as pd

from indexbook.errors import Notice
from indexbook.inputs.reading.dates import read_date
from indexbook.inputs.reading.raw import DateOrder, RawTable, quoted

# Swapping day and month moves a date by 27 days or more, so two readings can never both be this near.
NEAR = dt.timedelta(days=10)
_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")


def with_order_from_history(raw: RawTable, dates: pd.Series) -> RawTable:
    """The table with its date order set, if only one order puts all its `dates` near the history's last day."""
    latest = raw.options.latest_day
    if latest is None or raw.options.date_order or dates.dtype.kind != "O":
        return raw
    cells = dates.unique()
    if len(cells) > 2 * NEAR.days + 1:
        return raw
    readings = {order: [read_date(cell, order, raw.counts_from_1904) for cell in cells] for order in _ORDERS}
    if not all(day for days in readings.values() for day in days):
        return raw  # the file shows its order, or has a bad date
    fitting = [order for order, days in readings.items() if all(day and abs(day - latest) <= NEAR for day in days)]
    if len(fitting) != 1:
        return raw
    (order,) = fitting
    cell, day = next((c, day) for c, day in zip(cells, readings[order], strict=True) if read_date(c) is None)
    why = f"{quoted(cell)} was read as {day} ({order}), since the index's data ends on {latest}"
    notice = Notice(f"{raw.origin}: {why}.", serious=False)
    return replace(raw, options=replace(raw.options, date_order=order), notices=(*raw.notices, notice))
