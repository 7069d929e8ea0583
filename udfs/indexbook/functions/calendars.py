"""IX_ functions for calendars."""

import numpy as np
import pandas as pd

from indexbook.errors import StepError
from indexbook.functions.dated import refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.inputs.calendars import Calendars, calendar_name
from indexbook.inputs.tables import CALENDAR_DAYS, HOLIDAYS
from indexbook.inputs.validation import empty_table
from indexbook.steps import days as steps
from indexbook.steps.arrays import Days, Floats, Strings, refuse, refuse_unsorted

CATEGORY = "Calendars"
OPEN_DAYS = column("open_days", "The calendar's open days, oldest first", "date", rows="calendar")


def _exchange_status(dates: Days, calendar: str) -> Floats:
    calendars = Calendars("weekdays", empty_table(HOLIDAYS), empty_table(CALENDAR_DAYS))
    if problem := calendars.problem(calendar):
        raise StepError(". ".join(problem), "calendar")
    for code in calendars.lineage(calendar):
        if not calendars.parents(code):
            refuse(np.isnan(calendars.recorded(code, dates)), f"{code} has no record of this year", "dates")
    return calendars.status(calendar, dates)


def _calendar_status(
    dates: Days, recorded: Floats, exchanges: Strings, names: Strings, index_calendar: str, *holidays: Strings
) -> Floats:
    refuse_unsorted(dates, "dates")
    refuse_unnamed_columns(recorded, exchanges, "exchanges")
    stored = pd.DataFrame(recorded, columns=list(map(calendar_name, exchanges))).assign(date=dates)
    overrides = pd.DataFrame(dict(zip(("calendar", "date", "status"), holidays, strict=True)))
    calendars = Calendars(index_calendar, overrides, stored)
    for argument, used in (("calendars", names), ("holiday_calendars", holidays[0])):
        for row, name in enumerate(used):
            if problem := calendars.problem(name):
                raise StepError(". ".join(problem), argument, row)
    return np.column_stack([calendars.status(name, dates) for name in names])


def _open_days(
    dates: Days, status: Floats, first: np.datetime64 | None, last: np.datetime64 | None, excluded: Days | None
) -> Days:
    refuse_unsorted(dates, "dates")
    chosen = status > 0
    if first is not None:
        chosen &= dates >= first
    if last is not None:
        chosen &= dates <= last
    return dates[chosen if excluded is None else chosen & ~np.isin(dates, excluded)]


def _open_count(dates: Days, open_days: Days) -> Floats:
    refuse_unsorted(open_days, "open_days")
    return steps.open_count(open_days, dates).astype(float)


def _shift(days: Days, open_days: Days, offset: int) -> Days:
    refuse_unsorted(open_days, "open_days")
    return steps.shift_open_days(days, open_days, offset)


_WEEK = ["2024-07-03", "2024-07-04", "2024-07-05"]
_OPEN = ["2024-07-02", "2024-07-03", "2024-07-05", "2024-07-08"]

FUNCTIONS = (
    Function(
        "IX_EXCHANGE_STATUS",
        "1 where an exchange is open, 0.5 on its half days and 0 where it is closed, by the installed calendars.",
        CATEGORY,
        "Reading ALL-5",
        _exchange_status,
        (column("dates", "Any dates", "date"), single("calendar", "Exchange codes joined by +, or weekdays", "text")),
        Example([_WEEK, "XNYS"], [0.5, 0, 1]),
    ),
    Function(
        "IX_CALENDAR_STATUS",
        "Each calendar's status on each date, from stored exchange days and the overrides in the holidays table.",
        CATEGORY,
        "Reading ALL-5",
        _calendar_status,
        (
            column("dates", "The dates, oldest first", "date"),
            block("recorded", "1, 0.5 or 0, with a column per exchange", at_least=0, at_most=1),
            column("exchanges", "The code above each of those columns", "text", rows="exchanges"),
            column("calendars", "The calendars wanted, such as XNYS+XCBT", "text", rows="calendars"),
            single("index_calendar", "The calendar that the name index stands for", "text"),
            column("holiday_calendars", "The holidays table's calendars", "text", rows="holidays"),
            column("holiday_dates", "The holidays table's dates", "date", rows="holidays"),
            column(
                "holiday_states",
                "closed or open",
                "text",
                rows="holidays",
                choices=("closed", "open"),
                default="closed",
            ),
        ),
        Example([_WEEK, [1, 0, 1], "XNYS", "index", "XCME", "XCME", "2024-07-05", "closed"], [1, 0, 0]),
    ),
    Function(
        "IX_OPEN_DAYS",
        "Lists the open days, without gaps, optionally within a period and without disruption days.",
        CATEGORY,
        "Readings ALL-5 and ALL-7",
        _open_days,
        (
            column("dates", "Candidate dates, oldest first", "date"),
            column("status", "Above 0 where the date is open", at_least=0),
            single("first_day", "The first day to list", "date", default=None),
            single("last_day", "The last day to list", "date", default=None),
            column("excluded", "Days to leave out", "date", rows="excluded", default=None),
        ),
        Example([_WEEK, [1, 0, 1]], ["2024-07-03", "2024-07-05", ""]),
    ),
    Function(
        "IX_OPEN_DAY_COUNT",
        "How many open days fall on or before each date.",
        CATEGORY,
        "Reading ALL-5",
        _open_count,
        (column("dates", "Any dates", "date"), OPEN_DAYS),
        Example([_WEEK, _OPEN], [2, 2, 3]),
    ),
    Function(
        "IX_SHIFT_DAYS",
        "The open day a number of open days later, or earlier if the number is negative.",
        CATEGORY,
        "Reading ALL-5",
        _shift,
        (column("days", "The days to count from", "date"), OPEN_DAYS, single("offset", "Open days to move", "whole")),
        Example([["2024-07-05", "2024-07-08"], _OPEN, -2], ["2024-07-02", "2024-07-03"]),
    ),
)
