"""Live warnings for data that is valid but probably wrong: a row per series, so that it costs little to recalculate.

They follow `inputs/quality.py`, but look only at each series' latest large move between neighbouring rows.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexbook.inputs.quality import moves, search, thresholds
from indexbook.inputs.units import PLAUSIBLE_RATE, PLAUSIBLE_WEIGHT
from indexbook.inputs.usual_fx import usual_range
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Check, Column, Entry, Sheet

JUMP, HUNDREDFOLD, INVERTED, UNIT, STALE = "jump", "hundredfold", "inverted", "unit", "stale"
_NEWEST_FUTURES, _FUTURES_SEARCHED = 60, 300  # rows
_IF_RIGHT = "If it is right, set data_reviewed_to to that day."
_CHECKS = {
    JUMP: ("No price or FX rate jumps without an action", f"Correct the value, or add the action. {_IF_RIGHT}"),
    HUNDREDFOLD: ("No value moves a hundredfold", "Look for pence taken for pounds, or percent for a decimal."),
    INVERTED: ("No FX rate looks inverted", "A column EUR holds index currency per euro, and EURUSD dollars per euro."),
    UNIT: ("Rates and weights are in the right unit", "Check rate_unit, and that weights have their % sign."),
    STALE: ("No price is stale", f"The last {thresholds.STALE_RUN} are the same. Check the feed. {_IF_RIGHT}"),
}
_RATIO = "MAX({before}/{after},{after}/{before})"
_IS_HUNDREDFOLD = f"AND({_RATIO}>{{hundred_from}},{_RATIO}<={{hundred_to}})"


class _Row(NamedTuple):
    """Templates, by the sheet's columns."""

    table: str
    series: str
    first: str = '""'
    last: str = '""'
    row: str = "0"
    day: str = '""'
    before: str = '""'
    after: str = '""'
    move: str = '""'
    whole: str = '""'


def data_checks(layout: Layout, tables: Sequence[Sheet]) -> tuple[list[Sheet], list[Check]]:
    sheets = {sheet.name: sheet for sheet in tables}
    rows = list(_rows(layout, sheets)) if "date" in layout.results else []
    if not rows:
        return [], []

    def column(name: str, heading: str, unit: units.Unit) -> Column:
        # Text among the numbers already fails an input check.
        formulas = [Entry(formula=f'IFERROR({getattr(row, name)},"")') for row in rows]
        return Column(name, heading, unit, values=formulas)

    columns = [
        Column("table", "Sheet", units.TEXT, values=[row.table for row in rows]),
        column("series", "Series", units.TEXT._replace(width=18)),
        column("first", "From position", units.ROW),
        column("last", "To position", units.ROW),
        column("row", "Position of the move", units.ROW),
        column("day", "Its date", units.DATE),
        column("before", "Value before", units.NUMBER),
        column("after", "Value after", units.NUMBER),
        column("move", "Finding on the move", units.TEXT),
        column("whole", "Finding on the series", units.TEXT),
    ]
    starts = [f"{{${name}}}" for name in ("start_date", "basket_start_date") if name in sheets["parameters"].row_keys]
    cells = [
        Cell("since", "Looks after", units.DATE, f"MAX(MIN({','.join(starts)}),N({{$data_reviewed_to}}))"),
        Cell("jump", "Jump, as a ratio", units.NUMBER, value=thresholds.JUMP),
        Cell("fx_move", "Large FX move", units.NUMBER, value=thresholds.FX_MOVE),
        Cell("near", "Near the inverse", units.NUMBER, value=thresholds.NEAR_INVERSE),
        Cell("hundred_from", "Hundredfold, from", units.NUMBER, value=thresholds.HUNDREDFOLD[0]),
        Cell("hundred_to", "Hundredfold, to", units.NUMBER, value=thresholds.HUNDREDFOLD[1]),
        Cell("dividend", "Large dividend", units.WEIGHT, value=0.1),
        Cell("run", "Stale after", units.COUNT, value=thresholds.STALE_RUN),
    ]
    note = "Each series' latest large move, and the newest futures prices. These warn, and change no result."
    sheet = Sheet("data_checks", "Data checks", "Data checks", note, len(rows), columns, cells, role="report")
    used = "".join(row.move + row.whole for row in rows)
    return [sheet], [_check(finding) for finding in _CHECKS if f'"{finding}"' in used]


def _check(finding: str) -> Check:
    move, whole = "{data_checks.move[:]}", "{data_checks.whole[:]}"
    first = "{data_checks.table[first]}"
    position = f'SUMPRODUCT(MAX((({move}="{finding}")+({whole}="{finding}")>0)*ROW({move})))-ROW({first})+1'
    table, series = (f"INDEX({{data_checks.{name}[:]}},{position})" for name in ("table", "series"))
    title, advice = _CHECKS[finding]
    count = f'COUNTIF({move},"{finding}")+COUNTIF({whole},"{finding}")'
    return Check(title, count, f"{advice} Data checks has the details.", f'{table}&": "&{series}', stops=False)


def _rows(layout: Layout, sheets: dict[str, Sheet]) -> Iterator[_Row]:
    keys = {name: sheet.columns[-1].keys for name, sheet in sheets.items()}
    for key in keys.get("prices", ()):
        yield _prices(_series("prices", f"value{at(key)}", "{jump}"), f"value{at(key)}", "actions" in sheets)
    if "basket" in sheets:
        yield _prices(_series("basket", "level", "{jump}"), "level", has_actions=False)
    for table in search.FX_TABLES:
        yield from (_fx(table, key, layout.inputs.parameters.currency) for key in keys.get(table, ()))
    yield from map(_rates, keys.get("rates", ()))
    if keys.get("weights"):
        largest = "MAX(MAX({weights.value[:,*]}),-MIN({weights.value[:,*]}))"
        yield _Row("weights", '"all"', whole=f'IF({largest}>{PLAUSIBLE_WEIGHT:g},"{UNIT}","")')
    if layout.inputs.has("futures"):
        yield from map(_futures, range(_NEWEST_FUTURES))


def _between(cells: str, first: str = "{first}", last: str = "{last}") -> str:
    return f"INDEX({cells},{first}):INDEX({cells},{last})"


def _series(table: str, name: str, threshold: str) -> _Row:
    dates, values = f"{{{table}.date[:]}}", f"{{{table}.{name}[:]}}"
    before, after = _between(values, last="{last}-1"), _between(values, first="{first}+1")
    large = f"({before}>0)*({after}>0)*(({after}>{before}*{threshold})+({before}>{after}*{threshold}))"
    found = f"SUMPRODUCT(MAX({large}*(ROW({after})-ROW({{{table}.date[key]}}))))"
    calm = f"MAX({_between(values)})<={threshold}*MIN({_between(values)})"  # which is much quicker to ask
    return _Row(
        table,
        f"{{{table}.{name}[key]}}",
        f'MAX(1,COUNTIF({dates},"<="&{{since}}))',
        f'IF({{$end_date}}="",COUNT({dates}),COUNTIF({dates},"<="&{{$end_date}}))',
        f"IF({{last}}<={{first}},0,IF({calm},0,{found}))",
        *(
            f'IF(N({{row}})=0,"",INDEX({cells},{{row}}{back}))'
            for cells, back in ((dates, ""), (values, "-1"), (values, ""))
        ),
    )


def _prices(row: _Row, name: str, has_actions: bool) -> _Row:
    values = f"{{{row.table}.{name}[:]}}"
    finding, newest = f'IF({_IS_HUNDREDFOLD},"{HUNDREDFOLD}","{JUMP}")', _between(values, "{last}-{run}+1")
    stale = f'"{STALE}"'
    if has_actions:
        own, kind, ex_date = '({actions.id[:]}&""={series}&"")', "{actions.type[:]}", "{actions.ex_date[:]}"
        since = f'(({ex_date}>INDEX({{prices.date[:]}},{{row}}-1))+({kind}="insolvency"))'
        large = f'(({kind}<>"dividend")+({{actions.amount[:]}}>{{dividend}}*{{before}}))'
        finding = f'IF(SUMPRODUCT({own}*{since}*({ex_date}<={{day}})*{large})>0,"",{finding})'
        endings = "+".join(f'({kind}="{ending}")' for ending in moves.ENDINGS)
        stale = f'IF(SUMPRODUCT({own}*({endings}))>0,"",{stale})'
    flat = f"AND(COUNT({newest})={{run}},MAX({newest})=MIN({newest}),MAX({values})>MIN({values}))"
    whole = f'IF(OR({{last}}<{{run}},{{last}}<={{first}}),"",IF({flat},{stale},""))'
    return row._replace(move=f'IF(N({{row}})=0,"",{finding})', whole=whole)


def _fx(table: str, key: str, currency: str) -> _Row:
    inverse = "ABS(LN({before}*{after}))<{near}*ABS(LN({after}/{before}))"
    move = f'IF(N({{row}})=0,"",IF({inverse},"{INVERTED}",IF({_RATIO}>{{jump}},"{JUMP}","")))'
    row = _series(table, f"value{at(key)}", "{fx_move}")._replace(move=move)
    if not (usual := usual_range(key, currency)):
        return row
    low, high = (f"{edge}({{{table}.value{at(key)}[:]}})" for edge in ("MIN", "MAX"))
    bottom, top = (f"{edge:.6f}" for edge in usual)
    tests = f"OR({low}>{top},{high}<{bottom}),2/({low}+{high})>={bottom},2/({low}+{high})<={top}"
    return row._replace(whole=f'IF(AND({tests}),"{INVERTED}","")')


def _rates(key: str) -> _Row:
    values, is_percent = f"{{rates.value{at(key)}[:]}}", '{$rate_unit}="percent"'
    sizeable = f"MAX({{before}},{{after}})>={thresholds.SMALLEST_SLIPPED_RATE}*IF({is_percent},100,1)"
    largest = f"MAX(MAX({values}),-MIN({values}))"
    wrong = f"IF({is_percent},AND({largest}>0,{largest}<{PLAUSIBLE_RATE}),{largest}>{PLAUSIBLE_RATE})"
    return _series("rates", f"value{at(key)}", "{hundred_from}")._replace(
        move=f'IF(N({{row}})=0,"",IF(AND({_IS_HUNDREDFOLD},{sizeable}),"{HUNDREDFOLD}",""))',
        whole=f'IF({wrong},"{UNIT}","")',
    )


def _futures(back: int) -> _Row:
    """One of the newest rows, against the same contract's price before it."""
    date, chain, contract, price = (f"{{futures.{name}[:]}}" for name in ("date", "id", "contract", "price"))

    def own(cells: str) -> str:
        return f"INDEX({cells},{{row}})"

    same = f"({_between(chain)}={own(chain)})*({_between(contract)}={own(contract)})*({_between(price)}>0)"
    earlier = f"SUMPRODUCT(MAX({same}*ROW({_between(price)})))"  # 0 if there is none, which INDEX then refuses
    finding = f'IF({_IS_HUNDREDFOLD},"{HUNDREDFOLD}",IF({_RATIO}>{{jump}},"{JUMP}",""))'
    since_other = (
        f"ROW({_between(price)})>SUMPRODUCT(MAX({same}*({_between(price)}<>{{after}})*ROW({_between(price)})))"
    )
    run = f"SUMPRODUCT({same}*({since_other}))"
    repeats = f"AND({run}>={{run}}-1,{run}<SUMPRODUCT({same}))"
    return _Row(
        "futures",
        f'IF({{row}}<2,"",{own(chain)}&" "&{own(contract)})',
        f"MAX(1,{{row}}-{_FUTURES_SEARCHED})",
        "MAX(1,{row}-1)",
        f"MAX(0,COUNT({date})-{back})",
        f'IF({{row}}<2,"",{own(date)})',
        f'IF({{row}}<2,"",INDEX({price},{earlier}-ROW({{futures.price[key]}})))',
        f'IF({{row}}<2,"",{own(price)})',
        f'IF({{day}}<={{since}},"",{finding})',
        f'IF(AND(N({{day}})>{{since}},{{before}}={{after}}),IF({repeats},"{STALE}",""),"")',
    )
