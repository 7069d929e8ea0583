"""What all of an equity index's sheets are built around: its securities, its room, and a few phrases."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indexbook.blocks.bases.equity.holdings import Basket as Holdings
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook.steps.days import month_start
from indexbook.steps.rebalance_days import QUARTER, period_starts
from indexbook_workbooks.layouts.common import calendar, daily
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check, Column, Sheet
from indexbook_workbooks.standard import room

BUILT_FOR = ("calendar", "currency", "securities.id", "securities.currency")
SHARES = units.Unit("shares", '#,##0.000000;-#,##0.000000;"–"', 15)
PRICE = units.Unit("price", '#,##0.0000;-#,##0.0000;"–"', 12)
VALUE = units.Unit("index currency", '#,##0.00;-#,##0.00;"–"', 18)
WEIGHT = units.Unit("%", '0.0000%;-0.0000%;"–"', 11)
LABEL = units.TEXT._replace(format='0;-0;0;"  "@')  # set off from the number on its left
TYPE = LABEL._replace(width=18)

_DAYS_A_YEAR = 272  # weekdays in the usual room
_SPARE_CELLS = 100_000  # in each block of days by securities
_FEWEST_SPARE_DAYS, _FEWEST_SPARE_ROWS = 20, 60


@dataclass(frozen=True)
class Frame:
    inputs: Inputs[Any]  # with a column of prices for each security, in their order
    ids: list[str]
    currencies: dict[str, str]  # by id
    by_divisor: bool
    start: str  # templates
    start_level: str
    version: str
    fx_places: str | None
    sections: dict[str, str]  # of the guideline, for `prices`, `dividends`, `actions`, `level` and `rebalance`
    day_rows: int
    set_rows: int
    spare_rows: dict[str, int]


def sized(inputs: Inputs[Any], holdings: Holdings, sets_a_year: int) -> dict[str, Any]:
    """A Frame's securities and rows. There is room for a year, or for less where thousands of names fill each row."""
    securities, days = inputs.table("securities"), holdings.days
    ids, prices = list(securities["id"]), inputs.table("prices")
    headers = list(dict.fromkeys(["date", *ids, *prices.columns]))
    spare_days = int(np.clip(_SPARE_CELLS // len(ids), _FEWEST_SPARE_DAYS, _DAYS_A_YEAR))
    years = spare_days / _DAYS_A_YEAR
    spare_sets = math.ceil(sets_a_year * years) + (years == 1)
    ex_dates = as_days(inputs.table("actions")["ex_date"])
    actions_a_year = max(np.sum((ex_dates > days[-1] - room.span()) & (ex_dates <= days[-1])), 5 * len(ids))
    largest_set = inputs.table("weights")["date"].value_counts().max()
    return {
        "inputs": inputs.with_tables(prices=prices.reindex(columns=pd.Index(headers, dtype=object))),
        "ids": ids,
        "currencies": dict(zip(ids, securities["currency"], strict=True)),
        "day_rows": len(inputs.calendars.days(INDEX, days[0], days[-1])) + spare_days,
        "set_rows": len(holdings.rules.sets.dates) + spare_sets + 1,
        "spare_rows": {
            "calendar_days": 0,
            "prices": spare_days,
            "actions": math.ceil(1.1 * actions_a_year * years) + _FEWEST_SPARE_ROWS,
            "weights": math.ceil(1.1 * largest_set * spare_sets) + _FEWEST_SPARE_ROWS,
        },
    }


def calendar_for(inputs: Inputs[Any], holdings: Holdings, calendars: Iterable[str]) -> tuple[Inputs[Any], Sheet, Check]:
    """The Calendar sheet, from well before the first quarter's selection day to over a year past the last day."""
    first = month_start(period_starts(holdings.days[0], holdings.days[0], QUARTER), -4)[0]
    return calendar.calendar_sheet(inputs, [INDEX, *calendars], first, holdings.days[-1] + 100 * ONE_DAY)


def daily_sheet(name: str, tab: str, title: str, note: str, columns: Sequence[Column]) -> Sheet:
    """A sheet with a row for each row of Days. A block gets a sheet to itself, as it may be thousands wide."""
    dates = daily.same_dates("days.date")
    return Sheet(name, tab, title, note, "days", [dates, *columns], guard="date")


def is_any(cell: str, types: Iterable[str]) -> str:
    return "OR(" + ",".join(f'{cell}="{name}"' for name in types) + ")"


def above(column: str, row: str) -> str:
    """A column's cell in an earlier row. The range stops short of the formula's own row, so there is no circle."""
    return f"INDEX({{{column}[key]}}:{{{column}[-1]}},{row}+1)"


def followed(shares: str) -> str:
    """In a block by security: the previous row's shares after the day's own actions."""
    change = "SUMIFS({adjustments.change[:]},{adjustments.day[:]},{#},{adjustments.number[:]},{names.number@})"
    return f"{shares}*(1+{change})"


def position_of(name: str) -> str:
    """An id's row in securities, or 0."""
    return f"IFERROR(MATCH({name},{{names.id[:]}},0),0)"
