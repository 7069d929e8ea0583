"""Call an IX_ function on cells. Excel and the headless engine both come through here."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from indexbook.errors import InputError, StepError
from indexbook.functions.cells import EPOCH_1900, EPOCH_1904, Cell, CellError, Grid, blank_cells, to_array, to_cells
from indexbook.functions.declaration import MAIN, Argument, Function
from indexbook.steps.arrays import Integers


class FunctionError(Exception):
    """The Excel error that a formula should show, and the message behind it."""

    def __init__(self, code: str, message: str, *, inherited: bool = False) -> None:
        super().__init__(message)
        self.code, self.message = code, message
        self.inherited = inherited  # an argument already held the error; the cause lies there


@dataclass(frozen=True)
class _Rows:
    """Which rows of one table's ranges are in use."""

    height: int
    used: Integers
    across: bool  # it was given as a row, so the result goes back as one


def call(function: Function, arguments: Sequence[Grid | Cell], *, date1904: bool = False) -> Grid:
    """Each argument is a cell, a list of rows, or None if omitted or empty. Raises FunctionError."""
    if len(arguments) > len(function.arguments):
        raise FunctionError("#VALUE!", f"{function.name}: too many arguments. Use {function.signature}.")
    epoch = EPOCH_1904 if date1904 else EPOCH_1900
    given = [*arguments, *[None] * (len(function.arguments) - len(arguments))]
    tables: dict[str, _Rows] = {}
    code = "#VALUE!"
    try:
        ranges = {a.name: _range(function, a, value) for a, value in zip(function.arguments, given, strict=True)}
        values = _converted(function, ranges, tables, epoch)
        code = "#NUM!"
        if function.result_rows in tables and not len(tables[function.result_rows].used):
            return [[""]] * tables[function.result_rows].height
        with np.errstate(all="ignore"):
            options = {"epoch": epoch} if function.takes_epoch else {}
            result = to_cells(function.step(*values, **options), epoch)
    except StepError as error:
        raise FunctionError(code, _message(function, error, tables)) from None
    except InputError as error:
        raise FunctionError(code, f"{function.name}: {error}") from None
    return _lined_up(result, tables.get(function.result_rows or ""))


def _range(function: Function, argument: Argument, value: Grid | Cell) -> NDArray[Any] | None:
    """The argument as a 2-D object array, or None if it is left to its default."""
    rows = value if isinstance(value, list) else [[value]]
    flat = list(chain.from_iterable(rows))
    cells = np.fromiter(flat, object, len(flat)).reshape(len(rows), -1)
    if CellError in set(map(type, flat)):
        position, error = next((n, cell) for n, cell in enumerate(flat) if isinstance(cell, CellError))
        row, column = divmod(position, cells.shape[1])
        place = f"argument {argument.name}, row {row + 1}" + (f", column {column + 1}" if cells.shape[1] > 1 else "")
        message = f"{function.name}, {place}: the cell holds {error.code}. Correct that cell first."
        raise FunctionError(error.code, message, inherited=True)
    if cells.size == 1 and flat[0] in (None, "") and argument.optional:
        return None
    if argument.shape == "single" and cells.size > 1:
        raise StepError("it takes one cell, not a range", argument.name)
    if argument.shape == "column" and min(cells.shape) > 1:
        raise StepError("it takes one column or one row, not a block", argument.name)
    return cells


def _converted(
    function: Function, ranges: dict[str, NDArray[Any] | None], tables: dict[str, _Rows], epoch: np.datetime64
) -> list[Any]:
    values: dict[str, Any] = {}
    for name in dict.fromkeys(a.rows for a in function.arguments if a.shape != "single"):
        members = [a for a in function.arguments if a.shape != "single" and a.rows == name]
        present = {a: cells for a in members if (cells := ranges[a.name]) is not None}
        across = any(a.shape == "column" and cells.shape[1] > 1 for a, cells in present.items())
        upright = {a: cells.reshape(-1, 1) if a.shape == "column" else cells for a, cells in present.items()}
        blanks = {a: blank_cells(cells) for a, cells in upright.items()}
        rows = tables[name] = _rows_in_use(blanks, name, across and all(a.shape == "column" for a in present))
        for argument in members:
            if argument in upright:
                picked = rows.used if len(upright[argument]) == rows.height else np.zeros_like(rows.used)
                cells, blank = upright[argument][picked], blanks[argument][picked]
                if argument.shape == "column":
                    cells, blank = cells[:, 0], blank[:, 0]
                values[argument.name] = _with_default(cells, blank, argument, epoch)
            elif argument.default is not None:
                shape = (len(rows.used),) if argument.shape == "column" else (len(rows.used), 1)
                values[argument.name] = np.full(shape, argument.default, object if argument.kind == "text" else None)
    for argument in function.arguments:
        if argument.shape == "single":
            values[argument.name] = _single(ranges[argument.name], argument, epoch)
    return [values.get(argument.name) for argument in function.arguments]


def _rows_in_use(blanks: dict[Argument, Any], name: str, across: bool) -> _Rows:
    height = max(map(len, blanks.values()), default=1)
    filled = np.zeros(height, dtype=bool)
    for argument, blank in blanks.items():
        if len(blank) == height:
            filled |= ~blank.all(axis=1)
        elif len(blank) > 1:
            tallest = max(blanks, key=lambda other: len(blanks[other]))
            raise StepError(f"it has {len(blank)} rows, but {tallest.name} has {height}", argument.name)
    used = np.flatnonzero(filled)
    if name == MAIN:
        # One empty cell is a forgotten argument, not a range of spare rows.
        used = np.arange(used[-1] + 1 if len(used) else int(height == 1))
    return _Rows(height, used, across)


def _with_default(cells: NDArray[Any], blank: Any, argument: Argument, epoch: np.datetime64) -> NDArray[Any]:
    if argument.optional and argument.default is not None and argument.default != "":
        cells, blank = np.where(blank, argument.default, cells), np.zeros_like(blank)
    return to_array(cells, blank, argument, epoch)


def _single(cells: NDArray[Any] | None, argument: Argument, epoch: np.datetime64) -> Any:
    if cells is None:
        return argument.default
    value = to_array(cells[0], blank_cells(cells[0]), argument, epoch)[0]
    return value.item() if isinstance(value, np.number | np.bool_) else value


def _lined_up(result: NDArray[Any], rows: _Rows | None) -> Grid:
    if rows is not None and len(result) <= rows.height:
        padded = np.full((rows.height, result.shape[1]), "", dtype=object)
        padded[rows.used if len(result) == len(rows.used) else np.arange(len(result))] = result
        result = padded.T if rows.across else padded
    grid: Grid = result.tolist() if result.size else [[""]]
    return grid


def _message(function: Function, error: StepError, tables: dict[str, _Rows]) -> str:
    argument = next((a for a in function.arguments if a.name == error.argument), None)
    place = [function.name] + ([f"argument {argument.name}"] if argument else [])
    if error.row is not None and not (argument and argument.shape == "single"):
        rows = tables.get(argument.rows if argument else MAIN)
        place.append(f"row {(rows.used[error.row] if rows and error.row < len(rows.used) else error.row) + 1}")
        if error.column is not None:
            place.append(f"column {error.column + 1}")
    return f"{', '.join(place)}: {error.why}."
