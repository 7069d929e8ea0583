"""Values as pywin32 delivers them from VBA, and failures as IndexbookCalls.bas expects them back."""

import datetime as dt
from types import NoneType
from typing import Any

from indexbook.functions.calling import FunctionError
from indexbook.functions.cells import Cell, CellError, Grid

# The numbers that VBA's CVErr takes.
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
}
_CODES = {number: code for code, number in ERROR_NUMBERS.items()}
_ERROR_BASE = -2146828288  # 0x800A0000. An error arrives as this integer plus its number; a cell's number is a float.
OMITTED = -2147352572  # the error by which COM marks an argument that was left out
_AS_THEY_ARE = {float, str, bool, NoneType}


def from_com(value: object, date1904: bool) -> Grid | Cell:
    """An argument as cells."""
    if not isinstance(value, tuple | list):
        return _cell(value, date1904)
    if not value:
        return None
    rows = value if isinstance(value[0], tuple | list) else [value]  # {1,2,3} has one dimension
    return [[cell if type(cell) in _AS_THEY_ARE else _cell(cell, date1904) for cell in row] for row in rows]


def failure_text(error: FunctionError) -> str:
    """An error that was passed on has no message here: Why this error? looks for its origin."""
    number = ERROR_NUMBERS.get(error.code, ERROR_NUMBERS["#VALUE!"])
    return f"\x01{number}{'' if error.inherited else error.message}"


def error_value(error: CellError) -> int:
    """The integer under which a cell's error travels."""
    return _ERROR_BASE + ERROR_NUMBERS.get(error.code, ERROR_NUMBERS["#VALUE!"])


def from_answer(answer: object) -> Grid:
    """The cells that Excel would show for an answer. Raises the FunctionError that `failure_text` stands for."""
    if isinstance(answer, str) and answer.startswith("\x01"):
        raise FunctionError(_CODES[int(answer[1:5])], answer[5:], inherited=not answer[5:])
    cells = from_com(answer, date1904=False)
    return cells if isinstance(cells, list) else [[cells]]


def _cell(value: Any, date1904: bool) -> Cell:
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, int) and 0 <= value - _ERROR_BASE <= 0xFFFF:
        return CellError(_CODES.get(value - _ERROR_BASE, "#VALUE!"))
    # Cells never give what follows, but a macro that calls a function may: a Date, a Currency or a Long.
    if isinstance(value, dt.datetime):
        epoch = dt.datetime(1904, 1, 1) if date1904 else dt.datetime(1899, 12, 30)
        return (dt.datetime.combine(value.date(), value.time()) - epoch) / dt.timedelta(days=1)
    return float(value)
