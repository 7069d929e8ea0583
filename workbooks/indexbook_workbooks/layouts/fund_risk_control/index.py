"""The index's performance, costs and level (3.1 to 3.1.5)."""

from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.layouts.common import volatility_control as shared
from indexbook_workbooks.layouts.fund_risk_control.conversion import of
from indexbook_workbooks.layouts.fund_risk_control.days import same_days
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column, Sheet

_COST = units.RETURN._replace(format="0.000000%", width=13)


def _after_the_first_weight(formula: str) -> str:
    return f'IF({{#}}<{{volatility.weight_row}},"",IF({{#}}={{volatility.weight_row}},0,{formula}))'


def performance_sheet(ids: list[str], index_currency: str) -> Sheet:
    funding = f"conversion.{of(index_currency, 'funding')}"
    weight, previous = "{volatility.weight}", "{volatility.weight[-1]}"

    def earned(level: str) -> str:
        return f"({{{level}}}/{{{level}[-1]}}-1)"

    def fees(name: str) -> str:
        return "+".join(f"ABS({{basket.drifted{at(fund)}}})*{{held.{name}{at(fund)}}}" for fund in ids)

    holding = "+".join(
        f"ABS({{basket.effective{own}[-1]}})*{{held.holding_fee{own}}}/{{held.basis{own}}}" for own in map(at, ids)
    )
    columns = [
        same_days(),
        daily.day_count_column("3.1"),
        Column(
            "applied",
            "Applied weight",
            shared.EXPOSURE,
            "3.1.1",
            "The index weight of exposure_lag days earlier, or the first weight.",
            plain='IF({#}<{volatility.weight_row},"",'
            "INDEX({volatility.weight[:]},MAX({volatility.weight_row},{#}-{$exposure_lag})))",
            addin="IX_APPLIED_WEIGHT({volatility.weight},{$exposure_lag})",
        ),
        Column(
            "interest",
            "Cash or funding",
            _COST,
            "3.1.1",
            "Total return earns cash on the rest, or funding if today's weight is above 100%; an excess return "
            "basket pays cash on its exposure.",
            plain=_after_the_first_weight(
                f'IF({{$index_type}}="{EXCESS_RETURN}",0,IF({{$index_type}}="{TOTAL_RETURN}",'
                f"(1-{{applied}})*IF({weight}>1,{earned(funding)},{earned('basket.cash')}),"
                f"-{{applied}}*{earned('basket.cash')}))"
            ),
            addin=f"IX_INTEREST_RETURN({weight},{{applied}},{{basket.cash}},{{{funding}}},{{$index_type}})",
        ),
        Column(
            "performance",
            "Index performance",
            units.RETURN._replace(width=13),
            "3.1.1",
            "The applied weight times the basket's return, plus cash or funding.",
            plain=_after_the_first_weight(f"{{applied}}*{earned('basket.level')}+{{interest}}"),
            addin="IX_INDEX_PERFORMANCE({applied},{basket.level},{interest})",
        ),
        Column(
            "rebalance_cost",
            "Rebalance cost",
            _COST,
            "3.1.2",
            "The change in the index weight times each fund's weight at the close and its fee for that direction.",
            plain=_after_the_first_weight(
                f"ABS({weight}-{previous})*IF({weight}>{previous},{fees('increase_fee')},{fees('decrease_fee')})"
            ),
            addin=f"IX_REBALANCE_COST({weight},{{basket.drifted}},{{held.increase_fee}},{{held.decrease_fee}})",
        ),
        Column(
            "holding_cost",
            "Holding cost",
            _COST,
            "3.1.5",
            "The previous index weight times each fund's previous effective weight and its holding fee for the days.",
            plain=_after_the_first_weight(f"{previous}*({holding})*{{day_count}}"),
            addin=f"IX_HOLDING_COST({weight},{{basket.effective}},{{day_count}},{{held.holding_fee}},{{held.basis}})",
        ),
        Column(
            "return",
            "Index return",
            units.RETURN,
            "3.1",
            "The performance less both costs and the adjustment factor for the days.",
            plain=_after_the_first_weight(
                "{performance}-{rebalance_cost}-{holding_cost}-{$adjustment_factor}*{day_count}/{$daycount_basis}"
            ),
            addin="IX_NET_PERFORMANCE({performance},{rebalance_cost},{holding_cost},{day_count},{$adjustment_factor},"
            "{$daycount_basis})",
        ),
    ]
    note = "From the weight and the basket to the day's return. Empty until the first weight."
    return Sheet("earning", "Performance", "Performance and costs", note, "conversion", columns, guard="date")


def index_sheet(inputs: Inputs[Any]) -> Sheet:
    row = "{volatility.history}+{#}"

    def fetched(name: str, heading: str, unit: units.Unit, section: str, source: str) -> Column:
        plain, addin = f"INDEX({{{source}[:]}},{row})", f"IX_ON_DAY({{date}},{{conversion.date}},{{{source}}})"
        return Column(name, heading, unit, section, "This day's figure from the earlier sheets.", plain, addin=addin)

    columns = [
        Column(
            "date",
            "Date",
            units.DATE,
            "1.3",
            "The calculation days from the start date.",
            plain=f'IF({row}>{{conversion.length}},"",INDEX({{conversion.date[:]}},{row}))',
            addin="IX_OPEN_DAYS({conversion.date},1,{volatility.start})",
        ),
        fetched("basket_level", "Basket level", units.POINTS, "3.1.9", "basket.level"),
        fetched("volatility", "Realized volatility", shared.VOLATILITY, "3.1.14", "volatility.realized"),
        fetched("exposure", "Index weight", shared.EXPOSURE, "3.1.13", "volatility.weight"),
        fetched("return", "Index return", units.RETURN, "3.1", "earning.return"),
        *shared.level_columns(inputs),
        *shared.chart_columns(),
    ]
    note = "From the start date: each day's return, chained into the published level."
    return Sheet("index", "Index", "Index level", note, "conversion", columns, guard="date")
