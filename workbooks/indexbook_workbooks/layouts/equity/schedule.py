"""The Schedule sheet: selection and adjustment days, from the start to over a year ahead."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.common.calendar import rows_to
from indexbook_workbooks.layouts.equity.frame import LABEL, Frame
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

WEEKDAY = units.DATE._replace(format="ddd yyyy-mm-dd", width=16)
_DAYS_TO_SETTLE = 45  # after the first of the month, within which its days fall
_SHORTEST_MONTH = 28


def schedule_sheet(frame: Frame, months: str, shortest: int, days: Sequence[Column], note: str) -> Sheet:
    """`days` include `day`, after whose close the shares change. `months` lie between rows, at least `shortest`."""
    start = frame.start
    month = f"DATE(YEAR({start}),MONTH({start})-MOD(MONTH({start})-1,{{months}})+({{#}}-1)*{{months}},1)"
    progress = f"INDEX({{days.progress[:]}},{rows_to('{days.date[:]}', '{day}')})"
    state = (
        f'IF({{day}}<={start},"before the start",IF({{day}}>{{last}},"ahead",IF({progress}=0,"no new weights","done")))'
    )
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
    cells = [
        Cell("months", "Months apart", units.COUNT, months),
        Cell("last", "Last day calculated", units.DATE, "MAX({days.date[:]})"),
        Cell("next", "Next change", units.DATE, f'IFERROR(INDEX({{day[:]}},{rows_to("{day[:]}", "{last}")}+1),"")'),
    ]
    rows = len(frame.inputs.table("calendar_days")) // (_SHORTEST_MONTH * shortest)
    return Sheet("schedule", "Schedule", "Schedule", note, rows, columns, cells, guard="month")
