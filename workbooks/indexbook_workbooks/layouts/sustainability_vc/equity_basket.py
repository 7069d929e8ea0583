"""The sheets for a basket that is made from shares."""

from typing import Any

from indexbook.blocks.bases.equity.holdings import Basket
from indexbook.indices.sustainability_vc.equity_basket import exchanges
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.common.volatility_control import disruption_run
from indexbook_workbooks.layouts.equity import assembly
from indexbook_workbooks.layouts.equity.basket import basket_sheets
from indexbook_workbooks.layouts.equity.checks import equity_checks
from indexbook_workbooks.layouts.equity.days import days_sheet
from indexbook_workbooks.layouts.equity.frame import BUILT_FOR, Frame, calendar_for, sized
from indexbook_workbooks.layouts.equity.ledger import ledger_sheet
from indexbook_workbooks.layouts.equity.sets import lines_sheet, sets_sheet
from indexbook_workbooks.layouts.sustainability_vc import common_days
from indexbook_workbooks.model.sheets import Check, Sheet

BASKET_BUILT_FOR = (*BUILT_FOR, "business_calendar", "securities.exchange")
_SECTIONS = {"prices": "5.3.5", "dividends": "5.3.7", "actions": "5.3.8", "level": "5.3.4", "rebalance": "5.3.2"}


def equity_basket_sheets(inputs: Inputs[Any], basket: Basket) -> tuple[Frame, list[Sheet], list[Check]]:
    """The basket's days and levels are `value.date` and `value.level`."""
    inputs, dates, holidays_known = calendar_for(inputs, basket, exchanges(inputs))
    dates, short_disruptions = disruption_run(dates)
    frame = Frame(
        by_divisor=False,
        start="{$basket_start_date}",
        start_level="{$basket_start_level}",
        version="{$basket_return_type}",
        fx_places=None,
        sections=_SECTIONS,
        **sized(inputs, basket, sets_a_year=1),
    )
    planning = [
        lines_sheet(common_days.listing_columns()),
        sets_sheet(frame),
        common_days.common_sheet(frame),
        common_days.schedule(frame),
        days_sheet(frame, common_days.plan_columns()),
    ]
    sheets = assembly.equity_sheets(
        frame, planning, [*basket_sheets(frame, "Basket level", phased=True), ledger_sheet()]
    )
    sheets = [common_days.with_exchanges(frame, sheet) if sheet.name == "names" else sheet for sheet in sheets]
    checks = [*equity_checks(frame, "value.level", "targets.total"), holidays_known, short_disruptions]
    return frame, [dates, *sheets], checks
