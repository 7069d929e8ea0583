"""The Calendar sheet: a row for every date, so that counting open days is one INDEX away."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.calendars import INDEX, calendar_name, every_day
from indexbook.inputs.quality.closures import main_markets
from indexbook.steps.arrays import as_days
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at, literal
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Cell, Check, Column, Sheet
from indexbook_workbooks.standard import room

CALCULATED = "calculated"  # the index's own days, less disruptions
FEW_SPARE_DAYS = 10
_SHEETS_A_CHECK = 10  # keeps a check's formula short


def row_of(date: str) -> str:
    """The Calendar row of a date. Like all the functions here, it takes and gives templates."""
    return f"{date}-{{calendar.eve}}"


def rows_to(dates: str, date: str) -> str:
    """How many of a workings column's dates are on or before a date, which is also the row of the last.

    Not MATCH: LibreOffice may remember a wrong answer if it searches formulas that it has yet to calculate.
    """
    return f'COUNTIF({dates},"<="&{date})'


def status_on(calendar: str, date: str) -> str:
    """1 if a calendar is open on a date, 0.5 on a half day and 0 if it is closed."""
    return f"INDEX({{calendar.status{at(calendar)}[:]}},{row_of(date)})"


def count_to(calendar: str, date: str) -> str:
    """How many open days fall on or before a date."""
    return f"INDEX({{calendar.count{at(calendar)}[:]}},{row_of(date)})"


def nth_day(calendar: str, number: str) -> str:
    """The open day that `count_to` gives this number."""
    return f"INDEX({open_days(calendar)},{number})"


def open_days(calendar: str) -> str:
    """The column that lists a calendar's open days."""
    return f"{{calendar.day{at(calendar)}[:]}}"


def days_column(calendar: str, first: str, last: str, section: str = "") -> tuple[Column, list[Cell]]:
    """A sheet's `date` column: a calendar's open days from `first` to `last`. The cells belong above it."""
    cells = [
        Cell("before", "Open days before", units.COUNT, count_to(calendar, f"{first}-1")),
        Cell("length", "Days in use", units.COUNT, f"{count_to(calendar, last)}-{{before}}"),
        Cell("spare", "Spare rows", units.COUNT, "ROWS({date[:]})-{length}"),
    ]
    status, excluded = (INDEX, ",{disruptions.date}") if calendar == CALCULATED else (calendar, "")
    column = Column(
        "date",
        "Date",
        units.DATE,
        section,
        "The next open day.",
        plain=f'IF({{#}}>{{length}},"",{nth_day(calendar, "{before}+{#}")})',
        addin=f"IX_OPEN_DAYS({{calendar.date}},{{calendar.status{at(status)}}},{first},{last}{excluded})",
    )
    return column, cells


def rows_for(inputs: LevelInputs, calendar: str, first: np.datetime64, last: np.datetime64) -> int:
    """Rows for a sheet of open days, with the workbook's room after `last`."""
    name = INDEX if calendar == CALCULATED else calendar
    return len(inputs.calendars.days(name, first, room.end(inputs, last)))


def room_checks(sheets: Iterable[Sheet]) -> list[Check]:
    """For sheets made with `days_column`."""
    spare, checks = [f"{{{sheet.name}.spare}}" for sheet in sheets], []
    advice = "Run indexbook update, which makes room for another year."
    for start in range(0, len(spare), _SHEETS_A_CHECK):
        left = f"MIN({','.join(spare[start : start + _SHEETS_A_CHECK])})"
        full, nearly = "The workings have run out of rows", "The workings will soon run out of rows"
        checks += [
            Check("The workings have a row for every day", f"MAX(0,-{left})", advice, problem=full),
            Check(
                "The workings have room for more days",
                f"1*({left}<{FEW_SPARE_DAYS})",
                advice,
                stops=False,
                problem=nearly,
            ),
        ]
    return checks


def calendar_sheet(
    inputs: LevelInputs, calendars: Iterable[str], first: np.datetime64, last: np.datetime64
) -> tuple[LevelInputs, Sheet, Check]:
    """The sheet, the inputs with the exchange days that it reads, and a check on `holidays`.

    Days are counted in `calendars` (standard spellings) and in CALCULATED, from `first` to the end of the room.
    A layout that uses it gives `calendar_days` no spare rows and lists the parameter `calendar` in `built_for`.
    """
    stored = as_days(inputs.table("calendar_days")["date"])
    dates = every_day(min([first, *stored[:1]]), room.end(inputs, last))
    counted = list(dict.fromkeys([CALCULATED, *calendars]))
    names = list(dict.fromkeys(name for own in [INDEX, *counted[1:]] for name in inputs.calendars.lineage(own)))
    exchanges = [name for name in dict.fromkeys([*names, *_markets(inputs)]) if not inputs.calendars.parents(name)]
    days = pd.DataFrame(
        {"date": dates.astype("datetime64[s]")} | {code: inputs.calendars.base(code, dates) for code in exchanges}
    )

    def is_open(name: str) -> str:
        if name == CALCULATED:
            return f"({{status{at(INDEX)}}}>0)*(COUNTIF({{disruptions.date[:]}},{{date}})=0)"
        return f"({{status{at(name)}}}>0)"

    def listing(name: str) -> str:
        own, excluded = (INDEX, ",,,{disruptions.date}") if name == CALCULATED else (name, "")
        return f"IX_OPEN_DAYS({{date}},{{status{at(own)}}}{excluded})"

    holidays = "{holidays.calendar},{holidays.date},{holidays.status}"
    columns = [
        Column("date", "Date", units.DATE, values=dates),
        Column(
            "status",
            "Status",
            units.NUMBER.labelled("1 open, 0.5 half day, 0 closed"),
            "ALL-5",
            "The exchange's own status, unless the holidays sheet overrides it.",
            plain={name: _status(inputs, name) for name in names},
            addin="IX_CALENDAR_STATUS({date},{calendar_days.value},{calendar_days.value[keys]},{status[keys]},"
            f"{{$calendar}},{holidays})",
            keys=names,
        ),
        Column(
            "count",
            "Open days so far",
            units.COUNT,
            "ALL-7",
            "The running count of open days. Calculated days are the index's, less disruptions.",
            plain={name: f"N({{count[-1]}})+{is_open(name)}" for name in counted},
            addin=dict.fromkeys(counted, "IX_OPEN_DAY_COUNT({date},{day})"),
            keys=counted,
            range_name="open_count",
        ),
        Column(
            "day",
            "The open days, listed without gaps",
            units.DATE,
            words="The first date on which the count reaches this row's number.",
            plain='IF({#}>{count[last]},"",INDEX({date[:]},COUNTIF({count[:]},"<"&{#})+1))',
            addin={name: listing(name) for name in counted},
            keys=counted,
            range_name="open_days",
        ),
    ]
    note = "Exchange days come from calendar_days, so a newer calendar library cannot change this workbook's levels."
    known = [*names, *map(calendar_name, inputs.table("holidays")["calendar"])]
    names_known = "{" + ",".join(literal(name) for name in dict.fromkeys(known)) + "}"
    unknown = f'({{holidays.calendar[:]}}<>"")*ISNA(MATCH({{holidays.calendar[:]}},{names_known},0))'
    check = Check(
        "Each holiday names a calendar that this index uses",
        f"SUMPRODUCT({unknown})",
        f"Correct the name on the holidays sheet. The calendars are {', '.join(names)}.",
        problem="A row of holidays names an unknown calendar",
    )
    cells = [Cell("eve", "The day before the first", units.DATE, "{date[first]}-1")]
    sheet = Sheet("calendar", LOOKUPS_TAB, "Calendar", note, "calendar_days", columns, cells, relevance="housekeeping")
    return inputs.with_tables(calendar_days=days.set_axis(range(2, len(days) + 2))), sheet, check


def _markets(inputs: LevelInputs) -> Iterator[str]:
    """The further calendars whose holidays excuse a missing price. None if the index closes with a main market."""
    for code in main_markets(inputs, inputs.calendars):
        if code in inputs.calendars.lineage(INDEX):
            return
        yield from inputs.calendars.lineage(code)


def _status(inputs: LevelInputs, name: str) -> str:
    parents = [f"{{status{at(parent)}}}" for parent in inputs.calendars.parents(name)]
    inherited = (
        f"MIN({','.join(parents)})"
        if len(parents) > 1
        else parents[0]
        if parents
        else f"{{calendar_days.value{at(name)}}}"
    )
    listed = "COUNTIFS({holidays.date[:]},{date},{holidays.calendar[:]},{status[key]}"
    return f'IF({listed})=0,{inherited},{listed},{{holidays.status[:]}},"open"))'
