"""Dates, which are serial numbers."""

import calendar
import datetime as dt

import numpy as np

from indexbook.functions.cells import CellError
from indexbook_workbooks.recalc.arrays import Value, as_array
from indexbook_workbooks.recalc.functions.declaring import CELLS, NUMBER, ONLY_NUMBER, function
from indexbook_workbooks.recalc.values import NUM, FormulaError, UnsureError, counts_from_1904, doubt

_FIRST_TRUE_DAY = dt.date(1900, 3, 1)  # Excel takes 1900 for a leap year, so its earlier days are one out
_TOO_EARLY = "works with a date before March 1900"
_FIRST_WEEKDAYS = {1: 6, 2: 0, **{11 + weekday: weekday for weekday in range(7)}}  # Monday is 0


def _epoch() -> int:
    return (dt.date(1904, 1, 1) if counts_from_1904.get() else dt.date(1899, 12, 30)).toordinal()


def day_of(serial: float) -> dt.date:
    """The day of a serial number."""
    if serial < 0:
        raise FormulaError(NUM)
    if serial % 1 > 1 - 1 / 86_400:
        doubt("works with a time within a second of midnight")
    day = dt.date.fromordinal(_epoch() + int(serial))
    if day < _FIRST_TRUE_DAY:
        doubt(_TOO_EARLY)
        return max(day + dt.timedelta(1), dt.date(1900, 1, 1))
    return day


def _serial(day: dt.date) -> int:
    if day < _FIRST_TRUE_DAY:
        doubt(_TOO_EARLY)
    if day.toordinal() < _epoch():
        raise FormulaError(NUM)
    return day.toordinal() - _epoch()


def _months_on(day: dt.date, months: int, wanted: int) -> dt.date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return dt.date(year, month + 1, min(wanted, calendar.monthrange(year, month + 1)[1]))


def _parts(serial: float) -> tuple[int, int, int]:
    if serial == 0 and not counts_from_1904.get():  # as for an empty cell
        return 1900, 1, 0
    day = day_of(serial)
    return day.year, day.month, day.day


function("YEAR", NUMBER)(lambda serial: _parts(serial)[0])
function("MONTH", NUMBER)(lambda serial: _parts(serial)[1])
function("DAY", NUMBER)(lambda serial: _parts(serial)[2])
function("DAYS", NUMBER, NUMBER)(lambda end, start: (day_of(end) - day_of(start)).days)


@function("DATE", NUMBER, NUMBER, NUMBER)
def _date(year: float, month: float, day: float) -> int | CellError:
    if not 0 <= year < 10_000:
        return NUM
    if month % 1 or day % 1 or max(abs(month), abs(day)) > 32_000:
        doubt("gives DATE a fraction or a very large number")
    first = _months_on(dt.date(int(year) + (1900 if year < 1900 else 0), 1, 1), int(month) - 1, 1)
    _serial(first)
    return _serial(first + dt.timedelta(int(day) - 1))


@function("EDATE", ONLY_NUMBER, ONLY_NUMBER, maps_arrays=False)
def _same_day(start: float, months: float) -> int:
    return _serial(_months_on(day_of(start), int(months), day_of(start).day))


@function("EOMONTH", ONLY_NUMBER, ONLY_NUMBER, maps_arrays=False)
def _month_end(start: float, months: float) -> int:
    return _serial(_months_on(day_of(start), int(months), 31))


@function("WEEKDAY", NUMBER, NUMBER)
def _weekday(serial: float, numbering: float = 1.0) -> int | CellError:
    weekday = (_epoch() + int(serial) - 1) % 7 if 0 <= serial < 61 else day_of(serial).weekday()
    if int(numbering) == 3:
        return weekday
    return (weekday - _FIRST_WEEKDAYS[int(numbering)]) % 7 + 1 if int(numbering) in _FIRST_WEEKDAYS else NUM


def _holidays(given: Value) -> list[dt.date]:
    array = as_array(given)
    array.pass_on_errors()
    if not array.types.isdisjoint((str, bool)):
        doubt("has text among its holidays")
    return [day_of(serial) for serial in array.numbers if serial]


@function("WORKDAY", ONLY_NUMBER, ONLY_NUMBER, CELLS, maps_arrays=False)
def _working_day(start: float, days: float, holidays: Value = None) -> int:
    if days % 1 or abs(days) > 100_000:
        raise UnsureError("gives WORKDAY a fraction or a very large number")
    first, closed = day_of(start), _holidays(holidays)
    day = np.busday_offset(first, int(days), "backward" if days > 0 else "forward", holidays=closed).item()
    if not isinstance(day, dt.date):  # past the year 9999
        raise FormulaError(NUM)
    return _serial(day if days else first)


@function("NETWORKDAYS", ONLY_NUMBER, ONLY_NUMBER, CELLS, maps_arrays=False)
def _working_days(start: float, end: float, holidays: Value = None) -> int:
    first, last = sorted((day_of(start), day_of(end)))
    count = int(np.busday_count(first, np.datetime64(last) + np.timedelta64(1, "D"), holidays=_holidays(holidays)))
    return count if int(start) <= int(end) else -count


@function("YEARFRAC", ONLY_NUMBER, ONLY_NUMBER, NUMBER, maps_arrays=False)
def _years_between(start: float, end: float, basis: float = 0.0) -> float | CellError:
    first, last = sorted((day_of(start), day_of(end)))
    if not 0 <= basis < 5:
        return NUM
    if 1 <= basis < 4:
        return (last - first).days / (_year_length(first, last), 360, 365)[int(basis) - 1]
    from_day, to_day = min(first.day, 30), min(last.day, 30) if first.day >= 30 or basis >= 4 else last.day
    if basis < 1 and _ends_february(first):
        from_day, to_day = 30, 30 if _ends_february(last) else to_day
    return (360 * (last.year - first.year) + 30 * (last.month - first.month) + to_day - from_day) / 360


def _ends_february(day: dt.date) -> bool:
    return day.month == 2 and (day + dt.timedelta(1)).month == 3


def _year_length(first: dt.date, last: dt.date) -> float:
    years = range(first.year, last.year + 1)
    leap_years = list(filter(calendar.isleap, years))
    if len(years) == 2 and (last.month, last.day) <= (first.month, first.day):
        return 365 + any(first <= dt.date(year, 2, 29) <= last for year in leap_years)
    return 365 + len(leap_years) / len(years)
