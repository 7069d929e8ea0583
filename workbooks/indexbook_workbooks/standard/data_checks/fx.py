"""A row for each currency that the FX tables give: whether it is needed, and has the last day's rate."""

from collections.abc import Iterator, Sequence

from indexbook.inputs.quality.fx import routes
from indexbook.inputs.quality.search import FX_TABLES
from indexbook.steps.fx import Leg
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column
from indexbook_workbooks.standard.data_checks.dates import of_table
from indexbook_workbooks.standard.data_checks.parts import FINDING, LAST_DAY, SINCE, Book, Part, by_row, found, table


def routes_of(book: Book, name: str) -> dict[str, list[list[Leg]]]:
    """The ways in which an FX table gives each currency."""
    return routes(list(book.series(name)), book.layout.inputs.parameters.currency)


def tables_in_use(book: Book) -> list[str]:
    """The FX tables that give some currency."""
    return [name for name in FX_TABLES if routes_of(book, name)]


def is_needed(name: str) -> str:
    """Whether the index needs any of an FX table's currencies."""
    return f'SUMIF({{doubt_fx.sheet[:]}},"{name}",{{doubt_fx.needed[:]}})>0'


def parts(book: Book) -> Iterator[Part]:
    """The table, if there are FX rates."""
    rows = [(name, *route) for name in tables_in_use(book) for route in routes_of(book, name).items()]
    if not rows:
        return
    is_holiday = f"COUNTIF({{doubt_holidays.banks[:]}},{LAST_DAY})*(SUMIF({{sheet[:]}},{{sheet}},{{quoted[:]}})=0)"
    lacks = f"AND({{needed}}>0,{{quoted}}=0,{{holiday}}=0,{LAST_DAY}>{SINCE})"
    columns = [
        Column("sheet", "Sheet", units.TEXT, values=[name for name, _, _ in rows]),
        Column("currency", "Currency", units.TEXT, values=[currency for _, currency, _ in rows]),
        by_row("needed", "Holdings that need it", units.COUNT, [_needed(book, *row[:2]) for row in rows]),
        by_row("quoted", "Routes with a rate on the last day", units.COUNT, [_quoted(book, n, r) for n, _, r in rows]),
        Column("holiday", "No rate is fixed that day", units.FLAG, plain=is_holiday),
        Column("finding", "Finding", FINDING, plain=f'IF({lacks},"missing","")'),
        Column("place", "Series", units.TEXT, plain='{sheet}&": "&{currency}'),
    ]
    note = "Whether each currency has a rate for the last level."
    source = found("missing", "an earlier FX rate in the last level", "doubt_fx.finding", "missing", day=LAST_DAY)
    yield Part(table("doubt_fx", "Currencies", note, len(rows), columns), [source])


def _needed(book: Book, name: str, currency: str) -> str:
    holdings = [f"{{{table}.currency[:]}}" for table in ("securities", "funds", "components") if table in book.sheets]
    counts = [f"COUNTIF({cells},{{currency}})" for cells in holdings]
    if currency == "GBP":  # COUNTIF ignores letter case, and so counts GBp already
        counts += [f'COUNTIF({cells},"GBX")' for cells in holdings]
    if book.has_parameter("hedge_currency"):
        counts.append("1*({$hedge_currency}={currency})")
    if "overlays" in book.sheets:
        counts.append("COUNTIF({overlays.value[:]},{currency})")
    total = "+".join(counts) or "0"
    if name == "fx_forwards" and book.has_parameter("fx_format"):
        return f'({total})*({{$fx_format}}="hedged")'
    return total


def _quoted(book: Book, name: str, ways: Sequence[Sequence[Leg]]) -> str:
    last, columns = of_table(name, "last"), book.series(name)
    complete = "+".join("*".join(f"ISNUMBER(INDEX({columns[leg.column]},{last}))" for leg in legs) for legs in ways[:2])
    return f"IFERROR((INDEX({{{name}.date[:]}},{last})={LAST_DAY})*({complete}),0)"
