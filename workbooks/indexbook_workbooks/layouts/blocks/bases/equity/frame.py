"""What all of a basket's sheets are built around: its securities, its room, its tabs and a few phrases."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from indexbook.blocks.bases.equity.holdings import Basket
from indexbook.blocks.bases.equity.weights import Sets
from indexbook.inputs.bundle import Inputs, LevelInputs, P
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.parameters import LevelParameters
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.model.sheets import Column, Relevance, Sheet
from indexbook_workbooks.standard import room

_DAYS_A_YEAR = 272  # weekdays in the usual room
_SPARE_CELLS = 100_000  # in each block of days by securities
_FEWEST_SPARE_DAYS = 20
_WIDEST_SHARED_BLOCK = 2000  # securities; wider blocks would not fit side by side


@dataclass(frozen=True, kw_only=True)
class Frame:
    """A calculated basket, and what its methodology says about its sheets."""

    inputs: LevelInputs
    basket: Basket[LevelParameters]
    sections: Mapping[str, str]  # of the guideline, for `prices`, `dividends`, `actions`, `level` and `rebalance`
    sets_a_year: int
    rebalances_a_year: int
    # Templates for the decimal places of a quote and of an FX rate; None where they are not rounded.
    price_places: str | None = None
    fx_places: str | None = None
    tabs: Mapping[str, str] = field(default_factory=dict)  # other tabs for some of the usual ones

    @cached_property
    def ids(self) -> list[str]:
        """The securities."""
        return list(self.basket.rules.universe.ids)

    @cached_property
    def currencies(self) -> dict[str, str]:
        """Each security's currency, by id."""
        return dict(zip(self.ids, self.inputs.table("securities")["currency"], strict=True))

    @property
    def sets(self) -> Sets:
        """The sets of weights or members."""
        return self.basket.rules.sets

    @property
    def start(self) -> str:
        """A template for the first day."""
        return f"{{${self.basket.rules.start_parameter}}}"

    @property
    def start_level(self) -> str:
        """A template for the level on that day."""
        return f"{{${self.basket.rules.level_parameter}}}"

    @property
    def spare_days(self) -> int:
        """There is room for a year, or for less where thousands of names fill each row."""
        return min(max(_SPARE_CELLS // len(self.ids), _FEWEST_SPARE_DAYS), room.weekdays(self.inputs))

    @property
    def day_rows(self) -> int:
        """The rows of the daily sheets."""
        return len(self.inputs.calendars.days(INDEX, *self.basket.days[[0, -1]])) + self.spare_days

    def spare(self, a_year: float, fewest: int = 0) -> int:
        """The spare rows for things of which so many come in a year."""
        return math.ceil(a_year * self.spare_days / _DAYS_A_YEAR) + fewest

    def spare_rows(self) -> dict[str, int]:
        """By input table."""
        last, ex_dates = self.basket.days[-1], self.basket.pricing.applied.ex_dates
        in_last_year = (ex_dates > last - np.timedelta64(room.DAYS, "D")) & (ex_dates <= last)
        actions = max(int(np.sum(in_last_year)), 4 * len(self.ids))
        largest_set = int(np.count_nonzero(self.sets.amounts, axis=1).max())
        fewest = room.fewest_rows(self.inputs)
        return {
            "prices": self.spare_days,
            "actions": self.spare(1.1 * actions, fewest),
            self.sets.table: math.ceil(1.1 * largest_set * self.spare(self.sets_a_year, 1)) + fewest,
        }

    def tab(self, usual: str, own: str = "") -> str:
        """A table's tab. `own` is the one that a block takes when it is too wide to share."""
        return own if own and len(self.ids) > _WIDEST_SHARED_BLOCK else self.tabs.get(usual, usual)

    def daily_sheet(self, name: str, tab: str, title: str, note: str, columns: Sequence[Column]) -> Sheet:
        """A table with a row for each row of Days."""
        dates = daily.same_dates("days.date")
        return Sheet(name, self.tab(tab, title), title, note, "days", [dates, *columns], guard="date")

    def rebalance_sheet(self, name: str, title: str, note: str, columns: Sequence[Column]) -> Sheet:
        """A table with a row for each rebalance."""
        dates, tab = daily.same_dates("rebalance.date"), self.tab("Rebalances", title)
        relevance: Relevance = "occasional"
        return Sheet(name, tab, title, note, "rebalance", [dates, *columns], guard="date", relevance=relevance)


def with_price_columns(inputs: Inputs[P]) -> Inputs[P]:
    """The inputs with a column of prices for each security, in their order, so that one number finds both."""
    prices = inputs.table("prices")
    headers = dict.fromkeys(["date", *inputs.table("securities")["id"], *prices.columns])
    return inputs.with_tables(prices=prices.reindex(columns=pd.Index(list(headers), dtype=object)))
