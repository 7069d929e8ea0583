"""Columns that look up the latest price, FX rate or interest rate (ALL-2, ALL-6, FRC-10)."""

from typing import Any, TypedDict

from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.market import successions
from indexbook.steps.fx import fx_route, major_currency
from indexbook.steps.rates import line_of_succession
from indexbook_workbooks.layouts.common.latest import PREFIX, whole_table
from indexbook_workbooks.model.references import at, literal

# A layout that uses `interest_rate` lists these in `built_for`.
SUCCESSORS_BUILT_FOR = ("rate_successors.rate", "rate_successors.successor")


class Formulas(TypedDict):
    """Two arguments of a Column."""

    plain: str
    addin: str | None


def _latest(table: str, block: str, key: str, date: str) -> str:
    """An error before the table's first date, and empty text from there to the series' first value."""
    return f"LOOKUP({date},{{{table}.date[:]}},{{{PREFIX}{table}.{block}{at(key)}[:]}})"


def latest_value(table: str, column: str, date: str = "{date}") -> str:
    """One series' latest value on or before a date. Not for hundreds of series: each adds a column."""
    return _latest(table, "quote", column, date)


def latest_date(table: str, column: str, date: str = "{date}") -> str:
    """The date of `latest_value`."""
    return _latest(table, "quoted_on", column, date)


def last_dated(table: str, values: str) -> str:
    """The last date on which a table's column or block holds anything; 0 if there is none."""
    return f'SUMPRODUCT(MAX(({values}<>"")*{{{table}.date[:]}}))'


def fx_rate(
    inputs: Inputs[Any], currency: str, date: str = "{date}", *, table: str = "fx", optional: bool = False
) -> Formulas:
    """A column's `plain` and `addin`: index currency per unit. If `optional`, empty while there is no rate.

    The inputs may be a selection's too, if it has the parameter `currency`.
    """
    route = fx_route(inputs.wide(table).ids, major_currency(currency)[0], inputs.parameters.currency)
    if not route:
        return {"plain": "1" if route == [] else '""' if optional else "NA()", "addin": None}
    plain = _latest(table, "rate", major_currency(currency)[0], date)
    addin = f"IX_FX_RATE({date},{whole_table(table)},{literal(currency)},{{$currency}}{',TRUE' if optional else ''})"
    return {"plain": _if_absent(plain, optional), "addin": addin}


def interest_rate(inputs: LevelInputs, rate: str, date: str = "{date}", *, optional: bool = False) -> Formulas:
    """A column's `plain` and `addin`: the rate as a decimal, continued in its successors."""
    supplied = inputs.wide("rates").ids

    def fixing(name: str) -> str:
        return _latest("rates", "decimal", name, date) if name in supplied else "NA()"

    line = line_of_succession(rate, successions(inputs))
    plain = fixing(line[-1].successor if line else rate)
    for step in reversed(line):
        own = at(step.rate)
        plain = f"IF({date}<{{rate_successors.date{own}}},{fixing(step.rate)},{plain}+{{rate_successors.spread{own}}})"
    handovers = ",".join(f"{{rate_successors.{name}[:]}}" for name in ("rate", "date", "successor", "spread"))
    which = f"{literal(rate)},{{$rate_unit}},{str(optional).upper()}"
    addin = f"IX_INTEREST_RATE({date},{whole_table('rates')},{which},{handovers})"
    return {"plain": _if_absent(plain, optional), "addin": addin if supplied else None}


def rate_age(inputs: LevelInputs, rate: str, date: str) -> str:
    """How many days old the fixing is that `interest_rate` uses on one date."""
    supplied = inputs.wide("rates").ids
    line = line_of_succession(rate, successions(inputs))

    def fixed_on(name: str) -> str:
        return latest_date("rates", name, date) if name in supplied else "0"

    formula = fixed_on(line[-1].successor if line else rate)
    for step in reversed(line):
        formula = f"IF({date}<{{rate_successors.date{at(step.rate)}}},{fixed_on(step.rate)},{formula})"
    return f"{date}-{formula}"


def _if_absent(lookup: str, optional: bool) -> str:
    """A rate that is needed must be an error where there is none, since SUM and N take empty text for zero."""
    return f'IFERROR({lookup},"")' if optional else f"1*{lookup}"
