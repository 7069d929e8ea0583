"""A row per component: its terms, and where it stands on the last published day."""

from collections.abc import Mapping
from typing import Any

from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.layouts.trend_replicator.rolls_due import roll_due_column
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column, Entry, Sheet

_CONTRACT_COLUMNS = ("weight@active", "contract@active", "contract@next")


def holdings_sheet(components: Mapping[str, Any], sheets: Mapping[str, str | None]) -> Sheet:
    ids = list(components)

    def each(templates: list[str]) -> list[Entry]:
        return [Entry(formula=template) for template in templates]

    def on_last_day(column: str) -> list[Entry]:
        return each([last(f"basket.{column}{at(name)}", "basket.date") for name in ids])

    def contract(sheet: str) -> str:
        weight, active, following = (last(f"{sheet}.{name}", f"{sheet}.date") for name in _CONTRACT_COLUMNS)
        return f'IF(COUNT({{{sheet}.date[:]}})=0,"",IF({weight}>=0.5,{active},{following}))'

    chains = [sheets[name] if components[name].type == "future" else None for name in ids]

    columns = [
        Column("id", "Component", units.TEXT, values=ids),
        Column(
            "cost",
            "Replication cost",
            units.YEARLY,
            "3.5",
            values=each([f"{{components.replication_cost{at(name)}}}" for name in ids]),
        ),
        Column("opening", "Opening weight", units.WEIGHT, "3.4", plain=opening_value("weight", "0", "{id}")),
        Column("weight", "Last weight", units.WEIGHT, "3.2", values=on_last_day("weight")),
        Column("return", "Last return", units.RETURN, "3.2", values=on_last_day("return")),
        Column("contribution", "Last contribution", units.RETURN, "3.2", values=on_last_day("contribution")),
        Column(
            "contract",
            "Contract with most weight",
            units.MONTH,
            "App. 1.3",
            values=each([contract(sheet) if sheet else '""' for sheet in chains]),
        ),
        Column(
            "price_date",
            "Oldest price used on the last day",
            units.DATE,
            "ALL-2",
            values=each([_price_date(components[name], sheets[name]) for name in ids]),
        ),
        Column(
            "carried", "Price is carried", units.FLAG, "ALL-2", values=each([_is_carried(sheets[name]) for name in ids])
        ),
        roll_due_column(dict(zip(ids, chains, strict=True))),
    ]
    note = "Each component's terms, and where it stands on the last published day."
    return Sheet("holdings", "Holdings", "Holdings", note, len(ids), columns, row_keys=ids)


def _price_date(component: Any, sheet: str | None) -> str:
    if sheet is None:
        return '""'
    if component.type == "etf":
        return f"INDEX({{{sheet}.quote_date[:]}},MAX({{basket.days_row[:]}}))"
    rows = f"INDEX({{{sheet}.price_row[:,*]}},COUNT({{{sheet}.date[:]}}),0)"
    return f'IF(COUNT({{{sheet}.date[:]}})<2,"",IF(COUNT({rows})=0,"",INDEX({{futures.date[:]}},MIN({rows}))))'


def _is_carried(sheet: str | None) -> str:
    return (
        f'IF(OR({{price_date}}="",{{weight}}=0),0,1*({{price_date}}<MIN({{basket.last}},MAX({{{sheet}.date[:]}}))))'
        if sheet
        else "0"
    )
