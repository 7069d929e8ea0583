"""The Sustainability index's workbook."""

from dataclasses import replace
from typing import Any

from indexbook.indices.equity.declarations import EQUITY_TABLES
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.common.volatility_control import disruption_run
from indexbook_workbooks.layouts.equity.assembly import largest_holdings
from indexbook_workbooks.layouts.sustainability_vc import overlay_parts as overlay
from indexbook_workbooks.layouts.sustainability_vc.equity_basket import BASKET_BUILT_FOR, equity_basket_sheets
from indexbook_workbooks.layouts.sustainability_vc.supplied_basket import supplied_sheet
from indexbook_workbooks.model.layout import Layout


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    return (_on_supplied_levels if inputs.has("basket") else _on_shares)(job, inputs, outcome)


def _on_shares(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    frame, basket, basket_checks = equity_basket_sheets(inputs, outcome.workings.basket.held)
    inputs, end = frame.inputs, as_days(outcome.results["date"])[-1]
    volatility, cash, index = overlay.overlay_sheets(inputs, "value.date", "value.level", end)
    days = next(sheet for sheet in basket if sheet.name == "days")
    page = overlay.overlay_summary(job, inputs, "prices, fx and rates, and any new rows of actions and weights")
    return Layout(
        inputs,
        replace(page, rows=[*page.rows[:-1], largest_holdings(frame), page.rows[-1]]),
        [*basket, volatility, cash, index],
        overlay.OVERLAY_RESULTS,
        [*basket_checks, *overlay.overlay_checks(inputs), *calendar.room_checks([days, cash, index])],
        (*overlay.OVERLAY_BUILT_FOR, *BASKET_BUILT_FOR),
        spare_rows=frame.spare_rows,
        unused_tables=["basket", *job.overlay_tables],
    )


def _on_supplied_levels(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    first, end = as_days(inputs.table("basket")["date"])[0], as_days(outcome.results["date"])[-1]
    inputs, days, holidays_known = calendar.calendar_sheet(inputs, [INDEX], first - ONE_DAY, end)
    days, short_disruptions = disruption_run(days)
    basket, basket_checks = supplied_sheet(calendar.rows_for(inputs, INDEX, first, end))
    volatility, cash, index = overlay.overlay_sheets(inputs, "supplied.date", "supplied.level", end)
    return Layout(
        inputs,
        overlay.overlay_summary(job, inputs, "basket and rates"),
        [days, basket, volatility, cash, index],
        overlay.OVERLAY_RESULTS,
        [
            *overlay.overlay_checks(inputs),
            *basket_checks,
            holidays_known,
            short_disruptions,
            *calendar.room_checks([basket, cash, index]),
        ],
        overlay.OVERLAY_BUILT_FOR,
        spare_rows={"calendar_days": 0},
        unused_tables=[table.name for table in EQUITY_TABLES] + list(job.overlay_tables),
    )
