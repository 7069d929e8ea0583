"""The terms of each dividend and split, for securities that are followed through their own total return."""

from indexbook.steps.distributions import CASH_TYPES, RATIO_TYPES
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check, Column, Sheet
from indexbook_workbooks.standard.checks import flagged_rows

# The arguments with which the IX_ functions take the actions table.
ACTIONS = "{actions.ex_date},{actions.id},{actions.type},{actions.amount},{actions.ratio}"


def _is_one_of(types: tuple[str, ...]) -> str:
    return "OR(" + ",".join(f'{{type}}="{name}"' for name in types) + ")"


def cash_between(number: str, since: str, until: str) -> str:
    """Cash per share, for the security with this row `number` in its table, with ex dates in (since, until]."""
    return f"SUMIFS({{terms.cash[:]}},{_window(number, since, until)})"


def ratio_between(number: str, since: str, until: str) -> str:
    return f"EXP(SUMIFS({{terms.log_ratio[:]}},{_window(number, since, until)}))"


def _window(number: str, since: str, until: str) -> str:
    return f'{{terms.number[:]}},{number},{{terms.ex_date[:]}},">"&{since},{{terms.ex_date[:]}},"<="&{until}'


def terms_sheet(ids: str, is_eligible: str, section: str) -> tuple[Sheet, Check]:
    """`ids` is the range of securities; `is_eligible` may test {number}, a position in it."""
    same = "({ex_date[:]}={ex_date})*({number[:]}={number})*({type[:]}={type})"
    pays = f"AND({_is_one_of(CASH_TYPES)},ISNUMBER({{actions.amount}}))"
    complete = f"OR({pays},AND({_is_one_of(RATIO_TYPES)},ISNUMBER({{actions.ratio}})))"
    columns = [
        Column("ex_date", "Ex date", units.DATE, plain='IF({actions.ex_date}="","",{actions.ex_date})'),
        Column("id", "Id", units.TEXT, plain='{actions.id}&""'),
        Column("type", "Type", units.TEXT._replace(width=17), plain='{actions.type}&""'),
        Column("number", "Position in the list", units.ROW, plain=f"IFERROR(MATCH({{id}},{ids},0),0)"),
        Column(
            "cash",
            "Cash per share",
            units.PRICE,
            section,
            plain=f"IF({_is_one_of(CASH_TYPES)},N({{actions.amount}}),0)",
        ),
        Column(
            "ratio",
            "Shares after, per share",
            units.RATIO,
            "ALL-3",
            plain='IF(OR({type}="split",{type}="par_value"),N({actions.ratio}),IF({type}="stock_dividend",'
            '1+N({actions.ratio}),IF({type}="capital_reduction",IFERROR(1/{actions.ratio},0),1)))',
        ),
        Column("log_ratio", "Its logarithm, for summing", units.RATIO, plain="IF({ratio}>0,LN({ratio}),0)"),
        Column(
            "unusable",
            "Cannot be applied",
            units.FLAG,
            plain=f"IF({{number}}=0,1,1-AND({is_eligible},{complete},SUMPRODUCT({same})=1))",
        ),
    ]
    note = "A row for each row of the actions sheet."
    advice = "The action needs a known id, a dividend's amount or a split's ratio, and must appear once."
    check = flagged_rows("Every action can be applied", "terms.unusable", "terms.ex_date", advice)
    return Sheet("terms", "Action terms", "Action terms", note, "actions", columns, guard="ex_date"), check
