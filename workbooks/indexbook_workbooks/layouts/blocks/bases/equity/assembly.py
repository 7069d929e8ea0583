"""What a methodology adds to a basket's sheets, and the base's layout that they make together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from indexbook.steps.arrays import ONE_DAY
from indexbook.steps.days import month_start
from indexbook.steps.rebalance_days import QUARTER, period_starts
from indexbook_workbooks.layouts.blocks.bases.equity.checks import basket_checks
from indexbook_workbooks.layouts.blocks.bases.equity.composition import composition_sheet, largest_holdings
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame, with_price_columns
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.common.summary import LONG_DATE
from indexbook_workbooks.model.pages import Figure
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet

_MONTHS_BEFORE, _DAYS_AFTER = 4, 100  # so that the calendar has the first selection day, and the last schedule's days


@dataclass(frozen=True, kw_only=True)
class Planning:
    """When a methodology rebalances."""

    days: Sequence[Column]  # for Days, with `in_force` and `progress`
    sheets: Sequence[Sheet] = ()  # with `schedule`, if it has one
    day_cells: Sequence[Cell] = ()
    day_checks: Sequence[Column] = ()  # for Days, after the FX rates
    listed: Sequence[Column] = ()  # for the table with a row for each weight
    securities: Sequence[Column] = ()
    checks: Sequence[Check] = ()
    calendars: Sequence[str] = ()
    built_for: Sequence[str] = ()


def base_layout(
    frame: Frame, planning: Planning, workings: Sequence[Sheet], checks: Sequence[Check], results: Mapping[str, str]
) -> BaseLayout:
    """`workings` begin with Days, and have the level as `value.level`."""
    days, inputs = frame.basket.days, with_price_columns(frame.inputs)
    days_sheet = replace(workings[0], cells=[*workings[0].cells, *planning.day_cells])
    has_schedule = any(sheet.name == "schedule" for sheet in planning.sheets)
    figure = Figure(f"Next {frame.basket.rules.day_name}", "{schedule.next}", LONG_DATE)
    return BaseLayout(
        inputs=inputs,
        workings=[days_sheet, *planning.sheets, *workings[1:], composition_sheet(frame)],
        level="value.level",
        results=results,
        rounding_section=frame.sections["prices"],
        checks=[*basket_checks(frame, "value.level"), *checks, *planning.checks, *calendar.room_checks(workings[:1])],
        first_day=month_start(period_starts(days[0], days[0], QUARTER), -_MONTHS_BEFORE)[0],
        last_day=days[-1] + _DAYS_AFTER * ONE_DAY,
        calendars=planning.calendars,
        built_for=("currency", "securities.id", "securities.currency", "opening.item", *planning.built_for),
        spare_rows=frame.spare_rows(),
        unused_tables=[
            name for name in ("basket", "weights", "members") if name in inputs.schema and name != frame.sets.table
        ],
        daily=f"prices and fx, and any new rows of actions and {frame.sets.table}",
        summary_rows=[largest_holdings(frame)],
        figures=[figure] if has_schedule else [],
    )
