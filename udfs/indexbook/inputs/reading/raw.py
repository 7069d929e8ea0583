"""A table's cells before their meaning is known, and the options that settle what a file leaves open."""

import unicodedata
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from indexbook.errors import Notice

DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal["point", "comma"]
RateUnit = Literal["percent", "decimal"]

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " "}


@dataclass(frozen=True)
class ReadOptions:
    """The first three apply only where a file does not show the answer, so one folder may mix styles."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str = ""
    rate_unit: RateUnit = "percent"  # whether 5.3% in `rates` becomes 5.3 or 0.053
    as_flags: bool = False  # the user sets these on the command line, not in `parameters`

    def how_to_set(self, name: str, values: str) -> str:
        if self.as_flags:
            return f"Add --{name.replace('_', '-')} {values}"
        return f"Set the parameter {name} to {values}"


NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class RawTable:
    """Cells under their headers. The frame's index is each row's number in the file."""

    origin: str
    frame: pd.DataFrame
    options: ReadOptions = NO_OPTIONS
    implies_point: bool = True  # commas separate the cells, or Python made them: 1.234 is not a thousand
    counts_from_1904: bool = False
    notices: tuple[Notice, ...] = ()

    def place(self, position: int | np.integer[Any], column: object) -> str:
        return f"{self.origin}, row {self.frame.index[position]}, column {column}"


class BadValueError(ValueError):
    def __init__(self, why: str, remedy: str) -> None:
        super().__init__(why)
        self.why, self.remedy = why, remedy


def is_blank(cell: Any) -> bool:
    return not cell.strip() if isinstance(cell, str) else bool(pd.isna(cell))


def cell_text(cell: Any) -> str:
    """What a spreadsheet shows: 700 for 700.0 and TRUE for True, without padding or invisible characters."""
    if isinstance(cell, str):
        if cell.isascii():
            return cell.replace("\0", "").strip()
        return unicodedata.normalize("NFC", cell).translate(_INVISIBLE).strip()
    if pd.api.types.is_bool(cell):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if is_blank(cell) else str(cell)


def tidy_name(text: object) -> str:
    """`Ex Date` and `ex-date` both mean `ex_date`."""
    return "_".join(cell_text(text).replace("-", " ").replace("_", " ").lower().split())


def quoted(cell: Any) -> str:
    """A cell as a message shows it."""
    text = cell_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")
