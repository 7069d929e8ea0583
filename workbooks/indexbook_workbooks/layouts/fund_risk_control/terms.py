"""Each fund's terms, and each of their dividends and splits."""

from collections.abc import Sequence
from dataclasses import replace

from indexbook.blocks.overlays.volatility_control.terms import CURRENCIES
from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN
from indexbook_workbooks.layouts.blocks.columns import YES_OR_NO
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.interest import IS_FUNDED
from indexbook_workbooks.layouts.common.distributions import terms_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet
from indexbook_workbooks.standard.checks import flagged_rows

COMPONENTS_TAB = "Components"


def funds_sheet(ids: Sequence[str]) -> Sheet:
    """The funds table with its defaults filled in."""

    def given(name: str, heading: str, unit: units.Unit = units.RETURN) -> Column:
        return Column(name, heading, unit, "7.2", plain=f"N({{funds.{name}}})", range_name=f"fund_{name}")

    basis = "SUMIFS({currencies.funding_basis[:]},{currencies.currency[:]},{currency})"
    columns = [
        Column("id", "Fund", units.TEXT, plain='{funds.id}&""', range_name="fund_id"),
        Column("number", "Position", units.ROW, plain="{#}", range_name="fund_number"),
        Column(
            "currency",
            "Currency",
            units.TEXT,
            "7.2",
            plain='SUBSTITUTE(UPPER({funds.currency}),"GBX","GBP")',
            range_name="fund_currency",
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
        Column(
            "daily_fee",
            "Holding fee a day",
            units.RETURN._replace(format="0.000000%"),
            "3.1.5",
            plain="{holding_fee}/{basis}",
            range_name="fund_daily_fee",
        ),
        given("increase_fee", "Increase fee"),
        given("decrease_fee", "Decrease fee"),
        given("withholding_tax", "Withholding tax", units.WEIGHT._replace(width=12)),
    ]
    in_cash = f'IF({{$index_type}}="{TOTAL_RETURN}",1-SUM({{invested[:]}}),0)'
    cells = [
        Cell("cash_weight", "Weight in cash", units.WEIGHT, in_cash, range_name="cash_weight"),
        Cell("hedged", "Hedged", YES_OR_NO, '{$fx_format}="hedged"', range_name="is_hedged"),
        Cell("funded", "Funds pay funding", YES_OR_NO, IS_FUNDED, range_name="is_funded"),
    ]
    note = "A total return basket holds in cash what its total return funds leave over."
    return Sheet("held", COMPONENTS_TAB, "Fund terms", note, len(ids), columns, cells, row_keys=ids)


def actions_sheet() -> tuple[Sheet, list[Check]]:
    """The shared table of dividends and splits, after withholding tax."""
    tax = "INDEX({held.withholding_tax[:]},{number})"
    sheet, usable = terms_sheet("{held.id[:]}", "TRUE", "3.1.12", "days.date", tax)
    dividend, ratio = (f"INDEX({{component.{name}[:,*]}},{{before}}+1,{{number}})" for name in ("dividend", "ratio"))
    columns = [
        Column("before", "Days before it", units.ROW, plain='COUNTIF({days.date[:]},"<"&{ex_date})'),
        Column(
            "too_large",
            "Not below the NAV",
            units.FLAG,
            plain="IF(OR({number}*{before}=0,{before}>={days.length}),0,"
            f"1*({dividend}*{ratio}>=INDEX({{component.nav[:,*]}},{{before}},{{number}})))",
        ),
    ]
    below = flagged_rows(
        "Every dividend is below the NAV",
        "terms.too_large",
        "terms.ex_date",
        "Check the amount and its unit on the actions sheet.",
        problem="A dividend is not below its fund's NAV",
    )
    return replace(sheet, tab=COMPONENTS_TAB, columns=[*sheet.columns, *columns]), [usable, below]
