"""The basket (3.1.6, 3.1.9 and 3.1.10), and what its funds cost the index (3.1.2 to 3.1.5)."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.blocks import periods
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrued_column
from indexbook_workbooks.layouts.blocks.columns import COST
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.layouts.fund_risk_control.schedule import BASKET_TAB, rebalance_column
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Sheet


def basket_sheet(ids: Sequence[str], cash: Accrual) -> Sheet:
    """A row for each published day from the basket's start."""
    weights = {name: f"{{held.weight{at(name)}}}" for name in ids}
    columns = [
        daily.same_dates("days.date"),
        rebalance_column(),
        periods.base_row_column("Number of the last rebalancing day", "rebalance"),
        accrued_column("cash", cash),
        Column(
            "contribution",
            "Contribution since the rebalance",
            units.RETURN,
            "3.1.10",
            "The target weight times the component's return since the last rebalancing day.",
            plain={
                name: f"{weight}*({{component.level}}/{periods.on_base_day(f'component.level{at(name)}')}-1)"
                for name, weight in weights.items()
            },
            addin="IX_BASKET_CONTRIBUTIONS({component.level},{held.weight},{rebalance})",
            keys=ids,
        ),
        Column(
            "cash_part",
            "Contribution of cash",
            units.RETURN._replace(width=13),
            "3.1.10",
            "The basket's weight in cash times the return of cash since then.",
            plain=f"{{held.cash_weight}}*({{cash}}/{periods.on_base_day('cash')}-1)",
            addin="IX_BASKET_CONTRIBUTIONS({cash},{held.cash_weight},{rebalance})",
        ),
        Column(
            "performance",
            "Basket performance",
            units.RETURN._replace(width=13),
            "3.1.10",
            "The sum of the contributions.",
            plain="SUM({contribution[*]})+{cash_part}",
            addin="IX_BASKET_PERFORMANCE({contribution},{cash_part})",
        ),
        *periods.periodic_level_columns("Basket level", "3.1.9", "rebalancing day", "rebalance", "{$start_level}"),
        Column(
            "drifted",
            "Weight at the close",
            units.WEIGHT,
            "3.1.2",
            "The target weight as it has drifted since the last rebalancing day.",
            plain={name: f"({weight}+{{contribution}})/(1+{{performance}})" for name, weight in weights.items()},
            addin="IX_EFFECTIVE_WEIGHTS({contribution},{held.weight},{performance},{rebalance})",
            keys=ids,
        ),
        Column(
            "effective",
            "Effective weight",
            units.WEIGHT,
            "3.1.6",
            "The target weight on a rebalancing day, and otherwise the drifted one.",
            plain={name: f"IF({{rebalance}}=1,{weight},{{drifted}})" for name, weight in weights.items()},
            addin=SAME_ARRAY,
            keys=ids,
        ),
    ]
    note = "The funds, and any cash, held at their target weights from one rebalancing day to the next."
    return Sheet("basket", BASKET_TAB, "Basket", note, "days", columns, guard="date")


def costs_sheet() -> Sheet:
    """On the basket's rows. Both costs are empty before the first weight, and zero on its day."""
    weight, previous = "{volatility.weight}", "{volatility.weight[-1]}"

    def weighted(weights: str, fees: str) -> str:
        return f"SUMPRODUCT(MMULT(ABS({{basket.{weights}[*]}}),{{held.{fees}[:]}}))"

    def from_the_first_weight(cost: str) -> str:
        return f'IF({weight}="","",IF({{volatility.number}}={{volatility.weight_row}},0,{cost}))'

    words = "The funds' fees for {}, each at the size of its {}."
    columns = [
        daily.same_dates("days.date"),
        daily.day_count_column("3.1.5"),
        Column(
            "increase",
            "Fee on an increase",
            COST,
            "3.1.3",
            words.format("an increase", "weight at the close"),
            weighted("drifted", "increase_fee"),
        ),
        Column(
            "decrease",
            "Fee on a decrease",
            COST,
            "3.1.4",
            words.format("a decrease", "weight at the close"),
            weighted("drifted", "decrease_fee"),
        ),
        Column(
            "rebalance_cost",
            "Rebalance cost",
            COST,
            "3.1.2",
            "The change in the index weight times the fee for that direction.",
            plain=from_the_first_weight(f"ABS({weight}-{previous})*IF({weight}>{previous},{{increase}},{{decrease}})"),
            addin=f"IX_REBALANCE_COST({weight},{{basket.drifted}},{{held.increase_fee}},{{held.decrease_fee}})",
        ),
        Column(
            "holding",
            "Holding fee a day",
            COST,
            "3.1.5",
            words.format("holding", "effective weight"),
            weighted("effective", "daily_fee"),
        ),
        Column(
            "holding_cost",
            "Holding cost",
            COST,
            "3.1.5",
            "The previous index weight times the previous day's holding fee, for the days since.",
            plain=from_the_first_weight(f"{previous}*{{holding[-1]}}*{{day_count}}"),
            addin=f"IX_HOLDING_COST({weight},{{basket.effective}},{{day_count}},{{held.holding_fee}},{{held.basis}})",
        ),
    ]
    note = "What it costs to change the index weight, and to hold the funds."
    return Sheet("costs", "Volatility", "Costs", note, "days", columns, guard="date")
