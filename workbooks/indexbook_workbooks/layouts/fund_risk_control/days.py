"""Which dates are calculation days (ALL-2, ALL-7, FRC-8), on the Calendar's rows."""

from indexbook_workbooks.layouts.blocks.protocol import OwnDays
from indexbook_workbooks.layouts.common import calendar, daily
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, SAME_ARRAY, Cell, Column, Sheet

OWN_DAYS = OwnDays("navs.own", "navs.own_count", "navs.own_day")
_IS_OPEN = "{calendar.status@index}"
_FLAG = units.FLAG._replace(width=12)


def count_to(kind: str, date: str) -> str:
    """A template for how many `own` or `published` days fall on or before a date."""
    return f"INDEX({{navs.{kind}_count[:]}},{calendar.row_of(date)})"


def published_days() -> tuple[Column, list[Cell]]:
    """A table's `date` column, from the basket's start to the end. The cells belong above it."""
    cells = [
        Cell("before", "Days before", units.COUNT, count_to("published", "{navs.first}-1")),
        Cell("length", "Days in use", units.COUNT, f"{count_to('published', '{navs.end}')}-{{before}}"),
        Cell("spare", "Spare rows", units.COUNT, "ROWS({date[:]})-{length}"),
    ]
    column = Column(
        "date",
        "Date",
        units.DATE,
        "5",
        "The next undisrupted day with every NAV.",
        plain='IF({#}>{length},"",INDEX({navs.published_day[:]},{before}+{#}))',
        addin="IX_OPEN_DAYS({navs.date},{navs.published},{navs.first},{navs.end})",
    )
    return column, cells


def navs_sheet() -> Sheet:
    """A row for every date."""
    dates, disrupted = "{prices.date[:]}", "COUNTIF({disruptions.date[:]},{date})"
    is_beyond = "{date}<{first_navs},{date}>{last_navs}"
    columns = [
        daily.same_dates("calendar.date"),
        Column(
            "row",
            "Its row of prices",
            units.ROW,
            plain=f"IFERROR(IF(LOOKUP({{date}},{dates})={{date}},MATCH({{date}},{dates},1),0),0)",
            plain_only=True,
        ),
        Column(
            "complete",
            "Open, with every NAV",
            _FLAG,
            "ALL-2",
            plain=f"IF({{row}}*{_IS_OPEN}=0,0,1*(COUNT(INDEX({{prices.value[:,*]}},{{row}},0))=ROWS({{held.id[:]}})))",
            addin=f"IX_NAV_DAYS({{date}},{_IS_OPEN},{{prices.date}},{{prices.value}},{{disruptions.date}})",
        ),
        Column(
            "own",
            "Day of the index",
            _FLAG,
            "FRC-8",
            plain=f"1*AND({_IS_OPEN}>0,OR({{complete}}=1,{disrupted}>0,{is_beyond}))",
            addin=SAME_ARRAY,
        ),
        Column("published", "And not disrupted", _FLAG, "ALL-7", plain=f"{{own}}*({disrupted}=0)", addin=SAME_ARRAY),
        *_listing_columns("own", "Days of the index"),
        *_listing_columns("published", "Undisrupted days"),
    ]

    def first_where(flags: str) -> str:
        return f"{{date[last]}}-SUMPRODUCT(MAX({flags}*({{date[last]}}-{{date[:]}})))"

    first = f'IF({{$basket_start_date}}="",{first_where("{complete[:]}*{published[:]}")},{{$basket_start_date}})'
    cells = [
        Cell("first_navs", "First NAVs", units.DATE, first_where("{complete[:]}"), range_name="first_navs"),
        Cell("last_navs", "Last NAVs", units.DATE, "SUMPRODUCT(MAX({complete[:]}*{date[:]}))", range_name="last_navs"),
        Cell("first", "Basket's start", units.DATE, first, range_name="first_day"),
        Cell(
            "end",
            "Last day",
            units.DATE,
            'IF({$end_date}="",{last_navs},MIN({$end_date},{last_navs}))',
            range_name="last_day",
        ),
    ]
    note = "NAVs are never carried. Before the first and after the last, and when disrupted, every open day counts."
    return Sheet("navs", LOOKUPS_TAB, "NAV days", note, "calendar_days", columns, cells, relevance="housekeeping")


def _listing_columns(kind: str, heading: str) -> list[Column]:
    count = f"{kind}_count"
    return [
        Column(
            count,
            f"{heading} so far",
            units.COUNT._replace(width=12),
            plain=f"N({{{count}[-1]}})+{{{kind}}}",
            addin=f"IX_OPEN_DAY_COUNT({{date}},{{{kind}_day}})",
            range_name=count,
        ),
        Column(
            f"{kind}_day",
            f"{heading}, without gaps",
            units.DATE,
            plain=f'IF({{#}}>{{{count}[last]}},"",INDEX({{date[:]}},COUNTIF({{{count}[:]}},"<"&{{#}})+1))',
            addin=f"IX_OPEN_DAYS({{date}},{{{kind}}})",
            range_name=f"{kind}_days",
        ),
    ]
