"""A sheet per input table, and the parameters with their meanings."""

import math

import pandas as pd

from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters, describe
from indexbook.inputs.schema import Field, Table
from indexbook.inputs.tables import VENDOR_TICKERS
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Column, Entry, Sheet
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.standard import room

_TYPED_TEXT = Unit("", "@", 14)  # so that Excel leaves 0700 and 2024-03 as they are typed
_UNITS = {
    "date": units.DATE,
    "number": units.NUMBER._replace(width=14),
    "fraction": Unit("%", "0.00###%", 12),
    "whole": Unit("", "0", 10),
    "flag": units.NUMBER,
}


def field_unit(field: Field) -> Unit:
    """How an input column is shown."""
    return _UNITS.get(field.kind, _TYPED_TEXT)


def input_sheets(layout: Layout) -> list[Sheet]:
    """The parameters, then each table that the index uses."""
    tables = [table for name, table in layout.inputs.schema.items() if name not in layout.unused_tables]
    tables = [table for table in tables if table is not VENDOR_TICKERS or layout.inputs.has(table.name)]
    own = {sheet.name: sheet for sheet in layout.input_sheets}
    return [_parameters(layout.inputs), *(own.get(table.name) or _table(layout, table) for table in tables)]


def _parameters(inputs: Inputs[Parameters]) -> Sheet:
    described = describe(type(inputs.parameters))
    names = [info.field.name for info in described]
    values = [
        Entry(
            getattr(inputs.parameters, info.field.name),
            unit=field_unit(info.field),
            choices=("TRUE", "FALSE") if info.field.kind == "flag" else info.field.choices,
            editable=True,
        )
        for info in described
    ]

    def label(name: str, texts: list[str], width: float) -> Column:
        return Column(name, name, Unit("", "General", width), values=[Entry(text) for text in texts])

    columns = [
        label("name", names, 26),
        Column("value", "value", Unit("", "General", 30), values=values),
        label("meaning", [info.field.meaning for info in described], 80),
        label("unit", [info.unit for info in described], 14),
        label("section", [info.section for info in described], 10),
    ]
    return Sheet("parameters", "parameters", "", "", len(names), columns, row_keys=names, role="input")


def _table(layout: Layout, table: Table) -> Sheet:
    frame = layout.inputs.table(table.name)
    columns = [
        Column(
            field.name,
            field.name,
            field_unit(field),
            words=field.meaning,
            choices=field.choices,
            values=_cells(frame[field.name], field),
        )
        for field in table.fields
    ]
    others = list(frame.columns[len(table.fields) :])
    if table.series:
        rows = frame[others].to_numpy(float)
        columns.append(Column("value", "", field_unit(table.series), values=rows, keys=others))
    else:
        columns += [
            Column(f"other_{n}", name, units.TEXT, values=frame[name].tolist()) for n, name in enumerate(others)
        ]
    row_keys = frame[table.key[0]].tolist() if len(table.key) == 1 and table.field(table.key[0]).kind != "date" else ()
    spare = layout.spare_rows.get(table.name, _spare_rows(layout.inputs, table))
    return Sheet(table.name, table.name, "", "", len(frame) + spare, columns, row_keys=row_keys, role="input")


def _cells(values: pd.Series, field: Field) -> list[object]:
    if field.kind == "flag":
        return [None if math.isnan(value) else bool(value) for value in values]
    return list(values.tolist())


def _spare_rows(inputs: Inputs[Parameters], table: Table) -> int:
    frame = inputs.table(table.name)
    if table.series:
        return room.weekdays(inputs)
    if table.fields[0].kind != "date" or frame.empty:
        return room.fewest_rows(inputs)
    dates = frame[table.fields[0].name]
    recent = dates[dates > dates.max() - pd.Timedelta(days=room.DAYS)]
    span = max((recent.max() - recent.min()).days, 31)
    return max(math.ceil(1.1 * len(recent) * room.days(inputs) / span), room.fewest_rows(inputs))
