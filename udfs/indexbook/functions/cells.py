"""Cell values as every host hands them over, and their conversion to and from arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from indexbook.errors import StepError
from indexbook.functions.declaration import Argument
from indexbook.steps.arrays import NO_DAY, Flags, refuse


@dataclass(frozen=True)
class CellError:
    """An Excel error value, by its text: #N/A, #VALUE! and so on."""

    code: str


# A date is its serial number, as Excel stores it. None is an empty cell.
Cell = float | bool | str | CellError | None
Grid = list[list[Cell]]

EPOCH_1900, EPOCH_1904 = np.datetime64("1899-12-30"), np.datetime64("1904-01-01")
_FIRST_DAY, _LAST_DAY = np.datetime64("1910-01-01"), np.datetime64("2200-01-01")


def day_of_serial(serial: float, epoch: np.datetime64 = EPOCH_1900) -> np.datetime64:
    """The day that a serial number stands for, by default in the 1900 date system."""
    return epoch + np.timedelta64(int(serial), "D")


def serial_of_day(day: np.datetime64) -> float:
    """A day's serial number, in the 1900 date system."""
    return float((day - EPOCH_1900).astype(int))


def blank_cells(cells: NDArray[Any]) -> Flags:
    """Empty cells, and formulas that show empty text."""
    blank: Flags = ~cells.astype(bool)  # which is quick, and leaves only zeros and FALSE to tell apart
    few = cells[blank]
    blank[blank] = (few == None) | (few == "")  # noqa: E711 - compares element by element
    return blank


def to_array(cells: NDArray[Any], blank: Flags, argument: Argument, epoch: np.datetime64) -> NDArray[Any]:
    """Convert an object array of cells. Raises StepError at the first cell that does not fit."""
    if not argument.blanks:
        refuse(blank, "the cell is empty", argument.name)
    if argument.kind == "any":
        return np.where(blank, "", cells)
    if argument.kind == "text":
        return _texts(cells, argument)
    numbers = _numbers(cells, blank, argument)
    if argument.kind == "flag":
        refuse((numbers != 0) & (numbers != 1) & ~blank, "it must be TRUE or FALSE", argument.name)
        return numbers if argument.blanks else numbers == 1
    if argument.kind == "date":
        days = np.where(
            blank, NO_DAY, epoch + np.floor(np.nan_to_num(numbers.clip(-1e6, 1e6))).astype("timedelta64[D]")
        )
        refuse((days < _FIRST_DAY) | (days > _LAST_DAY), "the number is not a plausible date", argument.name)
        return days
    _refuse_out_of_range(numbers, argument)
    return numbers.astype(np.int64) if argument.kind == "whole" and not argument.blanks else numbers


def _numbers(cells: NDArray[Any], blank: Flags, argument: Argument) -> NDArray[Any]:
    filled = np.where(blank, np.nan, cells)
    allowed = {float, int, bool} if argument.kind == "flag" else {float, int}
    if not set(map(type, filled.ravel().tolist())) <= allowed:
        bad = np.frompyfunc(lambda cell: type(cell) not in allowed, 1, 1)(filled).astype(bool)
        wanted = {"date": "a date", "flag": "TRUE or FALSE"}.get(argument.kind, "a number")
        refuse(bad, f"{filled[bad][0]!r} is not {wanted}", argument.name)
    numbers: NDArray[Any] = filled.astype(float)
    refuse(~np.isfinite(numbers) & ~blank, "the number is not finite", argument.name)
    return numbers


def _refuse_out_of_range(numbers: NDArray[Any], argument: Argument) -> None:
    if argument.kind == "whole":
        refuse((numbers % 1 > 0) | (np.abs(numbers) > 1e15), "it must be a whole number", argument.name)
    if argument.above is not None:
        refuse(numbers <= argument.above, f"it must be above {argument.above:g}", argument.name)
    if argument.at_least is not None:
        refuse(numbers < argument.at_least, f"it must be at least {argument.at_least:g}", argument.name)
    if argument.at_most is not None:
        refuse(numbers > argument.at_most, f"it must be at most {argument.at_most:g}", argument.name)


def cell_text(cell: Cell) -> str:
    """A cell as the text that Excel would show for an id."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, CellError):
        return cell.code
    return "" if cell is None else f"{cell:.15g}"


def _texts(cells: NDArray[Any], argument: Argument) -> NDArray[Any]:
    texts: NDArray[Any] = np.frompyfunc(cell_text, 1, 1)(cells)
    if argument.choices:
        known = {"": "", **{choice.casefold(): choice for choice in argument.choices}}
        chosen = np.frompyfunc(lambda text: known.get(text.casefold()), 1, 1)(texts)
        if (unknown := chosen == None).any():  # noqa: E711 - compares element by element
            refuse(unknown, f"{texts[unknown][0]!r} is not one of: {', '.join(argument.choices)}", argument.name)
        return chosen
    return texts


def to_cells(values: Any, epoch: np.datetime64) -> NDArray[Any]:
    """A step's result as a 2-D object array of cells."""
    if isinstance(values, tuple):
        return np.hstack([to_cells(part, epoch) for part in values])
    array = np.asarray(values)
    array = array if array.ndim == 2 else array.reshape(-1, 1)
    if array.dtype.kind == "M":
        array = (array.astype("datetime64[D]") - epoch) / np.timedelta64(1, "D")
    if array.dtype.kind not in "fiu":
        return array.astype(object)
    if np.isinf(array).any():
        raise StepError(f"row {np.isinf(array).any(axis=1).argmax() + 1} of the result divides by zero or overflows")
    cells = array.astype(float).astype(object)
    cells[np.isnan(array)] = ""
    return cells
