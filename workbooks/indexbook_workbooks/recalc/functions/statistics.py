"""Totals, averages, spreads, ranks and regressions."""

import math
import operator
from collections.abc import Sequence
from statistics import NormalDist

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.recalc.arrays import Array, Value, as_array
from indexbook_workbooks.recalc.functions.declaring import ARRAY, CELLS, LOGICAL, NUMBER, TERM, function
from indexbook_workbooks.recalc.values import DIV0, NA, NUM, FormulaError, cancelled, doubt, number, number_in


def _numbers(values: Sequence[Value]) -> list[float]:
    """In a range only numbers count, but a value that is given directly is converted."""
    found: list[float] = []
    for value in values:
        if type(value) is float:
            found.append(value)
        elif isinstance(value, Array):
            value.pass_on_errors()
            found += value.numbers
        else:
            if value is None or (isinstance(value, str) and number_in(value) is None):
                doubt("adds or averages text or an empty cell that a function gave")
            found.append(number(value))
    return found


def total(numbers: Sequence[float]) -> float:
    """The sum, as SUM makes it."""
    return cancelled(sum(numbers), numbers[-1]) if numbers else 0.0


def _mean(numbers: Sequence[float]) -> float:
    return math.fsum(numbers) / len(numbers)


def _comoment(xs: Sequence[float], ys: Sequence[float]) -> float:
    x_mean, y_mean = _mean(xs), _mean(ys)
    if len(set(xs)) == 1 or len(set(ys)) == 1:
        return 0.0
    return math.fsum((x - x_mean) * (y - y_mean) for x, y in zip(xs, ys, strict=True))


def _variance(values: Sequence[Value], lost: int) -> float:
    numbers = _numbers(values)
    return _comoment(numbers, numbers) / (len(numbers) - lost)


def _percentile(numbers: list[float], share: float) -> float:
    if not numbers or not 0 <= share <= 1:
        raise FormulaError(NUM)
    below, fraction = divmod(share * (len(numbers) - 1), 1)
    low, *high = sorted(numbers)[int(below) : int(below) + 2]
    return low + fraction * (high[0] - low) if high else low


def _pairs(first: Value, second: Value) -> tuple[list[float], list[float]]:
    one, other = as_array(first), as_array(second)
    if len(one.cells) != len(other.cells):
        raise FormulaError(NA)
    if len(one.cells) == 1 or (one.size != other.size and min(one.size) * min(other.size) > 1):
        doubt("pairs single values, or blocks of different shapes")
    one.pass_on_errors()
    other.pass_on_errors()
    both = [(x, y) for x, y in zip(one.cells, other.cells, strict=True) if type(x) is float and type(y) is float]
    return [x for x, _ in both], [y for _, y in both]


function("SUM", TERM, repeats=1)(lambda *values: total(_numbers(values)))
function("SUMSQ", TERM, repeats=1)(lambda *values: sum(map(operator.mul, numbers := _numbers(values), numbers)))
function("PRODUCT", TERM, repeats=1)(lambda *values: math.prod(_numbers(values) or [0.0]))
function("MIN", TERM, repeats=1)(lambda *values: min(_numbers(values), default=0.0))
function("MAX", TERM, repeats=1)(lambda *values: max(_numbers(values), default=0.0))
function("AVERAGE", TERM, repeats=1)(lambda *values: total(numbers := _numbers(values)) / len(numbers))
function("MEDIAN", TERM, repeats=1)(lambda *values: _percentile(_numbers(values), 0.5))
function("VAR VAR.S", TERM, repeats=1)(lambda *values: _variance(values, 1))
function("VARP VAR.P", TERM, repeats=1)(lambda *values: _variance(values, 0))
function("STDEV STDEV.S", TERM, repeats=1)(lambda *values: math.sqrt(_variance(values, 1)))
function("STDEVP STDEV.P", TERM, repeats=1)(lambda *values: math.sqrt(_variance(values, 0)))
function("PERCENTILE PERCENTILE.INC", CELLS, NUMBER)(lambda cells, share: _percentile(_numbers([cells]), share))
function("QUARTILE QUARTILE.INC", CELLS, NUMBER)(lambda cells, nth: _percentile(_numbers([cells]), nth // 1 / 4))
function("SMALL", CELLS, NUMBER)(lambda cells, nth: _nth(_in_order(cells, falling=False), nth))
function("LARGE", CELLS, NUMBER)(lambda cells, nth: _nth(_in_order(cells, falling=True), nth))
function("NORMSINV NORM.S.INV", NUMBER)(lambda share: NormalDist().inv_cdf(share))
function("COVAR COVARIANCE.P", ARRAY, ARRAY)(lambda xs, ys: _comoment(*(both := _pairs(xs, ys))) / len(both[0]))
function("COVARIANCE.S", ARRAY, ARRAY)(lambda xs, ys: _comoment(*(both := _pairs(xs, ys))) / (len(both[0]) - 1))


@function("COUNT", TERM, repeats=1)
def _count(*values: Value) -> int:
    if None in values:
        doubt("counts an empty cell that a function found")

    def counts(cell: Cell) -> bool:
        return number_in(cell) is not None if isinstance(cell, str) else not isinstance(cell, CellError)

    return sum(len(value.numbers) if isinstance(value, Array) else counts(value) for value in values)


@function("COUNTA", TERM, repeats=1)
def _count_filled(*values: Value) -> int:
    return sum(len(value.cells) - value.cells.count(None) if isinstance(value, Array) else 1 for value in values)


@function("GEOMEAN", TERM, repeats=1)
def _geometric_mean(*values: Value) -> float | CellError:
    numbers = _numbers(values)
    return math.exp(_mean(list(map(math.log, numbers)))) if numbers else NUM


def _in_order(cells: Value, *, falling: bool) -> list[float]:
    """A range is sorted once, however many ranks are asked for."""
    return cells.remembered(_sorted, falling) if isinstance(cells, Array) else _numbers([cells])


def _sorted(array: Array, falling: bool) -> list[float]:
    return sorted(_numbers([array]), reverse=falling)


def _nth(ordered: list[float], nth: float) -> float | CellError:
    if nth % 1:
        doubt("asks for a rank that is not a whole number")
    return ordered[math.ceil(nth) - 1] if 1 <= nth <= len(ordered) else NUM


@function("RANK RANK.EQ", NUMBER, CELLS, LOGICAL)
def _rank(value: float, among: Value, ascending: bool = False) -> int | CellError:
    array = as_array(among)
    if CellError in array.types:
        doubt("ranks among errors")
    floats = array.as_floats
    return 1 + int((floats < value if ascending else floats > value).sum()) if value in array.positions else NA


@function("CORREL PEARSON", ARRAY, ARRAY)
def _correlation(first: Value, second: Value) -> float:
    xs, ys = _pairs(first, second)
    return _comoment(xs, ys) / math.sqrt(_comoment(xs, xs) * _comoment(ys, ys))


function("RSQ", ARRAY, ARRAY)(lambda xs, ys: _correlation(xs, ys) ** 2)


@function("SLOPE", ARRAY, ARRAY)
def _slope(known_ys: Value, known_xs: Value) -> float:
    ys, xs = _pairs(known_ys, known_xs)
    return _comoment(xs, ys) / _comoment(xs, xs)


@function("INTERCEPT", ARRAY, ARRAY)
def _intercept(known_ys: Value, known_xs: Value) -> float | CellError:
    ys, xs = _pairs(known_ys, known_xs)
    return _mean(ys) - _slope(known_ys, known_xs) * _mean(xs) if xs else DIV0
