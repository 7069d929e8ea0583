"""A futures chain's table, from its contracts to its rolling level (Appendix 1)."""

import numpy as np

from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.trend_replicator.component import (
    Component,
    held_column,
    level_columns,
    unless_not_held,
)
from indexbook_workbooks.layouts.trend_replicator.rolling import LEGS, month_code, rolls_name
from indexbook_workbooks.layouts.trend_replicator.settlements import price_columns
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def chain_sheet(inputs: LevelInputs, component: Component, begins: np.datetime64, rows: int) -> Sheet:
    """`begins` is the first day on which the chain has both started and been priced."""
    dates, cells = calendar.days_column(component.calendar, "{first}", "{basket.last}", "TAR-2")
    cells = [
        Cell("priced_from", "First price", units.DATE, value=begins),
        Cell("first", "First day", units.DATE, f"MAX({{priced_from}},N({component.term('start_date')}))"),
        *cells,
    ]
    columns = [
        dates,
        held_column(component),
        *_contract_columns(component),
        *price_columns(component),
        *_return_columns(inputs, component),
        *level_columns(component, "rolling future level", "App. 2.1", "IX_ROLLING_FUTURE_LEVEL"),
    ]
    note = f"A futures chain in {component.currency}, on the days of {component.calendar}."
    title = f"{component.id}: rolling future level"
    return Sheet(component.sheet, "Futures chains", title, note, rows, columns, cells, guard="date")


def _contract_columns(component: Component) -> list[Column]:
    rolls, length = rolls_name(component), component.term("roll_days")
    month = calendar.rows_to(f"{{{rolls}.month[:]}}", "{date}")
    to_end, to_date = (calendar.count_to(component.calendar, date) for date in ("{roll_end}", "{date}"))
    return [
        Column(
            "contract",
            "Contract",
            units.MONTH,
            "App. 1.2",
            "The delivery month that the schedule gives for this calendar month, from the sheet Rolls.",
            plain={leg: f"INDEX({{{rolls}.contract@{leg}[:]}},{month})" for leg in LEGS},
            addin={leg: f"IX_SCHEDULED_CONTRACT({{date}},{component.term(f'{leg}_months')})" for leg in LEGS},
            keys=LEGS,
        ),
        Column(
            "key",
            "Its name",
            units.TEXT,
            words="The chain and delivery month to look for.",
            plain=f'{component.term("id")}&" "&{month_code("{contract}")}',
            addin=f"IX_CONTRACT_KEY({component.term('id')},{{contract}})",
            keys=LEGS,
            relevance="housekeeping",
        ),
        Column(
            "roll_end",
            "Roll end",
            units.DATE,
            "App. 1.3",
            "The last day of the active contract's roll, from the sheet Rolls.",
            plain=f"INDEX({{{rolls}.end[:]}},{month})",
            addin=f"IX_LATEST({{date}},{{{rolls}.month}},{{{rolls}.end}})",
        ),
        Column(
            "weight",
            "Contract weight",
            units.WEIGHT,
            "App. 1.3",
            "Active: open days left to the roll end over Roll Days, held between 0 and 100%. Next: the rest.",
            plain={"active": f"MEDIAN(0,1,({to_end}-{to_date})/{length})", "next": "1-{weight@active}"},
            addin=f"IX_ACTIVE_WEIGHT({{date}},{{roll_end}},{calendar.open_days(component.calendar)},{length})",
            keys=LEGS,
        ),
    ]


def _return_columns(inputs: LevelInputs, component: Component) -> list[Column]:
    weighted = "+".join(
        f"IF({{weight@{leg}}}=0,0,{{weight@{leg}}}*({{price@{leg}}}/{{prior_price@{leg}}}-1))" for leg in LEGS
    )
    columns, conversion = [], "1"
    if component.currency != inputs.parameters.currency:
        conversion = "{fx_conversion}"
        weighted = f"({weighted})*{conversion}"
        unit = units.RATIO._replace(label=f"{inputs.parameters.currency} per {component.currency}", format="0.00000000")
        rate = market.fx_rate(inputs, component.currency, optional=True)
        columns = [
            Column("fx", "FX rate", unit, "1.5", "The latest FX rate.", **rate),
            Column(
                "fx_conversion",
                "FX conversion",
                units.RATIO,
                "App. 2.1.3",
                "Today's FX rate over the previous day's.",
                plain='IFERROR({fx}/{fx[-1]},"")',
                first="1",
                addin="IX_FX_CONVERSION({date},{fx})",
            ),
        ]
    returns = Column(
        "return",
        "Futures return",
        units.RETURN,
        "App. 2.1.1",
        "Each contract's weight times its price change, summed and converted into the index currency.",
        plain=unless_not_held(weighted),
        first="0",
        addin=f"IX_FUTURES_RETURN({{weight}},{{price}},{{prior_price}},{conversion},{{held}})",
    )
    return [*columns, returns]
