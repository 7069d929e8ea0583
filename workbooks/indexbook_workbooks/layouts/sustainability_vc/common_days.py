"""Common business days, and the phase-ins and resets that fall on them (5.3.2, 5.3.9, GSS-6)."""

from dataclasses import replace

from indexbook.indices.sustainability_vc.equity_basket import exchanges, listings
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.common.calendar import CALCULATED, count_to, nth_day, rows_to
from indexbook_workbooks.layouts.equity.days import PROGRESS
from indexbook_workbooks.layouts.equity.frame import LABEL, Frame
from indexbook_workbooks.layouts.equity.schedule import WEEKDAY, schedule_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_SECTION = "GSS-6"
_PROGRESS = PROGRESS.labelled("share of the way; 0 kept")


def with_exchanges(frame: Frame, names: Sheet) -> Sheet:
    """The securities' sheet, with the column of Common days that each one's exchange has."""
    codes = exchanges(frame.inputs)
    numbers = [codes.index(code) + 1 for code in listings(frame.inputs)]
    return replace(
        names, columns=[*names.columns, Column("exchange", "Exchange on Common days", units.ROW, values=numbers)]
    )


def listing_columns() -> list[Column]:
    """For the sheet with a row per weight."""
    out_date = "INDEX({names.out_date[:]},{number})"
    exchange = "IF({weight}*{number}=0,0,INDEX({names.exchange[:]},{number}))"
    return [
        Column("exchange", "Exchange on Common days", units.ROW, plain=exchange),
        Column("listing", "Exchange", LABEL, plain='IF({exchange}=0,"",INDEX({common.status[keys]},1,{exchange}))'),
        Column(
            "until",
            "Matters until",
            units.DATE,
            _SECTION,
            plain=f'IF({{exchange}}=0,"",IF({out_date}="",{{calendar.date[last]}}+1,{out_date}))',
        ),
    ]


def common_sheet(frame: Frame) -> Sheet:
    codes, start = exchanges(frame.inputs), frame.start
    dates, counts = calendar.days_column(CALCULATED, "{first}", "{calendar.date[last]}", "5.3.9")

    def has_names(number: int, own_set: str, since: str) -> str:
        return f'COUNTIFS({{lines.set[:]}},{own_set},{{lines.exchange[:]}},{number},{{lines.until[:]}},">"&{since})>0'

    def needed(number: int) -> str:
        arriving = f"IF(AND({{adjusts}}=1,{{set}}>{{held_set}}),{has_names(number, '{set}', '{date}')},FALSE)"
        return f"IF({{before_today}}>0,{{needed[-1]}},1*OR({has_names(number, '{held_set}', '{since}')},{arriving}))"

    def step(name: str, heading: str, unit: units.Unit, words: str, plain: str, first: str | None = None) -> Column:
        return Column(name, heading, unit, _SECTION, words, plain, first)

    columns = [
        dates,
        step("quarter", "Quarter", units.ROW.labelled(""), "The quarter of the year.", "INT((MONTH({date})+2)/3)"),
        step(
            "adjusts",
            "Takes new weights",
            units.FLAG,
            "Whether it is the adjustment quarter.",
            "1*({quarter}={$adjustment_quarter})",
        ),
        step(
            "set",
            "Latest set",
            units.ROW,
            "The row on Sets of the latest set that is not dated after this day.",
            f"MAX({{days.opening_set}},{rows_to('{sets.set_date[:]}', '{date}')})",
        ),
        step(
            "held_set",
            "Set held",
            units.ROW,
            "The set in force before the close.",
            "{in_force[-1]}",
            "{days.opening_set}",
        ),
        step(
            "since",
            "Shares last set on",
            units.DATE,
            "Names that had an extraordinary event by then are no longer held.",
            'IF({progress[-1]}="",{since[-1]},{date[-1]})',
            start,
        ),
        step(
            "before_today",
            "Earlier common days",
            units.COUNT,
            "How many common days this quarter has already had.",
            "IF({quarter}={quarter[-1]},{before_today[-1]}+{common[-1]},0)",
            "0",
        ),
        Column(
            "status",
            "Exchange is open",
            units.NUMBER.labelled("above 0")._replace(width=9),
            "ALL-5",
            "The exchange's status on the Calendar sheet.",
            {code: calendar.status_on(code, "{date}") for code in codes},
            keys=codes,
        ),
        Column(
            "needed",
            "Exchange matters",
            units.FLAG._replace(width=9),
            "5.3.9",
            "It lists a name that is held or about to be added. This is settled on the quarter's first common day.",
            {code: needed(number) if number > 1 else "1" for number, code in enumerate(codes, 1)},
            keys=codes,
        ),
        Column(
            "common",
            "Common business day",
            units.FLAG,
            "5.3.9",
            "Every exchange that matters is open.",
            "1*(SUMPRODUCT({needed[*]}*({status[*]}=0))=0)",
            addin="IX_COMMON_DAYS({date},{status},{status[keys]},{lines.set_date},{lines.listing},{lines.until},"
            f"{start},{{days.opening_set}},{{$adjustment_quarter}},{{$phase_in_days}})",
        ),
        step(
            "in_force",
            "Set in force",
            units.ROW,
            "The latest set takes over on the adjustment quarter's first common day.",
            f"IF(AND({{common}}=1,{{before_today}}=0,{{adjusts}}=1,{{date}}>{start}),{{set}},{{held_set}})",
        ),
        step(
            "phasing",
            "Quarter has a phase-in",
            units.FLAG,
            "Whether a new set took over on the quarter's first common day.",
            "IF({before_today}=0,1*({in_force}>{held_set}),{phasing[-1]})",
        ),
        step(
            "progress",
            "Rebalance",
            _PROGRESS,
            "n/D on the nth day of a phase-in, 1 on a reset day, and 0 on an adjustment day without new weights.",
            f'IF(OR({{common}}=0,{{date}}<={start}),"",IF({{phasing}}=1,IF({{before_today}}<{{$phase_in_days}},'
            '({before_today}+1)/{$phase_in_days},""),IF({before_today}>0,"",1-{adjusts})))',
        ),
        Column(
            "so_far", "Common days so far", units.COUNT, words="Their running count.", plain="N({so_far[-1]})+{common}"
        ),
        Column(
            "listed",
            "The common days, listed without gaps",
            units.DATE,
            words="The first date on which the count reaches this row's number.",
            plain='IF({#}>{total},"",INDEX({date[:]},COUNTIF({so_far[:]},"<"&{#})+1))',
            addin="IX_OPEN_DAYS({date},{common})",
        ),
    ]
    cells = [
        Cell("first", "First day", units.DATE, f"DATE(YEAR({start}),MONTH({start})-MOD(MONTH({start})-1,3),1)"),
        *counts,
        Cell("total", "Common days", units.COUNT, "SUM({common[:]})"),
    ]
    note = "Days beyond the data assume no other names than those of the sets supplied so far."
    rows = len(frame.inputs.table("calendar_days")) * 5 // 7
    return Sheet("common", "Common days", "Common business days", note, rows, columns, cells, guard="date")


def plan_columns() -> list[Column]:
    """For the Days sheet."""

    def from_common(name: str) -> str:
        return f"INDEX({{common.{name}[:]}},{{#}}+{{before}}-{{common.before}})"

    words = "As on Common days."
    return [
        Column("in_force", "Set in force", units.ROW, _SECTION, words, from_common("in_force")),
        Column("progress", "Rebalance", _PROGRESS, _SECTION, words, from_common("progress"), 'IF({is_fresh}=1,1,"")'),
    ]


def schedule(frame: Frame) -> Sheet:
    business = exchanges(frame.inputs)[0]

    def common_day(nth: str) -> str:
        return f'INDEX({{common.listed[:]}},COUNTIF({{common.listed[:]}},"<"&{{month}})+{nth})'

    def when_adjusting(day: str) -> str:
        return f'IF({{kind}}="adjustment",{day},"")'

    kind = 'IF((MONTH({month})+2)/3={$adjustment_quarter},"adjustment","weight reset")'
    selection = nth_day(business, f"{count_to(business, '{day}')}-{{$selection_lag}}")
    days = [
        Column("kind", "What", LABEL, "5.3.9", plain=kind),
        Column("selection", "Selection day", WEEKDAY, _SECTION, plain=when_adjusting(selection)),
        Column(
            "day",
            "Adjustment or reset day",
            WEEKDAY,
            "5.3.9",
            "The quarter's first common business day.",
            common_day("1"),
            addin="IX_FIRST_OPEN_DAY({month},{common.listed})",
        ),
        Column("end", "Phase-in ends", WEEKDAY, "5.3.2", plain=when_adjusting(common_day("{$phase_in_days}"))),
    ]
    return schedule_sheet(
        frame, "3", 3, days, "New weights are phased in once a year, and restored in the other quarters."
    )
