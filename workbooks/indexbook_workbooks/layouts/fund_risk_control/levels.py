"""The Fund Risk Control workbook: a basket of funds under the volatility control."""

from collections.abc import Sequence
from dataclasses import replace

from indexbook.blocks.overlays.volatility_control.interest import DAYS_BEFORE
from indexbook.indices.fund_risk_control.days import DAYS_AFTER
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.indices.fund_risk_control.levels import FundIndex
from indexbook.indices.fund_risk_control.terms import fund_currencies
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrual_sheet
from indexbook_workbooks.layouts.blocks.overlaid import with_own_overlay
from indexbook_workbooks.layouts.blocks.overlays.volatility_control import interest, rules
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.index import index_sheet
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.volatility import volatility_sheet, window_sums
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.windows import windows_sheet
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout, OverlayLayout, Place
from indexbook_workbooks.layouts.blocks.stack import stacked_layout
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.layouts.fund_risk_control import checks, terms
from indexbook_workbooks.layouts.fund_risk_control.basket import basket_sheet, costs_sheet
from indexbook_workbooks.layouts.fund_risk_control.components import components_sheet
from indexbook_workbooks.layouts.fund_risk_control.currencies import CASH_TAB, days_sheet
from indexbook_workbooks.layouts.fund_risk_control.days import OWN_DAYS, navs_sheet
from indexbook_workbooks.layouts.fund_risk_control.look_through import look_through_sheet
from indexbook_workbooks.layouts.fund_risk_control.schedule import schedule_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Block, Listing
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Entry, Sheet
from indexbook_workbooks.standard import room

_WEEK = 7 * ONE_DAY


def layout(job: Job, inputs: Inputs[FundParameters], outcome: Outcome) -> Layout:
    """Every method and schedule is live, except that looking through the basket needs columns of its own."""
    index, p = outcome.base(FundIndex), inputs.parameters
    ids, actions = index.basket.ids, inputs.table("actions")
    inputs = inputs.with_tables(
        currencies=index.basket.currencies,
        prices=inputs.table("prices")[["date", *ids]],
        actions=actions[actions["id"].isin(ids)],
    )
    first, end = span = as_days(inputs.table("prices")["date"])[[0, -1]]
    basket = BaseLayout(
        inputs=inputs,
        workings=[],
        level="basket.level",
        first_day=first - DAYS_BEFORE * ONE_DAY,
        last_day=end + DAYS_AFTER * ONE_DAY,
        calendars=["weekdays"],
        own_days=OWN_DAYS,
        built_for=("funds.id", "funds.currency"),
        daily="prices, fx, fx_forwards and rates",
        summary_rows=[_last_day(ids)],
    )
    place, cash = Place(basket, basket.level, "the basket"), interest.cash_accrual(p.cash_rate)
    funding = {code: _funding(inputs, code) for code in (p.currency, *fund_currencies(inputs))}
    days = days_sheet(inputs, funding, calendar.rows_for(inputs, INDEX, first, end))
    action_terms, action_checks = terms.actions_sheet()
    looks_through = p.return_method.endswith("look through")
    # The basket's tables are declared with the overlay's, because they read its cash and funding.
    control = OverlayLayout(
        [
            navs_sheet(),
            days,
            *(accrual_sheet(place, own, CASH_TAB, "days.date", span) for own in (cash, *funding.values()) if own.rate),
            components_sheet(dict(zip(ids, fund_currencies(inputs), strict=True)), p.currency),
            terms.funds_sheet(ids),
            action_terms,
            basket_sheet(ids, cash),
            schedule_sheet(int((basket.last_day + room.span(inputs) - first) // _WEEK) + 3),
            *_volatility_sheets(place, index, looks_through),
            costs_sheet(),
            windows_sheet(place, index.overlay.weighting.windows),
            index_sheet(place, "basket", cash, funding[p.currency], "costs"),
        ],
        [
            *([] if looks_through else [checks.NOT_LOOKING_THROUGH]),
            *action_checks,
            *checks.BASKET_CHECKS,
            *rules.control_checks(place, cash, list(funding.values())),
            *calendar.room_checks([days]),
        ],
        [*rules.BUILT_FOR, "cash_rate", *(["return_method"] if looks_through else [])],
    )
    return stacked_layout(job, outcome, with_own_overlay(basket, control, {"exposure": "index.exposure"}))


def _funding(inputs: Inputs[FundParameters], code: str) -> Accrual:
    held = f'COUNTIFS({{held.currency[:]}},"{code}",{{held.weight[:]}},"<>0")>0'
    needed = f"AND({{held.funded}},{held})"
    needed = f"OR({needed},{interest.BORROWS})" if code == inputs.parameters.currency else needed
    return interest.funding_accrual(inputs, code, needed, f"{code.lower()}_funding")


def _volatility_sheets(place: Place, index: FundIndex, looks_through: bool) -> list[Sheet]:
    windows = list(index.overlay.weighting.windows["id"])
    if not looks_through:
        return [volatility_sheet(place, "basket", windows, window_sums("basket", windows, ""))]
    through = look_through_sheet(index.basket.ids, windows, index.inputs.parameters.return_method.startswith("log"))
    sums = [
        replace(own, plain=f"{{{through.name}.{own.name}}}", addin=None)
        for own in window_sums("basket", windows, "")[1:]
    ]
    return [volatility_sheet(place, "basket", windows, sums), through]


def _last_day(ids: Sequence[str]) -> list[Block]:
    def row(name: str) -> list[str | Entry]:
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
    return [funds, methods]
