"""The values of a range or an array, with the indexes that make repeated searches of them quick."""

import re
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import chain
from types import NoneType
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from indexbook.functions.cells import Cell, CellError, Grid
from indexbook.inputs.limits import MAX_RANGE_CELLS
from indexbook_workbooks.recalc.values import NA, FormulaError, is_generated
from indexbook_workbooks.xlsx.addresses import Area

# A cell as exact searches know it: text in small letters, and TRUE apart from 1.
Key = float | str | tuple[bool] | CellError | None
Derived = TypeVar("Derived")
_DIGIT = re.compile(r"\d")


class TooLargeError(Exception):
    """A formula is past one of the stated limits. The message completes "its formula ..."."""


class Array:
    """`cells` runs down each column in turn. `size` is more than its height and width if empty cells were cut off."""

    def __init__(self, cells: list[Cell], height: int, width: int = 1, size: tuple[int, int] | None = None) -> None:
        self.cells, self.height, self.width, self.size = cells, height, width, size or (height, width)
        self._remembered: dict[Hashable, object] = {}

    @classmethod
    def of_rows(cls, rows: Grid) -> "Array":
        """From a list of rows."""
        return cls(list(chain.from_iterable(zip(*rows, strict=True))), len(rows), len(rows[0]))

    def columns(self) -> Grid:
        """A list of columns."""
        return [self.cells[start : start + self.height] for start in range(0, len(self.cells), self.height)]

    def rows(self) -> Grid:
        """A list of rows."""
        if self.width == 1:
            return [[cell] for cell in self.cells]
        return [self.cells[start :: self.height] for start in range(self.height)]

    def column(self, number: int) -> "Array":
        """One column, counted from 0."""
        return Array(self.cells[number * self.height : (number + 1) * self.height], self.height, 1, (self.size[0], 1))

    def row(self, number: int) -> "Array":
        """One row, counted from 0."""
        return Array(self.cells[number :: self.height], 1, self.width, (1, self.size[1]))

    def remembered(self, derive: Callable[..., Derived], *arguments: Hashable | type) -> Derived:
        """`derive(self, *arguments)`, worked out once. What a generated formula takes on trust is kept apart."""
        key = (derive, arguments, is_generated.get())
        if key not in self._remembered:
            self._remembered[key] = derive(self, *arguments)
        return self._remembered[key]  # type: ignore[return-value]

    @cached_property
    def types(self) -> set[type]:
        """The types of value in it."""
        return set(map(type, self.cells))

    def pass_on_errors(self) -> None:
        """Raise the first error in reading order, if there is one."""
        if CellError in self.types:
            raise FormulaError(next(cell for row in self.rows() for cell in row if isinstance(cell, CellError)))

    @cached_property
    def numbers(self) -> list[float]:
        """The cells that are numbers."""
        if self.types == {float}:
            return self.cells  # type: ignore[return-value]
        return [cell for cell in self.cells if type(cell) is float]

    @cached_property
    def rising(self) -> list[float]:
        """The numbers in order."""
        return sorted(self.numbers)

    @cached_property
    def finds_numbers(self) -> bool:
        """Whether `positions` has all that equals a number. Text with a digit in it may be read as one."""
        return str not in self.types or not any(isinstance(key, str) and _DIGIT.search(key) for key in self.positions)

    @cached_property
    def others(self) -> set[Cell]:
        """The distinct cells that are not numbers."""
        return set() if self.types == {float} else {cell for cell in self.cells if type(cell) is not float}

    @cached_property
    def for_arithmetic(self) -> NDArray[np.float64] | None:
        """Columns by rows, with TRUE as 1, and FALSE and empty cells as 0. None if it has text or errors."""
        if not self.types <= {float, bool, NoneType}:
            return None
        cells = [cell or 0.0 for cell in self.cells] if NoneType in self.types else self.cells
        return np.fromiter(cells, float, len(cells)).reshape(self.width, self.height)

    @cached_property
    def as_floats(self) -> NDArray[np.float64]:
        """Every cell, with NaN for those that are not numbers."""
        return np.array([cell if type(cell) is float else np.nan for cell in self.cells])

    @cached_property
    def positions(self) -> dict[Key, list[int]]:
        """Where each value is in `cells`."""
        found: dict[Key, list[int]] = {}
        for position, key in enumerate(self.cells if self.types.isdisjoint((str, bool)) else map(key_of, self.cells)):
            found.setdefault(key, []).append(position)
        return found

    def extended(self, cell: Cell) -> "Array":
        """One column with a further cell. It takes over the index, so that a growing range is never indexed anew."""
        longer = Array([*self.cells, cell], self.height + 1)
        longer.types = self.types | {type(cell)}
        if "positions" in vars(self):
            longer.positions = vars(self).pop("positions")
            longer.positions.setdefault(key_of(cell), []).append(self.height)
        return longer

    def spread(self, height: int, width: int) -> list[Cell]:
        """Its cells at another size: a single row or column repeats, any surplus goes and the rest is #N/A."""
        if (height, width) == (self.height, self.width):
            return self.cells
        missing: list[Cell] = [NA] * height
        columns = [column * height if self.height == 1 else (column + missing)[:height] for column in self.columns()]
        return list(chain.from_iterable(columns * width if self.width == 1 else (columns + [missing] * width)[:width]))


Value = Cell | Array  # what an expression comes to
Operand = Cell | Array | Area  # the same, before a reference is followed


def key_of(cell: Cell) -> Key:
    """See `Key`."""
    return cell.lower() if type(cell) is str else (cell,) if type(cell) is bool else cell


def as_array(value: Value) -> Array:
    """A single value is an array of one, but an error is passed on."""
    if type(value) is Array:
        return value
    if isinstance(value, CellError):
        raise FormulaError(value)
    return Array([value], 1)  # type: ignore[list-item]


def refuse_oversized(height: int, width: int) -> None:
    """Raise TooLargeError before a range or array takes more memory than is allowed."""
    if height * width > MAX_RANGE_CELLS:
        raise TooLargeError(f"works on {height * width:,} cells at once, and the limit is {MAX_RANGE_CELLS:,}")


def each(function: Callable[..., object], values: Sequence[Value]) -> Array:
    """Apply a function of single values to arrays, element by element."""
    arrays = [value for value in values if isinstance(value, Array)]
    height, width = max(array.height for array in arrays), max(array.width for array in arrays)
    refuse_oversized(height, width)
    spread = [v.spread(height, width) if isinstance(v, Array) else [v] * (height * width) for v in values]
    return Array(cast(list[Cell], list(map(function, *spread))), height, width)
