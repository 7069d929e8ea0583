"""The Multifactor index's workbook."""

from dataclasses import replace
from typing import Any

from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import calendar_name
from indexbook.inputs.exchanges import WEEKDAYS
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.common.calendar import CALCULATED, count_to, nth_day, open_days
from indexbook_workbooks.layouts.common.summary import level_summary
from indexbook_workbooks.layouts.common.volatility_control import disruption_run
from indexbook_workbooks.layouts.equity import assembly
from indexbook_workbooks.layouts.equity.checks import equity_checks
from indexbook_workbooks.layouts.equity.days import days_sheet, scheduled_plan
from indexbook_workbooks.layouts.equity.frame import BUILT_FOR, Frame, calendar_for, sized
from indexbook_workbooks.layouts.equity.ledger import ledger_sheet
from indexbook_workbooks.layouts.equity.schedule import WEEKDAY, schedule_sheet
from indexbook_workbooks.layouts.equity.sets import lines_sheet, sets_sheet
from indexbook_workbooks.layouts.multifactor.divisor_levels import index_sheet, ledger_columns
from indexbook_workbooks.layouts.multifactor.divisor_shares import fixing_columns, share_sheets
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import LineChart
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet

_SECTIONS = {"prices": "4.2", "dividends": "GKM-14", "actions": "GKM-14", "level": "4.1", "rebalance": "3.1"}
_LARGE = units.Unit("", "0.000E+00")
_CHART = {"Gross return": "index.gross_return", "Net return": "index.level", "Price return": "index.price_return"}


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    business = calendar_name(inputs.parameters.business_calendar)
    inputs, dates, holidays_known = calendar_for(inputs, outcome.workings, [business, WEEKDAYS])
    dates, short_disruptions = disruption_run(dates)
    frame = Frame(
        by_divisor=True,
        start="{$start_date}",
        start_level="{$start_level}",
        version="",
        fx_places="{$fx_decimals}",
        sections=_SECTIONS,
        **sized(inputs, outcome.workings, sets_a_year=4),
    )
    days = _days(frame)
    planning = [lines_sheet(), sets_sheet(frame), _schedule(frame, business), days]
    shares = [*share_sheets(frame), ledger_sheet(ledger_columns(frame)), index_sheet(frame)]
    middle: list[Any] = [[LineChart("Level", "index.date", _CHART, height=18)], assembly.largest_holdings(frame)]
    figures = [assembly.next_change("Next rebalance day")]
    return Layout(
        frame.inputs,
        level_summary(job, inputs.parameters.level_decimals, middle, assembly.DAILY, figures),
        [dates, *assembly.equity_sheets(frame, planning, shares)],
        {name: f"index.{name}" for name in ("date", "level", "published", "price_return", "gross_return")},
        [
            *equity_checks(frame, "index.level", "next.value"),
            *_checks(),
            holidays_known,
            short_disruptions,
            *calendar.room_checks([days]),
        ],
        (*BUILT_FOR, "business_calendar"),
        unused_tables=job.overlay_tables,
        spare_rows=frame.spare_rows,
    )


def _days(frame: Frame) -> Sheet:
    days = days_sheet(frame, [*scheduled_plan(frame, "rebalance day"), *fixing_columns()])
    value = "IF({is_fresh}=1,{$start_level}*{$start_divisor},SUM({names.opening_value[:]}))"
    return replace(days, cells=[*days.cells, Cell("start_value", "Market value at the start", _LARGE, value)])


def _schedule(frame: Frame, business: str) -> Sheet:
    month_end = "DATE(YEAR({month}),MONTH({month})+1,0)"
    days = [
        Column(
            "scheduled",
            "Last business day",
            WEEKDAY,
            "6",
            "The month's last day on which all the exchanges of business_calendar are open.",
            nth_day(business, count_to(business, month_end)),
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
        Column(
            "day",
            "Rebalance day",
            WEEKDAY,
            "3.1",
            "That business day or, after a disruption, the next calculation day.",
            nth_day(CALCULATED, f"{count_to(CALCULATED, '{scheduled}-1')}+1"),
            addin=f"IX_FIRST_OPEN_DAY({{scheduled}},{open_days(CALCULATED)})",
        ),
    ]
    note = "Shares are fixed on the date of a set of weights, and go in after the close of the rebalance day."
    sheet = schedule_sheet(frame, "3", 3, days, note)
    return replace(sheet, cells=[*sheet.cells, Cell("offset", "Selection offset", units.DAYS, "-{$selection_lag}")])


def _checks() -> list[Check]:
    return [
        Check(
            "Every name that is held has an FX rate",
            "SUM({held.unconverted[:]})",
            "Add the rate of the spun-off company's currency to fx.",
            'LOOKUP(2,1/(({held.unconverted[:]}>0)*({held.unconverted[:]}<>"")),{days.date[:]})',
            units.DATE,
        ),
        Check(
            "Every action is of a type that this index has a rule for",
            'COUNTIF({adjustments.applied[:]},"ungc_breach")',
            "A ungc_breach changes nothing here. If the committee removes the name, enter a delisting.",
            'LOOKUP(2,1/({adjustments.applied[:]}="ungc_breach"),{adjustments.id[:]})',
            stops=False,
        ),
    ]
