"""When two formulas, or two values, are the same although different programs saved them."""

import math
import re

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.xlsx.formula_text import QUOTED_NAME, STRING, with_bare_calls

_SPELLINGS = re.compile(
    rf"(?P<text>{STRING})|(?P<sheet>{QUOTED_NAME})|(?P<number>(?<![\w.$])\d+\.?\d*(?:E[-+]?\d+)?)|[^\"'\d]+|.",
    re.IGNORECASE,
)
_NOISE = re.compile(r"[\s$@]|_XLFN\.|(?<=TRUE)\(\)|(?<=FALSE)\(\)")
_ONE_CELL_RANGE = re.compile(r"\b([A-Z]+\d+):\1\b")


def same_formula(one: str, other: str) -> bool:
    return one == other or _canonical(one) == _canonical(other)


def _canonical(formula: str) -> str:
    def respelt(match: re.Match[str]) -> str:
        if match["number"]:
            return f"{float(match[0]):.15g}"
        if match["sheet"]:
            return match[0][1:-1].upper()
        return match[0] if match["text"] else _NOISE.sub("", match[0].upper())

    return _ONE_CELL_RANGE.sub(r"\1", _SPELLINGS.sub(respelt, with_bare_calls(formula)))


def same_value(one: Cell, other: Cell, *, relative: float = 1e-10, absolute: float = 1e-12) -> bool:
    """Other programs keep 15 digits, and write TRUE as 1."""
    if isinstance(one, float | bool) and isinstance(other, float | bool):
        return math.isclose(one, other, rel_tol=relative, abs_tol=absolute)
    return (one is None or one == "") if other is None or other == "" else one == other


def shown(cell: Cell) -> str:
    if isinstance(cell, CellError):
        return cell.code
    return "nothing" if cell is None or cell == "" else f"{cell:.15g}" if isinstance(cell, float) else repr(cell)
