"""The newest rows of futures, each against the same contract's price before it."""

from collections.abc import Iterator

from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column
from indexbook_workbooks.standard.data_checks.dates import of_table
from indexbook_workbooks.standard.data_checks.parts import (
    FINDING,
    POSITION,
    SINCE,
    Book,
    Part,
    found,
    or_blank,
    span,
    table,
)

NEWEST_ROWS = 60
_ROWS_SEARCHED = 300  # back from each, for the contract's price before it
_DAYS_A_WEEK = 7


def parts(book: Book) -> Iterator[Part]:
    """The table, if the index has futures."""
    if not book.series("futures"):
        return
    dates, chains, contracts, prices = (f"{{futures.{name}[:]}}" for name in ("date", "id", "contract", "price"))

    def own(name: str, heading: str, unit: units.Unit, cells: str) -> Column:
        return Column(name, heading, unit, plain=f'IF({{row}}<2,"",INDEX({cells},{{row}}))')

    def earlier(cells: str) -> str:
        return span(cells, "{from}", "{row}-1")

    same = f"({earlier(chains)}={{chain}})*({earlier(contracts)}={{contract}})"
    week = f"({dates}>{{day}}-{_DAYS_A_WEEK})*({dates}<={{day}})"
    equal = f"SUMPRODUCT(({chains}={{chain}})*({contracts}={{contract}})*({prices}={{after}})*{week})"
    is_hundredfold = "AND({size}>{doubt_series.hundred_from},{size}<={doubt_series.hundred_to})"
    stale = 'IF(N({equal})>={doubt_series.run},"stale","")'
    finding = f'IF({is_hundredfold},"hundredfold",IF({{size}}>{{doubt_tables.jump}},"jump",{stale}))'
    size = f'IF({{day}}>{SINCE},MAX({{before}}/{{after}},{{after}}/{{before}}),"")'
    columns = [
        Column("row", "Row of futures", POSITION, plain=f"MAX(0,{of_table('futures', 'last')}-{NEWEST_ROWS}+{{#}})"),
        Column("from", "Search from", POSITION, plain=f"MAX(1,{{row}}-{_ROWS_SEARCHED})"),
        own("day", "Date", units.DATE, dates),
        own("chain", "Chain", units.TEXT, chains),
        own("contract", "Contract", units.TEXT, contracts),
        own("after", "Price", units.NUMBER, prices),
        Column(
            "before",
            "Its price before",
            units.NUMBER,
            plain=or_blank(f'IF({{row}}<2,"",LOOKUP(2,1/({same}),{earlier(prices)}))'),
        ),
        Column("size", "Larger over smaller", units.RATIO, plain=or_blank(size)),
        Column("equal", "Equal prices in a week", units.COUNT, plain=f'IF({{size}}=1,{equal},"")'),
        Column("finding", "Finding", FINDING, plain=f'IF({{size}}="","",{finding})'),
        Column(
            "place",
            "Series",
            units.TEXT._replace(width=22),
            plain='IF({finding}="","","futures: "&{chain}&" "&{contract})',
        ),
    ]
    column = "doubt_futures.finding"
    sources = [
        found("jump", "a jump in a contract's price", column, "jump"),
        found("hundredfold", "a hundredfold move in a contract's price", column, "hundredfold"),
        found("stale", "a contract with one price all week", column, "stale"),
    ]
    note = f"The newest {NEWEST_ROWS} rows of futures."
    yield Part(table("doubt_futures", "Futures", note, NEWEST_ROWS, columns), sources)
