"""The Factor Selector's workbook."""

from indexbook.blocks.bases.equity.pricing import NOTABLE_FX_ROUNDING
from indexbook.blocks.bases.shares import ShareBasket
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.calendars import INDEX
from indexbook.steps.fx import major_currency
from indexbook_workbooks.layouts.blocks.bases.equity.assembly import Planning
from indexbook_workbooks.layouts.blocks.bases.equity.days import scheduled_plan
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FLAG
from indexbook_workbooks.layouts.blocks.bases.equity.rebalances import SCALED, given_sheet
from indexbook_workbooks.layouts.blocks.bases.equity.schedule import WEEKDAY, published_day, schedule_sheet
from indexbook_workbooks.layouts.blocks.bases.shares.levels import shares_layout
from indexbook_workbooks.layouts.blocks.bases.shares.weights import stepped_weighting
from indexbook_workbooks.layouts.blocks.stack import stacked_layout
from indexbook_workbooks.layouts.common.calendar import count_to, nth_day, open_days
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Check, Column, Sheet
from indexbook_workbooks.standard.checks import flagged_rows
from indexbook_workbooks.standard.notes import switch_test

_SECTIONS = {"prices": "3.2", "dividends": "3.4", "actions": "3.5", "level": "3.1", "rebalance": "2.2"}


def layout(job: Job, inputs: LevelInputs, outcome: Outcome) -> Layout:
    """A share-based basket that takes rounded weights each month."""
    frame = Frame(
        inputs=inputs,
        basket=outcome.base(ShareBasket),
        sections=_SECTIONS,
        sets_a_year=12,
        rebalances_a_year=12,
        price_places="{$price_decimals}",
        fx_places="{$fx_decimals}",
    )
    flags, checks = _fx_rounding(frame)
    planning = Planning(days=scheduled_plan(frame, "SHR-1"), sheets=[_schedule(frame)], day_checks=flags, checks=checks)
    words = "The weight that the set gives, over its total, with its percentage rounded."
    given = given_sheet(frame, f"ROUND(ROUND({SCALED},12),{{$weight_decimals}}+2)", words)
    weighting = stepped_weighting(frame, given, f"IF({switch_test('EFS-2')},SUM({{given.amount[*]}}),1)")
    return stacked_layout(job, outcome, shares_layout(frame, planning, weighting, "net", "Index level"))


def _schedule(frame: Frame) -> Sheet:
    selection = Column(
        "selection",
        "Selection day",
        WEEKDAY,
        "2.2",
        "The last business day of the month before.",
        nth_day(INDEX, count_to(INDEX, "{month}-1")),
        addin=f"IX_SHIFT_DAYS({{month}},{open_days(INDEX)},-1)",
    )
    day = published_day(frame, "{month}", "The month's first business day without a disruption.")
    note = "The weights of each selection day go in after the close of the adjustment day."
    return schedule_sheet(frame, f"IF({switch_test('EFS-1')},3,1)", 1, [selection, day], note)


def _fx_rounding(frame: Frame) -> tuple[list[Column], list[Check]]:
    majors = dict.fromkeys(major_currency(currency)[0] for currency in frame.currencies.values())
    columns = [
        Column(
            f"coarse_{code.lower()}",
            f"Rounding matters for {code}",
            FLAG,
            "EFS-4",
            f"Whether it moves the rate by more than {NOTABLE_FX_ROUNDING:.1%}.",
            f'IF({rate}="",0,1*(ABS(ROUND({rate},{{$fx_decimals}})/{rate}-1)>{NOTABLE_FX_ROUNDING}))',
            relevance="housekeeping",
        )
        for code in majors
        if code != frame.inputs.parameters.currency and (rate := f"{{fx_{code.lower()}}}")
    ]
    if not columns:
        return [], []
    plain = "MAX(" + ",".join(f"{{{c.name}}}" for c in columns) + ")"
    columns.append(
        Column("coarse", "Rounding matters", FLAG, "EFS-4", "For any rate.", plain, relevance="housekeeping")
    )
    title = f"Rounding moves no FX rate by more than {NOTABLE_FX_ROUNDING:.1%}"
    advice, problem = "The guideline asks for it; fx_decimals sets the places.", "Rounding moves an FX rate noticeably"
    return columns, [flagged_rows(title, "days.coarse", "days.date", advice, stops=False, problem=problem)]
