"""Dates in their usual spellings, and the order of day and month in a table."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.reading.raw import DateOrder, RawTable, cell_text, quoted

_LANGUAGES = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
)
_MONTHS = {
    name[:length]: number
    for names in _LANGUAGES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, 5, 9)
    if name[:length] != "jui"  # juin or juillet
} | {"mrz": 3, "maerz": 3, "janner": 1}
_TIME = r"(?:(?:T|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s?(?:[AP]M)?\s?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?"
_WEEKDAY = (
    r"(?:(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son|lun|mer|jeu|ven|dim)[a-z]*"
    r"|mardi|mo|di|mi|do|fr|sa|so)\.?,?\s+)?"
)
_YEAR, _DAY, _MONTH = r"(?P<y>\d{4}|\d\d)", r"(?P<d>\d\d?)(?:st|nd|rd|th|er)?", r"(?P<m>[^\W\d_]{3,9})\.?"
_SPELLINGS = [
    re.compile(_WEEKDAY + spelling + _TIME, re.IGNORECASE)
    for spelling in (
        r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        rf"{_DAY}\.?[-/ ]?{_MONTH},?[-/ ]?{_YEAR}",
        rf"{_MONTH}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
        rf"(?P<y>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}",
    )
]
_THREE_NUMBERS = re.compile(rf"{_WEEKDAY}(\d\d?)[-/.](\d\d?)[-/.](\d{{4}}|\d\d){_TIME}", re.IGNORECASE)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_FIRST_YEAR, _LAST_YEAR = 1900, 2199
_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")


def read_date(cell: object, order: DateOrder | None = None, counts_from_1904: bool = False) -> dt.date | None:
    """The day, or None if the cell is not one or could be two. A time of day is dropped.

    >>> read_date("31 Jan 24"), read_date(45322.0), read_date("01/02/2024")
    (datetime.date(2024, 1, 31), datetime.date(2024, 1, 31), None)
    """
    if isinstance(cell, np.datetime64):
        cell = pd.Timestamp(cell)
    if isinstance(cell, dt.date):
        return _day(cell.year, cell.month, cell.day)
    text = cell_text(cell)
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(text):
            month = int(match["m"]) if match["m"].isdigit() else month_number(match["m"])
            return _day(_year(match["y"]), month, int(match["d"]))
    if match := _SERIAL.fullmatch(text):
        start = dt.date(1904, 1, 1) if counts_from_1904 else dt.date(1899, 12, 30)
        return start + dt.timedelta(int(match[1]))
    days = {_in_order(text, one) for one in ([order] if order else _ORDERS)} - {None}
    return days.pop() if len(days) == 1 else None


def month_number(name: str) -> int:
    """The month that an English, German or French name or abbreviation means; 0 if none.

    >>> month_number("Mrz"), month_number("févr"), month_number("jui")
    (3, 2, 0)
    """
    letters = unicodedata.normalize("NFD", name.lower())
    return _MONTHS.get("".join(letter for letter in letters if not unicodedata.combining(letter)), 0)


def looks_like_date(cell: object) -> bool:
    """Whether a cell is spelt as a date. A bare serial number is not."""
    if isinstance(cell, dt.date):
        return True
    text = cell_text(cell)
    return bool(_THREE_NUMBERS.fullmatch(text)) or (not _SERIAL.fullmatch(text) and read_date(text) is not None)


def date_order(raw: RawTable, columns: Mapping[str, Sequence[object]]) -> DateOrder | None:
    """The one order in which all of a table's dates such as 01/02/2024 are written; None if it does not matter."""
    places: dict[str, tuple[str, object]] = {}
    for name, cells in columns.items():
        distinct = dict.fromkeys(cells)
        texts = {cell_text(c): c for c in distinct if isinstance(c, str) and _THREE_NUMBERS.fullmatch(cell_text(c))}
        _refuse_half_converted(raw, name, cells, list(texts.values()))
        places = {**{text: (name, cell) for text, cell in texts.items()}, **places}

    def error(text: str, why: str, remedy: str) -> InputError:
        name, cell = places[text]
        position = next(n for n, other in enumerate(columns[name]) if other is cell)
        return InputError(raw.place(position, name), f"{quoted(text)} {why}", remedy)

    day_first, month_first = ({text: _in_order(text, order) for text in places} for order in _ORDERS)
    proofs: dict[DateOrder, list[str]] = {
        "day-first": [text for text in places if day_first[text] and not month_first[text]],
        "month-first": [text for text in places if month_first[text] and not day_first[text]],
    }
    year_first = [_in_order(text, "year-first") for text in places]
    if places and all(year_first):
        # Read in the wrong order, the days of one month spread over decades.
        gain = min(_span(day_first.values()), _span(month_first.values())) - _span(year_first)
        if raw.options.date_order == "year-first" and gain >= 0:
            return "year-first"
        if not raw.options.date_order and gain > 0:
            remedy = raw.options.how_to_set("date_order", "day-first, month-first or year-first")
            raise error(next(iter(places)), "may begin or end with its year", remedy)
    rare, usual = sorted(proofs, key=lambda order: len(proofs[order]))
    if proofs[rare]:
        why = f"is {rare}, but {quoted(proofs[usual][0])} in the same table is {usual}"
        raise error(proofs[rare][0], why, "Write all its dates one way")
    if proofs[usual]:
        return usual
    doubtful = next((text for text in places if day_first[text] != month_first[text]), None)
    if doubtful and raw.options.date_order not in _ORDERS:
        why = f"may be {day_first[doubtful]} or {month_first[doubtful]}, and no other date in the table shows which"
        raise error(doubtful, why, raw.options.how_to_set("date_order", "day-first or month-first"))
    return raw.options.date_order if doubtful else None


def _refuse_half_converted(raw: RawTable, name: str, cells: Sequence[object], texts: list[str]) -> None:
    """Opening a foreign CSV, Excel swaps day and month where it can and leaves the other dates as text."""
    real = [cell for cell in cells if isinstance(cell, dt.date) and cell is not pd.NaT] if texts else []
    if any(day.day != day.month for day in real) and all(day.day <= 12 for day in real):
        position = next(n for n, cell in enumerate(cells) if cell is texts[0])
        why = f"{quoted(texts[0])} is text among real dates, whose day and month Excel may have swapped"
        raise InputError(raw.place(position, name), why, "Use the original file, or enter all the dates again")


def _in_order(text: str, order: DateOrder) -> dt.date | None:
    if not (match := _THREE_NUMBERS.fullmatch(text)):
        return None
    first, second, third = match.groups()
    if order == "year-first":
        return _day(_year(first), int(second), int(third)) if len(first) == 2 else None
    day, month = (first, second) if order == "day-first" else (second, first)
    return _day(_year(third), int(month), int(day))


def _span(days: Iterable[dt.date | None]) -> float:
    known = [day.toordinal() for day in days if day]
    return max(known) - min(known) if known else np.inf


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 50 else 1900)


def _day(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day) if _FIRST_YEAR <= year <= _LAST_YEAR else None
    except ValueError:
        return None
