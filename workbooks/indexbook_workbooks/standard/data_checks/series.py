"""A row for each price, FX rate and interest rate: its large moves, and whether it is stale or shifted."""

from collections.abc import Iterator
from typing import NamedTuple

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.closures import sunday_traders
from indexbook.inputs.quality.moves import ENDINGS
from indexbook.inputs.quality.search import FX_TABLES
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Cell, Column
from indexbook_workbooks.standard.data_checks.dates import of_table
from indexbook_workbooks.standard.data_checks.parts import (
    COLUMNS_A_ROW,
    FINDING,
    LAST_DAY,
    POSITION,
    Book,
    Part,
    Source,
    block_of,
    by_row,
    found,
    or_blank,
    span,
    table,
)

_IS_HUNDREDFOLD = "{size}>{hundred_from},{size}<={hundred_to}"


class _Steps(NamedTuple):
    """Templates by column, the same for every series of one table."""

    shifted: str
    lowest: str = ""
    spread: str = ""
    searched: str = ""
    first: str = ""
    latest: str = ""
    position: str = ""
    day: str = ""
    before: str = ""
    after: str = ""
    explained: str = ""
    insolvent: str = ""
    move: str = ""
    equal: str = ""
    ended: str = ""
    stale: str = ""
    lively: str = ""


def parts(book: Book) -> Iterator[Part]:
    """The one table. Prices come first, so that a price's row number is its column's."""
    on_sundays = sunday_traders(book.layout.inputs)
    series = [(name, key, n) for name in book.tables() for n, key in enumerate(book.series(name), 1)]
    steps = {name: _steps(book, name) for name in book.tables()}
    rows = [steps[name]._replace(shifted="") if key in on_sundays else steps[name] for name, key, _ in series]
    places = [name if name in ("basket", "futures") else f"{name}: {key}" for name, key, _ in series]

    def column(name: str, heading: str, unit: units.Unit) -> Column:
        return by_row(name, heading, unit, [getattr(row, name) for row in rows])

    size = _if_moved("IFERROR(MAX({before}/{after},{after}/{before}),0)")
    columns = [
        Column("place", "Series", units.TEXT._replace(width=22), values=places),
        Column("column", "Its column", POSITION, values=[number for *_, number in series]),
        column("lowest", "Lowest", units.NUMBER),
        column("spread", "Highest over lowest", units.RATIO),
        column("searched", "May have a large move", units.FLAG),
        column("first", "First large move", POSITION),
        column("latest", "Latest large move", POSITION),
        column("position", "The one to judge", POSITION),
        column("day", "Its date", units.DATE),
        column("before", "Value before", units.NUMBER),
        column("after", "Value after", units.NUMBER),
        Column("size", "Larger over smaller", units.RATIO, plain=size),
        column("explained", "Large actions then", units.COUNT),
        column("insolvent", "Insolvent by then", units.COUNT),
        column("move", "Finding on the move", FINDING),
        column("equal", "Of the last few, equal to the last", units.COUNT),
        column("ended", "Has been delisted or the like", units.COUNT),
        column("stale", "Finding on them", FINDING),
        column("shifted", "A weekend day in place of a weekday", units.DATE),
        column("lively", "Seldom repeats", units.FLAG),
    ]
    low, high = thresholds.HUNDREDFOLD
    cells = [
        Cell("hundred_from", "Hundredfold, from", units.NUMBER, value=low, range_name="hundredfold_from"),
        Cell("hundred_to", "Hundredfold, to", units.NUMBER, value=high, range_name="hundredfold_to"),
        Cell("near", "Near the inverse", units.NUMBER, value=thresholds.NEAR_INVERSE, range_name="near_inverse"),
        Cell("rate", "Smallest rate", units.WEIGHT, value=thresholds.SMALLEST_SLIPPED_RATE, range_name="smallest_rate"),
        Cell("run", "Stale after", units.COUNT, value=thresholds.STALE_RUN, range_name="stale_run"),
        Cell("rare", "Seldom", units.WEIGHT, value=thresholds.RARELY_REPEATS, range_name="seldom"),
    ]
    note = "Each series' latest large move between neighbouring rows or, if an action explains that, its first."
    yield Part(table("doubt_series", "Series", note, len(rows), columns, cells), _sources(book))


def _sources(book: Book) -> list[Source]:
    shifted, move = "{doubt_series.shifted[:]}", "doubt_series.move"
    place, day = (f"LOOKUP(2,1/ISNUMBER({shifted}),{shown})" for shown in ("{doubt_series.place[:]}", shifted))
    shift = "a weekend day in place of a Friday or Monday, as from a time zone"
    sources = [
        found("jump", "a jump with no action, perhaps a missed split", move, "jump"),
        found("hundredfold", "a hundredfold move, as when units are mixed", move, "hundredfold"),
        found(
            "stale", f"the last {thresholds.STALE_RUN} prices are the same", "doubt_series.stale", "stale", day=LAST_DAY
        ),
        Source("dates", shift, f"COUNT({shifted})", place, day),
    ]
    if book.tables(FX_TABLES):
        sources.append(found("inverted", "a rate near the inverse of the one before", move, "inverted"))
    return sources


def _steps(book: Book, name: str) -> _Steps:
    def value(position: str) -> str:
        return f"INDEX({block_of(name)},{position},{{column}})"

    weekend, weekday = of_table(name, "weekend_row"), of_table(name, "weekday_row")
    is_shifted = f"({value(weekend)}<>0)*IF({weekday}=0,1,{value(weekday)}=0)"
    shifted = f'IF({of_table(name, "weekday")}=0,"",IF({is_shifted},{of_table(name, "weekend")},""))'
    if name == "futures":  # its rows are of many contracts, and have a table of their own
        return _Steps(shifted)
    first, last, ratio, middle, reach = (of_table(name, c) for c in ("first", "last", "ratio", "middle", "reach"))
    before, after = f"{value(first)}:{value(f'{last}-1')}", f"{value(f'{first}+1')}:{value(last)}"
    # Dividing twice makes an error of an empty cell on either side, and a search passes errors by.
    is_large = f"(1/({after}/{before})-{middle})^2>{reach}"
    positions = f"ROW({span('$A:$A', f'{first}+1', last)})"
    steps = _Steps(
        shifted,
        lowest=f"IFERROR(MIN({value('0')}),0)",
        spread=f"IFERROR(MAX({value('0')})/{{lowest}},0)",
        searched=f"({last}>{first})*OR({{spread}}<1,{{spread}}>{ratio})",
        first=or_blank(f'IF({{searched}}=0,"",{first}+MATCH(TRUE,INDEX({is_large},0),0))'),
        latest=f'IF({{first}}="","",LOOKUP(2,1/({is_large}),{positions}))',
        position="{latest}",
        day=_if_moved(f"INDEX({{{name}.date[:]}},{{position}})"),
        before=_if_moved(value("{position}-1")),
        after=_if_moved(value("{position}")),
    )
    if name in FX_TABLES:
        is_inverse = "ABS(LN({before}*{after}))<{near}*LN({size})"
        finding = f'IF({is_inverse},"inverted",IF({{size}}>{{doubt_tables.jump}},"jump",""))'
        return steps._replace(move=or_blank(finding))
    if name == "rates":
        is_sizeable = 'MAX({before},{after})>={rate}*IF({$rate_unit}="percent",100,1)'
        return steps._replace(move=_if_moved(f'IF(AND({_IS_HUNDREDFOLD},{is_sizeable}),"hundredfold","")'))
    run = of_table(name, "run")
    steps = steps._replace(
        move=_if_moved(f'IF({{explained}}+{{insolvent}}>0,"",IF(AND({_IS_HUNDREDFOLD}),"hundredfold","jump"))'),
        equal=f"IF({run}=0,0,COUNTIF({value(run)}:{value(last)},{value(last)}))",
        stale='IF(AND({equal}={run},{spread}>1,N({ended})=0),"stale","")',
    )
    if name == "basket":
        return steps
    repeats = f"SUMPRODUCT(1*({after}={before}))-{{doubt_days.repeats}}"
    steps = steps._replace(lively=f'IF({{doubt_days.repeats}}=0,"",({{spread}}>1)*({repeats}<{{rare}}*{last}))')
    return _with_actions(steps) if book.has_actions else steps


def _with_actions(steps: _Steps) -> _Steps:
    """A move that follows a large action is judged against the action, in another table."""

    def large_actions(position: str) -> str:
        key, large = f"{position}*{COLUMNS_A_ROW}+{{column}}", "{doubt_actions.large[:]}"
        return f'COUNTIFS({large},">="&{key},{large},"<"&{key}+1)'

    own, kind = '({actions.id[:]}&""=INDEX({prices.value[keys]},{column}))', "{actions.type[:]}"
    endings = "{" + ",".join(map(literal, ENDINGS)) + "}"
    return steps._replace(
        position=f'IF({{first}}="","",IF({large_actions("{latest}")}>0,{{first}},{{latest}}))',
        explained=_if_moved(large_actions("{position}")),
        insolvent=_if_moved(f'SUMPRODUCT({own}*({kind}="insolvency")*({{actions.ex_date[:]}}<={{day}}))'),
        ended=f'IF({{equal}}={{run}},SUMPRODUCT({own}*({kind}={endings})),"")',
    )


def _if_moved(template: str) -> str:
    return f'IF({{position}}="","",{template})'
