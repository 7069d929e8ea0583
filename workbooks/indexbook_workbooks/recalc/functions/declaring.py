"""How a function is declared, and how its arguments are converted before it runs."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

from indexbook.functions.cells import Cell
from indexbook_workbooks.recalc.arrays import Array, Operand, each
from indexbook_workbooks.recalc.values import (
    DIV0,
    LARGEST,
    NUM,
    SMALLEST,
    FormulaError,
    UnsureError,
    doubt,
    in_range,
    logical,
    not_error,
    number,
    text,
)
from indexbook_workbooks.xlsx.addresses import Area

Implementation = TypeVar("Implementation", bound=Callable[..., object])


class Takes(NamedTuple):
    """What an argument is. One with `convert` is a single value, which needs none if it is of the type `ready`."""

    name: str
    convert: Callable[[Cell], Cell] | None = None
    ready: type | None = None


def _only_number(cell: Cell) -> float:
    if isinstance(cell, bool) or cell is None:
        doubt("gives TRUE, FALSE or an empty cell to a function that wants a number")
    return number(cell)


NUMBER, TEXT, LOGICAL = Takes("number", number, float), Takes("text", text, str), Takes("logical", logical, bool)
ONLY_NUMBER = Takes("only a number", _only_number, float)  # functions from the Analysis ToolPak convert less
SINGLE = Takes("any value but an error", not_error, float)
ANYTHING = Takes("any value", lambda cell: cell, float)
OPTIONAL = Takes("any value, or None if left out", lambda cell: cell, float)  # an empty cell arrives as 0
CELLS = Takes("cells")  # a range as an Array, with whole columns cut short; or else whatever was given
TERM = Takes("term")  # the same, but a single cell that holds a number arrives as that number
ARRAY = Takes("array")  # the same uncut, and calculated as an array even in an ordinary formula
PLACE = Takes("place")  # a range as an Area, whose cells are not read


@dataclass(frozen=True, eq=False)
class Declared:
    """A function. The last `repeats` of `takes` may come again and again."""

    name: str
    calculate: Callable[..., object]
    takes: tuple[Takes, ...]
    required: int
    repeats: int
    maps_arrays: bool  # given an array for a single value, every Excel calculates each element

    @cache  # noqa: B019 - the declarations live as long as the program
    def taken(self, count: int) -> list[Takes]:
        """What each of so many arguments is."""
        extra = count - len(self.takes)
        if count < self.required or (extra > 0 and (not self.repeats or extra % self.repeats)):
            raise UnsureError(f"gives {self.name} {count} arguments")
        return [*self.takes, *self.takes[-self.repeats :] * extra][:count]

    @cache  # noqa: B019 - the declarations live as long as the program
    def bound(self, count: int) -> Callable[[list[Operand]], Operand]:
        """The function of a list of so many arguments, which it converts in place."""
        singles = [
            (position, kind.ready, kind.convert) for position, kind in enumerate(self.taken(count)) if kind.convert
        ]
        calculate = self.calculate

        def apply(values: list[Operand]) -> Operand:
            try:
                for position, ready, convert in singles:
                    if type(value := values[position]) is not ready:
                        if type(value) is Array:
                            return for_each(values)
                        values[position] = convert(value)  # type: ignore[arg-type]
                result = calculate(*values)
                if type(result) is float:
                    return result if SMALLEST <= abs(result) <= LARGEST else in_range(result)
                return float(result) if type(result) is int else result  # type: ignore[return-value]
            except FormulaError as failure:
                has_array = any(type(values[position]) is Array for position, _, _ in singles)
                return for_each(values) if has_array else failure.error
            except ZeroDivisionError:
                return DIV0
            except (OverflowError, ValueError):  # such as the logarithm of zero
                return NUM

        def for_each(values: list[Operand]) -> Array:
            def one(*cells: Cell) -> Cell:
                given = values.copy()
                for (position, _, _), cell in zip(singles, cells, strict=True):
                    given[position] = cell
                if isinstance(result := apply(given), Area | Array):
                    raise UnsureError(f"gives {self.name} an array in place of one value")
                return result

            if not self.maps_arrays:
                doubt(f"gives {self.name} an array in place of one value")
            return each(one, [values[position] for position, _, _ in singles])  # type: ignore[misc]

        return apply


FUNCTIONS: dict[str, Declared] = {}


def function(
    names: str, *takes: Takes, repeats: int = 0, maps_arrays: bool = True
) -> Callable[[Implementation], Implementation]:
    """Declare a function under one or more names. Parameters with defaults are its optional arguments."""

    def declare(calculate: Implementation) -> Implementation:
        optional = sum(p.default is not p.empty for p in inspect.signature(calculate).parameters.values())
        for name in names.split():
            FUNCTIONS[name] = Declared(name, calculate, takes, len(takes) - optional, repeats, maps_arrays)
        return calculate

    return declare
