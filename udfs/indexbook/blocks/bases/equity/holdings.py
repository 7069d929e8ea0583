"""What a basket of shares holds, and the account that it gives of each day."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.blocks.bases.equity.pricing import Pricing
from indexbook.blocks.bases.equity.universe import Universe
from indexbook.blocks.bases.equity.weights import Sets
from indexbook.blocks.protocol import LEVEL, Base, P
from indexbook.errors import Notice
from indexbook.steps.arrays import Days, Floats
from indexbook.steps.equity_actions import NO_ACTION
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.share_basket import Shares

RESULT_NAMES = {"price": "price_return", "net": "net_return", "gross": "gross_return"}


@dataclass(frozen=True, kw_only=True)
class Rules:
    """All that a methodology decides about its basket."""

    universe: Universe
    sets: Sets
    schedule: Callable[[Days], Plan]  # the plan for the published days from the start, however far they reach
    start_level: float
    return_type: str = "net"  # price, net or gross: the one that is the base's level
    shown: tuple[str, ...] = ()  # the return types that the results list beside it
    day_name: str = "rebalance day"
    sets_go_in_at_once: bool = False  # on their own date, rather than on the next day of a schedule
    is_phased: bool = False  # a set may take several days to go in
    calendars: tuple[str, ...] = ()  # those that the schedule reads, beside the index's own
    # The parameters that hold the first day and its level.
    start_parameter: str = "start_date"
    level_parameter: str = "start_level"

    @property
    def return_types(self) -> tuple[str, ...]:
        """All that are calculated, the base's own first."""
        return tuple(dict.fromkeys((self.return_type, *self.shown)))

    def return_type_of(self, version: str) -> str:
        """The return type of a column of the results."""
        return self.return_type if version == LEVEL else version.removesuffix("_return")

    def start_level_of(self, return_type: str) -> float:
        """In an index that continues a longer history, the opening state has the other return types' levels."""
        given = self.universe.inputs.opening(RESULT_NAMES[return_type])
        return self.start_level if return_type == self.return_type else given.get("", self.start_level)


@dataclass(frozen=True)
class Holdings:
    """The shares on each day, and what each action in the ledger does to them."""

    shares: Shares
    found: Floats  # the shares that the action finds
    factors: Floats

    @classmethod
    def of(cls, pricing: Pricing, shares: Shares, factors: Floats, earlier: Floats) -> "Holdings":
        """An action that is dated up to the first day, or after the last, finds no shares."""
        rows, columns = pricing.ledger.rows, pricing.applied.columns
        inside = (rows > 0) & (rows < len(pricing.closes))
        return cls(shares, shares.each_after(np.where(inside, rows - 1, 0), columns) * earlier * inside, factors)


@dataclass(frozen=True, kw_only=True)
class Basket(Base[P]):
    """What the share-based basket and the index with a divisor have in common."""

    rules: Rules
    plan: Plan
    pricing: Pricing
    levels_by_type: Mapping[str, Floats]

    @abstractmethod
    def holdings(self, version: str = LEVEL) -> Holdings:
        """The shares that make one column of the results."""

    def versions(self) -> dict[str, Floats]:
        """The return types that the results list."""
        return {RESULT_NAMES[name]: self.levels_by_type[name] for name in self.rules.shown}

    def settled(self) -> dict[str, object]:
        """The first day, which may have been left to the data."""
        return {self.rules.start_parameter: self.days[0].item()}

    def by_id(self, values: Floats) -> dict[str, float]:
        """The values that are not zero."""
        columns = np.flatnonzero(values)
        return dict(zip(self.rules.universe.ids[columns].tolist(), values[columns].tolist(), strict=True))

    def composition(self, day: np.datetime64) -> dict[str, float]:
        """Each security's weight after a day's close."""
        row = self.row_of(day)
        values = self.holdings().shares.after(row) * self.pricing.prices[row]
        return self.by_id(values / (values.sum() or 1.0))

    def gains(self, row: int, version: str) -> Floats:
        """Each holding's value at a day's close, less its value after the previous one."""
        shares, prices = self.holdings(version).shares, self.pricing.prices
        return shares.during(row) * prices[row] - shares.after(row - 1) * prices[row - 1]

    def steps(self) -> pd.DataFrame:
        """Each security's close, its price in the index currency, and its shares after the close."""
        shares = self.holdings().shares.all_after()
        blocks = {"close": self.pricing.closes, "price": self.pricing.prices[:], "shares": shares}
        names = [f"{name}_{step}" for name in self.rules.universe.ids for step in blocks]
        return pd.DataFrame(np.stack(list(blocks.values()), axis=2).reshape(len(self.days), -1), columns=names)

    def events(self, day: np.datetime64) -> list[str]:
        """The day's actions on names that are held, and any rebalance."""
        row, pricing, held = self.row_of(day), self.pricing, self.holdings()
        if self.days[row] != day:
            return []
        events = []
        today = np.flatnonzero((pricing.ledger.rows == row) & (pricing.applied.kinds != NO_ACTION) & (held.found > 0))
        for n, name, kind in zip(today, *(pricing.ledger.cells(c, today) for c in ("id", "type")), strict=True):
            shares = f"shares {held.found[n]:.10g} to {held.found[n] * held.factors[n]:.10g}"
            events.append(f"{name} {kind}: {self.price_change(n)}, {shares}")
        sets, progress = self.rules.sets, self.plan.progress[row]
        if progress == 0:
            events.append("Rebalance without new weights: only names with an extraordinary event leave")
        elif progress > 0:
            way = "" if progress == 1 else f"{progress:.0%} of the way "
            events.append(
                f"Rebalance after the close: {way}to the {sets.table} of {sets.dates[self.plan.in_force[row]]}"
            )
        return events

    def price_change(self, position: int) -> str:
        """What the action at a position in the ledger does to the price, in words."""
        return f"price {self.pricing.prior_prices[position]:.10g} to {self.pricing.ex_prices[position]:.10g}"


def idle_action_notices(pricing: Pricing, found: Floats) -> list[Notice]:
    """Every action that moves nothing is accounted for."""
    ledger = pricing.ledger
    early, future = ledger.rows == 0, ledger.rows == len(pricing.closes)
    unheld = (found == 0) & ~early & ~future & ~pricing.is_too_late
    return [
        *ledger.notice(early, "not after the start, so the opening prices already reflect them"),
        *ledger.notice(unheld, "the index held no shares of these"),
        *ledger.notice(future, "not due yet"),
        *ledger.notice(pricing.is_too_late, "not applied, because of an extraordinary event"),
    ]
