"""Arithmetic and rounding."""

import math
import operator
from collections.abc import Callable
from functools import reduce

import numpy as np

from indexbook_workbooks.recalc.arrays import Array, Value, as_array, refuse_oversized
from indexbook_workbooks.recalc.functions.declaring import ARRAY, NUMBER, ONLY_NUMBER, function
from indexbook_workbooks.recalc.operators import power
from indexbook_workbooks.recalc.values import DIV0, NUM, VALUE, FormulaError, UnsureError, doubt, in_range, to_15_digits

_NUDGE = 1 + 2 * math.ulp(1.0)  # 1.005 is stored a hair below 1.005, and this lifts it back onto the half
_NO_FRACTION_LEFT = 2.0**49
_ON_THE_EDGE = "rounds a number that is too close to the edge to say which way Excel goes"

function("PI")(lambda: math.pi)
function("ABS", NUMBER)(lambda value: abs(value))
function("SIGN", NUMBER)(lambda value: (value > 0) - (value < 0))
function("SQRT", NUMBER)(lambda value: math.sqrt(value))
function("EXP", NUMBER)(lambda value: math.exp(value))
function("LN", NUMBER)(lambda value: math.log(value))
function("LOG10", NUMBER)(lambda value: math.log10(value))
function("LOG", NUMBER, NUMBER)(lambda value, base=10.0: math.log10(value) / math.log10(base))
function("POWER", NUMBER, NUMBER)(power)
function("QUOTIENT", ONLY_NUMBER, ONLY_NUMBER, maps_arrays=False)(lambda top, bottom: _whole(top / bottom, math.trunc))
function("INT", NUMBER)(lambda value: _whole(value, math.floor))
function("ROUNDDOWN TRUNC", NUMBER, NUMBER)(lambda value, places=0.0: _directed(value, places, math.floor))
function("ROUNDUP", NUMBER, NUMBER)(lambda value, places: _directed(value, places, math.ceil))
function("FLOOR", NUMBER, NUMBER)(lambda value, step: _multiple(value, step, math.floor) if step or not value else DIV0)
function("CEILING", NUMBER, NUMBER)(lambda value, step: _multiple(value, step, math.ceil))


@function("ROUND", NUMBER, NUMBER)
def rounded(value: float, places: float) -> float:
    """Halves go away from zero, exactly as in IX_ROUND."""
    scale = _scale(places)
    scaled = abs(value) * scale
    if scaled >= _NO_FRACTION_LEFT:
        return value
    whole = math.floor(scaled * _NUDGE + 0.5)
    if whole + 0.5 - scaled < scaled * 1e-14 < 0.01:
        doubt(_ON_THE_EDGE)
    return math.copysign(whole / scale if places >= 0 else whole * _scale(-places), value)


def _scale(places: float) -> float:
    if abs(places) > 22:
        raise UnsureError("rounds to more than 22 places")
    return 10.0 ** int(places)


def _directed(value: float, places: float, direction: Callable[[float], int]) -> float:
    scaled = abs(value) * _scale(places)
    if scaled >= 1e15:
        return value
    whole = direction(to_15_digits(scaled))
    return math.copysign(whole / _scale(places) if places >= 0 else whole * _scale(-places), value)


def _whole(value: float, direction: Callable[[float], int]) -> int:
    whole = direction(value)
    if whole != value and whole != (shown := direction(to_15_digits(value))):
        doubt(_ON_THE_EDGE)
        return shown
    return whole


def _multiple(value: float, step: float, direction: Callable[[float], int]) -> float:
    if value > 0 > step:
        raise FormulaError(NUM)
    return to_15_digits(direction(to_15_digits(value / step)) * step) if step else 0.0


@function("MOD", NUMBER, NUMBER)
def _remainder(value: float, divisor: float) -> float:
    remainder = value % divisor
    is_nearly_whole = 0 < min(abs(remainder), abs(divisor - remainder)) < abs(value) * 1e-14
    if is_nearly_whole or abs(value / divisor) > 1e12:
        doubt(_ON_THE_EDGE)
    return remainder


@function("SUMPRODUCT", ARRAY, repeats=1)
def _sum_of_products(*values: Value) -> float:
    arrays = [as_array(value) for value in values]
    if len({array.size for array in arrays}) > 1:
        raise FormulaError(VALUE)
    if len(arrays[0].cells) == 1 and any(not array.numbers for array in arrays):
        doubt("gives SUMPRODUCT one value that is not a number")
    factors = []
    for array in arrays:
        array.pass_on_errors()
        is_all_numbers = len(array.numbers) == len(array.cells)
        factors.append(array.numbers if is_all_numbers else [c if type(c) is float else 0.0 for c in array.cells])
    return sum(reduce(lambda products, more: list(map(operator.mul, products, more)), factors))


@function("MMULT", ARRAY, ARRAY)
def _matrix_product(first: Value, second: Value) -> Array:
    left, right = as_array(first), as_array(second)
    left.pass_on_errors()
    right.pass_on_errors()
    if left.width != right.height or left.types | right.types != {float}:
        raise FormulaError(VALUE)
    refuse_oversized(left.height, right.width)
    # The cells run down the columns, so each matrix arrives transposed.
    with np.errstate(all="ignore"):
        product = np.reshape(right.numbers, (right.width, -1)) @ np.reshape(left.numbers, (left.width, -1))
    return Array(list(map(in_range, product.ravel().tolist())), left.height, right.width)
