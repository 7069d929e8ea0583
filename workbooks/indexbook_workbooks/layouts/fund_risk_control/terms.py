"""Each fund's and each window's terms, with the defaults filled in."""

from dataclasses import replace

from indexbook.indices.fund_risk_control.declarations import CURRENCIES
from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN
from indexbook.steps.fund_volatility import EXPONENTIAL
from indexbook_workbooks.layouts.common.distributions import terms_sheet
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.layouts.common.volatility_control import VOLATILITY
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at, literal
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet

YES_OR_NO = units.NUMBER._replace(format='"TRUE";"TRUE";"FALSE"')  # LibreOffice would show some as 1 or 0


def currency_term(code: str, name: str) -> str:
    """A template for a cell of the currencies table, or for its default if it is empty."""
    cell, default = f"{{currencies.{name}{at(code)}}}", CURRENCIES.field(name).default
    return f'IF({cell}="",{literal(default) if isinstance(default, str) else f"{default:g}"},{cell})'


def funds_sheet(ids: list[str]) -> Sheet:
    def given(name: str, heading: str, unit: units.Unit = units.RETURN) -> Column:
        return Column(name, heading, unit, "7.2", plain=f"N({{funds.{name}}})")

    basis = "N(INDEX({currencies.funding_basis[:]},MATCH({currency},{currencies.currency[:]},0)))"
    columns = [
        Column("id", "Fund", units.TEXT, plain='{funds.id}&""'),
        Column(
            "currency", "Currency", units.TEXT, "7.2", plain='IF({funds.currency}="GBX","GBP",UPPER({funds.currency}))'
        ),
        given("weight", "Target weight", units.WEIGHT),
        Column(
            "invested",
            "Weight, if a total return fund",
            units.WEIGHT._replace(width=13),
            "3.1.10",
            plain=f'IF({{funds.return_type}}="{EXCESS_RETURN}",0,{{weight}})',
        ),
        given("holding_fee", "Holding fee", units.YEARLY),
        Column(
            "basis",
            "Its currency's basis",
            units.DAYS._replace(width=11),
            "FRC-9",
            plain=f"IF({basis}=0,{CURRENCIES.field('funding_basis').default:g},{basis})",
        ),
        given("increase_fee", "Increase fee"),
        given("decrease_fee", "Decrease fee"),
        given("withholding_tax", "Withholding tax", units.WEIGHT._replace(width=12)),
    ]
    cells = [
        Cell(
            "cash_weight",
            "Weight in cash",
            units.WEIGHT,
            f'IF({{$index_type}}="{TOTAL_RETURN}",1-SUM({{invested[:]}}),0)',
        ),
        Cell("hedged", "Hedged", YES_OR_NO, '{$fx_format}="hedged"'),
        Cell("funded", "Funds pay funding", YES_OR_NO, f'OR({{hedged}},{{$index_type}}="{EXCESS_RETURN}")'),
    ]
    note = "The funds sheet as the formulas use it. A total return basket holds in cash what such funds leave over."
    return Sheet("held", "Fund terms", "Fund terms", note, len(ids), columns, cells, row_keys=ids)


def windows_sheet(ids: list[str]) -> Sheet:
    initial = 'IF({windows.initial_volatility}="","",{windows.initial_volatility})'
    columns = [
        Column("id", "Window", units.TEXT, plain='{windows.id}&""'),
        Column("length", "Returns in use", units.COUNT, "7.3", plain="IF({exponential},1,N({windows.period}))"),
        Column("lambda", "Lambda", units.NUMBER, "7.3", plain='IF({windows.lambda}="","",{windows.lambda})'),
        Column("initial", "Initial volatility", VOLATILITY, "7.3", plain=opening_value("volatility", initial, "{id}")),
        Column(
            "unusable",
            "Lacks a term",
            units.FLAG,
            plain="IF({exponential},1*(COUNT({lambda},{windows.initial_volatility})<2),1*({length}<1+{biased}))",
        ),
    ]
    cells = [
        Cell("exponential", "Exponential", YES_OR_NO, f'{{$volatility_method}}="{EXPONENTIAL}"'),
        Cell("biased", "Biased", units.FLAG, '1*(LEFT({$volatility_method},6)="biased")'),
        Cell("demeaned", "Takes off the mean", YES_OR_NO, 'RIGHT({$volatility_method},5)=" mean"'),
        Cell("logarithmic", "Log returns", YES_OR_NO, 'LEFT({$return_method},3)="log"'),
        Cell("looks_through", "Looks through", YES_OR_NO, 'RIGHT({$return_method},7)="through"'),
    ]
    note = "The windows sheet and the two methods as the formulas use them. An exponential step takes one return."
    return Sheet("lookback", "Window terms", "Window terms", note, len(ids), columns, cells, row_keys=ids)


def actions_sheet() -> tuple[Sheet, Check]:
    """The shared sheet of action terms, with its cash after withholding tax."""
    sheet, check = terms_sheet("{held.id[:]}", "TRUE", "3.1.12")
    own = "{actions.withholding_tax}"
    tax = f'IF({own}<>"",{own},IF({{number}}=0,0,INDEX({{held.withholding_tax[:]}},{{number}})))'
    columns = [
        replace(column, heading="Cash per share, after tax", plain=f"{column.plain}*(1-{tax})")
        if column.name == "cash"
        else column
        for column in sheet.columns
    ]
    return replace(sheet, columns=columns), check
