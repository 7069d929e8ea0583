"""A row for each dated table: the rows to search, and dates that look wrong."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.closures import sunday_traders
from indexbook.inputs.quality.search import FX_TABLES, PRICE_TABLES
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Column
from indexbook_workbooks.standard.data_checks.parts import (
    FINDING,
    LAST_DAY,
    POSITION,
    SINCE,
    Book,
    Part,
    block_of,
    by_row,
    found,
    last_of,
    table,
)

_DATE_OR_NONE = units.DATE._replace(format="yyyy-mm-dd;;")


def of_table(name: str, column: str) -> str:
    """One of these columns, in the row for a table."""
    return f"{{doubt_tables.{column}{at(name)}}}"


def parts(book: Book) -> Iterator[Part]:
    """The one table."""
    names = book.tables()

    def each(name: str, heading: str, unit: units.Unit, template: Callable[[str], str]) -> Column:
        return by_row(name, heading, unit, [f"IFERROR({template(f'{{{own}.date[:]}}')},0)" for own in names])

    def rows_to(day: str) -> Callable[[str], str]:
        return lambda dates: f'MAX(1,COUNTIF({dates},"<="&{day}))'

    def latest_weekend(dates: str) -> str:
        return f"SUMPRODUCT(MAX((WEEKDAY({dates},2)>5)*({dates}<={LAST_DAY})*{dates}))"

    def replaces_first(name: str) -> str:
        return f"1*(COUNT(INDEX({block_of(name)},2,0))>=COUNT(INDEX({block_of(name)},1,0)))"

    ratios = {"rates": "{doubt_series.hundred_from}", **dict.fromkeys(FX_TABLES, "{fx_move}")}
    is_late = f'{{newest}}>MAX({LAST_DAY},{SINCE}),{{$end_date}}=""'
    is_early = "{second}<={doubts.first},{oldest}>N({$data_reviewed_to}),{second}-{oldest}>{stray},{replaced}=1"
    is_weekend = "WEEKDAY({newest},2)" + ("=6" if sunday_traders(book.layout.inputs) else ">5")
    unused = [f'IF(AND({is_late},{is_weekend}),"weekend","")' if name in PRICE_TABLES else "" for name in names]
    stands_for = f"IF({{weekend}}>{SINCE},{{weekend}}-IF(WEEKDAY({{weekend}},2)=7,2,5),0)"
    columns = [
        Column("place", "Sheet", units.TEXT, values=names),
        each("first", "Search from", POSITION, rows_to(SINCE)),
        each("last", "Search to", POSITION, rows_to(LAST_DAY)),
        Column("run", "The last few begin", POSITION, plain="IF({last}>{first},MAX(1,{last}-{doubt_series.run}+1),0)"),
        by_row("ratio", "A large move", units.NUMBER.labelled("times"), [ratios.get(n, "{jump}") for n in names]),
        # A ratio is beyond one limit or the other if it is further than this from their middle.
        Column("middle", "Middle of it and its inverse", units.RATIO, plain="({ratio}+1/{ratio})/2"),
        Column("reach", "Distance to either, squared", units.RATIO, plain="({ratio}-{middle})^2"),
        each("weekend", "Latest weekend day", _DATE_OR_NONE, latest_weekend),
        Column("weekday", "The Friday or Monday before", _DATE_OR_NONE, plain=stands_for),
        each("weekend_row", "The weekend day's row", POSITION, lambda dates: f"MATCH({{weekend}},{dates},0)"),
        each("weekday_row", "The weekday's row", POSITION, lambda dates: f"MATCH({{weekday}},{dates},0)"),
        each("oldest", "Oldest date", _DATE_OR_NONE, lambda dates: f"MIN({dates})"),
        each("second", "The next", _DATE_OR_NONE, lambda dates: f"SMALL({dates},2)"),
        by_row("replaced", "It has as many values", units.FLAG, list(map(replaces_first, names))),
        each("newest", "Newest date", _DATE_OR_NONE, lambda dates: f"MAX({dates})"),
        each("gap", "Days since the one before", units.DAYS, lambda dates: f"{{newest}}-LARGE({dates},2)"),
        by_row("unused", "Finding on it", FINDING, unused),
        Column("early", "Stray first row", units.DATE, plain=f'IF(AND({is_early}),{{oldest}},"")'),
        Column("day", "Stray row", units.DATE, plain=f"IF(AND({is_late},{{gap}}>{{stray}}),{{newest}},{{early}})"),
        Column("strays", "Finding", FINDING, plain='IF({day}="","","stray")'),
    ]
    cells = [
        Cell("jump", "A jump, as a ratio", units.NUMBER, value=thresholds.JUMP, range_name="jump_ratio"),
        Cell("fx_move", "A large FX move", units.NUMBER, value=thresholds.FX_MOVE, range_name="large_fx_move"),
        Cell("stray", "Days to a stray row", units.DAYS, value=thresholds.STRAY_DAYS, range_name="stray_days"),
    ]
    note = "Which rows of each sheet are searched, and its dates that look wrong."
    sheet = replace(table("doubt_tables", "Dates", note, len(names), columns, cells), row_keys=names)
    newest = last_of("doubt_tables.unused", "weekend", "newest")
    sources = [
        found("dates", "a row months from the others, perhaps in a wrong year", "doubt_tables.strays", "stray"),
        found("dates", "a new row on a weekend, which makes no level", "doubt_tables.unused", "weekend", day=newest),
    ]
    yield Part(sheet, sources)
