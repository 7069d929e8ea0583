"""What each currency's FX rate, funding and hedge have done since the reset day (3.1.11)."""

from collections.abc import Mapping

from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.layouts.blocks import periods
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrued_column
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.interest import currency_term
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.layouts.fund_risk_control.days import published_days
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

CASH_TAB = "Cash and FX"


def of(code: str, step: str) -> str:
    """The name of a currency's column."""
    return f"{step}_{code.lower()}"


def days_sheet(inputs: LevelInputs, funding: Mapping[str, Accrual], rows: int) -> Sheet:
    """The published days from the basket's start, with the columns of each currency in `funding`."""
    dates, cells = published_days()
    columns = [dates, *periods.reset_columns("{$reset}")]
    cells.append(periods.months_cell("{$reset}"))
    for code, own in funding.items():
        name = of(code, "funding")
        columns += [accrued_column(name, own), periods.growth_column(f"{name}_growth", f"{code} funding growth", name)]
        if code != inputs.parameters.currency:
            columns += [*_fx_columns(inputs, code), *_hedge_columns(inputs, code)]
            cells.append(Cell(of(code, "basis"), f"{code} FX basis", units.DAYS, currency_term(code, "fx_basis")))
    note = "For each currency: how its funding level and its FX rate have grown since the last reset day."
    return Sheet("days", CASH_TAB, "FX and funding", note, rows, columns, cells, guard="date")


def _rate_unit(inputs: LevelInputs, code: str) -> units.Unit:
    return units.RATIO.labelled(f"{inputs.parameters.currency} per {code}")


def _fx_columns(inputs: LevelInputs, code: str) -> list[Column]:
    fx, rate = of(code, "fx"), market.fx_rate(inputs, code, optional=True)
    return [
        Column(fx, f"{code} FX rate", _rate_unit(inputs, code), "ALL-2", "The latest FX rate.", **rate),
        periods.growth_column(f"{fx}_growth", f"{code} FX growth", fx),
    ]


def _hedge_columns(inputs: LevelInputs, code: str) -> list[Column]:
    fx, forward, basis = (f"{{{of(code, step)}}}" for step in ("fx", "forward", "basis"))
    fixed, rate = (
        periods.on_base_day(of(code, "premium")),
        market.fx_rate(inputs, code, table="fx_forwards", optional=True),
    )
    days = f"({{date}}-{periods.on_base_day('date')})"
    return [
        Column(
            of(code, "forward"),
            f"{code} forward rate",
            _rate_unit(inputs, code),
            "ALL-2",
            "The latest forward rate.",
            **rate,
            relevance="occasional",
        ),
        Column(
            of(code, "premium"),
            f"{code} forward premium",
            units.RETURN,
            "3.1.11",
            "The forward rate over the FX rate, less one and less the hedging cost.",
            plain=f'IF(COUNT({forward},{fx})<2,"",{forward}/{fx}-{{$fx_hedging_cost}}-1)',
            relevance="occasional",
        ),
        Column(
            of(code, "carry"),
            f"{code} hedge carry",
            units.RETURN,
            "3.1.11",
            "If hedged: the reset day's forward premium, for the days since then.",
            plain=f'IF({{held.hedged}},IF({fixed}="","",{fixed}*{days}/{basis}),0)',
            addin=f"IX_HEDGE_CARRY({{date}},{{reset}},{fx},{forward},{{$fx_hedging_cost}},{basis},{{held.hedged}})",
        ),
    ]
