"""The Trend Replicator's workbook."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexbook.indices.job import Job, Outcome
from indexbook.indices.trend_replicator.calculation import TrendBase
from indexbook.indices.trend_replicator.chains import MONTHS_BEFORE, chain_start, months_after
from indexbook.indices.trend_replicator.components import as_records
from indexbook.indices.trend_replicator.declarations import NO_HEDGE, TrendParameters
from indexbook.inputs.bundle import Inputs
from indexbook.steps.days import month_start
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.layouts.blocks.stack import stacked_layout
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.common.distributions import terms_sheet
from indexbook_workbooks.layouts.common.summary import CHANGE, last
from indexbook_workbooks.layouts.trend_replicator import rolling, settlements
from indexbook_workbooks.layouts.trend_replicator.basket import basket_sheet
from indexbook_workbooks.layouts.trend_replicator.chain import chain_sheet
from indexbook_workbooks.layouts.trend_replicator.checks import trend_checks
from indexbook_workbooks.layouts.trend_replicator.component import components_of
from indexbook_workbooks.layouts.trend_replicator.days import days_sheet
from indexbook_workbooks.layouts.trend_replicator.etf import ETF_TAB, etf_sheet
from indexbook_workbooks.layouts.trend_replicator.holdings import holdings_sheet
from indexbook_workbooks.layouts.trend_replicator.index import index_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import BarChart, Block, Figure, Listing
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Entry

_BUILT_FOR = (
    *("currency", "hedge_currency", "sofr_rate", "libor_rate", *market.SUCCESSORS_BUILT_FOR),
    *(f"components.{name}" for name in ("id", "type", "currency", "calendar", "roll_anchor", "anchor_rule")),
)


def layout(job: Job, inputs: Inputs[TrendParameters], outcome: Outcome) -> Layout:
    """Days, then each component's own level, then the basket of them and the index."""
    calculated = outcome.base(TrendBase)
    table = calculated.components
    components = components_of(table)
    ids = [component.id for component in components]
    inputs = inputs.with_tables(components=table, weights=inputs.table("weights")[["date", *ids]])
    start, end = calculated.days[0], calculated.days[-1]
    futures = [row for row in as_records(table) if row.type == "future"]
    begins = {row.id: day for row in futures if (day := chain_start(inputs, row)) <= end}
    first_day, last_day = month_start(
        np.array([min([start, *begins.values()]), end]),
        np.array([-MONTHS_BEFORE, max(map(months_after, futures), default=1)]),
    )

    chains = [component for component in components if component.id in begins]
    etfs = [component for component in components if not component.is_future]
    rows = {c.id: calendar.rows_for(inputs, c.calendar, begins[c.id], end) for c in chains}
    chain_sheets = [chain_sheet(inputs, c, begins[c.id], rows[c.id]) for c in chains]
    days = days_sheet(inputs, ids, calendar.rows_for(inputs, calendar.CALCULATED, start, end), bool(etfs))
    terms, actions_usable = terms_sheet("{components.id[:]}", 'INDEX({components.type[:]},{number})="etf"', "3.3")
    own_sheets = {c.id: c.sheet for c in [*chains, *etfs]}
    searches = [rolling.months_sheet(list(begins)), settlements.keys_sheet(), *map(settlements.search_sheet, chains)]
    hedge = inputs.parameters.hedge_currency
    base = BaseLayout(
        inputs=inputs,
        workings=[
            days,
            *(rolling.rolls_sheet(c, rows[c.id]) for c in chains),
            *chain_sheets,
            *(etf_sheet(inputs, c) for c in etfs),
            replace(terms, tab=ETF_TAB),
            basket_sheet({name: own_sheets.get(name) for name in ids}),
            index_sheet(inputs),
            holdings_sheet(components, own_sheets),
            *(searches if chains else []),
        ],
        level="index.level",
        results={"hedged_level": None if hedge == NO_HEDGE else "index.hedged_level"},
        rounding_section="3.6",
        checks=[*trend_checks(inputs, [*chains, *etfs]), actions_usable, *calendar.room_checks([days, *chain_sheets])],
        first_day=first_day,
        last_day=last_day,
        calendars=[component.calendar for component in components],
        built_for=_BUILT_FOR,
        daily="weights, futures, prices, fx and rates",
        level_chart={"Base index, before fees and costs": "index.base_level"},
        summary_rows=[_components_on_the_last_day(ids)],
        figures=[] if hedge == NO_HEDGE else [_hedged_figure(hedge, inputs.parameters.level_decimals)],
    )
    return stacked_layout(job, outcome, base)


def _hedged_figure(currency: str, places: int) -> Figure:
    rounded = f"ROUND({last('results.hedged_level')},{{$level_decimals}})"
    return Figure(f"{currency} hedged level", rounded, units.published(places))


def _components_on_the_last_day(ids: Sequence[str]) -> list[Block]:
    shown = {
        "weight": units.WEIGHT,
        "return": CHANGE,
        "contribution": CHANGE._replace(format="+0.000%;-0.000%;0.000%"),
        "contract": units.MONTH._replace(format="mmm yyyy"),
    }
    table = Listing(
        "Components on the last day",
        ("Component", "Weight", "Return", "Contribution", "Contract held"),
        (units.TEXT, *shown.values()),
        (2, 2, 2, 3, 3),
        [[name, *(Entry(formula=f"{{holdings.{column}{at(name)}}}") for column in shown)] for name in ids],
    )
    height = max(len(ids) + 1, 6)
    return [BarChart("Long and short", "{holdings.id[:]}", {"Weight": "{holdings.weight[:]}"}, height=height), table]
