"""The schedule: selection and rebalancing days, from the start to over a year ahead."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import LABEL
from indexbook_workbooks.layouts.common.calendar import CALCULATED, count_to, nth_day, open_days, rows_to
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet
from indexbook_workbooks.standard import room

WEEKDAY = units.DATE._replace(format="ddd yyyy-mm-dd", width=16)
_DAYS_TO_SETTLE = 45  # after the first of the month, within which its days fall
_SHORTEST_MONTH, _MONTHS_AT_THE_ENDS = 28, 7


def schedule_sheet(
    frame: Frame, months: str, shortest: int, days: Sequence[Column], note: str, extra: Sequence[Cell] = ()
) -> Sheet:
    """`days` include `day`, after whose close the shares change. `months` lie between rows, at least `shortest`."""
    start, kept = frame.start, "COUNTIFS({days.date[:]},{day},{days.progress[:]},0)>0"
    state = (
        f'IF({{day}}<={start},"before the start",IF({{day}}>{{days.last}},"ahead",IF({kept},"no new weights","done")))'
    )
    month = "EDATE({first},({#}-1)*{months})"
    columns = [
        Column(
            "month",
            "Month",
            units.MONTH._replace(format="mmm yyyy", width=12),
            plain=f'IF({month}+{_DAYS_TO_SETTLE}>{{calendar.date[last]}},"",{month})',
        ),
        *days,
        Column("state", "Status", LABEL._replace(width=17), plain=state),
    ]
    first = f"DATE(YEAR({start}),MONTH({start})-MOD(MONTH({start})-1,{{months}}),1)"
    cells = [
        Cell("months", "Months apart", units.COUNT, months),
        Cell("first", "First month", units.MONTH, first),
        Cell(
            "next", "Next change", units.DATE, f'IFERROR(INDEX({{day[:]}},{rows_to("{day[:]}", "{days.last}")}+1),"")'
        ),
        *extra,
    ]
    span = int((frame.basket.days[-1] + room.span(frame.inputs) - frame.basket.days[0]).astype(int))
    rows = (span // _SHORTEST_MONTH + _MONTHS_AT_THE_ENDS) // shortest + 1
    return Sheet("schedule", frame.tab("Days"), "Schedule", note, rows, columns, cells, guard="month")


def published_day(frame: Frame, due: str, words: str) -> Column:
    """The column `day`: the first day with a level, on or after the date in `due` (ALL-7)."""
    return Column(
        "day",
        frame.basket.rules.day_name.capitalize(),
        WEEKDAY,
        frame.sections["rebalance"],
        words,
        nth_day(CALCULATED, f"{count_to(CALCULATED, f'{due}-1')}+1"),
        addin=f"IX_FIRST_OPEN_DAY({due},{open_days(CALCULATED)})",
    )
