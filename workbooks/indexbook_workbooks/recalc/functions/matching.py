"""Which cells of a range meet a criterion, or match what a lookup wants."""

import operator
import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.recalc.arrays import Array, Key, key_of
from indexbook_workbooks.recalc.values import UnsureError, doubt, doubt_order, is_generated, number_in

_ORDERS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_TESTS = {**_ORDERS, "": operator.eq, "=": operator.eq, "<>": operator.ne}  # of one number against another
_SIGN = re.compile("<=|>=|<>|<|>|=|")
_WILDCARDS = re.compile(r"~[*?~]|.", re.DOTALL)
_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
_MOST_STARS = 4  # each more multiplies the time that a failing match can take


class Criterion(NamedTuple):
    """A test of cells. `sign` is "" where the criterion has none."""

    sign: str
    key: Key

    def meets(self, cell: Cell) -> bool:
        """Whether one cell meets it."""
        sign, key = self
        if sign in _ORDERS:
            own = key_of(cell)
            if type(own) is not type(key) or isinstance(own, CellError):
                return False
            if isinstance(own, str):
                doubt_order(own + str(key))
            return bool(_ORDERS[sign](own, key))  # type: ignore[arg-type]
        if key == "":
            is_equal = cell is None or (cell == "" and not sign)
        elif type(cell) is str and isinstance(key, str):
            is_equal = wildcard(key).fullmatch(cell.lower()) is not None if has_wildcards(key) else cell.lower() == key
        elif type(cell) is str and isinstance(key, float):
            is_equal = sign != "<>" and cell != "" and number_in(cell) == key
        else:
            is_equal = key_of(cell) == key
        return is_equal != (sign == "<>")

    def indexed(self, array: Array) -> Sequence[int] | None:
        """The positions that meet it, if the array's index tells them at once."""
        sign, key = self
        if sign not in ("", "=") or key == "" or (isinstance(key, str) and has_wildcards(key)):
            return None
        if isinstance(key, float) and not array.finds_numbers and array.remembered(_has_numerals):
            return None
        return array.positions.get(key, ())

    def count_in(self, array: Array) -> int | None:
        """How many cells meet it, if it asks for the numbers above or below one."""
        sign, key = self
        if sign not in _ORDERS or type(key) is not float:
            return None
        below = (bisect_left if sign in ("<", ">=") else bisect_right)(array.rising, key)
        return below if sign in ("<", "<=") else len(array.rising) - below

    def found_in(self, array: Array) -> Sequence[int]:
        """The positions that meet it."""
        if self.sign in _ORDERS and isinstance(self.key, float):
            positions: list[int] = _ORDERS[self.sign](array.as_floats, self.key).nonzero()[0].tolist()
            return positions
        return self.among(array, range(len(array.cells)))

    def among(self, array: Array, positions: Sequence[int]) -> list[int]:
        """Those of some positions that meet it."""
        (sign, key), cells, meets = self, array.cells, self.meets
        if type(key) is not float:
            return [position for position in positions if meets(cells[position])]
        holds = _TESTS[sign]
        return [n for n in positions if (holds(cell, key) if type(cell := cells[n]) is float else meets(cell))]


def criterion(given: Cell) -> Criterion:
    """What COUNTIF and its kin make of a criterion."""
    if not isinstance(given, str):
        return _equal_to(given)
    return _written_criterion(given, is_generated.get())


@lru_cache(maxsize=1 << 14, typed=True)
def _equal_to(given: Cell) -> Criterion:
    return Criterion("", 0.0 if given is None else key_of(given))


@lru_cache(maxsize=1 << 14)
def _written_criterion(given: str, _is_generated: bool) -> Criterion:
    sign = match[0] if (match := _SIGN.match(given)) else ""
    rest = given[len(sign) :]
    if len(given) > 255 or (sign in _ORDERS and not rest):
        doubt("has a criterion that is very long, or that compares with nothing")
    if rest.upper() in ("TRUE", "FALSE"):
        return Criterion(sign, (rest.upper() == "TRUE",))
    if rest.upper() in _ERRORS:
        return Criterion(sign, CellError(rest.upper()))
    value = number_in(rest)
    return Criterion(sign, rest.lower() if value is None else value)


def _has_numerals(array: Array) -> bool:
    return any(number_in(key) is not None for key in array.positions if isinstance(key, str))


def has_wildcards(text: str) -> bool:
    """Whether a text is a pattern to Excel."""
    return "*" in text or "?" in text or "~" in text


@lru_cache(maxsize=1024)
def wildcard(text: str) -> re.Pattern[str]:
    """The pattern in which * is any text, ? is any character, and ~ takes that meaning away."""
    pieces = _WILDCARDS.findall(text)
    if "~" in pieces or pieces.count("*") > _MOST_STARS:
        raise UnsureError("searches for a lone ~ or for many wildcards")
    return re.compile("".join({"*": ".*", "?": "."}.get(piece, re.escape(piece[-1])) for piece in pieces), re.DOTALL)


def exact_position(wanted: Cell, among: Array) -> int | None:
    """The first position that holds the value, or text that fits it as a pattern."""
    key = key_of(wanted)
    if isinstance(key, str) and len(key) > 255:
        doubt("looks up text of over 255 characters")
    if isinstance(key, str) and has_wildcards(key):
        fits = wildcard(key).fullmatch
        return next((n for n, cell in enumerate(among.cells) if isinstance(cell, str) and fits(cell.lower())), None)
    if type(wanted) is bool and among.types == {bool}:  # a test's results, which nothing will search again
        return among.cells.index(wanted) if wanted in among.cells else None
    return None if wanted is None else among.positions.get(key, [None])[0]


def sorted_position(wanted: Cell, among: Array, *, descending: bool = False) -> int | None:
    """The last position whose value is not past the wanted one. Cells of any other type are passed by."""
    if wanted is None:
        doubt("looks up an empty cell in a sorted range")
        return None
    positions, keys, is_sorted = among.remembered(_of_type, type(wanted))
    key = key_of(wanted)

    def is_past(other: Key) -> bool:
        return bool(_ORDERS["<" if descending else ">"](other, key))  # type: ignore[arg-type]

    if isinstance(key, str) and not is_generated.get():
        doubt_order("".join([key, *map(str, keys)]))
    if is_sorted and not descending:
        count = bisect_right(keys, key)  # type: ignore[type-var]
    else:
        count = bisect_right(keys, False, key=is_past)
        if not is_generated.get() and (any(map(is_past, keys[:count])) or not all(map(is_past, keys[count:]))):
            doubt("searches a range that is not sorted")
        if descending and keys.count(key) > 1:
            doubt("searches a falling range that has the value twice")
    return positions[count - 1] if count else None


def _of_type(array: Array, kind: type) -> tuple[list[int], list[Key], bool]:
    positions = [position for position, cell in enumerate(array.cells) if type(cell) is kind]
    keys = cast(list[Key], array.numbers) if kind is float else [key_of(array.cells[n]) for n in positions]
    return positions, keys, keys == sorted(keys)  # type: ignore[type-var]
