"""The Days sheet: the calculation days, what happens on each, and their FX rates."""

from collections.abc import Sequence

from indexbook.steps.fx import major_currency
from indexbook.steps.rebalance_days import NEVER
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import COUNT, FACTOR, FLAG, ROW, rounded
from indexbook_workbooks.layouts.common import calendar, daily, market
from indexbook_workbooks.layouts.common.calendar import rows_to
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

PROGRESS = units.Unit("1 new, 0 kept", "General", 12)
# LOOKUP finds the last number in a range when it is asked for one that is larger than any.
ANY_PRICE = Cell("any_price", "Above any price", units.Unit("", "0E+00"), value=1e99, range_name="above_any_price")


def days_sheet(frame: Frame, plan: Sequence[Column], is_listed: str, extra: Sequence[Column] = ()) -> Sheet:
    """`plan` has the columns `in_force` and `progress`. `is_listed` says whether a day has a row on Rebalances."""
    dates, counts = calendar.days_column(calendar.CALCULATED, frame.start, "{end}")
    opening_date = frame.start
    if not frame.sets.is_fresh:
        opening_date += '-SUMIF({opening.item[:]},"set_age",{opening.value[:]})'
    cells = [
        Cell("last_price", "Last price", units.DATE, market.last_dated("prices", "{prices.value[:,*]}")),
        Cell("end", "Up to", units.DATE, daily.end_day("{last_price}")),
        Cell("last", "Last day", units.DATE, "MAX({date[:]})", range_name="last_day"),
        *counts,
        Cell("opening_set", "Opening set", ROW, rows_to("{set.set_date[:]}", opening_date), range_name="opening_set"),
        Cell("never", "Stands for never", units.DATE, value=NEVER.item(), range_name="never"),
        ANY_PRICE,
    ]
    columns = [
        dates,
        *plan,
        Column(
            "so_far",
            "Rebalances so far",
            ROW,
            "",
            "The start counts as the first.",
            f"{{so_far[-1]}}+({is_listed})",
            "1",
        ),
        Column(
            "rebalance",
            "Rebalance after the close",
            ROW,
            frame.sections["rebalance"],
            "The day's row on Rebalances, if it has one.",
            "IF({so_far}>N({so_far[-1]}),{so_far},0)",
        ),
        Column(
            "stand_ins",
            "Stand-in prices",
            COUNT,
            "ALL-3",
            "How many prices an action or an event sets on this day.",
            'COUNTIFS({stand_in.since[:]},"<="&{date},{stand_in.to[:]},">="&{date})',
            relevance="occasional",
        ),
        *_rate_columns(frame),
        Column(
            "first_row",
            "First new row in prices",
            ROW,
            "ALL-2",
            "The one after the previous calculation day's.",
            "MIN(N({last_row[-1]})+1,{last_row})",
        ),
        Column(
            "last_row",
            "Last row in prices",
            ROW,
            "ALL-2",
            "The last that is not dated after this day.",
            "MATCH({date},{prices.date[:]},1)",
            addin="IX_ROWS_TO_DATE({date},{prices.date})",
        ),
        *extra,
    ]
    note = "Each calculation day, whether the shares are set anew after its close, and its FX rates."
    return Sheet("days", frame.tab("Days"), "Calculation days", note, frame.day_rows, columns, cells, guard="date")


def latest_set(name: str, section: str) -> Column:
    """The column that counts the sets up to each day."""
    words = "The number of the latest set that is not dated after this day."
    return Column(name, "Latest set", ROW, section, words, rows_to("{set.set_date[:]}", "{date}"))


def progress_column(frame: Frame, section: str, words: str, plain: str, unit: units.Unit = PROGRESS) -> Column:
    """The column `progress`. An index that opens afresh does so with a set."""
    first = "1" if frame.sets.is_fresh else '""'
    return Column("progress", "New weights", unit, section, words, plain, first, relevance="occasional")


def missing_column(frame: Frame) -> Column:
    """A rebalance that is due straight after a fresh start needs no set of its own."""
    plain = "1*AND({progress}=0,{#}>2)" if frame.sets.is_fresh else "1*({progress}=0)"
    words = "A rebalance is due without a new set."
    return Column(
        "missing", "Weights are missing", FLAG, "", words, f'IF({{progress}}="",0,{plain})', relevance="housekeeping"
    )


def scheduled_plan(frame: Frame, section: str) -> list[Column]:
    """For an index whose sets go in whole, on the days of its schedule."""
    day_name = frame.basket.rules.day_name
    return [
        latest_set("set", section),
        Column(
            "due",
            day_name.capitalize(),
            FLAG,
            frame.sections["rebalance"],
            f"Whether the schedule makes this the {day_name}.",
            "1*(COUNTIF({schedule.day[:]},{date})>0)",
            "0",
            relevance="occasional",
        ),
        Column(
            "in_force",
            "Set in force",
            ROW,
            section,
            f"The latest set takes over after the close of the {day_name}.",
            "IF({due}=1,{set},{in_force[-1]})",
            "{opening_set}",
        ),
        progress_column(
            frame,
            section,
            "1 if a new set goes in after the close; 0 if one is due and missing, so that the shares are kept.",
            'IF({due}=1,1*({in_force}>{in_force[-1]}),"")',
        ),
        missing_column(frame),
    ]


def _rate_columns(frame: Frame) -> list[Column]:
    index_currency = frame.inputs.parameters.currency
    currencies = list(dict.fromkeys(frame.currencies.values()))
    columns: dict[str, Column] = {}
    rates = {}
    for currency in currencies:
        major, units_in_major = major_currency(currency)
        rates[currency] = "1"
        if major != index_currency:
            name, unit = f"fx_{major.lower()}", FACTOR.labelled(f"{index_currency} per {major}")
            formulas = market.fx_rate(frame.inputs, currency, optional=True)
            columns[name] = Column(name, f"{major} rate", unit, "ALL-2", "The latest FX rate.", **formulas)
            rates[currency] = rounded(f"N({{{name}}})", frame.fx_places)
        if units_in_major > 1:
            rates[currency] += f"/{units_in_major}"
    words = "The FX rate, rounded," if frame.fx_places else "The FX rate"
    words += " per quoted unit: a penny is a hundredth of a pound."
    unit = FACTOR.labelled(index_currency)
    return [
        *columns.values(),
        Column("rate", "Rate used", unit, frame.sections["prices"], words, rates, keys=currencies),
    ]
