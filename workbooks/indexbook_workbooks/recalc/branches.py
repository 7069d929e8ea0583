"""IF and its kin, which calculate only the branch that they take."""

from collections.abc import Callable, Sequence

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.recalc.arrays import Array, Operand, Value, each
from indexbook_workbooks.recalc.steps import Step
from indexbook_workbooks.recalc.values import NA, VALUE, FormulaError, UnsureError, doubt, logical, number


def _if(test: Cell, _branches: int) -> int:
    return 0 if logical(test) else 1


def _choose(nth: Cell, branches: int) -> int:
    if not 1 <= number(nth) < branches + 1:
        raise FormulaError(VALUE)
    return int(number(nth)) - 1


# Each gives the number of the branch for its first argument, or None if that argument is itself the result.
BRANCHING: dict[str, tuple[Callable[[Cell, int], int | None], range]] = {
    "IF": (_if, range(2, 3)),
    "CHOOSE": (_choose, range(1, 255)),
    "IFERROR": (lambda cell, _: 0 if type(cell) is CellError else None, range(1, 2)),
    "IFNA": (lambda cell, _: 0 if cell == NA else None, range(1, 2)),
}


def branching(
    name: str, first: Step, branches: Sequence[Step], as_value: Callable[[Step], Step], *, is_array_formula: bool
) -> Step:
    """`as_value` reads a branch that may be a range, for when the first argument turns out to be an array."""
    select, counts = BRANCHING[name]
    if len(branches) not in counts:
        raise UnsureError(f"gives {name} {len(branches) + 1} arguments")
    test, guard, runs = first.value, first.if_empty or [], [branch.run for branch in branches]

    def pick(cell: Cell, *results: Cell) -> Cell:
        try:
            chosen = select(cell, len(results))
        except FormulaError as failure:
            return failure.error
        return cell if chosen is None else results[chosen]

    def taken(value: Value, row: int) -> Operand:
        if isinstance(value, Array):
            if not is_array_formula:
                doubt(f"gives {name} an array, and is not an array formula")
            results = [as_value(branch).value(row) for branch in branches]
            if name == "IF" and value.types == {bool} and not any(_is_larger(result, value) for result in results):
                return _by_flags(value, *results)
            return each(pick, [value, *results])
        try:
            chosen = select(value, len(runs))
        except FormulaError as failure:
            return failure.error
        return value if chosen is None else runs[chosen](row)

    def quick_if(row: int) -> Operand:
        value = test(row)
        return runs[0](row) if value is True else runs[1](row) if value is False else taken(value, row)

    def guarded(row: int) -> Operand:
        """IF(A8="","",…), with which nearly every generated formula begins."""
        cell = guard[row] if row < len(guard) else None
        return runs[1](row) if type(cell) is float else runs[0](row) if cell == "" else quick_if(row)

    return Step(
        (guarded if guard else quick_if) if name == "IF" else lambda row: taken(test(row), row),
        any(step.moves for step in (first, *branches)),
        any(branch.may_be_place for branch in branches),
    )


def _is_larger(value: Value, flags: Array) -> bool:
    return isinstance(value, Array) and (value.height > flags.height or value.width > flags.width)


def _by_flags(flags: Array, if_true: Value, if_false: Value) -> Array:
    """The usual IF over an array, without a call for each cell."""
    ones, others = ((v if isinstance(v, Array) else Array([v], 1)).spread(*flags.size) for v in (if_true, if_false))
    return Array(
        [one if flag else other for flag, one, other in zip(flags.cells, ones, others, strict=True)], *flags.size
    )
