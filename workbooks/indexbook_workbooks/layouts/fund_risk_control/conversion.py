"""What each currency's FX rate, funding and hedge have done since the reset day (3.1.11)."""

from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.layouts.fund_risk_control.days import PUBLISHED, accrued_column, days_column
from indexbook_workbooks.layouts.fund_risk_control.schedule import months_cell, period_start
from indexbook_workbooks.layouts.fund_risk_control.terms import currency_term
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def of(code: str, step: str) -> str:
    """The name of a currency's column or sheet."""
    return f"{step}_{code.lower()}"


def base_row_column(heading: str, flags: str) -> Column:
    words = "The row of the latest such day strictly before this one."
    plain = f"IF({{{flags}[-1]}}=1,{{#}}-1,{{base_row[-1]}})"
    return Column(
        "base_row", heading, units.ROW._replace(width=12), "FRC-7", words, plain, "1", f"IX_BASE_ROW({{{flags}}})"
    )


def conversion_sheet(inputs: Inputs[Any], codes: list[str], rows: int) -> Sheet:
    dates, counts = days_column(PUBLISHED, "{navs.end}", "The next undisrupted day with every NAV.")
    columns = [
        dates,
        Column(
            "reset",
            "Reset day",
            units.FLAG,
            "FRC-8",
            "Yes on the first calculation day of a reset period.",
            plain=f"1*({period_start('{$reset}', '{date}')}>{{date[-1]}})",
            first="1",
            addin="IX_RESET_DAYS({date},{$reset})",
        ),
        base_row_column("Row of the last reset", "reset"),
        *(column for code in codes for column in _funding_columns(code) + _fx_columns(inputs, code)),
    ]
    cells = [*counts, Cell("last", "Last day", units.DATE, "MAX({date[:]})"), months_cell("{$reset}")]
    cells += [
        Cell(of(code, "basis"), f"{code} FX basis", units.DAYS, currency_term(code, "fx_basis"))
        for code in codes
        if code != inputs.parameters.currency
    ]
    note = "For each currency: how its funding level and its FX rate have grown since the last reset day."
    return Sheet("conversion", "FX and funding", "FX and funding", note, rows, columns, cells, guard="date")


def _at_reset(name: str) -> str:
    return f"INDEX({{{name}[:]}},{{base_row}})"


def _growth(name: str, heading: str) -> Column:
    return Column(
        f"{name}_growth",
        heading,
        units.RATIO,
        "3.1.11",
        "This day's figure over the last reset day's.",
        plain=f'IF({_at_reset(name)}="","",{{{name}}}/{_at_reset(name)})',
        addin=f"IX_GROWTH_SINCE({{{name}}},{{reset}})",
    )


def _funding_columns(code: str) -> list[Column]:
    name = of(code, "funding")
    return [accrued_column(name, f"{code} funding level", name, "3.1.8"), _growth(name, f"{code} funding growth")]


def _fx_columns(inputs: Inputs[Any], code: str) -> list[Column]:
    if code == inputs.parameters.currency:
        return []
    fx, forward, basis = of(code, "fx"), of(code, "forward"), f"{{{of(code, 'basis')}}}"
    unit = units.RATIO.labelled(f"{inputs.parameters.currency} per {code}")
    premium = f"{_at_reset(forward)}/{_at_reset(fx)}-{{$fx_hedging_cost}}-1"
    return [
        Column(
            fx, f"{code} FX rate", unit, "ALL-2", "The latest FX rate.", **market.fx_rate(inputs, code, optional=True)
        ),
        _growth(fx, f"{code} FX growth"),
        Column(
            forward,
            f"{code} forward rate",
            unit,
            "ALL-2",
            "The latest forward rate.",
            **market.fx_rate(inputs, code, table="fx_forwards", optional=True),
        ),
        Column(
            of(code, "carry"),
            f"{code} hedge carry",
            units.RETURN,
            "3.1.11",
            "If hedged: the reset day's forward premium less the hedging cost, for the days since then.",
            plain=f'IF({{held.hedged}},IF(OR({_at_reset(forward)}="",{_at_reset(fx)}=""),"",'
            f"({premium})*({{date}}-{_at_reset('date')})/{basis}),0)",
            addin=f"IX_HEDGE_CARRY({{date}},{{reset}},{{{fx}}},{{{forward}}},{{$fx_hedging_cost}},"
            f"{basis},{{held.hedged}})",
        ),
    ]
