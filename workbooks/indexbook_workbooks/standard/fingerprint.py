"""A fingerprint of an index's inputs: the same for the same data, whatever file it came from."""

import hashlib
from typing import Any

import pandas as pd

from indexbook.inputs.bundle import Inputs

# The calendar library's days, and how the files were spelt, are not the user's data.
_LEFT_OUT = ("calendar_days", "date_order", "decimal_mark", "encoding")


def fingerprint(inputs: Inputs[Any]) -> str:
    """SHA-256 of the parameters and the declared columns, with numbers to the 15 digits that Excel keeps."""
    digest = hashlib.sha256()
    values = inputs.parameters.model_dump(exclude=set(_LEFT_OUT))
    digest.update(repr([(name, _text(value)) for name, value in sorted(values.items())]).encode())
    for name in sorted(filter(inputs.has, inputs.schema.keys() - set(_LEFT_OUT))):
        table, frame = inputs.schema[name], inputs.table(name)
        for column in sorted(frame.columns if table.series else [field.name for field in table.fields]):
            cells = frame[column].dt.strftime("%Y-%m-%d") if frame[column].dtype.kind == "M" else frame[column]
            digest.update(repr((name, column, [_text(cell) for cell in cells.tolist()])).encode())
    return digest.hexdigest()


def _text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else "" if pd.isna(cell) else str(cell)
