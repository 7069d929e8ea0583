"""The volatility control's performance and level (3.1 and 3.1.1)."""

from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN
from indexbook_workbooks.layouts.blocks import columns
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrued_column
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

_COSTS = {"rebalance_cost": ("Rebalance cost", "3.1.2"), "holding_cost": ("Holding cost", "3.1.5")}


def index_sheet(place: Place, basket: str, cash: Accrual, funding: Accrual, costs: str = "") -> Sheet:
    """A row for each published day from the start. `costs` names the table of the funds' costs, if there is one."""
    dates, cells = columns.days_from("~volatility.date", 'IF({$~start_date}="",{~volatility.earliest},{$~start_date})')
    paid = _COSTS if costs else {}
    deductions = "".join(f"-{{{name}}}" for name in paid)
    steps = [
        dates,
        daily.day_count_column("3.1"),
        columns.fetched(
            "basket",
            "Basket level",
            units.POINTS,
            f"{basket}.level",
            "The level that the weight is applied to.",
            "3.1.9",
        ),
        columns.return_column("change", "The basket's return", "basket", "3.1.1"),
        columns.fetched(
            "volatility",
            "Realized volatility",
            columns.VOLATILITY,
            "~volatility.realized",
            "The highest of the windows.",
            "3.1.14",
        ),
        columns.fetched(
            "exposure",
            "Index weight",
            columns.EXPOSURE,
            "~volatility.weight",
            "The weight that is set on this day.",
            "3.1.13",
        ),
        columns.fetched(
            "applied",
            "Applied weight",
            columns.EXPOSURE,
            "~volatility.applied",
            "The weight that earns this day's return.",
            "3.1.1",
        ),
        accrued_column("cash", cash),
        accrued_column("funding", funding),
        *_interest_columns(),
        Column(
            "performance",
            "Index performance",
            units.RETURN._replace(width=13),
            "3.1.1",
            "The basket's return times the applied weight, plus cash or funding.",
            plain="{change}*{applied}+{interest}",
            addin="IX_INDEX_PERFORMANCE({applied},{basket},{interest})",
        ),
        *(
            columns.fetched(name, heading, columns.COST, f"{costs}.{name}", "From the table of costs.", section)
            for name, (heading, section) in paid.items()
        ),
        columns.fee_column("adjustment", "Adjustment factor", "3.1", "{$~adjustment_factor}", "{$~daycount_basis}"),
        Column(
            "return",
            "Index return",
            units.RETURN,
            "3.1",
            "The performance less the costs and the adjustment factor."
            if costs
            else "The performance less the adjustment factor.",
            plain=f"{{performance}}{deductions}-{{adjustment}}",
            first="0",
            addin=f"IX_NET_PERFORMANCE({{performance}},{'{rebalance_cost},{holding_cost}' if costs else '0,0'},"
            "{day_count},{$~adjustment_factor},{$~daycount_basis})",
        ),
        columns.level_column(place, "3.1"),
    ]
    note = "From the start date: the basket at its weight, with interest and less costs."
    return Sheet("~index", place.tab(), "Performance and level", note, "~volatility", steps, cells, guard="date")


def _interest_columns() -> list[Column]:
    is_total_return = f'{{$~index_type}}="{TOTAL_RETURN}"'
    return [
        Column(
            "earned",
            "Return of cash or funding",
            columns.COST,
            "FRC-5",
            "Funding's if a total return index's weight is above 100% today, and otherwise that of cash.",
            plain=f"IF(AND({is_total_return},{{exposure}}>1),{{funding}}/{{funding[-1]}},{{cash}}/{{cash[-1]}})-1",
            first="0",
        ),
        Column(
            "interest",
            "Cash or funding",
            columns.COST,
            "3.1.1",
            "A total return index earns interest on the rest. An excess return basket pays it on the applied weight.",
            plain=f'IF({{$~index_type}}="{EXCESS_RETURN}",0,IF({is_total_return},1-{{applied}},-{{applied}})*{{earned}})',
            addin="IX_INTEREST_RETURN({exposure},{applied},{cash},{funding},{$~index_type})",
        ),
    ]
