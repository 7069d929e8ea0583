"""COUNTIFS, SUMIFS and their kin."""

import math
from collections.abc import Sequence

from indexbook.functions.cells import CellError
from indexbook_workbooks.recalc.arrays import Array, Value, as_array
from indexbook_workbooks.recalc.functions.declaring import ANYTHING, CELLS, function
from indexbook_workbooks.recalc.functions.matching import Criterion, criterion
from indexbook_workbooks.recalc.values import VALUE, FormulaError, UnsureError, is_generated


def _meeting(pairs: Sequence[Value]) -> Sequence[int]:
    """The positions that meet every criterion. Only those of the rarest value are tested against the others."""
    size = as_array(pairs[0]).size
    tests: list[tuple[Array, Criterion]] = []
    fewest, settled = None, 0
    for number in range(0, len(pairs), 2):
        array = as_array(pairs[number])
        if fewest == () and array.size == size and is_generated.get():
            continue  # nothing is left to test, and only a user's criterion can be in doubt
        test = criterion(pairs[number + 1])  # type: ignore[arg-type]
        if array.size != size:
            raise FormulaError(VALUE)
        found = None if fewest == () else test.indexed(array)
        if found is not None and (fewest is None or len(found) < len(fewest)):
            fewest, settled = found, len(tests)
        tests.append((array, test))
    array, test = tests.pop(settled)
    positions = test.found_in(array) if fewest is None else fewest
    for array, test in tests if positions else ():
        positions = test.among(array, positions)
    return positions


def _chosen(values: Value, pairs: Sequence[Value]) -> list[float]:
    array = as_array(values)
    if array.size != as_array(pairs[0]).size:
        raise FormulaError(VALUE)
    cells = [array.cells[position] for position in _meeting(pairs)]
    if CellError in array.types and cells:
        Array(cells, len(cells)).pass_on_errors()
    return [cell for cell in cells if type(cell) is float]


def _chosen_by_one(tested: Value, wanted: Value, values: Value) -> list[float]:
    if values is not None and as_array(values).size != as_array(tested).size:
        raise UnsureError("gives SUMIF or AVERAGEIF two ranges of different sizes")
    return _chosen(tested if values is None else values, (tested, wanted))


def _mean(numbers: list[float]) -> float:
    return sum(numbers) / len(numbers)


@function("COUNTIF COUNTIFS", CELLS, ANYTHING, repeats=2)
def _count(*pairs: Value) -> int:
    positions, array = _meeting(pairs), as_array(pairs[0])
    cut_off = math.prod(array.size) - len(array.cells)  # they are empty, as the last cell then is
    return len(positions) + (cut_off if positions and positions[-1] == len(array.cells) - 1 else 0)


function("COUNTBLANK", CELLS)(lambda cells: _count(cells, ""))
function("SUMIF", CELLS, ANYTHING, CELLS)(lambda cells, test, values=None: sum(_chosen_by_one(cells, test, values)))
function("AVERAGEIF", CELLS, ANYTHING, CELLS)(lambda cells, test, of=None: _mean(_chosen_by_one(cells, test, of)))
function("SUMIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: sum(_chosen(values, pairs)))
function("AVERAGEIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: _mean(_chosen(values, pairs)))
function("MAXIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: max(_chosen(values, pairs), default=0))
function("MINIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: min(_chosen(values, pairs), default=0))
