"""The Days sheet: the calculation days, their FX rates, and what happens after each close."""

from collections.abc import Sequence

from indexbook.steps.fx import major_currency
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.common.calendar import rows_to
from indexbook_workbooks.layouts.equity.frame import Frame
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

PROGRESS = units.Unit("1 new, 0 kept", "General", 12)
_RATE = units.RATIO._replace(format="0.00000000", width=13)


def days_sheet(frame: Frame, plan: Sequence[Column]) -> Sheet:
    """`plan` has the columns `in_force` and `progress`."""
    dates, counts = calendar.days_column(calendar.CALCULATED, frame.start, "{end}")
    age = 'SUMIF({opening.item[:]},"set_age",{opening.value[:]})'
    cells = [
        Cell("last_price", "Last price", units.DATE, market.last_dated("prices", "{prices.value[:,*]}")),
        Cell("end", "Last day", units.DATE, 'IF({$end_date}="",{last_price},MIN({$end_date},{last_price}))'),
        *counts,
        Cell("is_fresh", "Starts afresh", units.FLAG, '1*(COUNTIF({opening.item[:]},"set_age")=0)'),
        Cell("opening_set", "Opening set", units.ROW, rows_to("{sets.set_date[:]}", f"{frame.start}-{age}")),
    ]
    columns = [
        dates,
        Column(
            "price_row",
            "Row in prices",
            units.ROW,
            "ALL-2",
            "The last row of prices that is not dated after this day.",
            "MATCH({date},{prices.date[:]},1)",
            addin="IX_ROWS_TO_DATE({date},{prices.date})",
        ),
        Column(
            "actions",
            "Actions",
            units.COUNT,
            "ALL-3",
            "How many actions take effect on this day.",
            "COUNTIF({adjustments.day[:]},{#})",
        ),
        *plan,
        Column(
            "missing",
            "Weights are missing",
            units.FLAG,
            words="A rebalance is due without a new set, other than straight after opening with one.",
            plain='IF({progress}="",0,1*AND({progress}=0,OR({#}>2,{is_fresh}=0)))',
        ),
        *_rate_columns(frame),
    ]
    note = "Each calculation day, whether the shares are set anew after its close, and its FX rates."
    return Sheet("days", "Days", "Calculation days", note, frame.day_rows, columns, cells, guard="date")


def scheduled_plan(frame: Frame, day_name: str) -> list[Column]:
    """For an index whose sets go in whole, on the days of the Schedule sheet."""
    section = "GKM-13" if frame.by_divisor else "SHR-1"
    return [
        Column(
            "set",
            "Latest set of weights",
            units.ROW,
            section,
            "The row on Sets of the latest set that is not dated after this day.",
            rows_to("{sets.set_date[:]}", "{date}"),
        ),
        Column(
            "due",
            day_name.capitalize(),
            units.FLAG,
            frame.sections["rebalance"],
            f"Whether Schedule makes this the {day_name}.",
            "1*(COUNTIF({schedule.day[:]},{date})>0)",
            "0",
        ),
        Column(
            "in_force",
            "Set in force",
            units.ROW,
            section,
            f"The latest set takes over after the close of the {day_name}.",
            "IF({due}=1,{set},{in_force[-1]})",
            "{opening_set}",
        ),
        Column(
            "progress",
            "Rebalance",
            PROGRESS,
            section,
            "1 if a new set goes in after the close; 0 if one is due and missing, so that the shares are kept.",
            'IF({due}=1,1*({in_force}>{in_force[-1]}),"")',
            'IF({is_fresh}=1,1,"")',
        ),
    ]


def _rate_columns(frame: Frame) -> list[Column]:
    index_currency, section = frame.inputs.parameters.currency, frame.sections["prices"]
    currencies = list(dict.fromkeys(frame.currencies.values()))
    columns, rates = [], {}
    for number, currency in enumerate(currencies):
        major, units_in_major = major_currency(currency)
        rates[currency] = "1"
        if major != index_currency:
            unit, words = _RATE.labelled(f"{index_currency} per {major}"), "The latest FX rate."
            formulas = market.fx_rate(frame.inputs, currency, optional=True)
            columns.append(Column(f"fx_{number}", f"{major} rate", unit, "ALL-2", words, **formulas))
            rates[currency] = f"N({{fx_{number}}})"
            if frame.fx_places:
                rates[currency] = f"ROUND({rates[currency]},{frame.fx_places})"
        rates[currency] += f"/{units_in_major}" * (units_in_major > 1)
    words = f"The FX rate{', rounded' * bool(frame.fx_places)}, per quoted unit: a penny is a hundredth of a pound."
    return [
        *columns,
        Column("rate", "Rate used", _RATE.labelled(index_currency), section, words, rates, keys=currencies),
    ]
