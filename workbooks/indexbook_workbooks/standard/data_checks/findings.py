"""The list of findings that opens the tab, and the checks that read it."""

from collections.abc import Sequence
from typing import NamedTuple

from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet
from indexbook_workbooks.standard.data_checks.parts import Book, Source, by_row, or_blank, table

_IF_RIGHT = "If it is right, set data_reviewed_to to that day."


class _Kind(NamedTuple):
    title: str
    problem: str
    advice: str


_KINDS = {
    "ex price": _Kind(
        "Each close after an action is near its theoretical ex price",
        "A price and its corporate action disagree",
        "Check the ratio, the amount's unit and the ex date, and that prices are as traded, not adjusted.",
    ),
    "twice": _Kind(
        "No payment is listed twice",
        "A payment may be listed twice",
        "Keep only the row with the true ex date, not a record or pay date.",
    ),
    "jump": _Kind(
        "No price or FX rate jumps without an action",
        "A price or FX rate jumps",
        "Correct the value, or add the action.",
    ),
    "hundredfold": _Kind(
        "No value moves a hundredfold",
        "A value moves a hundredfold",
        "Look for pence taken for pounds, or percent for a decimal.",
    ),
    "inverted": _Kind(
        "No FX rate looks inverted or quoted against another currency",
        "An FX rate is not what its heading says",
        "A column EUR holds index currency per euro. Name any other column by its pair: "
        "EURUSD for dollars per euro, as in the ECB's tables.",
    ),
    "routes": _Kind(
        "Two routes to one FX rate agree",
        "Two routes to one FX rate differ",
        "Correct, fill in or delete the column that is wrong.",
    ),
    "unit": _Kind(
        "Rates and weights are in the right unit",
        "A rate or weight may be in the wrong unit",
        "Check rate_unit, and that weights have their % sign.",
    ),
    "dates": _Kind(
        "No date looks shifted or mistyped",
        "A date looks wrong",
        "Correct the date, or export the data again with the exchange's own dates.",
    ),
    "missing": _Kind(
        "Every day has prices and FX rates",
        "A day has no prices or no FX rate",
        "Paste the missing values, or correct the date of the row that should hold them.",
    ),
    "repeated": _Kind(
        "No day repeats the prices of the day before",
        "A day's prices are those of the day before",
        "Ask whether the vendor sent an old file.",
    ),
    "stale": _Kind("No price is stale", "A price is stale", "Check the feed."),
    "move": _Kind(
        "No move of the index is far outside its history",
        "The index moves far more than usual",
        "Check that day's prices, actions, FX rates and weights.",
    ),
}


def findings_sheet(book: Book, sources: Sequence[Source]) -> Sheet:
    """A row for each thing that another table of the tab can find."""
    sources = sorted(sources, key=lambda source: list(_KINDS).index(source.check))

    def if_found(templates: list[str]) -> list[str]:
        return [template and f'IF({{count}}=0,"",{template})' for template in templates]

    # Not TEXT, whose codes for a date differ between languages.
    day = 'IF({day}="",""," on "&YEAR({day})&"-"&RIGHT("0"&MONTH({day}),2)&"-"&RIGHT("0"&DAY({day}),2))'
    columns = [
        Column("cause", "What is looked for", units.TEXT._replace(width=78), values=[s.cause for s in sources]),
        Column("kind", "Check", units.TEXT._replace(width=13), values=[s.check for s in sources]),
        by_row("count", "Found", units.COUNT, [source.count for source in sources]),
        by_row("place", "Where the last is", units.TEXT._replace(width=26), if_found([s.place for s in sources])),
        by_row("day", "When", units.DATE, if_found([source.day for source in sources])),
        Column("words", "In short", units.TEXT._replace(width=38), plain=or_blank("{place}&" + day)),
    ]
    starts = [f"{{${name}}}" for name in ("start_date", "basket_start_date") if book.has_parameter(name)]
    first = f"MIN({','.join([*starts, '{results.date[:]}'])})"
    if "basket" in book.sheets:
        first = f'IF({starts[-1]}="",MIN({{basket.date[:]}}),{first})'
    cells = [
        Cell("first", "The first day that counts", units.DATE, f"IFERROR({first},0)", range_name="first_used"),
        Cell("since", "Looks after", units.DATE, "MAX({first},N({$data_reviewed_to}))", range_name="checked_after"),
        Cell("last", "Looks up to", units.DATE, "IFERROR(MAX({results.date[:]}),0)", range_name="checked_to"),
    ]
    note = "These warn, and change no result. The tables to the right work them out."
    return table("doubts", "Data that may be wrong", note, len(sources), columns, cells)


def checks_of(sources: Sequence[Source]) -> list[Check]:
    """A warning for each kind of doubt that this index's tables can raise."""
    checks = []
    for name, kind in _KINDS.items():
        if any(source.check == name for source in sources):
            own = f'({{doubts.kind[:]}}="{name}")*({{doubts.count[:]}}>0)'
            where = f'LOOKUP(2,1/({own}),{{doubts.words[:]}}&": "&{{doubts.cause[:]}})'
            count = f'SUMIF({{doubts.kind[:]}},"{name}",{{doubts.count[:]}})'
            advice = kind.advice if name == "unit" else f"{kind.advice} {_IF_RIGHT}"
            checks.append(Check(kind.title, count, advice, where, stops=False, problem=kind.problem))
    return checks
