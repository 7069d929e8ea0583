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
    first, wanted = as_array(pairs[0]), pairs[1]
    size = first.size
    if type(wanted) is float and first.finds_numbers:  # the usual criterion, which most often leaves nothing
        equal = first.positions.get(wanted, ())
        if len(pairs) == 2 or (not equal and is_generated.get() and _have_size(pairs[2::2], size)):
            return equal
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


def _have_size(values: Sequence[Value], size: tuple[int, int]) -> bool:
    for value in values:  # noqa: SIM110 - a generator takes twice as long
        if type(value) is not Array or value.size != size:
            return False
    return True


def _chosen(values: Value, pairs: Sequence[Value]) -> list[float]:
    array = as_array(values)
    if array.size != as_array(pairs[0]).size:
        raise FormulaError(VALUE)
    if not (positions := _meeting(pairs)):
        return []
    cells = [array.cells[position] for position in positions]
    if CellError in array.types:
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
    array = as_array(pairs[0])
    if len(pairs) == 2 and type(pairs[1]) is str and (count := criterion(pairs[1]).count_in(array)) is not None:
        return count
    if not (positions := _meeting(pairs)):
        return 0
    cut_off = math.prod(array.size) - len(array.cells)  # they are empty, as the last cell then is
    return len(positions) + (cut_off if positions[-1] == len(array.cells) - 1 else 0)


function("COUNTBLANK", CELLS)(lambda cells: _count(cells, ""))
function("SUMIF", CELLS, ANYTHING, CELLS)(lambda cells, test, values=None: sum(_chosen_by_one(cells, test, values)))
function("AVERAGEIF", CELLS, ANYTHING, CELLS)(lambda cells, test, of=None: _mean(_chosen_by_one(cells, test, of)))
function("SUMIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: sum(_chosen(values, pairs)))
function("AVERAGEIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: _mean(_chosen(values, pairs)))
function("MAXIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: max(_chosen(values, pairs), default=0))
function("MINIFS", CELLS, CELLS, ANYTHING, repeats=2)(lambda values, *pairs: min(_chosen(values, pairs), default=0))
