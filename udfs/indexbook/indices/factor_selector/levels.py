"""The Factor Selector's levels: a net total return basket in pounds, adjusted monthly."""

import numpy as np
import pandas as pd

from indexbook.indices import timeline
from indexbook.indices.equity import reopening
from indexbook.indices.equity.basket import share_basket
from indexbook.indices.equity.declarations import EQUITY_TABLES, Rules
from indexbook.indices.equity.pricing import calculation_days, priced
from indexbook.indices.equity.weights import checked_sets
from indexbook.indices.factor_selector.level_declarations import READINGS, SelectorLevelParameters
from indexbook.indices.factor_selector.level_sample import level_sample
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.tables import LEVEL_TABLES
from indexbook.steps.rebalance_days import QUARTER, first_open_day, period_starts, scheduled_plan
from indexbook.steps.rounding import round_half_away
from indexbook.steps.weight_sets import rounded_weights


def compute(inputs: Inputs[SelectorLevelParameters]) -> Outcome:
    p, market = inputs.parameters, Market(inputs)
    days = calculation_days(inputs, np.datetime64(p.start_date, "D"))
    pricing = priced(market, days, Rules(False, p.price_decimals, p.fx_decimals))
    sets = checked_sets(inputs, days[0])
    sets = sets._replace(weights=rounded_weights(sets.weights, p.weight_decimals, rescale=not p.printed("EFS-2")))
    adjustment_days = first_open_day(period_starts(days[0], days[-1], QUARTER if p.printed("EFS-1") else 1), days)
    plan = scheduled_plan(days, adjustment_days, sets.dates, sets.opening, sets.is_fresh)
    basket = share_basket(market, pricing, sets, plan, "net", p.start_level)
    published = round_half_away(basket.levels, p.level_decimals)
    results = pd.DataFrame({"date": days, "level": basket.levels, "published": published})
    return Outcome(
        results,
        lambda: pd.concat([results, basket.security_steps()], axis=1),
        notices=basket.notices + timeline.timeline_notices(inputs, days[0], days[-1]) + market.notices(),
        carries=market.carries,
        move=basket.move,
        events=basket.events,
        composition=basket.composition,
        workings=basket,
    )


def reopen(inputs: Inputs[SelectorLevelParameters], day: np.datetime64) -> Inputs[SelectorLevelParameters]:
    basket = compute(inputs).workings
    row = basket.row_of(day)
    opening = timeline.opening_table(**reopening.basket_state(basket, row))
    return inputs.with_tables(**reopening.tables_since(inputs, basket, row), opening=opening).with_parameters(
        start_date=day.item(), start_level=basket.levels[row]
    )


JOB = Job(
    "factor-selector",
    "levels",
    "Factor Selector",
    "Index Rules relating to the Elston World Equity Factor Selector Index, version 1",
    SelectorLevelParameters,
    (*EQUITY_TABLES, *LEVEL_TABLES),
    READINGS,
    compute,
    level_sample,
    reopen,
)
