"""The terms of the volatility control's cash level and funding levels (3.1.7 and 3.1.8)."""

from indexbook.blocks.overlays.volatility_control.terms import CURRENCIES
from indexbook.inputs.bundle import LevelInputs
from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN
from indexbook.steps.fx import major_currency
from indexbook_workbooks.layouts.blocks.accrual import Accrual
from indexbook_workbooks.layouts.blocks.columns import YES_OR_NO
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at, literal
from indexbook_workbooks.model.sheets import Cell

IS_FUNDED = f'OR({{$~fx_format}}="hedged",{{$~index_type}}="{EXCESS_RETURN}")'
BORROWS = f'AND({{$~index_type}}="{TOTAL_RETURN}",{{$~max_exposure}}>1)'
_FUNDING_TERMS = {"basis": units.DAYS, "spread": units.YEARLY, "offset": units.DAYS, "calendar": units.TEXT}


def currency_term(code: str, name: str) -> str:
    """A template for a cell of the currencies table, or for its default if it is empty."""
    cell, default = f"{{currencies.{name}{at(code)}}}", CURRENCIES.field(name).default
    return f'IF({cell}="",{literal(default) if isinstance(default, str) else f"{default:g}"},{cell})'


def cash_accrual(rate: str) -> Accrual:
    """The cash level."""
    unused, cells = _unused("~cash", rate, f'{{$~index_type}}="{EXCESS_RETURN}"')
    spread, offset, calendar = "{$~cash_spread}", "{$~cash_offset}", "{$~cash_calendar}"
    start = "{$~component_start_level}"
    return Accrual(
        "~cash", "Cash level", "3.1.7", rate, "{$~cash_basis}", start, spread, offset, calendar, unused, cells
    )


def funding_accrual(inputs: LevelInputs, code: str, needed: str, sheet: str = "~funding") -> Accrual:
    """A currency's funding level. `needed` is a template for whether the index pays it."""
    rows = [row for row in inputs.table("currencies").itertuples() if major_currency(row.currency)[0] == code]
    rate = rows[0].funding_rate if rows else ""
    unused, cells = _unused(sheet, rate, f"NOT({needed})")
    for name, unit in _FUNDING_TERMS.items() if rate else ():
        cells.append(Cell(name, name.capitalize(), unit, currency_term(rows[0].currency, f"funding_{name}")))
    basis, spread, offset, calendar = (f"{{{name}}}" for name in _FUNDING_TERMS)
    start = "{$~component_start_level}"
    return Accrual(sheet, f"{code} funding level", "3.1.8", rate, basis, start, spread, offset, calendar, unused, cells)


def _unused(sheet: str, rate: str, test: str) -> tuple[str, list[Cell]]:
    """A level without a rate has no table to hold the cell."""
    return (f"{{{sheet}.unused}}", [Cell("unused", "Not needed", YES_OR_NO, test)]) if rate else (test, [])
