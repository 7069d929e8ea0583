"""A row for each dividend and split of securities that are followed through their own total return (ALL-3)."""

from indexbook.steps.distributions import CASH_TYPES, RATIO_TYPES
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check, Column, Sheet
from indexbook_workbooks.standard.checks import flagged_rows

# The arguments with which the IX_ functions take the actions table.
ACTIONS = "{actions.ex_date},{actions.id},{actions.type},{actions.amount},{actions.ratio}"


def cash_between(number: str, since: str, until: str) -> str:
    """Cash per share of the ex dates after `since` and up to `until`, which must all fall into one return.

    `number` is the security's position in its table. Like all three here, it takes and gives templates.
    """
    return f"SUMIFS({{terms.cash[:]}},{_window(number, since, until)})"


def ratio_between(number: str, since: str, until: str) -> str:
    """The product of the share ratios of the same ex dates."""
    return f"EXP(SUMIFS({{terms.log_ratio[:]}},{_window(number, since, until)}))"


def sum_on(column: str, number: str) -> str:
    """`cash` or `log_ratio`, added up over the security's actions that apply on a table's `date`."""
    return f"SUMIFS({{terms.{column}[:]}},{{terms.day[:]}},{{date}},{{terms.number[:]}},{number})"


def _window(number: str, since: str, until: str) -> str:
    return f'{{terms.number[:]}},{number},{{terms.ex_date[:]}},">"&{since},{{terms.ex_date[:]}},"<="&{until}'


def _is_one_of(types: tuple[str, ...]) -> str:
    return "OR(" + ",".join(f'{{type}}="{name}"' for name in types) + ")"


def terms_sheet(
    ids: str, is_eligible: str, section: str, days: str = "days.date", tax: str = ""
) -> tuple[Sheet, Check]:
    """`ids` is the range of securities, and `days` the column of the days on which their returns are taken.

    `is_eligible` and `tax`, the security's withholding tax if there is any, may read {number}, a position in `ids`.
    """
    dates = f"{{{days}[:]}}"
    columns = [
        Column(
            "ex_date",
            "Ex date",
            units.DATE,
            plain='IF({actions.ex_date}="","",{actions.ex_date})',
            range_name="action_date",
        ),
        Column("id", "Id", units.TEXT, plain='{actions.id}&""'),
        Column("type", "Type", units.TEXT._replace(width=17), plain='{actions.type}&""', range_name="action_type"),
        Column("amount", "Amount", units.PRICE, plain='IF({actions.amount}="","",{actions.amount})'),
        Column("given", "Ratio", units.RATIO, plain='IF({actions.ratio}="","",{actions.ratio})'),
        Column(
            "number",
            "Position in the list",
            units.ROW,
            plain=f"IFERROR(MATCH({{id}},{ids},0),0)",
            range_name="action_of",
        ),
        Column(
            "day",
            "Applies on",
            units.DATE,
            "ALL-3",
            plain=f'IF({{ex_date}}>MAX({dates}),{{ex_date}},INDEX({dates},COUNTIF({dates},"<"&{{ex_date}})+1))',
            range_name="action_day",
        ),
        *_ratio_columns(),
        *_cash_columns(section, tax),
        Column(
            "complete",
            "Has its amount or ratio",
            units.FLAG,
            plain=f"1*IF({_is_one_of(CASH_TYPES)},ISNUMBER({{amount}}),AND({_is_one_of(RATIO_TYPES)},ISNUMBER({{given}})))",
        ),
        Column(
            "repeats",
            "Rows like it",
            units.COUNT,
            plain="COUNTIFS({ex_date[:]},{ex_date},{number[:]},{number},{type[:]},{type})",
        ),
        Column(
            "unusable",
            "Cannot be applied",
            units.FLAG,
            plain=f"IF({{number}}=0,1,1-AND({is_eligible},{{complete}}=1,{{repeats}}=1))",
        ),
    ]
    note = "A row for each row of the actions sheet."
    advice = "The action needs a known id, a dividend's amount or a split's ratio, and must appear once."
    problem = "An action cannot be applied"
    check = flagged_rows("Every action can be applied", "terms.unusable", "terms.ex_date", advice, problem=problem)
    return Sheet("terms", "Action terms", "Dividends and splits", note, "actions", columns, guard="ex_date"), check


def _ratio_columns() -> list[Column]:
    ratio = (
        'IF(N({given})<=0,1,IF(OR({type}="split",{type}="par_value"),{given},'
        'IF({type}="stock_dividend",1+{given},IF({type}="capital_reduction",1/{given},1))))'
    )
    return [
        Column("ratio", "Shares after, per share", units.RATIO, "ALL-3", plain=ratio),
        Column(
            "log_ratio", "Its logarithm, for summing", units.RATIO, plain="LN({ratio})", range_name="action_log_ratio"
        ),
        Column(
            "later",
            "Later splits in that return",
            units.RATIO,
            "ALL-3",
            plain=ratio_between("{number}", "{ex_date}", "{day}"),
        ),
    ]


def _cash_columns(section: str, tax: str) -> list[Column]:
    heading, paid, columns = "Cash per share after them", "N({amount})", []
    if tax:
        own = "{actions.withholding_tax}"
        rate = f'IF({own}<>"",{own},IF({{number}}=0,0,{tax}))'
        columns.append(Column("tax", "Withholding tax", units.WEIGHT._replace(width=12), section, plain=rate))
        heading, paid = "Net cash per share after them", f"{paid}*(1-{{tax}})"
    plain = f"IF({_is_one_of(CASH_TYPES)},{paid}/{{later}},0)"
    return [*columns, Column("cash", heading, units.PRICE, section, plain=plain, range_name="action_cash")]
