"""Calendars by name: an exchange, `weekdays`, `A+B` for both open, or `index`, with the user's overrides (ALL-5)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.errors import suggest
from indexbook.inputs.exchanges import WEEKDAYS, exchange_codes, exchange_status
from indexbook.steps.arrays import ONE_DAY, Days, Floats, as_days
from indexbook.steps.days import override_status
from indexbook.steps.series import take

INDEX = "index"
# The library's CME calendar counts US holidays without a settlement as open.
FOLLOWS = {"XCME": "XNYS", "XCBT": "XNYS"}


def calendar_name(text: str) -> str:
    """The standard spelling."""
    parts = [part.strip() for part in text.split("+")]
    return "+".join(part.lower() if part.lower() in (WEEKDAYS, INDEX) else part.upper() for part in parts)


def every_day(first: np.datetime64, last: np.datetime64) -> Days:
    """Every calendar day, both ends included."""
    return np.arange(first, last + ONE_DAY, dtype="datetime64[D]")


@dataclass(frozen=True)
class Calendars:
    """The calendars of one index. `holidays` has the user's overrides."""

    index_calendar: str
    holidays: pd.DataFrame
    stored: pd.DataFrame  # a workbook's own copy of the library's days, which wins where it reaches

    def parents(self, name: str) -> list[str]:
        """The calendars that must all be open for this one to be. Empty for an exchange or `weekdays`."""
        name = calendar_name(name)
        if name == INDEX:
            return [calendar_name(self.index_calendar)]
        return name.split("+") if "+" in name else [FOLLOWS[name]] if name in FOLLOWS else []

    def lineage(self, name: str) -> list[str]:
        """The calendar and all it rests on, each after its parents."""
        inherited = [ancestor for parent in self.parents(name) for ancestor in self.lineage(parent)]
        return list(dict.fromkeys([*inherited, calendar_name(name)]))

    def problem(self, name: str) -> tuple[str, str] | None:
        """Why a name is no calendar, and the remedy."""
        for code in self.lineage(name):
            if not self.parents(code) and code not in (WEEKDAYS, *self.stored) and code not in exchange_codes():
                return f"{code!r} is not a calendar", suggest(code, [WEEKDAYS, *FOLLOWS, *exchange_codes()])
        return None

    def recorded(self, code: str, dates: Days) -> Floats:
        """An exchange's days before overrides; NaN for years that nobody has recorded yet."""
        status = np.full(len(dates), np.nan)
        if code in self.stored:
            rows = pd.Index(as_days(self.stored["date"]).astype(np.int64)).get_indexer(dates.astype(np.int64))
            status = take(self.stored[code].to_numpy(), rows)
        unknown = np.isnan(status)
        if unknown.any():
            status[unknown] = exchange_status(code, dates[unknown])
        return status

    def base(self, code: str, dates: Days) -> Floats:
        """An exchange's days before overrides. In unrecorded years every weekday counts."""
        status = self.recorded(code, dates)
        return np.where(np.isnan(status), exchange_status(WEEKDAYS, dates), status)

    def status(self, name: str, dates: Days) -> Floats:
        """1 where open, 0.5 on a half day, 0 where closed."""
        name, parents = calendar_name(name), self.parents(name)
        inherited = np.min([self.status(parent, dates) for parent in parents], 0) if parents else self.base(name, dates)
        if self.holidays.empty:
            return inherited
        names = np.array([calendar_name(text) for text in self.holidays["calendar"]], dtype=object)
        return override_status(
            dates, inherited, name, names, as_days(self.holidays["date"]), self.holidays["status"].to_numpy()
        )

    def days(self, name: str, first: np.datetime64, last: np.datetime64) -> Days:
        """The open days from `first` to `last`, both included."""
        dates = every_day(first, last)
        return dates[self.status(name, dates) > 0]
