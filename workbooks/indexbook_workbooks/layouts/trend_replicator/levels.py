"""The Trend Replicator's workbook."""

from dataclasses import replace
from typing import Any

import numpy as np

from indexbook.indices.job import Job, Outcome
from indexbook.indices.trend_replicator.chains import MONTHS_BEFORE, chain_start, months_after
from indexbook.indices.trend_replicator.declarations import NO_HEDGE
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import as_days
from indexbook.steps.days import month_start
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.common.distributions import terms_sheet
from indexbook_workbooks.layouts.common.summary import CHANGE, last, level_summary
from indexbook_workbooks.layouts.trend_replicator import chain, index, rolling, settlements
from indexbook_workbooks.layouts.trend_replicator.basket import basket_sheet
from indexbook_workbooks.layouts.trend_replicator.checks import trend_checks
from indexbook_workbooks.layouts.trend_replicator.days import days_sheet
from indexbook_workbooks.layouts.trend_replicator.etf import etf_sheet
from indexbook_workbooks.layouts.trend_replicator.holdings import holdings_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import BarChart, Figure, LineChart, Listing, Page
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Entry

_BUILT_FOR = (
    *("calendar", "currency", "hedge_currency", "sofr_rate", "libor_rate", *market.SUCCESSORS_BUILT_FOR),
    *(f"components.{name}" for name in ("id", "type", "currency", "calendar", "roll_anchor", "anchor_rule")),
)


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    components = {row.id: row for row in outcome.workings.components.itertuples()}
    ids = list(components)
    inputs = inputs.with_tables(components=outcome.workings.components, weights=inputs.table("weights")[["date", *ids]])
    start, end = np.datetime64(inputs.parameters.start_date, "D"), as_days(outcome.results["date"])[-1]
    futures = [component for component in components.values() if component.type == "future"]
    begins = {c.id: day for c in futures if (day := chain_start(inputs, c)) <= end}
    reach = month_start(
        np.array([min([start, *begins.values()]), end]),
        np.array([-MONTHS_BEFORE, max(map(months_after, futures), default=1)]),
    )
    inputs, days, holidays_known = calendar.calendar_sheet(inputs, [c.calendar for c in components.values()], *reach)

    names = {
        name: f"component_{n}" if name in begins or c.type == "etf" else None
        for n, (name, c) in enumerate(components.items())
    }
    chains, etfs = {}, {}
    for name, component in components.items():
        if name in begins:
            rows = calendar.rows_for(inputs, component.calendar, begins[name], end)
            chains[name] = chain.chain_sheet(inputs, names[name] or "", component, begins[name], rows)
        elif component.type == "etf":
            etfs[name] = etf_sheet(inputs, names[name] or "", component)
    index_days = days_sheet(inputs, ids, calendar.rows_for(inputs, calendar.CALCULATED, start, end), bool(etfs))
    terms, actions_usable = terms_sheet("{components.id[:]}", 'INDEX({components.type[:]},{number})="etf"', "3.3")
    hedged = inputs.parameters.hedge_currency != NO_HEDGE
    return Layout(
        inputs,
        _summary(job, inputs, ids, hedged),
        [
            replace(days, columns=[*days.columns, settlements.price_rows_column()]) if chains else days,
            index_days,
            *([rolling.months_sheet(list(chains)), settlements.keys_sheet()] if chains else []),
            terms,
            *({**chains, **etfs}[name] for name in ids if names[name]),
            basket_sheet(names),
            index.index_sheet(inputs, ids),
            holdings_sheet(components, names),
        ],
        {
            "date": "index.date",
            "level": "index.level",
            "published": "index.published",
            "hedged_level": "index.hedged_level" if hedged else None,
        },
        [
            *trend_checks(inputs, [sheet.name for sheet in chains.values()], [sheet.name for sheet in etfs.values()]),
            actions_usable,
            holidays_known,
            *calendar.room_checks([index_days, *chains.values()]),
        ],
        _BUILT_FOR,
        spare_rows={"calendar_days": 0},
    )


def _summary(job: Job, inputs: Inputs[Any], ids: list[str], hedged: bool) -> Page:
    series = {"Index": "index.level", "Base index, before fees and costs": "index.base_level"}
    places = inputs.parameters.level_decimals
    hedge = f"{inputs.parameters.hedge_currency} hedged level"
    figures = [Figure(hedge, f"ROUND({last('results.hedged_level')},{{$level_decimals}})", units.published(places))]
    shown = ("weight", "return", "contribution", "contract")
    table = Listing(
        "Components on the last day",
        ("Component", "Weight", "Return", "Contribution", "Contract held"),
        (
            units.TEXT,
            units.WEIGHT,
            CHANGE,
            CHANGE._replace(format="+0.000%;-0.000%;0.000%"),
            units.MONTH._replace(format="mmm yyyy"),
        ),
        (2, 2, 2, 3, 3),
        [[name, *(Entry(formula=f"{{holdings.{column}{at(name)}}}") for column in shown)] for name in ids],
    )
    weights = BarChart(
        "Long and short", "{holdings.id[:]}", {"Weight": "{holdings.weight[:]}"}, height=max(len(ids) + 1, 6)
    )
    middle: list[list[Any]] = [[LineChart("Level", "index.date", series, height=20)], [weights, table]]
    return level_summary(job, places, middle, "weights, futures, prices, fx and rates", figures * hedged)
