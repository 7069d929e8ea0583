"""Pieces of formulas, and columns, that the proposals share."""

from typing import Any

from indexbook.steps.selecting.groups import EQUAL_WITHIN
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column

FINE_WEIGHT = units.WEIGHT._replace(format="0.0000%", width=11)
MONEY = units.Unit("USD", "#,##0", 19)
SCORE = units.Unit("", "0.0000", 11)
LABEL = units.TEXT._replace(width=24)
REASON = units.TEXT._replace(width=22)
SPARE_NAMES = 100
# The sheet `names` has this cell.
EQUAL = Cell("equal", "Equal within", units.Unit("", "0E+00"), value=EQUAL_WITHIN)


def above(value: str, limit: str) -> str:
    """Strictly, and by more than rounding (ALL-4)."""
    return f"{value}-{limit}>{{names.equal}}*ABS({limit})"


def below(value: str, limit: str) -> str:
    return f"{limit}-{value}>{{names.equal}}*ABS({limit})"


def first_that_holds(cases: dict[str, str], otherwise: str = '""') -> str:
    """Nested IFs that give the text of the first test that holds."""
    return "".join(f'IF({test},"{text}",' for text, test in cases.items()) + otherwise + ")" * len(cases)


def match(label: str, among: str) -> str:
    """The row of a label in a range of inputs, or 0. Tickers such as WALMEX* are not taken for patterns."""
    return f'IFERROR(MATCH(SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({label},"~","~~"),"*","~*"),"?","~?"),{among},0),0)'


def row_in(name: str, heading: str, label: str, among: str) -> Column:
    """`label` and `among` are `sheet.column`s of inputs or stored values."""
    plain, addin = match(f"{{{label}}}", f"{{{among}[:]}}"), f"IX_FIND_ROW({{{label}}},{{{among}[:]}})"
    words = f"The first row of {among.split('.')[0]} with the same {among.split('.')[1]}; 0 if there is none."
    return Column(name, heading, units.ROW, words=words, plain=plain, addin=addin)


def copied(name: str, heading: str, source: str, unit: units.Unit = units.TEXT) -> Column:
    return Column(name, heading, unit, words=f"From {source.split('.')[0]}.", plain=f'{{{source}}}&""')


def held_weight(name: str, heading: str, ids: str) -> Column:
    row = match(f"{{{ids}}}", "{current.id[:]}")
    return Column(
        name,
        heading,
        FINE_WEIGHT,
        words="The weight in the table current, or 0.",
        # One search, which gives 0 for a name that is not held: row 1 of this range is the header.
        plain=f"N(INDEX({{current.weight[key]}}:{{current.weight[last]}},1+{row}))",
        addin=f"IX_GROUP_SUM({{current.weight[:]}},{{current.id[:]}},{{{ids}}})",
    )


def call(function: str, *arguments: str) -> str:
    """An IX_ call on references, given without their braces."""
    return f"{function}({','.join(f'{{{argument}}}' for argument in arguments)})"


def percent(value: str, places: int | None = None) -> str:
    """As text. Without `places`, as many as it needs."""
    return f'ROUND(100*{value},6)&"%"' if places is None else f'FIXED(100*{value},{places})&"%"'


def offending(title: str, test: str, labels: str, advice: str, **options: Any) -> Check:
    """A check on the rows where the array `test` is 1. `labels` is a `sheet.column`, empty in spare rows."""
    flags = f'({{{labels}[:]}}<>"")*{test}'
    return Check(title, f"SUMPRODUCT({flags})", advice, f"LOOKUP(2,1/({flags}),{{{labels}[:]}})", **options)


def listed_once(table: str, sheet: str, key: str = "id") -> Check:
    """The sheet has a column `own_row`: the first row with this row's key."""
    repeated = f"({{{sheet}.own_row[:]}}<>ROW({{{sheet}.own_row[:]}})-ROW({{{sheet}.own_row[first]}})+1)"
    return offending(f"Each {key} is in {table} once", repeated, f"{sheet}.{key}", "Clear the row that is wrong.")
