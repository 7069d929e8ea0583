"""The sheets for the index's days, its basket and its level (sections 3 and 4)."""

from collections.abc import Mapping, Sequence
from typing import Any

from indexbook.indices.trend_replicator.declarations import NO_HEDGE
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.common import calendar, daily, market
from indexbook_workbooks.layouts.common.calendar import CALCULATED
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet
from indexbook_workbooks.standard.notes import switch_test


def days_sheet(inputs: Inputs[Any], ids: Sequence[str], rows: int, has_etfs: bool) -> Sheet:
    dates, cells = calendar.days_column(CALCULATED, "{$start_date}", "{end}", "6")
    priced = {"futures": "{futures.price[:]}", "prices": "{prices.value[:,*]}"}
    last_price = f"MAX({','.join(market.last_dated(table, values) for table, values in priced.items())})"
    cells = [
        Cell("last_price", "Last price", units.DATE, last_price),
        Cell("end", "Last day", units.DATE, 'IF({$end_date}="",{last_price},MIN({$end_date},{last_price}))'),
        *cells,
        Cell("lag", "Rate day offset", units.DAYS, "-{$rate_lag}"),
        Cell("skips_half_days", "TAR-7 as printed", units.NUMBER, switch_test("TAR-7")),
    ]
    weight = "INDEX({weights.value[:]},MATCH({date},{weights.date[:]},0))"
    columns = [
        dates,
        Column(
            "weight",
            "Weight supplied",
            units.WEIGHT,
            "2.3",
            "The weight dated on this day. Nothing is carried forward.",
            plain=f'IFERROR(IF({weight}="","",{weight}),"")',
            addin="IX_ON_DAY({date},{weights.date},{weights.value})",
            keys=ids,
        ),
        Column(
            "complete",
            "Level is published",
            units.FLAG,
            "TAR-4",
            "A day that lacks any weight is an index holiday.",
            plain="1*(COUNT({weight[*]})=COLUMNS({weight[*]}))",
            first="1",
            addin="IX_WEIGHTS_COMPLETE({date},{weight})",
        ),
        Column(
            "count",
            "Published days so far",
            units.COUNT,
            words="The running count of published days.",
            plain="N({count[-1]})+{complete}",
            addin="IX_OPEN_DAY_COUNT({date},{basket.date})",
        ),
        *(_rate_columns(inputs) if has_etfs else []),
    ]
    note = "Every calculation day, whether its weights arrived, and the interest that the ETFs pay."
    return Sheet("days", "Days", "Calculation days", note, rows, columns, cells, guard="date")


def _rate_columns(inputs: Inputs[Any]) -> list[Column]:
    def fixing(name: str, heading: str, rate: str) -> Column:
        words = "The latest fixing on or before the rate day."
        return Column(
            name, heading, units.YEARLY, "3.3", words, **market.interest_rate(inputs, rate, "{rate_day}", optional=True)
        )

    return [
        daily.day_count_column("3.3"),
        Column(
            "rate_day",
            "Rate day",
            units.DATE,
            "TAR-5",
            "The calculation day that lies the rate lag earlier.",
            plain=calendar.nth_day(CALCULATED, "{before}+{#}-{$rate_lag}"),
            addin=f"IX_SHIFT_DAYS({{date}},{calendar.open_days(CALCULATED)},{{lag}})",
        ),
        fixing("sofr", "SOFR", inputs.parameters.sofr_rate),
        fixing("libor", "LIBOR", inputs.parameters.libor_rate),
        Column(
            "rate",
            "ETF rate",
            units.YEARLY,
            "3.3",
            "SOFR if the rate day is on or after the switch date; before it, LIBOR less the spread.",
            plain='IF({rate_day}>={$rate_switch_date},{sofr},IF({libor}="","",{libor}-{$libor_spread}))',
            addin="IX_ETF_RATE({rate_day},{sofr},{libor},{$rate_switch_date},{$libor_spread})",
        ),
    ]


def _latest_level(dates: str, levels: str) -> str:
    row = calendar.rows_to(dates, "{date}")
    return f'IF({{date}}<INDEX({dates},1),"",INDEX({levels},{row}))'


def basket_sheet(sheets: Mapping[str, str | None]) -> Sheet:
    """`sheets` names each component's own sheet, if it has one."""
    ids = list(sheets)
    levels = {name: sheet and (f"{{{sheet}.date[:]}}", f"{{{sheet}.used_level[:]}}") for name, sheet in sheets.items()}
    columns = [
        Column(
            "date",
            "Date",
            units.DATE,
            "TAR-4",
            "The next day that has every weight.",
            plain='IF({#}>{length},"",INDEX({days.date[:]},COUNTIF({days.count[:]},"<"&{#})+1))',
            addin="IX_OPEN_DAYS({days.date},{days.complete})",
        ),
        Column(
            "days_row",
            "Row on Days",
            units.ROW,
            words="This day's position among the calculation days.",
            plain=calendar.rows_to("{days.date[:]}", "{date}"),
            addin="IX_ROWS_TO_DATE({date},{days.date})",
        ),
        Column(
            "weight",
            "Target weight",
            units.WEIGHT,
            "3.2",
            "The weight that earns this day's return. The start date holds the opening weights, normally none.",
            plain="INDEX({days.weight[:]},{days_row})",
            first="{holdings.opening@}",
            addin="IX_TARGET_WEIGHTS({date},{days.date},{days.weight},{holdings.opening})",
            keys=ids,
        ),
        Column(
            "level",
            "Component level",
            units.POINTS._replace(width=11),
            "TAR-2",
            "The component's latest level on or before this day.",
            plain={name: _latest_level(*own) if own else '""' for name, own in levels.items()},
            addin={
                name: f"IX_LATEST({{date}},{own[0]},{own[1]},TRUE)" if own else '""' for name, own in levels.items()
            },
            keys=ids,
        ),
        Column(
            "return",
            "Component return",
            units.RETURN,
            "3.2",
            "Its level over its level on the previous published day, less one.",
            plain='IF({level[-1]}="","",{level}/{level[-1]}-1)',
            first='IF({level}="","",0)',
            addin="IX_RETURN({level})",
            keys=ids,
        ),
        Column(
            "contribution",
            "Contribution",
            units.RETURN,
            "3.2",
            "The weight times the return.",
            plain="IF({weight}=0,0,{weight}*{return})",
            first="0",
            addin="IX_CONTRIBUTIONS({weight},{return})",
            keys=ids,
        ),
        Column(
            "base_return",
            "Base index return",
            units.RETURN,
            "3.2",
            "The sum of the contributions.",
            "SUM({contribution[*]})",
            addin=SAME_ARRAY,
        ),
    ]
    cells = [
        Cell("length", "Published days", units.COUNT, "SUM({days.complete[:]})"),
        Cell("last", "Last published", units.DATE, "MAX({date[:]})"),
    ]
    note = "On each published day: the weights, the components' levels and returns, and their sum."
    return Sheet("basket", "Basket", "Basket", note, "days", columns, cells, guard="date")


def index_sheet(inputs: Inputs[Any], ids: Sequence[str]) -> Sheet:
    costs = "+".join(f"{{holdings.cost{at(name)}}}*ABS({{basket.weight{at(name)}}})" for name in ids)
    accrual = "{day_count}/{$daycount_basis}"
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
        Column(
            "adjustment",
            "Adjusted return factor",
            units.RETURN,
            "3.1",
            "The yearly factor for the days since the previous level.",
            plain=f"{{$adjusted_return_factor}}*{accrual}",
            addin="IX_ACCRUED({$adjusted_return_factor},{day_count},{$daycount_basis})",
        ),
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
            plain=f"({costs})*{accrual}",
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
        daily.published_column(inputs, "3.6"),
        *(_hedge_columns(inputs) if inputs.parameters.hedge_currency != NO_HEDGE else []),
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


def _hedge_columns(inputs: Inputs[Any]) -> list[Column]:
    hedge = inputs.parameters.hedge_currency
    unit = units.RATIO.labelled(f"{inputs.parameters.currency} per {hedge}")
    return [
        Column("fx", "FX rate", unit, "4", "The latest FX rate.", **market.fx_rate(inputs, hedge)),
        Column(
            "hedged_level",
            f"{hedge} hedged level",
            units.POINTS,
            "4",
            "The previous hedged level, moved by the index's return converted at the change in the FX rate.",
            plain="{hedged_level[-1]}*(1+IF({level[-1]}=0,0,{level}/{level[-1]}-1)*{fx[-1]}/{fx})",
            first="{hedged_start}",
            addin="IX_HEDGED_LEVEL({level},{fx},{hedged_start})",
        ),
    ]
