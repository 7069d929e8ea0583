"""The Multifactor index's workbook."""

from indexbook.blocks.bases.divisor import DivisorIndex
from indexbook.indices.job import Job, Outcome
from indexbook.indices.multifactor.level_declarations import MultifactorLevelParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import calendar_name
from indexbook.inputs.exchanges import WEEKDAYS
from indexbook_workbooks.layouts.blocks.bases.divisor.levels import divisor_layout
from indexbook_workbooks.layouts.blocks.bases.equity.assembly import Planning
from indexbook_workbooks.layouts.blocks.bases.equity.days import scheduled_plan
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.schedule import WEEKDAY, published_day, schedule_sheet
from indexbook_workbooks.layouts.blocks.stack import stacked_layout
from indexbook_workbooks.layouts.common.calendar import count_to, nth_day, open_days
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_SECTIONS = {"prices": "4.2", "dividends": "GKM-14", "actions": "GKM-14", "level": "4.1", "rebalance": "3.1"}


def layout(job: Job, inputs: Inputs[MultifactorLevelParameters], outcome: Outcome) -> Layout:
    """An index with a divisor, whose shares are fixed some weeks before each quarterly rebalance."""
    business = calendar_name(inputs.parameters.business_calendar)
    frame = Frame(
        inputs=inputs,
        basket=outcome.base(DivisorIndex),
        sections=_SECTIONS,
        sets_a_year=4,
        rebalances_a_year=4,
        price_places="{$price_decimals}",
        fx_places="{$fx_decimals}",
    )
    planning = Planning(
        days=scheduled_plan(frame, "GKM-13"),
        sheets=[_schedule(frame, business)],
        calendars=[business, WEEKDAYS],
        built_for=["business_calendar"],
    )
    return stacked_layout(job, outcome, divisor_layout(frame, planning, "{$start_divisor}", "{$divisor_decimals}"))


def _schedule(frame: Frame, business: str) -> Sheet:
    days = [
        Column(
            "scheduled",
            "Last business day",
            WEEKDAY,
            "6",
            "The month's last day on which all the exchanges of business_calendar are open.",
            nth_day(business, count_to(business, "EOMONTH({month},0)")),
            addin=f"IX_LAST_OPEN_DAY({{month}},{open_days(business)})",
        ),
        Column(
            "selection",
            "Selection day",
            WEEKDAY,
            "6",
            "So many weekdays earlier.",
            nth_day(WEEKDAYS, f"{count_to(WEEKDAYS, '{scheduled}')}-{{$selection_lag}}"),
            addin=f"IX_SHIFT_DAYS({{scheduled}},{open_days(WEEKDAYS)},{{offset}})",
        ),
        published_day(frame, "{scheduled}", "That business day or, after a disruption, the next calculation day."),
    ]
    note = "Shares are fixed on the date of a set of weights, and go in after the close of the rebalance day."
    return schedule_sheet(
        frame, "3", 3, days, note, [Cell("offset", "Selection offset", units.DAYS, "-{$selection_lag}")]
    )
