"""The Factor Selector's levels: a net total return basket in pounds, adjusted monthly."""

from dataclasses import replace
from functools import partial

import numpy as np

from indexbook.blocks.bases.equity.declarations import EQUITY_TABLES
from indexbook.blocks.bases.equity.holdings import Rules
from indexbook.blocks.bases.equity.universe import calculation_days, universe_of
from indexbook.blocks.bases.equity.weights import checked_sets
from indexbook.blocks.bases.shares import ShareBasket, share_basket
from indexbook.indices.factor_selector.level_declarations import READINGS, SelectorLevelParameters
from indexbook.indices.factor_selector.level_sample import level_sample
from indexbook.indices.presets import level_job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.tables import LEVEL_TABLES
from indexbook.steps.arrays import Days
from indexbook.steps.rebalance_days import QUARTER, Plan, period_starts, scheduled_plan
from indexbook.steps.weight_sets import rounded_weights


def calculate(inputs: Inputs[SelectorLevelParameters], market: Market) -> ShareBasket[SelectorLevelParameters]:
    """Rounded weights go in after the close of each month's first business day (2.2, 3.2)."""
    p = inputs.parameters
    days = calculation_days(inputs, np.datetime64(p.start_date, "D"))
    universe = universe_of(market, days, p.price_decimals, p.fx_decimals)
    sets = checked_sets(inputs, days[0], p.weight_tolerance)
    sets = replace(sets, amounts=rounded_weights(sets.amounts, p.weight_decimals, rescale=not p.printed("EFS-2")))

    def schedule(days: Days) -> Plan:
        months = period_starts(days[0], days[-1], QUARTER if p.printed("EFS-1") else 1)
        return scheduled_plan(days, months, sets.dates, sets.opening, sets.is_fresh)

    rules = Rules(universe=universe, sets=sets, schedule=schedule, start_level=p.start_level, day_name="adjustment day")
    return share_basket(inputs, market, rules)


JOB = level_job(
    "factor-selector",
    "Factor Selector",
    "Index Rules relating to the Elston World Equity Factor Selector Index, version 1",
    SelectorLevelParameters,
    (*EQUITY_TABLES, *LEVEL_TABLES),
    READINGS,
    calculate,
    partial(level_sample, "2025-10-31", "2025-12-19"),
    first_sample=level_sample,
)
