"""The volatility trigger's weight, holdings and level (2.1 and 3.1)."""

from indexbook.blocks.overlays.volatility_trigger.terms import LONGEST_LAG
from indexbook_workbooks.layouts.blocks import checks, columns
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrued_column
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Sheet

_UNITS = units.RATIO.labelled("units")


def index_sheet(place: Place, cash: Accrual, rate: str) -> Sheet:
    """A row for each published day from the start. `rate` is the one that the index pays."""
    dates, cells = columns.days_from("~volatility.date", 'IF({$~start_date}="",{~volatility.earliest},{$~start_date})')
    same = "This day's figure in the table of volatility."
    steps = [
        dates,
        columns.fetched("basket", "Basket level", units.POINTS, "~volatility.basket", same, "2.1"),
        columns.fetched("volatility", "Lagged volatility", columns.VOLATILITY, "~volatility.lagged", same, "2.1"),
        columns.fetched("ideal", "Lagged ideal weight", columns.EXPOSURE, "~volatility.lagged_ideal", same, "2.1"),
        *_weight_columns(),
        accrued_column("cash", cash),
        *_sizing_columns(place),
        *_holdings_columns(),
        daily.day_count_column("3.1"),
        *columns.previous_rate_columns(place, rate, "Excess return rate", "3.1"),
        columns.fee_column("interest", "That rate for the days", "3.1", "{fixing}", "{$~daycount_basis}"),
        Column(
            "return",
            "Index return",
            units.RETURN,
            "3.1",
            "The change in the total return level, less the excess return rate for the days.",
            plain="{total_return}/{total_return[-1]}-1-{interest}",
            first="0",
            addin="IX_EXCESS_RETURN({total_return},{fixing},{day_count},{$~daycount_basis})",
        ),
        columns.level_column(place, "3.1"),
    ]
    first_units = "{first_weight}*{first_total}/{basket[first]}"
    cells += [
        columns.opening_cell(place, "first_weight", "exposure", "First weight", columns.EXPOSURE, "{ideal[first]}"),
        columns.opening_cell(
            place, "first_total", "total_return", "First total return", units.POINTS, "{$~total_return_start_level}"
        ),
        columns.opening_cell(place, "first_units", "basket_units", "First basket units", _UNITS, first_units),
        checks.last_rate_day_cell(),
    ]
    note = "From the weight to the holdings of basket and cash, and on to the level."
    return Sheet("~index", place.tab(), "Holdings and level", note, "~volatility", steps, cells, guard="date")


def _weight_columns() -> list[Column]:
    risk, gap, most = "{exposure[-1]}*{volatility}", "{ideal}-{exposure[-1]}", "{$~max_weight_change}"
    return [
        Column(
            "rebalances",
            "Rebalancing day",
            units.FLAG._replace(width=12),
            "2.1",
            "Yes if the previous weight is not the ideal one and, times the volatility, lies outside the triggers.",
            plain=f"1*AND({{ideal}}<>{{exposure[-1]}},OR({risk}>{{$~upper_trigger}},{risk}<{{$~lower_trigger}}))",
            first="0",
            addin=f"IX_ACTUAL_WEIGHT({{ideal}},{{volatility}},{{$~lower_trigger}},{{$~upper_trigger}},{most},"
            "{first_weight})",
        ),
        Column(
            "exposure",
            "Actual weight",
            columns.EXPOSURE,
            "2.1",
            "On a rebalancing day the ideal weight, as far as the daily limit allows; otherwise the previous weight.",
            plain=f"IF({{rebalances}}=0,{{exposure[-1]}},IF(ABS({gap})<={most},{{ideal}},"
            f"{{exposure[-1]}}+SIGN({gap})*{most}))",
            first="{first_weight}",
            addin=SAME_ARRAY,
        ),
    ]


def _sizing_columns(place: Place) -> list[Column]:
    # CHOOSE, because a lookup in the whole column would be circular.
    lags = ",".join(f"{{full_units[-{n}]}}" for n in range(1, LONGEST_LAG + 1))
    item = f'({{opening.item[:]}}="{columns.opening_item(place, "earlier_units")}")'
    carried = f'SUMPRODUCT({item}*({{opening.id[:]}}=({{$~weight_lag}}+1-{{#}})&""),{{opening.value[:]}})'
    earlier = "IF({carried_units}=0,{first_total}/{basket[first]},{carried_units})"
    return [
        Column(
            "carried_units",
            "Full units, carried in",
            _UNITS,
            "GSS-2",
            "While the lag reaches back past the start: what the sheet opening holds for that day, or 0.",
            plain=f'IF({{#}}>{{$~weight_lag}},"",{carried})',
            relevance="housekeeping",
        ),
        Column(
            "lagged_units",
            "Lagged full units",
            _UNITS,
            "2.1",
            "The full units of weight_lag days earlier; before the start, those carried in or the start date's.",
            plain=f'IF({{carried_units}}="",CHOOSE({{$~weight_lag}},{lags}),{earlier})',
            traced=f'IF({{carried_units}}="",INDEX({{full_units[:]}},{{#}}-{{$~weight_lag}}),{earlier})',
            relevance="occasional",
        ),
    ]


def _holdings_columns() -> list[Column]:
    remainder = "({total_return}-{units}*{basket})/{cash}"
    return [
        Column(
            "units",
            "Basket units",
            _UNITS,
            "2.1",
            "On a rebalancing day, the weight times the lagged full units; otherwise the previous units.",
            plain="IF({rebalances}=0,{units[-1]},{exposure}*{lagged_units})",
            first="{first_units}",
            addin="IX_OVERLAY_HOLDINGS({exposure},{rebalances},{basket},{cash},{$~rebalancing_fee},{$~weight_lag},"
            "{first_total},{first_units},{carried_units})",
        ),
        Column(
            "fee",
            "Rebalancing fee",
            units.POINTS._replace(format="0.000000"),
            "3.1",
            "The fee on the value of the units bought or sold.",
            plain="{basket}*{$~rebalancing_fee}*ABS({units}-{units[-1]})",
            first="0",
            addin=SAME_ARRAY,
        ),
        Column(
            "total_return",
            "Total return level",
            units.POINTS,
            "3.1",
            "The previous day's basket and cash units at this day's levels, less the fee.",
            plain="{units[-1]}*{basket}+{cash_units[-1]}*{cash}-{fee}",
            first="{first_total}",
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
        Column(
            "full_units",
            "Full units",
            _UNITS,
            "2.1",
            "The units that a weight of 100% would take: total return over basket level.",
            plain="{total_return}/{basket}",
            relevance="occasional",
        ),
    ]
