"""Arithmetic, comparison and joining, on single values and element by element on arrays."""

import math
import operator
from collections.abc import Callable
from typing import cast

import numpy as np

from indexbook.functions.cells import Cell
from indexbook_workbooks.recalc.arrays import Array, Value, each, refuse_oversized
from indexbook_workbooks.recalc.values import (
    DIV0,
    LARGEST,
    LONGEST_TEXT,
    NUM,
    SMALLEST,
    VALUE,
    FormulaError,
    UnsureError,
    cancelled,
    compare,
    in_range,
    number,
    text,
)

Operator = Callable[[Value, Value], Value]
_EXACT_IN_NUMPY = (operator.add, operator.sub, operator.mul, operator.truediv)  # it gives the same last digit


def power(base: float, exponent: float) -> float:
    """Excel's `^`."""
    if base == 0 and exponent <= 0:
        raise FormulaError(DIV0 if exponent else NUM)
    if base < 0 and exponent % 1:
        raise UnsureError("takes a root of a negative number")  # Excel allows some odd roots
    return math.pow(base, exponent)


def _arithmetic(calculate: Callable[[float, float], float]) -> Operator:
    def apply(left: Value, right: Value) -> Value:
        try:
            if type(left) is float and type(right) is float:
                result = calculate(left, right)
            elif isinstance(left, Array) or isinstance(right, Array):
                return _on_numbers(calculate, left, right) or each(apply, (left, right))
            else:
                result = calculate(number(left), number(right))
        except FormulaError as failure:
            return failure.error
        except ZeroDivisionError:
            return DIV0
        except OverflowError:
            return NUM
        return result if SMALLEST <= abs(result) <= LARGEST else in_range(result)

    return apply


def _on_numbers(calculate: Callable[[float, float], float], left: Value, right: Value) -> Array | None:
    """The quick way, for arrays in which every cell is as good as a number, and every result is one."""
    if calculate is power and type(right) is float and right == 2:
        calculate, right = operator.mul, left
    first, second = (value.for_arithmetic if isinstance(value, Array) else value for value in (left, right))
    if calculate not in _EXACT_IN_NUMPY or not all(isinstance(side, np.ndarray | float) for side in (first, second)):
        return None
    try:
        width, height = np.broadcast_shapes(np.shape(first), np.shape(second))  # type: ignore[arg-type]
    except ValueError:  # the shorter one is to be filled out with #N/A
        return None
    refuse_oversized(height, width)
    with np.errstate(all="ignore"):
        numbers = np.asarray(calculate(first, second))  # type: ignore[arg-type]
    sizes = np.abs(numbers)
    if not ((sizes <= LARGEST) & ((sizes >= SMALLEST) | (sizes == 0))).all():
        return None
    result = Array(numbers.ravel().tolist(), height, width)
    result.types, result.for_arithmetic = {float}, numbers
    return result


def _comparison(holds: Callable[[float, float], bool]) -> Operator:
    for_order = holds not in (operator.eq, operator.ne)
    if_same, if_less, if_greater = holds(0, 0), holds(0, 1), holds(1, 0)

    def apply(left: Value, right: Value) -> Value:
        if type(left) is float:
            if type(right) is float:
                if left == right or abs(left - right) > 1e-14 * abs(left):  # else 15 digits decide
                    return holds(left, right)
            elif type(right) is str:
                return if_less
        elif type(left) is str:
            if type(right) is float:
                return if_greater
            if left == right:
                return if_same
            if type(right) is str and not for_order:
                return if_same if left.lower() == right.lower() else if_less
        elif left is None and right == "":
            return if_same
        if isinstance(left, Array) and isinstance(right, float | str):
            return with_single(left, right)
        if isinstance(left, Array) or isinstance(right, Array):
            return each(apply, (left, right))
        try:
            return holds(compare(left, right, for_order=for_order), 0)
        except FormulaError as failure:
            return failure.error

    def with_single(array: Array, single: float | str) -> Array:
        """The usual test of a large range. Each distinct cell that is not a number is compared once."""
        others = {cell: apply(cell, single) for cell in array.others}
        margin = 1e-14 * abs(single) if isinstance(single, float) else 0.0
        low, high = (single - margin, single + margin) if isinstance(single, float) else (math.inf, math.inf)
        results = [
            (if_less if cell < low else if_greater if cell > high else apply(cell, single))
            if type(cell) is float
            else others[cell]
            for cell in array.cells
        ]
        return Array(cast(list[Cell], results), array.height, array.width)

    return apply


def _joined(left: Value, right: Value) -> Value:
    if isinstance(left, Array) or isinstance(right, Array):
        return each(_joined, (left, right))
    try:
        result = text(left) + text(right)
    except FormulaError as failure:
        return failure.error
    return VALUE if len(result) > LONGEST_TEXT else result


OPERATORS: dict[str, Operator] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(operator.truediv),
    "^": _arithmetic(power),
    "&": _joined,
    "=": _comparison(operator.eq),
    "<>": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
}
# The same two where they are a formula's last step.
FINAL_OPERATORS: dict[str, Operator] = {
    "+": _arithmetic(lambda left, right: cancelled(left + right, left)),
    "-": _arithmetic(lambda left, right: cancelled(left - right, left)),
}
