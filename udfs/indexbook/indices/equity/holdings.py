"""What an equity index holds, and the account that it gives of each day."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.indices.equity.pricing import Pricing
from indexbook.indices.equity.weights import Sets
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import Days, Flags, Floats
from indexbook.steps.equity_actions import ACTION_ORDER, NO_ACTION
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.share_basket import Shares


@dataclass(frozen=True)
class Holdings:
    pricing: Pricing
    sets: Sets
    plan: Plan
    shares: Shares
    shares_before: Floats  # for each action in the ledger
    factors: Floats
    notices: list[Notice]

    @property
    def days(self) -> Days:
        return self.pricing.days

    def row_of(self, day: np.datetime64) -> int:
        return max(int(np.searchsorted(self.days, day, side="right")) - 1, 0)

    def by_id(self, values: Floats) -> dict[str, float]:
        """The values that are not zero."""
        columns = np.flatnonzero(values)
        return dict(zip(self.pricing.ids[columns].tolist(), values[columns].tolist(), strict=True))

    def composition(self, day: np.datetime64) -> dict[str, float]:
        row = self.row_of(day)
        values = self.shares.after(row) * self.pricing.prices[row]
        return self.by_id(values / (values.sum() or 1.0))

    def gains(self, row: int) -> Floats:
        """Each holding's value at a day's close, less its value after the previous one."""
        prices = self.pricing.prices
        return self.shares.during(row) * prices[row] - self.shares.after(row - 1) * prices[row - 1]

    def security_steps(self) -> pd.DataFrame:
        blocks = {"close": self.pricing.closes, "price": self.pricing.prices[:], "shares": self.shares.all_after()}
        names = [f"{name}_{step}" for name in self.pricing.ids for step in blocks]
        return pd.DataFrame(np.stack(list(blocks.values()), axis=2).reshape(len(self.days), -1), columns=names)

    def events(self, day: np.datetime64) -> list[str]:
        row, ledger = self.row_of(day), self.pricing.ledger
        if self.days[row] != day:
            return []
        events = []
        for n in np.flatnonzero((ledger.rows == row) & (ledger.actions.kinds != NO_ACTION) & (self.shares_before > 0)):
            what = f"{self.pricing.ids[ledger.actions.columns[n]]} {ACTION_ORDER[ledger.actions.kinds[n]]}"
            shares = f"shares {self.shares_before[n]:.10g} to {self.shares_before[n] * self.factors[n]:.10g}"
            events.append(f"{what}: price {ledger.prior_prices[n]:.10g} to {ledger.ex_prices[n]:.10g}, {shares}")
        progress, weights = self.plan.progress[row], f"the weights of {self.sets.dates[self.plan.in_force[row]]}"
        if progress == 0:
            events.append("Rebalance without new weights: only names with an extraordinary event leave")
        elif progress > 0:
            events.append(
                f"Rebalance after the close: {'' if progress == 1 else f'{progress:.0%} of the way '}to {weights}"
            )
        return events


def shares_before(pricing: Pricing, shares: Shares, earlier_factors: Floats) -> Floats:
    """The shares that each action finds. One dated up to the first day, or after the last, finds none."""
    rows, columns = pricing.ledger.rows, pricing.ledger.actions.columns
    inside = (rows > 0) & (rows < len(pricing.days))
    return shares.each_after(np.where(inside, rows - 1, 0), columns) * earlier_factors * inside


def action_notice(inputs: Inputs[Any], pricing: Pricing, which: Flags, why: str, serious: bool = False) -> list[Notice]:
    """A remark on some of the ledger's actions, naming the latest."""
    if not which.any():
        return []
    rows = inputs.table("actions").iloc[pricing.ledger.sources[which]].nlargest(3, "ex_date")
    named = [f"{row.id} {row.type} of {row.ex_date:%Y-%m-%d}" for row in rows.itertuples()]
    rest = f" and {which.sum() - len(named)} more" * bool(which.sum() > len(named))
    return [Notice(f"actions: {why}: {listing(named)}{rest}.", serious)]


def idle_action_notices(inputs: Inputs[Any], pricing: Pricing, found_shares: Floats) -> list[Notice]:
    """Every action that moves nothing is accounted for."""
    ledger = pricing.ledger
    early, future = ledger.rows == 0, ledger.rows == len(pricing.days)
    unheld = (found_shares == 0) & ~early & ~future & ~ledger.is_too_late
    return [
        *action_notice(inputs, pricing, early, "not after the start, so the opening prices already reflect them"),
        *action_notice(inputs, pricing, unheld, "the index held no shares of these"),
        *action_notice(inputs, pricing, future, "not due yet"),
        *action_notice(inputs, pricing, ledger.is_too_late, "not applied, as they follow an extraordinary event"),
        *action_notice(
            inputs,
            pricing,
            ledger.is_too_late & (found_shares > 0),
            "still held at a frozen price, so check the dates of",
            serious=True,
        ),
    ]
