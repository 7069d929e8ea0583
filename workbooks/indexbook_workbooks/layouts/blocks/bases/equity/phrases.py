"""The units and the pieces of formulas that the basket's sheets have in common. All take and give templates.

Formulas find a security by its number, which is its row in securities. An id will not do as a criterion of SUMIFS,
which takes 0700 for 700 and TRUE for a logical value.
"""

from collections.abc import Iterable, Sequence

from indexbook_workbooks.model import units

SHARES = units.Unit("shares", '#,##0.000000;-#,##0.000000;"–"', 17)
PRICE = units.Unit("price", '#,##0.0000;-#,##0.0000;"–"', 12)
VALUE = units.Unit("index currency", '#,##0.00;-#,##0.00;"–"', 17)
WEIGHT = units.Unit("%", '0.0000%;-0.0000%;"–"', 11)
FACTOR = units.RATIO._replace(format='0.00000000;-0.00000000;"–"', width=13)
FLAG = units.FLAG._replace(format='0;-0;"–"')
ROW = units.ROW._replace(format='0;-0;"–"')
COUNT = units.COUNT._replace(format='#,##0;-#,##0;"–"')
LABEL = units.TEXT._replace(format='0;-0;0;"  "@', width=11)  # set off from the number on its left
TYPE = LABEL._replace(width=18)
SOME_DAY = units.DATE._replace(format='[>100000]"not yet";[=0]"–";yyyy-mm-dd')

NUMBER = "{numbers.number[first]}"  # in a block: the security of the column
NOTHING = '""'  # as an argument of an IX_ function
NEVER = "{days.never}"
QUOTE_DATES = "{prices.date[:]}"


def is_any(cell: str, types: Iterable[str]) -> str:
    """Whether a cell holds one of some types of action."""
    return "OR(" + ",".join(f'{cell}="{name}"' for name in types) + ")"


def number_of(name: str) -> str:
    """An id's row in securities, or 0."""
    return f"IFERROR(MATCH({name},{{securities.id[:]}},0),0)"


def rounded(quote: str, places: str | None) -> str:
    """A quote or an FX rate as the index uses it."""
    return f"ROUND({quote},{places})" if places else quote


def quotes_of(number: str) -> str:
    """A security's column of prices."""
    return f"INDEX({{prices.value[:,*]}},0,{number})"


def quote_on(date: str, number: str = "{number}") -> str:
    """A security's quote of exactly that date, or 0."""
    return f"SUMIF({QUOTE_DATES},{date},{quotes_of(number)})"


def last_quoted(date: str, number: str = "{number}") -> str:
    """The date of a security's last quote on or before a date, or 0."""
    return f"SUMPRODUCT(MAX(({QUOTE_DATES}<={date})*({quotes_of(number)}>0)*{QUOTE_DATES}))"


def first_quoted(condition: str, number: str = "{number}") -> str:
    """The date of a security's first quote among dates that meet a condition, such as `>{left}`. An array formula."""
    return f"MIN(IF(({QUOTE_DATES}{condition})*({quotes_of(number)}>0),{QUOTE_DATES},{NEVER}))"


def last_where(conditions: Sequence[str], results: str) -> str:
    """The entry of `results` in the last row that meets all the conditions; an error if there is none."""
    product = "*".join(f"({condition})" for condition in conditions)
    return f"LOOKUP(2,1/({product}),{results})" if len(conditions) > 1 else f"LOOKUP(2,1/{product},{results})"


def above(column: str) -> str:
    """A column from its heading to the row above. It stops short of the formula's own row, so there is no circle."""
    return f"{{{column}[key]}}:{{{column}[-1]}}"


def nth_row(running_count: str, nth: str) -> str:
    """The first row in which a running count reaches a number."""
    return f'COUNTIF({{{running_count}[:]}},"<"&{nth})+1'


def rate_of(row: str, number: str) -> str:
    """A security's FX rate in a row of Days."""
    return f"INDEX({{days.rate[:,*]}},{row},INDEX({{security.currency_number[:]}},{number}))"


def growth(number: str, *criteria: str, logs: str = "action.log") -> str:
    """The product of the factors of a security's actions that meet some pairs of range and criterion."""
    return f"EXP(SUMIFS({{{logs}[:]}},{{action.number[:]}},{number},{','.join(criteria)}))"


def gone_ex(since: str, until: str) -> str:
    """Criteria for `growth`: the ex date is after one date, and not after another."""
    return f'{{action.ex_date[:]}},">"&{since},{{action.ex_date[:]}},"<="&{until}'
