"""The Multifactor index's levels: price, net and gross return on one basket, each with its own divisor."""

from functools import partial

import numpy as np
import pandas as pd

from indexbook.indices import timeline
from indexbook.indices.equity import reopening
from indexbook.indices.equity.declarations import EQUITY_TABLES
from indexbook.indices.job import Job, Outcome
from indexbook.indices.multifactor.divisor_index import DivisorIndex, calculate
from indexbook.indices.multifactor.level_declarations import LEVEL_NAMES, READINGS, MultifactorLevelParameters
from indexbook.indices.multifactor.level_sample import level_sample
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.tables import LEVEL_TABLES
from indexbook.steps.divisor import fixed_on
from indexbook.steps.equity_actions import VERSIONS
from indexbook.steps.rounding import round_half_away


def compute(inputs: Inputs[MultifactorLevelParameters]) -> Outcome:
    market = Market(inputs)
    index = calculate(inputs, market)
    levels = {LEVEL_NAMES[version]: own for version, own in zip(VERSIONS, index.levels.T, strict=True)}
    published = round_half_away(levels["level"], inputs.parameters.level_decimals)
    results = pd.DataFrame({"date": index.days, "level": levels["level"], "published": published} | levels)
    calendars = timeline.timeline_notices(inputs, index.days[0], index.days[-1], inputs.parameters.business_calendar)
    return Outcome(
        results,
        partial(_steps, results, index),
        notices=index.notices + calendars + market.notices(),
        carries=market.carries,
        move=index.move,
        events=index.events,
        composition=index.composition,
        workings=index,
    )


def _steps(results: pd.DataFrame, index: DivisorIndex) -> pd.DataFrame:
    divisors = {f"{version}_divisor": own for version, own in zip(VERSIONS, index.divisors.T, strict=True)}
    return pd.concat([results.assign(market_value=index.market_values, **divisors), index.security_steps()], axis=1)


def reopen(inputs: Inputs[MultifactorLevelParameters], day: np.datetime64) -> Inputs[MultifactorLevelParameters]:
    index = calculate(inputs, Market(inputs))
    row = index.row_of(day)
    fixed = fixed_on(index.waiting, row) * (index.plan.progress[row] != 1)
    levels = {LEVEL_NAMES[version]: level for version, level in zip(VERSIONS, index.levels[row], strict=True)}
    start_level = levels.pop("level")
    opening = timeline.opening_table(**levels, **reopening.opening_state(index, row), fixed_shares=index.by_id(fixed))
    return inputs.with_tables(**reopening.tables_since(inputs, index, row, fixed), opening=opening).with_parameters(
        start_date=day.item(), start_level=start_level
    )


JOB = Job(
    "multifactor",
    "levels",
    "Multifactor",
    "Solactive Gerd Kommer Multifactor Equity Index, Index Guideline, version 1.0",
    MultifactorLevelParameters,
    (*EQUITY_TABLES, *LEVEL_TABLES),
    READINGS,
    compute,
    level_sample,
    reopen,
)
