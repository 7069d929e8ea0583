"""Fingerprints of an index's inputs: the same for the same data, whatever file or release it came from."""

import hashlib
import json
from functools import cache
from pathlib import Path

import pandas as pd

from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.schema import Field

CALENDAR_TOPIC = "Exchange days' fingerprint when built"
_CALENDAR = "calendar_days"
# How the files were spelt is not the user's data. Only a workbook has exchange days, so they have their own.
_LEFT_OUT = (_CALENDAR, "ignored", "date_order", "decimal_mark", "encoding")

# Companies' names move nothing, and the first release passed over a column of them.
_ONLY_SHOWN = (("universe", "name"), ("securities", "name"))


def fingerprint(inputs: Inputs[Parameters]) -> str:
    """SHA-256 of the parameters and the declared columns, with numbers to the 15 digits that Excel keeps.

    A parameter or column that the first release did not have counts only once it is used, so that a new
    option changes no fingerprint that someone has filed.
    """
    released = _released().get(inputs.parameters.methodology, {})

    def is_released(table: str, name: str) -> bool:
        return name in released.get(table, "").split()

    declared = type(inputs.parameters).model_fields
    values = [
        (name, _text(value))
        for name, value in sorted(inputs.parameters.model_dump(exclude=set(_LEFT_OUT)).items())
        if is_released("parameters", name) or value != declared[name].default
    ]
    digest = hashlib.sha256(repr(values).encode())
    for name in sorted(filter(inputs.has, inputs.schema.keys() - set(_LEFT_OUT))):
        table, frame = inputs.schema[name], inputs.table(name)
        for column in sorted(frame.columns if table.series else [field.name for field in table.fields]):
            if (name, column) in _ONLY_SHOWN:
                continue
            cells = _texts(frame[column])
            if table.series or is_released(name, column) or _is_used(cells, table.field(column)):
                digest.update(repr((name, column, cells)).encode())
    return digest.hexdigest()


def calendar_fingerprint(inputs: Inputs[Parameters]) -> str:
    """SHA-256 of the exchange days that a workbook keeps on `calendar_days`."""
    days = inputs.table(_CALENDAR) if inputs.has(_CALENDAR) else pd.DataFrame()
    columns = [(column, _texts(days[column])) for column in sorted(days.columns)]
    return hashlib.sha256(repr(columns).encode()).hexdigest()


@cache
def _released() -> dict[str, dict[str, str]]:
    """The first release's parameters and columns, by methodology and table. The file is frozen."""
    return dict(json.loads(Path(__file__).with_name("fingerprinted.json").read_text(encoding="utf-8")))


def _is_used(cells: list[str], field: Field) -> bool:
    return not set(cells) <= {"", "nan", _text(field.default)}


def _texts(cells: pd.Series) -> list[str]:
    if cells.dtype == float:  # one format for the whole column is twice as fast
        return ("%.15g " * len(cells) % tuple(cells.tolist())).split()
    return [_text(cell) for cell in (cells.dt.strftime("%Y-%m-%d") if cells.dtype.kind == "M" else cells).tolist()]


def _text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else "" if pd.isna(cell) else str(cell)
