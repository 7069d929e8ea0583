"""A cash or funding level, on the days on which it accrues. It runs through disruptions (ALL-7, FRC-7)."""

from collections.abc import Sequence
from typing import NamedTuple

from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import Days
from indexbook_workbooks.layouts.blocks import checks
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Check, Column, Sheet


class Accrual(NamedTuple):
    """One such level. From `basis` on, the fields are templates."""

    sheet: str
    title: str
    section: str
    rate: str  # a column of rates; empty if none is named
    basis: str
    start_level: str
    spread: str = "0"
    offset: str = "1"
    calendar: str = ""  # weekdays or index; left empty, always the index's own days
    unused: str = "FALSE"  # whether the index does without it, so that rates may be missing
    cells: Sequence[Cell] = ()  # that those templates read


def accrual_sheet(place: Place, own: Accrual, tab: str, dates: str, span: Days) -> Sheet:
    """From the first of the published `dates` to the last. It has rows from the first day of `span` to its last."""
    first, last, days = "{first}", "{last}", place.base.own_days

    def chosen(on_own_days: str, on_weekdays: str, row: str) -> str:
        either = f'IF({own.calendar}="{INDEX}",{{{on_own_days}[:]}},{{{on_weekdays}[:]}})'
        return f"INDEX({either if own.calendar else f'{{{on_own_days}[:]}}'},{row})"

    def counted(date: str) -> str:
        return chosen(days.counts, "calendar.count@weekdays", calendar.row_of(date))

    def day(number: str) -> str:
        return chosen(days.listed, "calendar.day@weekdays", number)

    weekdays = "calendar.status@weekdays" if own.calendar else days.flags
    which = own.calendar or f'"{INDEX}"'
    rate = "{rate}" if own.spread == "0" else f"({{rate}}+{own.spread})"
    missing = "NA()" if own.unused == "FALSE" else f"IF({own.unused},{{level[-1]}},NA())"
    columns = [
        Column(
            "date",
            "Date",
            units.DATE,
            "FRC-7" if own.calendar else "ALL-7",
            "The next day on which interest accrues, disrupted or not.",
            plain=f'IF({{#}}>{{length}},"",{day("{before}+{#}")})',
            first=first,
            addin=f"IX_ACCRUAL_DAYS({{calendar.date}},{{{weekdays}}},{{{days.flags}}},{which},{first},{last},{own.offset})",
        ),
        Column(
            "rate_day",
            "Rate day",
            units.DATE,
            own.section,
            "The accrual day whose rate is earned.",
            plain=day(f"{{before}}+{{#}}-{own.offset}") if own.calendar else "{date[-1]}",
            first="{date}",
            addin=SAME_ARRAY,
            relevance="housekeeping",
        ),
        Column(
            "rate",
            f"{own.title}: rate",
            units.YEARLY,
            own.section,
            f"The latest fixing of {own.rate} up to the rate day.",
            **market.interest_rate(place.inputs, own.rate, "{rate_day}", optional=True),
        ),
        Column(
            "level",
            own.title,
            units.POINTS._replace(format="#,##0.000000"),
            own.section,
            "The previous level plus interest for the calendar days since.",
            plain=f'IF({{rate}}="",{missing},{{level[-1]}}*(1+{rate}*({{date}}-{{date[-1]}})/{own.basis}))',
            first=own.start_level,
            addin=f"IX_CASH_LEVEL({{date}},{{rate}},{own.basis},{own.spread},{own.start_level},{own.unused})",
        ),
    ]
    cells = [
        Cell("first", "First day", units.DATE, f"{{{dates}[first]}}"),
        Cell("last", "Last day", units.DATE, f"MAX({{{dates}[:]}})"),
        Cell("before", "Days before", units.COUNT, f"{counted(first)}-1"),
        Cell("length", "Days in use", units.COUNT, f"{counted(last)}-{{before}}"),
        checks.last_rate_day_cell(),
        *own.cells,
    ]
    rows = max(calendar.rows_for(place.inputs, name, span[0], span[-1]) for name in (INDEX, "weekdays"))
    note = "Interest accrues on disrupted days too."
    return Sheet(own.sheet, tab, own.title, note, rows, columns, cells, guard="date")


def accrued_column(name: str, own: Accrual) -> Column:
    """The level on a published day. Without a rate there is no table, and it stays where it starts."""
    if not own.rate:
        words = "No rate is named for it, so it does not grow."
        return Column(name, own.title, units.POINTS, own.section, words, own.start_level, relevance="housekeeping")
    dates, levels = f"{own.sheet}.date", f"{own.sheet}.level"
    plain = f"INDEX({{{levels}[:]}},{calendar.rows_to(f'{{{dates}[:]}}', '{date}')})"
    addin = f"IX_LATEST({{date}},{{{dates}}},{{{levels}}})"
    return Column(
        name, f"{own.title} on this day", units.POINTS, own.section, "From its own table.", plain, addin=addin
    )


def accrual_checks(place: Place, own: Accrual, remedy: str) -> list[Check]:
    """That it has its rate if it is needed. `remedy` says where the rate is named."""
    title, problem = f"{own.title} has its rate, if that is needed", f"{own.title} lacks its rate"
    advice = f"{remedy}, supply it on the sheet rates from before the first day, and run indexbook update."
    if not own.rate:
        return [Check(title, f"1*NOT({own.unused})", advice, problem=problem)]
    rates, length = f"{{{own.sheet}.rate[:]}}", f"{{{own.sheet}.length}}"
    return [
        Check(title, f'IF({own.unused},0,1*AND({length}>1,INDEX({rates},2)=""))', advice, problem=problem),
        Check(
            f"{own.title} has a row for every day",
            f"MAX(0,{length}-ROWS({rates}))",
            "Run indexbook update, which makes room for more days.",
            problem="The workings have run out of rows",
        ),
        checks.stale_rate_check(place.inputs, own.rate, own.sheet, own.unused),
    ]
