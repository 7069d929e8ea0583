"""A futures chain's sheet, from its contracts to its rolling level (Appendix 1)."""

from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.trend_replicator.component import held_column, level_columns, unless_not_held
from indexbook_workbooks.layouts.trend_replicator.rolling import LEGS, roll_columns
from indexbook_workbooks.layouts.trend_replicator.settlements import price_columns
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def chain_sheet(inputs: Inputs[Any], name: str, component: Any, begins: Any, rows: int) -> Sheet:
    own = at(component.id)
    dates, cells = calendar.days_column(component.calendar, "{first}", "{basket.last}", "TAR-2")
    cells = [
        Cell("priced_from", "First price", units.DATE, value=begins),
        Cell("first", "First day", units.DATE, f"MAX({{priced_from}},N({{components.start_date{own}}}))"),
        *cells,
    ]
    columns = [
        dates,
        held_column(component.id),
        *roll_columns(component),
        *price_columns(component),
        *_return_columns(inputs, component),
        *level_columns(component, "Rolling future level", "App. 2.1", "IX_ROLLING_FUTURE_LEVEL"),
    ]
    note = f"A futures chain in {component.currency}, on the days of {component.calendar}."
    return Sheet(name, component.id, f"{component.id}: rolling future level", note, rows, columns, cells, guard="date")


def _return_columns(inputs: Inputs[Any], component: Any) -> list[Column]:
    legs = "+".join(
        f"IF({{weight@{leg}}}=0,0,{{weight@{leg}}}*({{price@{leg}}}/{{prior_price@{leg}}}-1))" for leg in LEGS
    )
    columns, conversion = [], "1"
    if component.currency != inputs.parameters.currency:
        conversion = "{fx_conversion}"
        unit = units.RATIO._replace(label=f"{inputs.parameters.currency} per {component.currency}", format="0.00000000")
        columns = [
            Column(
                "fx",
                "FX rate",
                unit,
                "1.5",
                "The latest FX rate.",
                **market.fx_rate(inputs, component.currency, optional=True),
            ),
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
        plain=unless_not_held(f"({legs})*{conversion}" if columns else legs),
        first="0",
        addin=f"IX_FUTURES_RETURN({{weight}},{{price}},{{prior_price}},{conversion},{{held}})",
    )
    return [*columns, returns]
