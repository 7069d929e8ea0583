"""Single values as Excel treats them: errors, conversions and comparison, and where we cannot be sure of those."""

import datetime as dt
import re
import sys
from contextvars import ContextVar
from decimal import Decimal

from indexbook.functions.cells import Cell, CellError

DIV0, NA, NAME, NUM, REF, VALUE = map(CellError, ("#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"))
LONGEST_TEXT = 32_767
SMALLEST, LARGEST = sys.float_info.min, sys.float_info.max

# Whether the formula being calculated is one that Indexbook generated, and whether dates count from 1904.
is_generated: ContextVar[bool] = ContextVar("is_generated", default=False)
counts_from_1904: ContextVar[bool] = ContextVar("counts_from_1904", default=False)
# Excel compares numbers to 15 digits. Release 0.1.0 compared every bit, so its values can settle a tie another way.
compares_every_bit: ContextVar[bool] = ContextVar("compares_every_bit", default=False)

_NUMERAL = re.compile(r" *([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?)(%?) *")
_ISO_DATE = re.compile(r"[2-9][0-9]{3}-[0-9]{2}-[0-9]{2}|19[1-9][0-9]-[0-9]{2}-[0-9]{2}")
_MONTHS = "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
_COULD_BE_NUMERIC = re.compile(rf"(?=.*\d)(?:[\W\de]|{_MONTHS}|(?:nov|dec)(?:ember)?|[ap]m?)+", re.I | re.S)
_PLAIN_WORDS = re.compile("[a-z0-9 ]*")
_ORDER_OF_TYPES = {float: 0, str: 1, bool: 2}


class FormulaError(Exception):
    """A function's result is this Excel error."""

    def __init__(self, error: CellError) -> None:
        self.error = error


class UnsureError(Exception):
    """Only Excel can say what the formula gives. The message completes "It ...", as in "uses LINEST"."""


def doubt(reason: str) -> None:
    """Leave a user's formula to Excel. A generated one goes on, with what Excel most probably does."""
    if not is_generated.get():
        raise UnsureError(reason)


def number(cell: Cell) -> float:
    """A value where a number is needed."""
    if isinstance(cell, CellError):
        raise FormulaError(cell)
    if not isinstance(cell, str):
        return float(cell or 0)
    found = number_in(cell) if cell else None
    if found is None:
        raise FormulaError(VALUE)
    return found


def number_in(words: str) -> float | None:
    """The number that Excel reads in a text, if it reads one."""
    if match := _NUMERAL.fullmatch(words):
        return float(match[1]) / 100 if match[2] else float(match[1])
    if _ISO_DATE.fullmatch(words):
        epoch = dt.date(1904, 1, 1) if counts_from_1904.get() else dt.date(1899, 12, 30)
        try:
            return float((dt.date.fromisoformat(words) - epoch).days)
        except ValueError:
            return None
    if len(words) < 64 and _COULD_BE_NUMERIC.fullmatch(words):
        doubt("reads text as a number or a date, which depends on the regional settings")
    return None


def text(cell: Cell) -> str:
    """A value where text is needed. A number keeps 15 digits."""
    if isinstance(cell, str):
        return cell
    if type(cell) is float and cell.is_integer() and abs(cell) < 1e15:  # such as a date in a criterion
        return str(int(cell))
    if isinstance(cell, CellError):
        raise FormulaError(cell)
    if cell is None or isinstance(cell, bool):
        return "" if cell is None else str(cell).upper()
    digits = f"{cell + 0.0:.15g}"
    if "e" not in digits:
        return digits
    in_full = f"{Decimal(digits):f}"
    if 1e-9 <= abs(cell) < 1e15 and len(in_full) <= 20:
        return in_full
    doubt("turns a very large or very small number into text")
    return digits.upper()


def logical(cell: Cell) -> bool:
    """A value where TRUE or FALSE is needed."""
    if isinstance(cell, CellError):
        raise FormulaError(cell)
    if not isinstance(cell, str):
        return bool(cell)
    if cell.upper() not in ("TRUE", "FALSE"):
        raise FormulaError(VALUE)
    return cell.upper() == "TRUE"


def not_error(cell: Cell) -> Cell:
    """Any value, but an error is passed on."""
    if isinstance(cell, CellError):
        raise FormulaError(cell)
    return cell


def in_range(value: float) -> float | CellError:
    """A result as Excel can hold it: one that is too small is zero, and one that is too large is #NUM!."""
    return value if SMALLEST <= abs(value) <= LARGEST else 0.0 if abs(value) < SMALLEST else NUM


def to_15_digits(value: float) -> float:
    """The number as Excel shows and compares it."""
    return float(f"{value:.15g}")


def compare(one: Cell, other: Cell, *, for_order: bool = True) -> int:
    """-1, 0 or 1. Numbers come before text and text before FALSE; an empty cell is the other's kind of nothing."""
    one, other = not_error(one), not_error(other)
    if one is None:
        one = "" if isinstance(other, str) else False if isinstance(other, bool) else 0.0
    if other is None:
        other = "" if isinstance(one, str) else False if isinstance(one, bool) else 0.0
    if type(one) is not type(other):
        return -1 if _ORDER_OF_TYPES[type(one)] < _ORDER_OF_TYPES[type(other)] else 1
    if isinstance(one, str) and isinstance(other, str):
        first, second = one.lower(), other.lower()
        if for_order and first != second and first and second:
            doubt_order(first + second)
        return (first > second) - (first < second)
    left, right = number(one), number(other)
    if not compares_every_bit.get():
        left, right = to_15_digits(left), to_15_digits(right)
    return (left > right) - (left < right)


def doubt_order(folded: str) -> None:
    """Excel sorts punctuation and accents by the rules of the user's language."""
    if not _PLAIN_WORDS.fullmatch(folded):
        doubt("puts text with punctuation or accents in order")


def cancelled(total: float, term: float) -> float:
    """Excel makes a final sum zero if only the last bits of its terms are left."""
    return 0.0 if abs(total) < abs(term) * 2.0**-50 else total
