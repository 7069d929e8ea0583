"""A table's cells before their meaning is known, and the options that settle what a file leaves open."""

import datetime as dt
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from indexbook.errors import Notice

DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal["point", "comma"]
RateUnit = Literal["percent", "decimal"]

_IGNORED = re.compile(r"ignored?(?![a-z])")
_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " "}


@dataclass(frozen=True)
class ReadOptions:
    """The first three apply only where a file does not show the answer, so one folder may mix styles."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str = ""
    rate_unit: RateUnit = "percent"  # whether 5.3% in `rates` becomes 5.3 or 0.053
    as_flags: bool = False  # the user sets these on the command line, not in `parameters`
    ignored: str = ""  # names that are meant to be left unread, separated by commas
    tickers: Mapping[str, str] = field(default_factory=dict, compare=False)  # ids by `ticker_key`
    latest_day: dt.date | None = None  # of the history that the file continues

    def ignores(self, name: object) -> bool:
        """Whether the user has marked a file, sheet or column as meant to be left unread."""
        tidy = tidy_name(name)
        if _IGNORED.match(tidy):
            return True
        return bool(self.ignored and tidy) and tidy in map(tidy_name, re.split("[,;]", self.ignored))

    def id_of(self, ticker: str) -> str:
        """The id that a vendor's ticker stands for; the text itself if it is not a listed ticker."""
        return self.tickers.get(ticker_key(ticker), ticker) if self.tickers else ticker

    def how_to_set(self, name: str, values: str) -> str:
        """Advice on setting an option, in the way that this user can."""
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
    is_generated: bool = False  # a sheet of an Indexbook workbook, whose formulas read it as it stands
    is_restacked: bool = False  # one row of the file became a row for each `id`

    def place(self, position: int | np.integer[Any], column: object) -> str:
        """A cell as a message names it."""
        of = f" of {self.frame['id'].iloc[position]}" if self.is_restacked else ""
        return f"{self.origin}, row {self.frame.index[position]}, column {column}{of}"


class BadValueError(ValueError):
    """A cell cannot be read. The caller knows where it is."""

    def __init__(self, why: str, remedy: str) -> None:
        super().__init__(why)
        self.why, self.remedy = why, remedy


def is_blank(cell: object) -> bool:
    """Whether a cell holds nothing but white space."""
    return not cell.strip() if isinstance(cell, str) else bool(pd.isna(cell))


def cell_text(cell: object) -> str:
    """What a spreadsheet shows: 700 for 700.0 and TRUE for True, without padding or invisible characters."""
    if isinstance(cell, str):
        if cell.isascii():
            return cell.replace("\0", "").strip()
        return unicodedata.normalize("NFC", cell).translate(_INVISIBLE).strip()
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if is_blank(cell) else str(cell)


def tidy_name(text: object) -> str:
    """`Ex Date` and `ex-date` both mean `ex_date`."""
    return _tidy(text if type(text) is str else cell_text(text))


@lru_cache(maxsize=1 << 15)  # a wide table's thousands of headers are each asked for several times
def _tidy(text: str) -> str:
    return "_".join(cell_text(text).replace("-", " ").replace("_", " ").lower().split())


def ticker_key(ticker: str) -> str:
    """Tickers match whatever their letter case and spacing."""
    return " ".join(ticker.casefold().split())


def quoted(cell: object) -> str:
    """A cell as a message shows it."""
    text = cell_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")
