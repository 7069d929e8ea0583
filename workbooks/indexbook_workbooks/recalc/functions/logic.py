"""Logic, and tests of what a value is. Functions that calculate only one branch are in `branches`."""

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.recalc.arrays import Array, Value
from indexbook_workbooks.recalc.functions.declaring import ANYTHING, LOGICAL, ONLY_NUMBER, SINGLE, TERM, function
from indexbook_workbooks.recalc.values import NA, VALUE, FormulaError, compare, doubt, logical

function("TRUE")(lambda: True)
function("FALSE")(lambda: False)
function("NA")(lambda: NA)
function("NOT", LOGICAL)(lambda truth: not truth)
function("AND", TERM, repeats=1)(lambda *values: all(_truths(values)))
function("OR", TERM, repeats=1)(lambda *values: any(_truths(values)))
function("XOR", TERM, repeats=1)(lambda *values: sum(_truths(values)) % 2 == 1)

function("ISBLANK", ANYTHING)(lambda cell: cell is None)
function("ISERROR", ANYTHING)(lambda cell: type(cell) is CellError)
function("ISERR", ANYTHING)(lambda cell: type(cell) is CellError and cell != NA)
function("ISNA", ANYTHING)(lambda cell: cell == NA)
function("ISLOGICAL", ANYTHING)(lambda cell: type(cell) is bool)
function("ISNUMBER", ANYTHING)(lambda cell: type(cell) is float)
function("ISTEXT", ANYTHING)(lambda cell: type(cell) is str)
function("ISNONTEXT", ANYTHING)(lambda cell: type(cell) is not str)
function("ISEVEN", ONLY_NUMBER, maps_arrays=False)(lambda value: int(value) % 2 == 0)
function("ISODD", ONLY_NUMBER, maps_arrays=False)(lambda value: int(value) % 2 == 1)
function("N", SINGLE, maps_arrays=False)(lambda cell: 0.0 if isinstance(cell, str) else float(cell or 0))
function("T", SINGLE, maps_arrays=False)(lambda cell: cell if isinstance(cell, str) else "")


def _truths(values: tuple[Value, ...]) -> list[bool]:
    truths = []
    for value in values:
        if type(value) is bool:
            truths.append(value)
        elif isinstance(value, Array):
            value.pass_on_errors()
            truths += [bool(cell) for cell in value.cells if isinstance(cell, float | bool)]
        else:
            if isinstance(value, str):
                doubt("gives text to AND, OR or XOR")
            truths.append(logical(value))
    if not truths:
        raise FormulaError(VALUE)
    return truths


@function("IFS", ANYTHING, ANYTHING, repeats=2)
def _first_that_holds(*pairs: Cell) -> Cell:
    return next((result for test, result in zip(pairs[::2], pairs[1::2], strict=True) if logical(test)), NA)


@function("SWITCH", SINGLE, ANYTHING, ANYTHING, repeats=1, maps_arrays=False)
def _switch(wanted: Cell, *cases: Cell) -> Cell:
    if wanted is None or None in cases[::2]:
        doubt("gives SWITCH an empty cell")
    pairs = zip(cases[::2], cases[1::2], strict=False)
    otherwise = cases[-1] if len(cases) % 2 else NA
    return next((result for case, result in pairs if compare(wanted, case, for_order=False) == 0), otherwise)
