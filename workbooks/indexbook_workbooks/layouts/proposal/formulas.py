"""Units, pieces of formulas and columns that the proposals share."""

from collections.abc import Mapping

from indexbook.steps.selecting.groups import EQUAL_WITHIN
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column

FINE_WEIGHT = units.WEIGHT._replace(format="0.0000%", width=11)
SIGNED_WEIGHT = units.WEIGHT._replace(format="+0.0%;-0.0%;0.0%")
MONEY = units.Unit("USD", "#,##0", 20)
SCORE = units.Unit("", "0.0000", 11)
RANK = units.COUNT.labelled("1 = best")
LABEL = units.TEXT._replace(width=24)
NAME = units.TEXT._replace(width=28)
REASON = units.Unit("", '0;-0;0;"  "@', 20)  # set off from the number on its left
ROW = units.ROW._replace(format='0"  "')  # set off from the text on its right
TOLERANCE = units.Unit("", "0E+00")

# The table `lookup` has this cell.
EQUAL = Cell("equal", "Equal within", TOLERANCE, value=EQUAL_WITHIN, range_name="equal_within")

_FEWEST_SPARE_NAMES, _MOST_SPARE_NAMES = 5, 100


def spare_names(count: int) -> int:
    """How many rows to leave for new names, under a list of `count`."""
    return min(max(count // 20, _FEWEST_SPARE_NAMES), _MOST_SPARE_NAMES)


def above(value: str, limit: str, *, signed: bool = False) -> str:
    """Strictly above, and by more than rounding (ALL-4). Say `signed` if the limit can be negative."""
    if signed:
        return f"{value}-{limit}>{{lookup.equal}}*ABS({limit})"
    return f"{value}>{limit}*(1+{{lookup.equal}})"


def below(value: str, limit: str) -> str:
    """Strictly below a limit that is not negative, and by more than rounding."""
    return f"{value}<{limit}*(1-{{lookup.equal}})"


def first_that_holds(cases: Mapping[str, str], otherwise: str = '""') -> str:
    """Nested IFs that give the text of the first test that holds."""
    return "".join(f'IF({test},"{text}",' for text, test in cases.items()) + otherwise + ")" * len(cases)


def unless_empty(column: str, formula: str) -> str:
    """The formula, for a name that has a value in `column`."""
    return f'IF({{{column}}}="","",{formula})'


def call(function: str, *arguments: str) -> str:
    """An IX_ call on references, given without their braces."""
    return f"{function}({','.join(f'{{{argument}}}' for argument in arguments)})"


def percent(value: str) -> str:
    """A fraction as text, with as many places as it needs."""
    return f'ROUND(100*{value},6)&"%"'


def field(name: str, table: str = "universe") -> str:
    """This name's cell of an input column. The sheet needs the column `row_number()`."""
    return f"INDEX({{{table}.{name}[:]}},{{row}})"


def row_number(name: str = "row", heading: str = "Row") -> Column:
    """Counts the rows from 1."""
    return Column(name, heading, ROW._replace(width=7), words="Its place in the table.", plain="{#}")


def text_input(name: str, heading: str, source: str, unit: units.Unit = units.TEXT) -> Column:
    """The same row of an input's `table.column`, as text."""
    return Column(name, heading, unit, words=f"From {source.split('.')[0]}.", plain=f'{{{source}}}&""')


def repeated(name: str, heading: str, source: str, unit: units.Unit = units.TEXT, words: str = "") -> Column:
    """The same row of another table of workings, so that the reader knows whose row it is."""
    return Column(name, heading, unit, words=words, plain=f"{{{source}}}", relevance="housekeeping")


def offending(
    title: str, test: str, labels: str, advice: str, problem: str, *, stops: bool = True, plain_only: bool = False
) -> Check:
    """A check on the rows where the array `test` is 1. `labels` is a `sheet.column`, empty in spare rows."""
    flags = f'({{{labels}[:]}}<>"")*{test}'
    where = f"LOOKUP(2,1/({flags}),{{{labels}[:]}})"
    return Check(title, f"SUMPRODUCT({flags})", advice, where, None, stops, plain_only, problem)
