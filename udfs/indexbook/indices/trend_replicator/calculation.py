"""The Trend Replicator as a base: from the basket's return to the level, and its hedged version (sections 3 and 4)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.blocks.distributions import action_events, coming_actions
from indexbook.blocks.overlaid import own_setting
from indexbook.blocks.overlays.currency_hedge import CurrencyHedge, HedgeTerms
from indexbook.blocks.protocol import LEVEL, Base
from indexbook.blocks.statement import Portfolio, Statement, balanced
from indexbook.indices.trend_replicator import positions
from indexbook.indices.trend_replicator.basket import TrendBasket, calculate_basket
from indexbook.indices.trend_replicator.chains import Chain
from indexbook.indices.trend_replicator.declarations import NO_HEDGE, TrendParameters
from indexbook.indices.trend_replicator.reopening import reopened_basket
from indexbook.indices.trend_replicator.rolls_due import roll_notices
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps import trend
from indexbook.steps.arrays import Floats
from indexbook.steps.series import chain, day_count, latest_rows

HEDGED_LEVEL = "hedged_level"


class IndexSteps(NamedTuple):
    """From the basket's return to the index's, on each published day."""

    day_count: Floats
    base_return: Floats
    base_level: Floats
    adjustment: Floats
    transaction_cost: Floats
    replication_cost: Floats
    adjusted_return: Floats


@dataclass(frozen=True, kw_only=True)
class TrendBase(Base[TrendParameters]):
    """A calculated Trend Replicator."""

    basket: TrendBasket
    index: IndexSteps
    hedge: CurrencyHedge | None = None

    @property
    def components(self) -> pd.DataFrame:
        """The components table, with every default filled in."""
        return self.basket.components

    @property
    def hedge_currency(self) -> str:
        """The hedged version's currency, or NO_HEDGE."""
        return self.hedge.setting.terms.currency if self.hedge else NO_HEDGE

    def results(self) -> dict[str, Floats]:
        """The hedged level, which is empty if there is no hedge."""
        return self.versions() or {HEDGED_LEVEL: np.full(len(self.days), np.nan)}

    def versions(self) -> dict[str, Floats]:
        """The hedged level."""
        return {HEDGED_LEVEL: self.hedge.levels} if self.hedge else {}

    def currency_of(self, version: str) -> str:
        """The hedged version is in the currency of the hedge."""
        return self.hedge.currency if self.hedge and version == HEDGED_LEVEL else super().currency_of(version)

    def steps(self) -> pd.DataFrame:
        """The index's own columns, and then each component's."""
        basket = self.basket
        parts = [pd.DataFrame(self.index._asdict() | ({"hedge_fx": self.hedge.fx} if self.hedge else {}))]
        blocks = {"weight": basket.weights, "level": basket.levels, "return": basket.returns}
        for number, (name, own) in enumerate(basket.own.items()):
            columns = pd.DataFrame(own._asdict()).drop(columns="date").reindex(latest_rows(self.days, own.date))
            in_basket = {step: v[:, number] for step, v in (blocks | {"contribution": basket.contributions}).items()}
            parts.append(columns.reset_index(drop=True).assign(**in_basket).add_prefix(f"{name}_"))
        return pd.concat(parts, axis=1)

    def move(self, row: int, version: str = LEVEL) -> dict[str, float]:
        """Each component's contribution, and the three deductions."""
        index, shares = self.index, dict(zip(self.basket.own, self.basket.contributions[row], strict=True))
        shares["Adjusted return factor"] = -index.adjustment[row]
        shares["Transaction cost"] = -index.transaction_cost[row]
        shares["Replication cost"] = -index.replication_cost[row]
        if index.adjusted_return[row] < -1:
            shares["Floor at zero"] = -(1 + index.adjusted_return[row])
        parts = {name: float(self.levels[row - 1] * share) for name, share in shares.items()}
        return self.hedge.move(row, parts) if self.hedge and version == HEDGED_LEVEL else parts

    def events(self, day: np.datetime64) -> list[str]:
        """Rolls, and the ETFs' actions."""
        since = self.days[max(int(np.searchsorted(self.days, day)) - 1, 0)]
        chains = {name: own for name, own in self.basket.own.items() if isinstance(own, Chain)}
        rolls = [f"{name} {roll}" for name, own in chains.items() for roll in own.rolls(since, day)]
        return rolls + action_events(self.inputs, self.basket.own, since, day)

    def statement(self, row: int, version: str = LEVEL) -> Statement:
        """The contracts, the ETFs and cash. The hedged version holds the index."""
        ahead, remarks = self, tuple[str, ...]()
        if row + 1 == len(self.days):
            inputs, remarks = positions.a_day_later(self.inputs, self.basket, self.next_day(self.days[-1]))
            ahead = calculate(inputs, Market(inputs))
        prices, fx = positions.opening_prices(self.inputs, ahead.basket, row + 1)
        next_open = replace(ahead._portfolio(row + 1).at(prices, fx), remarks=remarks)
        own = Statement(self._portfolio(row), next_open, coming_actions(self, self.days[row], next_open))
        return self.hedge.statement(row, own) if self.hedge and version == HEDGED_LEVEL else own

    def settled(self) -> dict[str, object]:
        """Whether there is a hedge."""
        return {"hedge_currency": self.hedge_currency}

    def reopen(self, day: np.datetime64) -> Inputs[TrendParameters]:
        """The weights, the base index and the hedged level are carried in."""
        row = self.row_of(day)
        if row == 0:
            return self.inputs
        levels = {"base_level": self.index.base_level, **self.versions()}
        recent = reopened_basket(self.inputs, self.basket, row, {name: own[row] for name, own in levels.items()})
        return recent.with_parameters(start_date=day.item(), start_level=self.levels[row], **self.settled())

    def _portfolio(self, row: int) -> Portfolio:
        is_held = row > 0 and self.levels[row] > 0
        held = positions.component_positions(self.basket, row, self.levels[row - 1]) if is_held else []
        return balanced(self.days[row], held, self.levels[row], self.inputs.parameters.currency)


def calculate(inputs: Inputs[TrendParameters], market: Market) -> TrendBase:
    """The basket, the level, and the hedge on it."""
    p, basket = inputs.parameters, calculate_basket(inputs, market)
    index, notices = _index_steps(inputs, basket), basket.notices + roll_notices(inputs, basket)
    levels = trend.floored_level(index.adjusted_return, p.start_level)
    base = TrendBase(inputs=inputs, days=basket.days, levels=levels, notices=notices, basket=basket, index=index)
    if (currency := _hedge_currency(p, market)) == NO_HEDGE:
        return base
    # Not validated, since a hedged level that has reached zero is carried in as zero.
    terms = HedgeTerms.model_construct(
        currency=currency, start_level=inputs.opening(HEDGED_LEVEL).get("", p.start_level)
    )
    return replace(base, hedge=CurrencyHedge.calculate(own_setting(terms, base, market, LEVEL)))


def _index_steps(inputs: Inputs[TrendParameters], basket: TrendBasket) -> IndexSteps:
    p, counts, returns = inputs.parameters, day_count(basket.days), basket.contributions.sum(axis=1)
    deductions = (
        trend.accrued(p.adjusted_return_factor, counts, p.daycount_basis),
        trend.transaction_cost(basket.weights, p.transaction_cost),
        trend.replication_cost(
            basket.weights, basket.components["replication_cost"].to_numpy(), counts, p.daycount_basis
        ),
    )
    base_levels = chain(returns, inputs.opening("base_level").get("", p.component_start_level))
    return IndexSteps(counts, returns, base_levels, *deductions, trend.adjusted_return(returns, *deductions))


def _hedge_currency(parameters: TrendParameters, market: Market) -> str:
    chosen = parameters.hedge_currency
    if not chosen:
        return "GBP" if parameters.currency != "GBP" and market.has_fx("GBP") else NO_HEDGE
    return NO_HEDGE if chosen.lower() == NO_HEDGE else chosen.upper()
