"""From the basket's return to the published and hedged levels (sections 3 and 4)."""

from indexbook.indices.trend_replicator.declarations import NO_HEDGE, TrendParameters
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.blocks.columns import fee_column
from indexbook_workbooks.layouts.blocks.overlays.currency_hedge import hedge_columns
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def index_sheet(inputs: Inputs[TrendParameters]) -> Sheet:
    """A row for each published day."""
    accrual, hedge = "{day_count}/{$daycount_basis}", inputs.parameters.hedge_currency
    columns = [
        daily.same_dates("basket.date"),
        daily.day_count_column("3.1"),
        Column(
            "base_level",
            "Base index",
            units.POINTS,
            "3.2",
            "The previous base level times one plus the base index return.",
            plain="{base_level[-1]}*(1+{basket.base_return})",
            first="{base_start}",
            addin="IX_LEVEL({basket.base_return},{base_start})",
        ),
        fee_column("adjustment", "Adjusted return factor", "3.1", "{$adjusted_return_factor}", "{$daycount_basis}"),
        Column(
            "transaction_cost",
            "Transaction cost",
            units.RETURN,
            "3.4",
            "The fixed cost times the sum of absolute weight changes.",
            plain="{$transaction_cost}*SUMPRODUCT(ABS({basket.weight[*]}-{basket.weight[-1,*]}))",
            first="0",
            addin="IX_TRANSACTION_COST({basket.weight},{$transaction_cost})",
        ),
        Column(
            "replication_cost",
            "Replication cost",
            units.RETURN,
            "3.5",
            "Each component's yearly cost times its absolute weight, for the days since the previous level.",
            plain=f"SUMPRODUCT(MMULT(ABS({{basket.weight[*]}}),{{holdings.cost[:]}}))*{accrual}",
            addin="IX_REPLICATION_COST({basket.weight},{holdings.cost},{day_count},{$daycount_basis})",
        ),
        Column(
            "return",
            "Index return",
            units.RETURN,
            "3.1",
            "The base index return less the three deductions.",
            plain="{basket.base_return}-{adjustment}-{transaction_cost}-{replication_cost}",
            addin="IX_ADJUSTED_RETURN({basket.base_return},{adjustment},{transaction_cost},{replication_cost})",
        ),
        Column(
            "level",
            "Index level",
            units.POINTS,
            "3.1",
            "The previous level times one plus the return, and never below zero.",
            plain="MAX(0,{level[-1]}*(1+{return}))",
            first="{$start_level}",
            addin="IX_FLOORED_LEVEL({return},{$start_level})",
        ),
        *(hedge_columns(inputs, hedge) if hedge != NO_HEDGE else []),
    ]
    cells = [
        Cell(
            "base_start", "Base index starts at", units.POINTS, opening_value("base_level", "{$component_start_level}")
        ),
        Cell("hedged_start", "Hedged starts at", units.POINTS, opening_value("hedged_level", "{$start_level}")),
    ]
    return Sheet(
        "index",
        "Index",
        "Index level",
        "From the basket's return to the published level.",
        "days",
        columns,
        cells,
        guard="date",
    )
