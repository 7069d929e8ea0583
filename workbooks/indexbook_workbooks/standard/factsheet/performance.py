"""Returns, volatility, drawdown and turnover: by day, by period and by year."""

from collections.abc import Sequence
from typing import NamedTuple

from indexbook_workbooks.layouts.common.summary import CHANGE
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Cell, Column, Entry, Sheet

NOT_AVAILABLE = '"n/a"'
DAYS_SHOWN = "{factsheet_day.count}"  # 0 while a check fails, which withholds every figure
YEARS, DAYS_A_YEAR = 10, 252
_DATES, _LAST, _START = "{factsheet_day.date[:]}", "{factsheet_day.last}", "{factsheet_day.start}"

# Each period runs from the last level on or before this date.
PERIODS = {
    "Month to date": f"MAX({_START},{_LAST}-DAY({_LAST}))",
    "Year to date": f"MAX({_START},DATE(YEAR({_LAST}),1,1)-1)",
    "1 month": f"EDATE({_LAST},-1)",
    "3 months": f"EDATE({_LAST},-3)",
    "1 year": f"EDATE({_LAST},-12)",
    "3 years": f"EDATE({_LAST},-36)",
    "5 years": f"EDATE({_LAST},-60)",
    "Since the start": _START,
}


class Turnover(NamedTuple):
    """What is traded on each date, as a part of the whole. Columns are named as `sheet.column`."""

    heading: str
    dates: str
    amounts: str


EXPOSURE_TRADED = Turnover("Exposure traded", "factsheet_day.date", "factsheet_day.traded")


def table(
    name: str, title: str, rows: int | str, columns: Sequence[Column], cells: Sequence[Cell] = (), guard: str = ""
) -> Sheet:
    """One of the Factsheet's tables."""
    note = "For the Factsheet. No result depends on it."
    return Sheet(
        f"factsheet_{name}",
        LOOKUPS_TAB,
        f"Factsheet: {title}",
        note,
        rows,
        columns,
        cells,
        guard or None,
        role="report",
        relevance="housekeeping",
    )


def day_sheet(layout: Layout, exposure: str | None) -> Sheet:
    """A row for each level. With the column `exposure`, also how much that changes."""
    dates = layout.results["date"] or ""
    columns = [
        Column("date", "Date", units.DATE, plain=f"{{{dates}}}"),
        Column("level", "Level", units.POINTS, plain=f"{{{layout.results['level']}}}"),
        Column("return", "Return", units.RETURN, plain="IF({level[-1]}=0,0,{level}/{level[-1]}-1)", first="0"),
        Column("peak", "Highest level so far", units.POINTS, plain="MAX({level},{peak[-1]})", first="{level}"),
        Column("drawdown", "Drawdown", units.RETURN, plain="IF({peak}=0,0,{level}/{peak}-1)"),
    ]
    if exposure:
        change = f"ABS(N({{{exposure}}})-N({{{exposure}[-1]}}))"
        columns.append(Column("traded", "Change of exposure", units.RETURN, plain=change, first="0"))
    cells = [
        Cell("count", "Days shown", units.COUNT, "IF({checks.failed}>0,0,COUNT({date[:]}))"),
        Cell("start", "First day", units.DATE, "IFERROR(N({date[first]}),0)"),
        Cell("last", "Last day", units.DATE, "IF({count}=0,{start},MAX({date[:]}))"),
        Cell("a_year", "Days a year", units.COUNT, value=DAYS_A_YEAR),
    ]
    return table("day", "days", dates.split(".")[0], columns, cells, "date")


def period_sheet(turnover: Turnover | None) -> Sheet:
    """A row for each of PERIODS."""
    yearly = "(1+{return})^(365.25/({to}-{from}))-1"
    columns = [
        Column("period", "Period", units.TEXT._replace(width=16), values=list(PERIODS)),
        Column("since", "Since", units.DATE, values=[Entry(formula=since) for since in PERIODS.values()]),
        *_figures(DAYS_SHOWN, turnover),
        # A year and a few days is still the row "1 year".
        Column("yearly", "A year", CHANGE, plain=f"IF(N({{to}})-N({{from}})<380,{NOT_AVAILABLE},{yearly})"),
    ]
    return table("period", "periods", len(PERIODS), columns)


def year_sheet(turnover: Turnover | None) -> Sheet:
    """A row for each of the last YEARS, the latest first. Those before the start are empty."""
    year = f"YEAR({_LAST})+1-{{#}}"
    columns = [
        Column("year", "Year", units.ROW.labelled(""), plain=f'IF({year}<YEAR({_START}),"",{year})'),
        Column("since", "Since", units.DATE, plain=f"MAX({_START},DATE({{year}},1,1)-1)"),
        *_figures(f'COUNTIF({_DATES},"<"&DATE({{year}}+1,1,1))', turnover),
    ]
    return table("year", "years", YEARS, columns, guard="year")


def _figures(last_row: str, turnover: Turnover | None) -> list[Column]:
    """From the level on or before `since` to that in `last_row`."""

    def if_covered(name: str, heading: str, unit: units.Unit, formula: str) -> Column:
        return Column(name, heading, unit, plain=f"IF({{first}}=0,{NOT_AVAILABLE},{formula})")

    opening, closing = (f"INDEX({{factsheet_day.level[:]}},{{{row}}})" for row in ("first", "last"))
    returns = "INDEX({factsheet_day.return[:]},{first}+1):INDEX({factsheet_day.return[:]},{last})"
    volatility = f"STDEV({returns})*SQRT({{factsheet_day.a_year}})"
    columns = [
        Column("first", "First row", units.ROW, plain=f'IF({DAYS_SHOWN}=0,0,COUNTIF({_DATES},"<="&{{since}}))'),
        Column("last", "Last row", units.ROW, plain=last_row),
        Column("days", "Daily returns", units.COUNT, plain="IF({first}=0,0,{last}-{first})"),
        if_covered("from", "From", units.DATE, f"INDEX({_DATES},{{first}})"),
        if_covered("to", "To", units.DATE, f"INDEX({_DATES},{{last}})"),
        if_covered("opening", "Level then", units.POINTS, opening),
        if_covered("return", "Return", CHANGE, f"IF({{opening}}=0,0,{closing}/{{opening}}-1)"),
        Column("volatility", "Volatility", units.WEIGHT, plain=f"IF({{days}}<2,{NOT_AVAILABLE},{volatility})"),
    ]
    if turnover:
        dates = f"{{{turnover.dates}[:]}}"
        traded = f'SUMIFS({{{turnover.amounts}[:]}},{dates},">"&{{from}},{dates},"<="&{{to}})'
        columns.append(if_covered("turnover", turnover.heading, units.WEIGHT, traded))
    return columns
