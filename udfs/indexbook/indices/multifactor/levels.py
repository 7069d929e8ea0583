"""The Multifactor index's levels: price, net and gross return on one basket, each with its own divisor."""

import numpy as np

from indexbook.blocks.bases.divisor import DivisorIndex, divisor_index
from indexbook.blocks.bases.equity.declarations import EQUITY_TABLES
from indexbook.blocks.bases.equity.holdings import Rules
from indexbook.blocks.bases.equity.universe import calculation_days, universe_of
from indexbook.blocks.bases.equity.weights import checked_sets
from indexbook.indices.multifactor.level_declarations import READINGS, MultifactorLevelParameters
from indexbook.indices.multifactor.level_sample import first_sample, level_sample
from indexbook.indices.presets import level_job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.tables import LEVEL_TABLES
from indexbook.steps.arrays import ONE_DAY, Days
from indexbook.steps.days import month_start
from indexbook.steps.rebalance_days import QUARTER, Plan, last_open_day, period_starts, scheduled_plan


def calculate(inputs: Inputs[MultifactorLevelParameters], market: Market) -> DivisorIndex[MultifactorLevelParameters]:
    """Shares are fixed on a set's date, and go in on the last business day of each quarter's first month (3.1, 6)."""
    p = inputs.parameters
    days = calculation_days(inputs, np.datetime64(p.start_date, "D"))
    universe = universe_of(market, days, p.price_decimals, p.fx_decimals)
    sets = checked_sets(inputs, days[0], p.weight_tolerance)
    if problem := inputs.calendars.problem(p.business_calendar):
        raise inputs.parameter_error("business_calendar", *problem)

    def schedule(days: Days) -> Plan:
        months = period_starts(days[0], days[-1], QUARTER)
        business_days = inputs.calendars.days(p.business_calendar, months[0], month_start(months[-1:], 1)[0] - ONE_DAY)
        return scheduled_plan(days, last_open_day(months, business_days), sets.dates, sets.opening, sets.is_fresh)

    rules = Rules(
        universe=universe,
        sets=sets,
        schedule=schedule,
        start_level=p.start_level,
        shown=("price", "gross"),
        calendars=(p.business_calendar,),
    )
    return divisor_index(inputs, market, rules, p.start_divisor, p.divisor_decimals)


JOB = level_job(
    "multifactor",
    "Multifactor",
    "Solactive Gerd Kommer Multifactor Equity Index, Index Guideline, version 1.0",
    MultifactorLevelParameters,
    (*EQUITY_TABLES, *LEVEL_TABLES),
    READINGS,
    calculate,
    level_sample,
    first_sample=first_sample,
)
