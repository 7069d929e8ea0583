"""Common business days, and the phase-ins and resets that fall on them (5.3.2, 5.3.9, GSS-6)."""

from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import ONE_DAY
from indexbook_workbooks.layouts.blocks.bases.equity.days import PROGRESS, missing_column, progress_column
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FLAG, LABEL, NEVER, ROW, SOME_DAY, last_quoted
from indexbook_workbooks.layouts.blocks.bases.equity.schedule import WEEKDAY, published_day, schedule_sheet
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.common.calendar import count_to, nth_day, rows_to
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

_SECTION = "GSS-6"
_PROGRESS = PROGRESS.labelled("share of the way; 0 kept")
_BEYOND = 110 * ONE_DAY  # covers the days of the first quarter before the start, and the calendar's margin


def listing_columns() -> list[Column]:
    """For the table with a row for each weight: which exchange it needs open, and until when."""
    exchange = "IF({amount}*{number}=0,0,INDEX({security.exchange[:]},{number}))"
    quarter = "DATE(YEAR({set_date}),MONTH({set_date})-MOD(MONTH({set_date})-1,3),1)"
    events = "({event.number[:]}={number})*({event.ex_date[:]}>=MIN({quarter},{quoted_on}))"
    return [
        Column("exchange", "Exchange among the common days", ROW, plain=exchange),
        Column("listing", "Exchange", LABEL, plain='IF({exchange}=0,"",INDEX({common.status[keys]},1,{exchange}))'),
        Column("quarter", "The set's quarter", units.DATE, plain=quarter),
        Column(
            "quoted_on",
            "Last quoted by then, if it has an event",
            SOME_DAY,
            plain=f"IF(COUNTIF({{event.number[:]}},{{number}})=0,0,{last_quoted('{set_date}')})",
        ),
        Column(
            "until",
            "Matters until",
            SOME_DAY,
            _SECTION,
            "Its next event. One in an earlier quarter does not count if the name has traded since.",
            f"MIN(IF({events},{{event.ex_date[:]}},{NEVER}))",
            is_array=True,
        ),
    ]


def common_sheet(frame: Frame, codes: list[str]) -> Sheet:
    """The rebalancing days are found among all the index's days, disrupted or not (ALL-7)."""
    start = frame.start
    dates, counts = calendar.days_column(INDEX, "{schedule.first}", "{calendar.date[last]}", "5.3.9")
    steps = {
        "quarter": ("Quarter", units.ROW, "The quarter of the year.", "INT((MONTH({date})+2)/3)", None),
        "adjusts": (
            "Takes new weights",
            FLAG,
            "It is the adjustment quarter.",
            "1*({quarter}={$adjustment_quarter})",
            None,
        ),
        "set": (
            "Latest set",
            ROW,
            "The latest set that is not dated after this day.",
            f"MAX({{days.opening_set}},{rows_to('{set.set_date[:]}', '{date}')})",
            None,
        ),
        "held_set": ("Set held", ROW, "The set in force before the close.", "{in_force[-1]}", "{days.opening_set}"),
        "new_set": (
            "Set to be added",
            ROW,
            "A newer set, in the adjustment quarter.",
            "{adjusts}*({set}>{held_set})*{set}",
            None,
        ),
        "since": (
            "Shares last set on",
            units.DATE,
            "Names that had an extraordinary event by then are no longer held.",
            'IF({progress[-1]}="",{since[-1]},{date[-1]})',
            start,
        ),
        "earlier": (
            "Earlier common days",
            units.COUNT,
            "How many this quarter has already had.",
            "IF({quarter}={quarter[-1]},{earlier[-1]}+{common[-1]},0)",
            "0",
        ),
    }
    columns = [
        dates,
        *(
            Column(name, heading, unit, _SECTION, words, plain, first)
            for name, (heading, unit, words, plain, first) in steps.items()
        ),
        *_exchange_columns(frame, codes),
        *_plan_columns(start),
    ]
    note = "Days beyond the data assume no other names than those of the sets supplied so far."
    days = frame.basket.days
    rows = calendar.rows_for(frame.inputs, INDEX, days[0] - _BEYOND, days[-1] + _BEYOND)
    title = "Common business days"
    return Sheet("common", frame.tab("Days"), title, note, rows, columns, counts, "date", relevance="occasional")


def _exchange_columns(frame: Frame, codes: list[str]) -> list[Column]:
    def names(own_set: str, since: str) -> str:
        listed = f"{{listed.set[:]}},{own_set},{{listed.listing[:]}},{{needed[key]}}"
        return f'COUNTIFS({listed},{{listed.until[:]}},">"&{since})'

    needed = f"IF({{earlier}}>0,{{needed[-1]}},SIGN({names('{held_set}', '{since}')}+{names('{new_set}', '{date}')}))"
    return [
        Column(
            "status",
            "Exchange is open",
            units.NUMBER.labelled("above 0")._replace(width=9),
            "ALL-5",
            "The exchange's status on the calendar.",
            {code: calendar.status_on(code, "{date}") for code in codes},
            keys=codes,
        ),
        Column(
            "needed",
            "Exchange matters",
            FLAG._replace(width=9),
            "5.3.9",
            "It lists a name that is held or about to be added. This is settled on the quarter's first common day.",
            dict.fromkeys(codes, needed) | {codes[0]: "1"},
            keys=codes,
        ),
        Column(
            "common",
            "Common business day",
            FLAG,
            "5.3.9",
            "Every exchange that matters is open.",
            "1*(SUMPRODUCT({needed[*]}*({status[*]}=0))=0)",
            addin="IX_COMMON_DAYS({date},{status},{status[keys]},{listed.set_date},{listed.listing},{listed.until},"
            f"{frame.start},{{days.opening_set}},{{$adjustment_quarter}},{{$phase_in_days}})",
        ),
    ]


def _plan_columns(start: str) -> list[Column]:
    step = 'IF({earlier}<{$phase_in_days},({earlier}+1)/{$phase_in_days},"")'
    progress = f'IF(OR({{common}}=0,{{date}}<={start}),"",IF({{phasing}}=1,{step},IF({{earlier}}>0,"",1-{{adjusts}})))'
    return [
        Column(
            "in_force",
            "Set in force",
            ROW,
            _SECTION,
            "The latest set takes over on the adjustment quarter's first common day.",
            f"IF(AND({{common}}=1,{{earlier}}=0,{{adjusts}}=1,{{date}}>{start}),{{set}},{{held_set}})",
        ),
        Column(
            "phasing",
            "Quarter has a phase-in",
            FLAG,
            _SECTION,
            "Whether a new set took over on the quarter's first common day.",
            "IF({earlier}=0,1*({in_force}>{held_set}),{phasing[-1]})",
        ),
        Column(
            "progress",
            "Rebalance",
            _PROGRESS,
            _SECTION,
            "n/D on the nth day of a phase-in, 1 on a reset day, and 0 on an adjustment day without new weights.",
            progress,
        ),
        Column(
            "due",
            "Rebalance, or one that has waited",
            _PROGRESS,
            "ALL-7",
            "That of a disrupted day waits for the next day with a level.",
            'IF(AND({progress}="",COUNTIF({disruptions.date[:]},{date[-1]})>0),{due[-1]},{progress})',
            "{progress}",
        ),
        Column("so_far", "Common days so far", ROW, words="Their running count.", plain="N({so_far[-1]})+{common}"),
    ]


def plan_columns(frame: Frame) -> list[Column]:
    """For the Days sheet."""
    words = "As among the common business days."
    row = f"{count_to(INDEX, '{date}')}-{{common.before}}"
    return [
        Column("common_row", "Row among the common days", ROW, plain=row),
        Column("in_force", "Set in force", ROW, _SECTION, words, "INDEX({common.in_force[:]},{common_row})"),
        progress_column(frame, _SECTION, words, "INDEX({common.due[:]},{common_row})", _PROGRESS),
        missing_column(frame),
    ]


def schedule(frame: Frame, business: str) -> Sheet:
    """Each quarter's adjustment or reset."""

    def common_day(nth: str) -> str:
        return f'INDEX({{common.date[:]}},COUNTIF({{common.so_far[:]}},"<"&{{passed}}+{nth})+1)'

    def when_adjusting(day: str) -> str:
        return f'IF({{kind}}="adjustment",{day},"")'

    kind = 'IF((MONTH({month})+2)/3={$adjustment_quarter},"adjustment","weight reset")'
    selection = nth_day(business, f"{count_to(business, '{scheduled}')}-{{$selection_lag}}")
    days = [
        Column("kind", "What", LABEL._replace(width=14), "5.3.9", plain=kind),
        Column("selection", "Selection day", WEEKDAY, _SECTION, plain=when_adjusting(selection)),
        Column(
            "scheduled",
            "First common day",
            WEEKDAY,
            "5.3.9",
            "The quarter's first common business day.",
            common_day("1"),
        ),
        published_day(frame, "{scheduled}", "That day or, after a disruption, the next calculation day."),
        Column("end", "Phase-in ends", WEEKDAY, "5.3.2", plain=when_adjusting(common_day("{$phase_in_days}"))),
        Column("passed", "Common days before", ROW, plain='SUMIF({common.date[:]},"<"&{month},{common.common[:]})'),
    ]
    return schedule_sheet(
        frame, "3", 3, days, "New weights are phased in once a year, and restored in the other quarters."
    )
