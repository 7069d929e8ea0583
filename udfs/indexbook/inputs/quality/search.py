"""What is searched for doubts, and how those that are found become warnings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from indexbook.errors import Notice
from indexbook.inputs.bundle import LevelInputs, Wide
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Carry
from indexbook.inputs.quality.closures import market_holidays
from indexbook.inputs.quality.thresholds import LONG_WEEKEND
from indexbook.steps.arrays import Days, Flags, Integers, Strings, as_days

PRICE_TABLES = ("prices", "futures", "basket")
FX_TABLES = ("fx", "fx_forwards")
DATED_TABLES = (*PRICE_TABLES, *FX_TABLES, "rates")
IF_RIGHT = "If it is right, set data_reviewed_to to that day."
_MOST_TOLD_APART = 5


class Doubt(NamedTuple):
    """One fault. Many with the same `day` and `kind` have one cause, and become one warning."""

    day: np.datetime64
    message: str
    kind: str = ""  # the table and the finding, as in "prices: a hundredfold move"
    subject: str = ""  # the security or series


class Numbered(NamedTuple):
    """A column of text as its distinct texts, and each row's position among them."""

    numbers: Integers
    texts: Strings


@dataclass(frozen=True)
class Search:
    """An index's inputs and what became of them. Only days after `since` are doubted."""

    inputs: LevelInputs
    days: Days  # those with a level
    first: np.datetime64  # the first day whose data counts; an overlay's history precedes its start
    since: np.datetime64
    carries: Sequence[Carry]
    _wide: dict[str, Wide] = field(default_factory=dict)

    @classmethod
    def of(cls, inputs: LevelInputs, results: pd.DataFrame, carries: Sequence[Carry]) -> Self:
        """The search behind these results."""
        parameters, days = inputs.parameters, as_days(results["date"])
        basket_start = getattr(parameters, "basket_start_date", None)
        if hasattr(parameters, "basket_start_date") and basket_start is None and inputs.has("basket"):
            basket_start = inputs.table("basket")["date"].iloc[0]
        first = np.nanmin(np.r_[days[:1], as_days([parameters.start_date, basket_start])])
        since = np.fmax(first, as_days([parameters.data_reviewed_to])[0])
        return cls(inputs, days, first, since, carries)

    @cached_property
    def action_ids(self) -> Numbered:
        """Each action's security. Comparing the texts is slow, so it is done once for all the checks."""
        return Numbered(*pd.factorize(np.asarray(self.inputs.table("actions")["id"], object)))

    @cached_property
    def action_types(self) -> Numbered:
        """Each action's type."""
        return Numbered(*pd.factorize(np.asarray(self.inputs.table("actions")["type"], object)))

    def tables(self, names: Iterable[str]) -> list[str]:
        """Those of the tables that have rows."""
        return [name for name in names if self.inputs.has(name)]

    def covers(self, dates: Days) -> Flags:
        """Whether each date is unreviewed and not after the last level."""
        return (dates > self.since) & (dates <= self.days[-1])

    def open_days(self) -> Days:
        """The index's undisrupted days, up to the last level."""
        days = self.inputs.calendars.days(INDEX, self.first, self.days[-1])
        return days[~np.isin(days, as_days(self.inputs.table("disruptions")["date"]))]

    def trading(self, days: Days) -> Days:
        """Those of the days on which some market of the index's holdings was open."""
        if closed := self.inputs.parameters.markets_closed_on:
            ahead = (np.datetime64(closed, "D") - days).astype(int)
            days = days[(ahead < 0) | (ahead > LONG_WEEKEND)]
        return np.setdiff1d(days, market_holidays(self.inputs, days, self.inputs.calendars))

    def wide(self, table: str) -> Wide:
        """A dated table as arrays. Futures get a column per chain, with any one of its prices."""
        if table not in self._wide:
            is_long = table == "futures"
            self._wide[table] = _by_chain(self.inputs) if is_long else self.inputs.wide(table)
        return self._wide[table]

    def has_value(self, table: str, days: Days) -> Flags:
        """Whether the table has any value on each day."""
        wide = self.wide(table)
        rows = np.searchsorted(wide.dates, days).clip(max=len(wide.dates) - 1)
        return (wide.dates[rows] == days) & ~np.isnan(wide.values[rows]).all(axis=1)

    def carried_days(self, table: str) -> Days:
        """The unreviewed days on which the index took an earlier value from the table."""
        carried = [carry.days for carry in self.carries if carry.table == table]
        days = np.unique(np.concatenate([self.days[:0], *carried]))
        return days[self.covers(days)]


def _by_chain(inputs: LevelInputs) -> Wide:
    table = inputs.table("futures")
    dates, rows = np.unique(as_days(table["date"]), return_inverse=True)
    columns, chains = pd.factorize(table["id"])
    values = np.full((len(dates), len(chains)), np.nan)
    known = table["price"].notna().to_numpy()
    values[rows[known], columns[known]] = table["price"].to_numpy(float)[known]
    return Wide(dates, list(chains), values)


def runs(days: Days, among: Days) -> list[Days]:
    """`days`, cut wherever one of `among` lies between two of them."""
    steps = np.searchsorted(among, days[1:]) - np.searchsorted(among, days[:-1], side="right")
    return np.split(days, np.flatnonzero(steps > 0) + 1) if len(days) else []


def span(days: Days) -> str:
    """A run of days in words."""
    if len(days) == 1:
        return f"on {days[0]}"
    return f"on the {len(days)} days from {days[0]} to {days[-1]}"


def as_notices(doubts: Iterable[Doubt]) -> list[Notice]:
    """Warnings, newest first. None is cut short, so that a new fault always changes the words."""
    groups: dict[tuple[np.datetime64, str], list[Doubt]] = {}
    for doubt in sorted(doubts, key=lambda doubt: doubt.day, reverse=True):
        groups.setdefault((doubt.day, doubt.kind), []).append(doubt)
    messages = []
    for (day, kind), group in groups.items():
        if kind and len(group) > _MOST_TOLD_APART:
            names = ", ".join(doubt.subject for doubt in group)
            many = f"{kind}, in {len(group)} series on {day}: {names}"
            messages.append(f"{many}. They may have one cause. The first is: {group[0].message}")
        else:
            messages += [doubt.message for doubt in group]
    return [Notice(message) for message in dict.fromkeys(messages)]
