"""The cash asset, the holdings and the level of the volatility control (2.1 and 3.1)."""

from typing import Any

from indexbook.blocks.overlays.volatility_trigger.terms import LONGEST_LAG
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook_workbooks.layouts.common import calendar, daily, market
from indexbook_workbooks.layouts.common import volatility_control as shared
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

_UNITS = units.RATIO.labelled("units")


def _rate_columns(inputs: Inputs[Any], rate: str, heading: str, section: str) -> list[Column]:
    words = "The latest fixing on or before the rate day."
    return [
        Column(
            "rate_day",
            "Rate day",
            units.DATE,
            section,
            "The previous row's date.",
            plain="{date[-1]}",
            first="{date}",
            addin="IX_LAGGED({date},{date},1)",
        ),
        Column("rate", heading, units.YEARLY, section, words, **market.interest_rate(inputs, rate, "{rate_day}")),
    ]


def cash_sheet(inputs: Inputs[Any], rows: int) -> Sheet:
    dates, cells = calendar.days_column(INDEX, "{overlay.start}", "{overlay.end}", "ALL-7")
    columns = [
        dates,
        *_rate_columns(inputs, inputs.parameters.overnight_rate, "Overnight rate", "2.1"),
        Column(
            "level",
            "Cash asset",
            units.POINTS,
            "2.1",
            "The previous level plus interest for the calendar days since.",
            plain="{level[-1]}*(1+{rate}*({date}-{date[-1]})/{$daycount_basis})",
            first="{start}",
            addin="IX_CASH_LEVEL({date},{rate},{$daycount_basis},0,{start})",
        ),
    ]
    cells.append(Cell("start", "Starts at", units.POINTS, opening_value("cash_asset", "{$total_return_start_level}")))
    note = "Cash earns the overnight rate on every business day, disrupted or not."
    return Sheet("cash", "Cash", "Cash asset", note, rows, columns, cells, guard="date")


def overlay_sheet(inputs: Inputs[Any], levels: str, rows: int) -> Sheet:
    """`levels` is the basket's `sheet.column`, whose rows are those of the Volatility sheet."""
    dates, counts = calendar.days_column(calendar.CALCULATED, "{start}", "{end}", "4")

    def fetched(name: str, heading: str, unit: units.Unit, words: str, source: str) -> Column:
        plain, addin = (
            f"INDEX({{{source}[:]}},{{history}}+{{#}})",
            f"IX_ON_DAY({{date}},{{volatility.date}},{{{source}}})",
        )
        return Column(name, heading, unit, "2.1", words, plain, addin=addin)

    same = "This day's figure on the Volatility sheet."
    columns = [
        dates,
        fetched("basket_level", "Basket level", units.POINTS, "The basket's level on this day.", levels),
        fetched("volatility", "Lagged volatility", shared.VOLATILITY, same, "volatility.lagged_realized"),
        fetched("ideal", "Lagged ideal weight", shared.EXPOSURE, same, "volatility.lagged_ideal"),
        *_weight_columns(),
        Column(
            "cash",
            "Cash asset",
            units.POINTS,
            "2.1",
            "This day's level on the Cash sheet.",
            plain=f"INDEX({{cash.level[:]}},{calendar.rows_to('{cash.date[:]}', '{date}')})",
            addin="IX_ON_DAY({date},{cash.date},{cash.level})",
        ),
        *_holdings_columns(),
        daily.day_count_column("3.1"),
        *_rate_columns(inputs, inputs.parameters.excess_return_rate, "Excess return rate", "3.1"),
        Column(
            "return",
            "Index return",
            units.RETURN,
            "3.1",
            "The change in the total return level, less the excess return rate for the days.",
            plain="{total_return}/{total_return[-1]}-1-{rate}*{day_count}/{$daycount_basis}",
            first="0",
            addin="IX_EXCESS_RETURN({total_return},{rate},{day_count},{$daycount_basis})",
        ),
        *shared.level_columns(inputs),
        *shared.chart_columns(),
    ]
    start_units = opening_value("basket_units", "{start_weight}*{start_return}/{basket_level[first]}")
    cells = [
        Cell("start", "First day", units.DATE, 'IF({$start_date}="",{volatility.earliest},{$start_date})'),
        Cell("end", "Last day", units.DATE, "MAX({volatility.date[:]})"),
        *counts,
        Cell("history", "Basket days before", units.COUNT, calendar.rows_to("{volatility.date[:]}", "({start}-1)")),
        Cell("start_weight", "First weight", shared.EXPOSURE, opening_value("exposure", "{ideal[first]}")),
        Cell(
            "start_return",
            "First total return",
            units.POINTS,
            opening_value("total_return", "{$total_return_start_level}"),
        ),
        Cell("start_units", "First basket units", _UNITS, start_units),
    ]
    note = "From the weight to the holdings of basket and cash, and on to the published level."
    return Sheet("overlay", "Index", "Index level", note, rows, columns, cells, guard="date")


def _weight_columns() -> list[Column]:
    risk, gap = "{exposure[-1]}*{volatility}", "{ideal}-{exposure[-1]}"
    return [
        Column(
            "rebalances",
            "Rebalancing day",
            units.FLAG._replace(width=12),
            "2.1",
            "Yes if the previous weight is not the ideal one and, times the volatility, lies outside the triggers.",
            plain=f"1*AND({{ideal}}<>{{exposure[-1]}},OR({risk}>{{$upper_trigger}},{risk}<{{$lower_trigger}}))",
            first="0",
            addin="IX_ACTUAL_WEIGHT({ideal},{volatility},{$lower_trigger},{$upper_trigger},{$max_weight_change},"
            "{start_weight})",
        ),
        Column(
            "exposure",
            "Actual weight",
            shared.EXPOSURE,
            "2.1",
            "On a rebalancing day the ideal weight, as far as the daily limit allows; otherwise the previous weight.",
            plain=f"IF({{rebalances}}=0,{{exposure[-1]}},IF(ABS({gap})<={{$max_weight_change}},{{ideal}},"
            f"{{exposure[-1]}}+SIGN({gap})*{{$max_weight_change}}))",
            first="{start_weight}",
            addin=SAME_ARRAY,
        ),
    ]


def _holdings_columns() -> list[Column]:
    # CHOOSE, because a lookup in the whole total return column would be circular.
    lags = ",".join(f"{{total_return[-{n}]}}/{{basket_level[-{n}]}}" for n in range(1, LONGEST_LAG + 1))
    carried_in = opening_value("earlier_units", "{start_return}/{basket_level[first]}", '({$weight_lag}+1-{#})&""')
    remainder = "({total_return}-{units}*{basket_level})/{cash}"
    return [
        Column(
            "earlier_units",
            "Full units, from before the start",
            _UNITS,
            "GSS-2",
            "Total return over basket level where the lag reaches back past the start: the start date's, or opening's.",
            plain=f'IF({{#}}>{{$weight_lag}},"",{carried_in})',
            first='""',
        ),
        Column(
            "units",
            "Basket units",
            _UNITS,
            "2.1",
            "On a rebalancing day, the weight times total return over basket level as they were weight_lag days ago.",
            plain="IF({rebalances}=0,{units[-1]},"
            f"{{exposure}}*IF({{#}}>{{$weight_lag}},CHOOSE({{$weight_lag}},{lags}),{{earlier_units}}))",
            first="{start_units}",
            addin="IX_OVERLAY_HOLDINGS({exposure},{rebalances},{basket_level},{cash},{$rebalancing_fee},"
            "{$weight_lag},{start_return},{start_units},{earlier_units})",
        ),
        Column(
            "fee",
            "Rebalancing fee",
            units.POINTS._replace(format="0.000000"),
            "3.1",
            "The fee on the value of the units bought or sold.",
            plain="{basket_level}*{$rebalancing_fee}*ABS({units}-{units[-1]})",
            first="0",
            addin=SAME_ARRAY,
        ),
        Column(
            "total_return",
            "Total return level",
            units.POINTS,
            "3.1",
            "The previous day's basket and cash units at this day's levels, less the fee.",
            plain="{units[-1]}*{basket_level}+{cash_units[-1]}*{cash}-{fee}",
            first="{start_return}",
            addin=SAME_ARRAY,
        ),
        Column(
            "cash_units",
            "Cash units",
            _UNITS,
            "2.1",
            "On a rebalancing day, whatever is not in the basket; otherwise the previous units.",
            plain=f"IF({{rebalances}}=0,{{cash_units[-1]}},{remainder})",
            first=remainder,
            addin=SAME_ARRAY,
        ),
    ]
