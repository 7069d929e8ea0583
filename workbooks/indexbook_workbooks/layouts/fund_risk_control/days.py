"""Which dates are calculation days, and the days on which cash and funding accrue (ALL-2, FRC-7)."""

from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook_workbooks.layouts.common import calendar, daily, market
from indexbook_workbooks.layouts.fund_risk_control.terms import YES_OR_NO
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

OWN, PUBLISHED = "own", "published"  # the index's days with and without the disrupted ones


def count_to(kind: str, date: str) -> str:
    """A template for how many days of a kind fall on or before a date."""
    return f"INDEX({{navs.{kind}_count[:]}},{calendar.row_of(date)})"


def nth_day(kind: str, number: str) -> str:
    return f'INDEX({{navs.date[:]}},COUNTIF({{navs.{kind}_count[:]}},"<"&({number}))+1)'


def days_column(kind: str, last: str, words: str) -> tuple[Column, list[Cell]]:
    """A sheet's `date` column, from the basket's start to `last`. The cells belong above it."""
    cells = [
        Cell("before", "Days before", units.COUNT, count_to(kind, "{navs.first}-1")),
        Cell("length", "Days in use", units.COUNT, f"{count_to(kind, last)}-{{before}}"),
    ]
    plain = f'IF({{#}}>{{length}},"",{nth_day(kind, "{before}+{#}")})'
    addin = f"IX_OPEN_DAYS({{navs.date}},{{navs.{kind}}},{{navs.first}},{last})"
    return Column("date", "Date", units.DATE, "5", words, plain, addin=addin), cells


def same_days(sheet: str = "conversion") -> Column:
    plain, addin = f"{{{sheet}.date}}", f"IX_OPEN_DAYS({{{sheet}.date}},1)"
    return Column("date", "Date", units.DATE, words="The calculation day.", plain=plain, addin=addin)


def navs_sheet() -> Sheet:
    row, is_open = "MATCH({date},{prices.date[:]},1)", "{calendar.status@index}"
    found = f"IF(INDEX({{prices.date[:]}},{row})={{date}},COUNT(INDEX({{prices.value[:,*]}},{row},0)),0)"
    flag = units.FLAG._replace(width=12)
    columns = [
        daily.same_dates("calendar.date"),
        Column(
            "complete",
            "Open, with every NAV",
            flag,
            "ALL-2",
            "The calendar is open and each fund has a NAV dated on this day.",
            plain=f"IF({is_open}=0,0,1*(IFERROR({found},0)=ROWS({{held.id[:]}})))",
            addin=f"IX_NAV_DAYS({{date}},{is_open},{{prices.date}},{{prices.value}},{{disruptions.date}})",
        ),
        Column(
            OWN,
            "Day of the index",
            flag,
            "FRC-8",
            "The same, except that every open day counts before the first NAVs and after the last.",
            plain=f"IF(OR({{date}}<{{first_navs}},{{date}}>{{last_navs}}),1*({is_open}>0),{{complete}})",
            addin=SAME_ARRAY,
        ),
        Column(
            PUBLISHED,
            "And not disrupted",
            flag,
            "ALL-7",
            "A day of the index that is not on the disruptions sheet.",
            plain="IF({own}=0,0,1*(COUNTIF({disruptions.date[:]},{date})=0))",
            addin=SAME_ARRAY,
        ),
        Column("own_count", "Index days so far", units.COUNT, plain="N({own_count[-1]})+{own}"),
        Column(
            "published_count",
            "Undisrupted so far",
            flag._replace(label="count"),
            plain="N({published_count[-1]})+{published}",
        ),
    ]

    def first_where(flags: str) -> str:
        return f"{{date[last]}}-SUMPRODUCT(MAX({flags}*({{date[last]}}-{{date[:]}})))"

    first = f'IF({{$basket_start_date}}="",{first_where("{complete[:]}*{published[:]}")},{{$basket_start_date}})'
    cells = [
        Cell("first_navs", "First NAVs", units.DATE, first_where("{complete[:]}")),
        Cell("last_navs", "Last NAVs", units.DATE, "SUMPRODUCT(MAX({complete[:]}*{date[:]}))"),
        Cell("first", "Basket's start", units.DATE, first),
        Cell("end", "Last day", units.DATE, 'IF({$end_date}="",{last_navs},MIN({$end_date},{last_navs}))'),
    ]
    note = "A row for every date. NAVs are never carried forward: a day that lacks one is not a calculation day."
    return Sheet("navs", "NAV days", "NAV days", note, "calendar_days", columns, cells)


def accrual_sheet(inputs: Inputs[Any], name: str, title: str, rate: str, terms: dict[str, str], rows: int) -> Sheet:
    """A cash or funding level. `terms` has templates for its calendar, offset, spread and basis, and for `used`."""
    section = "3.1.7" if name == "cash" else "3.1.8"

    def counted(date: str) -> str:
        return f'IF({{calendar}}="{INDEX}",{count_to(OWN, date)},{calendar.count_to("weekdays", date)})'

    def day(number: str) -> str:
        return f'IF({{calendar}}="{INDEX}",{nth_day(OWN, number)},{calendar.nth_day("weekdays", number)})'

    fixing: dict[str, Any] = (
        market.interest_rate(inputs, rate, "{rate_day}", optional=True) if rate else {"plain": '""'}
    )
    columns = [
        Column(
            "date",
            "Date",
            units.DATE,
            "FRC-7",
            "The next day on which interest accrues, disrupted or not.",
            plain=f'IF({{#}}>{{length}},"",{day("{before}+{#}")})',
            first="{navs.first}",
            addin="IX_ACCRUAL_DAYS({navs.date},{calendar.status@weekdays},{navs.own},{calendar},{navs.first},"
            "{conversion.last},{offset})",
        ),
        Column(
            "rate_day",
            "Rate day",
            units.DATE,
            section,
            "The accrual day that lies the offset earlier.",
            plain=day("{before}+{#}-{offset}"),
            first="{date}",
            addin=SAME_ARRAY,
        ),
        Column("rate", "Rate", units.YEARLY, section, "The latest fixing on or before the rate day.", **fixing),
        Column(
            "level",
            f"{title} level",
            units.POINTS._replace(format="#,##0.000000"),
            section,
            "The previous level plus the rate and the spread for the calendar days since.",
            plain='IF({rate}="",IF({unused},{level[-1]},NA()),'
            "{level[-1]}*(1+({rate}+{spread})*({date}-{date[-1]})/{basis}))",
            first="{$component_start_level}",
            addin="IX_CASH_LEVEL({date},{rate},{basis},{spread},{$component_start_level},{unused})",
        ),
    ]
    cells = [
        Cell("calendar", "Calendar", units.TEXT, terms["calendar"]),
        Cell("offset", "Offset", units.DAYS, terms["offset"]),
        Cell("spread", "Spread", units.YEARLY, terms["spread"]),
        Cell("basis", "Basis", units.DAYS, terms["basis"]),
        Cell("unused", "Not needed", YES_OR_NO, f"NOT({terms['used']})"),
        Cell("before", "Days before", units.COUNT, f"{counted('{navs.first}')}-1"),
        Cell("length", "Days in use", units.COUNT, f"{counted('{conversion.last}')}-{{before}}"),
    ]
    note = "Interest from the basket's start. Where this kind of index does not need it, rates may be missing."
    return Sheet(name, title, f"{title} level", note, rows, columns, cells, guard="date")


def accrued_column(name: str, heading: str, sheet: str, section: str) -> Column:
    """An accrual sheet's level on a calculation day."""
    plain = f"INDEX({{{sheet}.level[:]}},{calendar.rows_to(f'{{{sheet}.date[:]}}', '{date}')})"
    addin = f"IX_LATEST({{date}},{{{sheet}.date}},{{{sheet}.level}})"
    return Column(name, heading, units.POINTS, section, "This day's level on its own sheet.", plain, addin=addin)
