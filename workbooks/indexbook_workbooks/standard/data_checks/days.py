"""A row for each level: whether the day has prices and FX rates of its own, and an ordinary move."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.fx import route_name
from indexbook.inputs.quality.search import PRICE_TABLES
from indexbook.steps.fx import Leg
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Cell, Column
from indexbook_workbooks.standard.data_checks import fx
from indexbook_workbooks.standard.data_checks.dates import of_table
from indexbook_workbooks.standard.data_checks.parts import (
    FINDING,
    LAST_DAY,
    POSITION,
    SINCE,
    Book,
    Part,
    Source,
    count_of,
    found,
    or_blank,
    span,
    table,
)

_Steps = tuple[list[Column], list[Source]]
_LONGEST_GAP = thresholds.LONGEST_CLOSURE + 3  # calendar days between two levels, across a weekend


def parts(book: Book) -> Iterator[Part]:
    """The one table."""
    listed = 'COUNTIFS({holidays.date[:]},{day},{holidays.status[:]},"<>open")'
    declared = "AND({day}<={closed_to},{day}>={closed_to}-{weekend})"
    columns = [
        Column("day", "Date", units.DATE, plain=or_blank("{results.date}")),
        _daily(
            "closed",
            "Markets closed",
            units.FLAG,
            f"COUNTIF({{doubt_holidays.markets[:]}},{{day}})+{listed}+{declared}",
        ),
    ]
    steps = [_prices(name) for name in book.tables(PRICE_TABLES)]
    steps += [_rates(book, name) for name in fx.tables_in_use(book)]
    steps += [_funds()] if "funds" in book.sheets else []
    steps.append(_index(book))
    columns += [column for own, _ in steps for column in own]
    repeats = count_of("doubt_days.prices", "repeated") if book.series("prices") else "0"
    cells = [
        Cell("repeats", "Days that repeat", units.COUNT, repeats, range_name="repeated_days"),
        Cell(
            "closed_to",
            "Declared closed",
            units.DATE._replace(format="yyyy-mm-dd;;"),
            "N({$markets_closed_on})",
            range_name="closed_to",
        ),
        Cell("weekend", "A long weekend", units.DAYS, value=thresholds.LONG_WEEKEND, range_name="long_weekend"),
        Cell("gap", "Routes may differ by", units.WEIGHT, value=thresholds.ROUTE_GAP, range_name="route_gap"),
        Cell(
            "least", "Least unusual move", units.WEIGHT, value=thresholds.SMALLEST_UNUSUAL_MOVE, range_name="least_move"
        ),
        Cell("times", "Times the average", units.NUMBER, value=thresholds.UNUSUAL_MOVE, range_name="unusual_move"),
        Cell("window", "Average of up to", units.COUNT, value=thresholds.MOVE_WINDOW, range_name="move_window"),
        Cell("fewest", "And at least", units.COUNT, value=thresholds.FEWEST_MOVES, range_name="fewest_moves"),
    ]
    note = "A row for each row of Results. Equal sums of squares show that two days have the same prices."
    yield Part(table("doubt_days", "Days", note, "results", columns, cells), [s for _, own in steps for s in own])


def _daily(name: str, heading: str, unit: units.Unit, template: str) -> Column:
    return Column(name, heading, unit, plain=f'IF({{day}}="","",{template})')


def _finding(name: str, heading: str, excused: str, template: str) -> Column:
    return Column(name, heading, FINDING, plain=f'IF(OR(N({{day}})<={SINCE},{excused}),"",{template})')


def _row_of(name: str) -> tuple[Column, str]:
    """The table's last row up to the day, and a template for that row's date."""
    dates = f"{{{name}.date[:]}}"
    column = _daily(f"{name}_row", f"Row of {name}", POSITION, f"IFERROR(MATCH({{day}},{dates}),1)")
    return column, f"INDEX({dates},{{{name}_row}})"


def _is_early(name: str) -> str:
    """A table may begin after the index, if its series had no weight until then."""
    return f"{{day}}<{of_table(name, 'oldest')}"


def _prices(name: str) -> _Steps:
    position, date = _row_of(name)
    row, total = f"{{{name}_row}}", f"{{{name}_sum}}"
    values, is_same = f"INDEX({{prices.value[:,*]}},{row},0)", f"{total}={{{name}_sum[-1]}}"
    if name == "basket":
        values, is_same = f"INDEX({{basket.level[:]}},{row})", f"AND({is_same},{{day}}={LAST_DAY})"
    elif name == "futures":
        above = "N({futures_row[-1]})"
        values, is_same = span("{futures.price[:]}", f"{above}+1", row), f"AND({is_same},{row}-{above}>1)"
    columns = [
        position,
        _daily(f"{name}_sum", "Its sum of squares", units.NUMBER, f"IF({date}={{day}},SUMSQ({values}),0)"),
        _finding(
            name,
            f"Finding on {name}",
            f"{{closed}}>0,{_is_early(name)}",
            f'IF({total}=0,"none",IF({is_same},"repeated",""))',
        ),
    ]
    column, place = f"doubt_days.{name}", literal(name)
    repeated = found("repeated", f"every value in {name} equals the day before's", column, "repeated", place)
    if name == "prices":  # one price, or prices that seldom tick, may repeat by chance
        repeated = replace(repeated, count="IF(SUM({doubt_series.lively[:]})>1,{doubt_days.repeats},0)")
    return columns, [found("missing", f"a day with nothing in {name}", column, "none", place), repeated]


def _rates(book: Book, name: str) -> _Steps:
    position, date = _row_of(name)
    quoted = f"({date}={{day}})*COUNT(INDEX({{{name}.value[:,*]}},{{{name}_row}},0))"
    # The last day is left to the table of currencies, which names each.
    excused = f"{{day}}={LAST_DAY},{_is_early(name)},{{{name}_count}}>0"
    finding = _finding(name, f"Finding on {name}", excused, 'IF(COUNTIF({doubt_holidays.banks[:]},{day})=0,"none","")')
    missing = found("missing", f"a day with nothing in {name}", f"doubt_days.{name}", "none", literal(name))
    columns, sources = (
        [position, _daily(f"{name}_count", "Rates that day", units.COUNT, quoted), finding],
        [replace(missing, count=f"({fx.is_needed(name)})*{missing.count}")],
    )

    def rate(key: str, route: Sequence[Leg]) -> Column:
        legs = [f"INDEX({book.series(name)[leg.column]},{{{name}_row}})" for leg in route]
        product = "".join(f"{'/' if leg.inverted else '*'}{cell}" for leg, cell in zip(route, legs, strict=True))
        return _daily(key, route_name(route), units.RATIO, f"IFERROR(({date}={{day}}){product},0)")

    compared = set()
    for currency, (used, *others) in fx.routes_of(book, name).items():
        for other in others:
            if (legs := frozenset(leg.column for leg in (*used, *other))) in compared:
                continue
            compared.add(legs)
            key = f"{name}_route_{len(compared)}"
            one, two = f"{{{key}_used}}", f"{{{key}_other}}"
            verdict = f'IF({one}=0,"unused",IF(MAX({one}/{two},{two}/{one})>1+{{gap}},"differ",""))'
            columns += [rate(f"{key}_used", used), rate(f"{key}_other", other)]
            columns.append(_finding(key, f"Finding on {currency}", f"N({two})=0", verdict))
            first, second, place = route_name(used), route_name(other), literal(f"{name}: {currency}")
            causes = {"differ": f"{first} differs from {second}", "unused": f"{second} has a rate, and {first} none"}
            sources += [found("routes", cause, f"doubt_days.{key}", word, place) for word, cause in causes.items()]
    return columns, sources


def _funds() -> _Steps:
    """A day without NAVs has no level, and so shows only as a long step between two dates."""
    listed = ("{doubt_holidays.markets[:]}", "{holidays.date[:]}", "{disruptions.date[:]}")
    closures = "+".join(f"SUMPRODUCT(({cells}>{{day[-1]}})*({cells}<{{day}}))" for cells in listed)
    gap = 'IF(AND(COUNT({day[-1]},{day})=2,{$calendar}="weekdays"),{day}-{day[-1]},0)'
    columns = [
        Column("step", "Days since the level before", units.DAYS._replace(format="0;;"), plain=gap),
        Column("closures", "Closures in a long gap", units.COUNT, plain=f'IF({{step}}>{_LONGEST_GAP},{closures},"")'),
        _finding("navs", "Finding on the gap", '{closures}=""', 'IF({closures}=0,"none","")'),
    ]
    return columns, [
        found("missing", "about a week without NAVs, before this day", "doubt_days.navs", "none", '"prices"')
    ]


def _index(book: Book) -> _Steps:
    # An overlay may gear the moves, so the base's are judged.
    # Results withholds its levels while a check fails, so a check must read what Results reads.
    level = book.layout.results.get("base_level") or book.layout.results["level"]
    earlier = span("{move[:]}", "MAX(1,{#}-{window})", "{#}-1")
    is_judged = f"AND(N({{move}})>{{least}},{{#}}>{{fewest}}+1,N({{day}})>{SINCE})"
    columns = [
        Column("move", "Size of the index's move", units.WEIGHT, plain=or_blank(f"ABS({{{level}}}/{{{level}[-1]}}-1)")),
        Column("usual", "If large, the average before", units.WEIGHT, plain=f'IF({is_judged},AVERAGE({earlier}),"")'),
        Column(
            "index", "Finding on the move", FINDING, plain='IF({usual}="","",IF({move}>{times}*{usual},"unusual",""))'
        ),
    ]
    cause = f"a move of over {thresholds.UNUSUAL_MOVE} times the recent average"
    return columns, [found("move", cause, "doubt_days.index", "unusual", '"the level"')]
