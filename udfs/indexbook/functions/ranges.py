"""For the recipes: ranges with headers, read as input files are, and results as a table with headers."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from indexbook.errors import InputError
from indexbook.functions.cells import EPOCH_1904, Cell, cell_text, to_cells
from indexbook.inputs.reading.raw import RawTable
from indexbook.inputs.schema import Field, Table
from indexbook.inputs.validation import typed_table

CATEGORY = "Recipes"
# Cells as they were given, with empty text for an empty cell.
Cells = NDArray[np.object_]


def under_headers(cells: Cells) -> pd.DataFrame:
    """The rows that hold anything, under the first of them. The index is each row's number in the range."""
    rows = _filled_rows(cells)
    return rows[1:].set_axis(rows.iloc[0].tolist(), axis=1) if len(rows) else pd.DataFrame()


def typed(frame: pd.DataFrame, table: Table, place: str, epoch: np.datetime64) -> pd.DataFrame:
    """Raises InputError, naming the `place` (such as "argument actions"), the row and the column."""
    raw = RawTable(place, frame, implies_point=False, counts_from_1904=bool(epoch == EPOCH_1904))
    try:
        return typed_table(raw, table)
    except InputError as error:
        if "parameter" not in error.remedy:
            raise
        # A formula has no parameters in which to say how its text is to be read.
        raise InputError(error.place, error.why, "Turn the text into real dates and numbers") from None


def dated_columns(dates: Cells, columns: Mapping[Field, Cells], epoch: np.datetime64) -> pd.DataFrame:
    """Columns given side by side, with or without their headers, as one table, oldest first."""
    names = ["date", *(field.name for field in columns)]
    rows = _filled_rows(np.column_stack([dates, *columns.values()])).set_axis(names, axis=1)
    if len(rows) and is_header(rows.iat[0, 0], rows.iat[0, 1]):
        rows = rows[1:]
    table = Table("series", "", (Field("date", "date"), *columns), key=("date",))
    return typed(rows, table, f"arguments dates and {names[1]}s", epoch)


def is_header(date: Cell, value: Cell) -> bool:
    """Whether a row holds headers. The value's header is no guide, since a ticker may be a number."""
    if date == "":
        return isinstance(value, str)
    return isinstance(date, str) and not any(character.isdigit() for character in cell_text(date))


def with_headers(columns: Mapping[str, NDArray[np.generic]], epoch: np.datetime64) -> Cells:
    """A recipe's result."""
    return np.vstack([np.array(list(columns), dtype=object), to_cells(tuple(columns.values()), epoch)])


def _filled_rows(cells: Cells) -> pd.DataFrame:
    rows = pd.DataFrame(cells, index=range(1, len(cells) + 1), dtype=object)
    return rows[(cells != "").any(axis=1)]
