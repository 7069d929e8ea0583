"""How an IX_ function is declared. Registration, wrappers, help and the reference all derive from this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

ArgumentKind = Literal["number", "whole", "date", "text", "flag", "any"]
Shape = Literal["single", "column", "block"]

MAIN = "main"


class _Required:
    def __repr__(self) -> str:
        return "REQUIRED"


REQUIRED: Any = _Required()


@dataclass(frozen=True)
class Argument:
    """One argument. The step receives a Python scalar, a 1-D array or a 2-D array, by `shape`.

    Columns and blocks that name the same `rows` are one table. They must be equally tall, though a single cell
    serves for every row, and rows that are empty in all of them are spare and dropped. In the MAIN table only
    trailing rows are spare, since a gap in a time series is a mistake.
    """

    name: str
    help: str
    kind: ArgumentKind
    shape: Shape
    rows: str = MAIN
    default: Any = REQUIRED  # None reaches the step as None
    blanks: bool = False  # an empty cell is a missing value (NaN, NaT or ""), not an error
    choices: tuple[str, ...] = ()
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None

    @property
    def optional(self) -> bool:
        """Whether a formula may leave it out."""
        return self.default is not REQUIRED


def single(name: str, text: str, kind: ArgumentKind = "number", **options: Any) -> Argument:
    """One cell."""
    return Argument(name, text, kind, "single", **options)


def column(name: str, text: str, kind: ArgumentKind = "number", **options: Any) -> Argument:
    """A column, a row or one cell."""
    return Argument(name, text, kind, "column", **options)


def block(name: str, text: str, kind: ArgumentKind = "number", **options: Any) -> Argument:
    """Rows by columns, such as days by securities."""
    return Argument(name, text, kind, "block", **options)


@dataclass(frozen=True)
class Example:
    """Arguments and the result, worked out by hand.

    A list is a column and a list of lists a block. Dates are written "2024-01-31", and None is an empty cell.
    """

    arguments: Sequence[object]
    result: object


@dataclass(frozen=True)
class Function:
    """`step` returns a scalar, a column, a block, or a tuple of these to put side by side.

    The result lines up with the table named by `result_rows`, spare rows included; None leaves its size free.
    NaN and NaT come back as empty text and must mean "does not apply". For bad input, raise StepError.
    """

    name: str
    help: str
    category: str
    section: str  # the guideline and its section, or the reading
    step: Callable[..., Any]
    arguments: Sequence[Argument]
    example: Example
    result_rows: str | None = MAIN
    takes_epoch: bool = False  # the step reads dates from raw cells, so it is told the workbook's day zero

    @property
    def signature(self) -> str:
        """The name and the arguments, with the optional ones and their defaults in square brackets."""
        names = [_optional(argument) if argument.optional else argument.name for argument in self.arguments]
        return f"{self.name}({', '.join(names)})"


def _optional(argument: Argument) -> str:
    if argument.default is None or argument.default == "":
        return f"[{argument.name}]"
    default = argument.default
    shown = (
        str(default).upper() if isinstance(default, bool) else default if isinstance(default, str) else f"{default:g}"
    )
    return f"[{argument.name}={shown}]"
