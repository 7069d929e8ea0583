"""The Factor Selector's workbook."""

from dataclasses import replace
from typing import Any

from indexbook.blocks.bases.equity.pricing import NOTABLE_FX_ROUNDING
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.common.calendar import CALCULATED, count_to, nth_day, open_days
from indexbook_workbooks.layouts.common.summary import level_summary
from indexbook_workbooks.layouts.common.volatility_control import disruption_run, level_columns
from indexbook_workbooks.layouts.equity import assembly
from indexbook_workbooks.layouts.equity.basket import basket_sheets
from indexbook_workbooks.layouts.equity.checks import equity_checks
from indexbook_workbooks.layouts.equity.days import days_sheet, scheduled_plan
from indexbook_workbooks.layouts.equity.frame import BUILT_FOR, WEIGHT, Frame, calendar_for, sized
from indexbook_workbooks.layouts.equity.ledger import ledger_sheet
from indexbook_workbooks.layouts.equity.schedule import WEEKDAY, schedule_sheet
from indexbook_workbooks.layouts.equity.sets import lines_sheet, sets_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import LineChart
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet
from indexbook_workbooks.standard.checks import flagged_rows
from indexbook_workbooks.standard.notes import switch_test

_SECTIONS = {"prices": "3.2", "dividends": "3.4", "actions": "3.5", "level": "3.1", "rebalance": "2.2"}


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    inputs, dates, holidays_known = calendar_for(inputs, outcome.workings, [])
    dates, short_disruptions = disruption_run(dates)
    frame = Frame(
        by_divisor=False,
        start="{$start_date}",
        start_level="{$start_level}",
        version='"net"',
        fx_places="{$fx_decimals}",
        sections=_SECTIONS,
        **sized(inputs, outcome.workings, sets_a_year=12),
    )
    days, fx_checks = _with_fx_rounding(days_sheet(frame, scheduled_plan(frame, "adjustment day")))
    shares = basket_sheets(frame, "Index", level_columns(inputs)[1:])
    middle: list[Any] = [
        [LineChart("Level", "value.date", {"Index": "value.level"}, height=18)],
        assembly.largest_holdings(frame),
    ]
    figures = [assembly.next_change("Next adjustment day")]
    return Layout(
        frame.inputs,
        level_summary(job, inputs.parameters.level_decimals, middle, assembly.DAILY, figures),
        [
            dates,
            *assembly.equity_sheets(
                frame, [lines_sheet(), _sets(frame), _schedule(frame), days], [*shares, ledger_sheet()]
            ),
        ],
        {name: f"value.{name}" for name in ("date", "level", "published")},
        [
            *equity_checks(frame, "value.level", "targets.total"),
            *fx_checks,
            holidays_known,
            short_disruptions,
            *calendar.room_checks([days]),
        ],
        BUILT_FOR,
        unused_tables=job.overlay_tables,
        spare_rows=frame.spare_rows,
    )


def _sets(frame: Frame) -> Sheet:
    rounding = [
        Column(
            "rounded",
            "Rounded",
            WEIGHT,
            "3.2",
            "The percentage, rounded.",
            "ROUND(ROUND({scaled},12),{$weight_decimals}+2)",
            addin="IX_ROUND_WEIGHTS({scaled},{$weight_decimals},FALSE)",
            keys=frame.ids,
        ),
        Column(
            "weight",
            "Weight used",
            WEIGHT,
            "EFS-2",
            "The rounded weight over the sum of them, unless EFS-2 is taken as printed.",
            "IF({rescales},{rounded}/SUM({rounded[*]}),{rounded})",
            addin="IX_ROUND_WEIGHTS({scaled},{$weight_decimals},{rescales})",
            keys=frame.ids,
        ),
    ]
    cells = [Cell("rescales", "Rescaled (EFS-2)", units.NUMBER, f"NOT({switch_test('EFS-2')})")]
    return replace(sets_sheet(frame, "scaled", rounding), cells=cells)


def _schedule(frame: Frame) -> Sheet:
    days = [
        Column(
            "selection",
            "Selection day",
            WEEKDAY,
            "2.2",
            "The last business day of the month before.",
            nth_day(INDEX, count_to(INDEX, "{month}-1")),
            addin=f"IX_SHIFT_DAYS({{month}},{open_days(INDEX)},-1)",
        ),
        Column(
            "day",
            "Adjustment day",
            WEEKDAY,
            "2.2",
            "The month's first business day without a disruption.",
            nth_day(CALCULATED, f"{count_to(CALCULATED, '{month}-1')}+1"),
            addin=f"IX_FIRST_OPEN_DAY({{month}},{open_days(CALCULATED)})",
        ),
    ]
    note = "The weights of each selection day go in after the close of the adjustment day."
    return schedule_sheet(frame, f"IF({switch_test('EFS-1')},3,1)", 1, days, note)


def _with_fx_rounding(days: Sheet) -> tuple[Sheet, list[Check]]:
    rates = [f"{{{column.name}}}" for column in days.columns if column.name.startswith("fx_")]
    if not rates:
        return days, []
    shifts = ",".join(f'IF({rate}="",0,ABS(ROUND({rate},{{$fx_decimals}})/{rate}-1))' for rate in rates)
    words = f"Whether rounding moves an FX rate by more than {NOTABLE_FX_ROUNDING:.1%}."
    flag = Column("coarse", "Rounding matters", units.FLAG, "EFS-4", words, f"1*(MAX({shifts})>{NOTABLE_FX_ROUNDING})")
    title = f"Rounding moves no FX rate by more than {NOTABLE_FX_ROUNDING:.1%}"
    check = flagged_rows(
        title, "days.coarse", "days.date", "The guideline asks for it; fx_decimals sets the places.", stops=False
    )
    return replace(days, columns=[*days.columns, flag]), [check]
