"""The Fund Risk Control workbook. Every method and schedule is live in both editions."""

from typing import Any

from indexbook.indices.fund_risk_control.days import DAYS_AFTER, DAYS_BEFORE
from indexbook.indices.fund_risk_control.terms import fund_currencies
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.common.summary import last, level_summary
from indexbook_workbooks.layouts.common.volatility_control import control_charts, disruption_run
from indexbook_workbooks.layouts.fund_risk_control import basket, days, index, terms
from indexbook_workbooks.layouts.fund_risk_control.checks import fund_checks
from indexbook_workbooks.layouts.fund_risk_control.conversion import conversion_sheet, of
from indexbook_workbooks.layouts.fund_risk_control.schedule import schedule_sheet
from indexbook_workbooks.layouts.fund_risk_control.volatility import volatility_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Block, Figure, Listing, Page
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Entry, Sheet

_BUILT_FOR = (
    *("calendar", "currency", "cash_rate", "funds.id", "funds.currency", "windows.id"),
    *("currencies.currency", "currencies.funding_rate", *market.SUCCESSORS_BUILT_FOR),
)
_TERMS = ("calendar", "offset", "spread", "basis")
_COUNTS_IN_A_DISRUPTION = "OR({own}=1,{calendar.status@index}*COUNTIF({disruptions.date[:]},{date})>0)"


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    ids, windows = (list(inputs.table(name)["id"]) for name in ("funds", "windows"))
    actions, currency = inputs.table("actions"), inputs.parameters.currency
    inputs = inputs.with_tables(
        currencies=outcome.workings.basket.currencies,
        prices=inputs.table("prices")[["date", *ids]],
        actions=actions[actions["id"].isin(ids)],
    )
    first, end = as_days(inputs.table("prices")["date"])[[0, -1]]
    horizon = end + DAYS_AFTER * ONE_DAY
    inputs, dates, holidays_known = calendar.calendar_sheet(
        inputs, ["weekdays"], first - DAYS_BEFORE * ONE_DAY, horizon
    )
    rows = max(calendar.rows_for(inputs, name, first, end) for name in (INDEX, "weekdays"))

    codes = list(dict.fromkeys([currency, *fund_currencies(inputs)]))
    rates = dict(outcome.workings.basket.currencies[["currency", "funding_rate"]].to_numpy())
    accruals = {"cash": ("Cash", inputs.parameters.cash_rate)}
    accruals |= {of(code, "funding"): (f"{code} funding", rates[code]) for code in codes}
    interest = [
        days.accrual_sheet(inputs, name, *accruals[name], own, rows)
        for name, own in zip(accruals, [_cash_terms(), *(_funding_terms(code) for code in codes)], strict=True)
    ]
    navs, short_disruptions = disruption_run(days.navs_sheet(), _COUNTS_IN_A_DISRUPTION)
    action_terms, actions_usable = terms.actions_sheet()
    schedule = schedule_sheet(calendar.rows_for(inputs, INDEX, first, horizon))
    conversion = conversion_sheet(inputs, codes, rows)
    workings: list[Sheet] = [
        *(terms.funds_sheet(ids), terms.windows_sheet(windows), action_terms),
        *(dates, navs, schedule, *interest, conversion),
        basket.components_sheet(dict(zip(ids, fund_currencies(inputs), strict=True)), currency),
        basket.basket_sheet(ids),
        volatility_sheet(windows),
        index.performance_sheet(ids, currency),
        index.index_sheet(inputs),
    ]
    return Layout(
        inputs,
        _summary(job, inputs, ids),
        workings,
        {name: f"index.{name}" for name in ("date", "level", "published", "exposure")},
        [
            *fund_checks(inputs, accruals),
            actions_usable,
            holidays_known,
            short_disruptions,
            *calendar.room_checks([schedule, *interest, conversion]),
        ],
        _BUILT_FOR,
        spare_rows={"calendar_days": 0},
        unused_tables=job.overlay_tables,
    )


def _cash_terms() -> dict[str, str]:
    return {name: f"{{$cash_{name}}}" for name in _TERMS} | {"used": f'{{$index_type}}<>"{EXCESS_RETURN}"'}


def _funding_terms(code: str) -> dict[str, str]:
    held = f'SUMPRODUCT(({{held.currency[:]}}="{code}")*({{held.weight[:]}}<>0))>0'
    borrows = f'AND({{$currency}}="{code}",{{$index_type}}="{TOTAL_RETURN}",{{$max_exposure}}>1)'
    used = f"OR(AND({{held.funded}},{held}),{borrows})"
    return {name: terms.currency_term(code, f"funding_{name}") for name in _TERMS} | {"used": used}


def _summary(job: Job, inputs: Inputs[Any], ids: list[str]) -> Page:
    def row(name: str) -> list[Any]:
        weight = last(f"basket.effective{at(name)}", "basket.date")
        formulas = (f"{{held.weight{at(name)}}}", weight, f"{weight}*{last('results.exposure')}")
        return [name, *(Entry(formula=formula) for formula in formulas)]

    funds = Listing(
        "Funds on the last day",
        ("Fund", "Target", "In the basket", "In the index"),
        (units.TEXT, *[units.WEIGHT] * 3),
        (3, 3, 3, 3),
        [row(name) for name in ids],
    )
    shown = {"Index type": "index_type", "FX format": "fx_format", "Volatility": "volatility_method"}
    shown |= {"Returns": "return_method", "Rebalance": "rebalance"}
    methods = Listing(
        "Methods",
        ("Parameter", "Choice"),
        (units.TEXT, units.TEXT),
        (4, 8),
        [[label, Entry(formula=f"{{${name}}}")] for label, name in shown.items()],
    )
    exposure = Figure("Exposure", last("results.exposure"), units.WEIGHT)
    middle: list[list[Block]] = [*control_charts("index"), [funds, methods]]
    return level_summary(job, inputs.parameters.level_decimals, middle, "prices, fx, fx_forwards and rates", [exposure])
