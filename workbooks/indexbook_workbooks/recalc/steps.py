"""The small functions of a row number from which a formula is put together."""

from collections.abc import Callable
from typing import NamedTuple, cast

from indexbook_workbooks.recalc.arrays import Operand, Value
from indexbook_workbooks.recalc.book import Book
from indexbook_workbooks.recalc.cells import Calculate, Column, Run
from indexbook_workbooks.recalc.operators import OPERATORS, Operator
from indexbook_workbooks.recalc.references import Span
from indexbook_workbooks.recalc.values import VALUE, doubt
from indexbook_workbooks.xlsx.addresses import Area


class Step(NamedTuple):
    """A part of a formula."""

    run: Callable[[int], Operand]
    moves: bool = False  # it may differ from row to row
    may_be_place: bool = False  # it may give an Area
    fixed: Operand = None  # what it gives, if that is known before anything is calculated
    own_row: Column | None = None  # the column, if it is the cell of that column in the formula's row
    if_empty: Column | None = None  # the same, if it asks whether that cell is ""

    @property
    def value(self) -> Calculate:
        """`run`, where that gives no Area."""
        return cast(Calculate, self.run)


def constant(value: Operand) -> Step:
    """The same in every row."""
    return Step(lambda row: value, may_be_place=isinstance(value, Area), fixed=value)


def place(span: Span) -> Step:
    """A range, not yet read."""
    return Step(span.at, moves=True, may_be_place=True) if span.moves else constant(span.at(0))


def one_cell(book: Book, span: Span) -> Step:
    """A cell's value. Most of a workbook's reading is done here, so it goes straight to the column."""
    number, first, settle = span.left, span.first, book.scheduler.settle
    column, slope = book.columns(span.sheet).get(number, []), int(span.first_moves)

    def read(row: int) -> Operand:
        row = first + row * slope
        try:
            value = column[row]
        except IndexError:
            return None
        return settle(value, row, number) if type(value) is Run else value  # type: ignore[return-value]

    return Step(read, span.first_moves, False, None, column if slope and not first else None)


def followed(book: Book, step: Step, home: Area, *, arrays: bool) -> Step:
    """The value of what may be a range. Without `arrays`, a range gives its cell in line with the formula."""
    if not step.may_be_place:
        return step
    run = step.run

    def follow(row: int) -> Operand:
        area = run(row)
        if type(area) is not Area:
            return area
        sheet, top, left, bottom, right = area
        if top == bottom and left == right:
            return book.cell(sheet, top, left)
        if arrays:
            return book.array(area)
        doubt("has a range where one value is needed, and is not an array formula")
        row, column = top if top == bottom else row, left if left == right else home.left
        return book.cell(sheet, row, column) if top <= row <= bottom and left <= column <= right else VALUE

    return Step(follow, step.moves or not arrays)


def as_cells(step: Step, read: Callable[[Area], Value]) -> Step:
    """What may be a range, read as an array even if it is one cell."""
    run = step.run
    if not step.may_be_place:
        return step
    return Step(lambda row: read(found) if type(found := run(row)) is Area else found, step.moves)


def as_term(book: Book, step: Step) -> Step:
    """`as_cells` for SUM and its kin, to which one cell with a number is the same as that number."""
    run, cell, read = step.run, book.cell, book.cut_array
    if not step.may_be_place:
        return step

    def term(row: int) -> Operand:
        area = run(row)
        if type(area) is not Area:
            return area
        sheet, top, left, bottom, right = area
        if top == bottom and left == right and type(value := cell(sheet, top, left)) is float:
            return value
        return read(area)

    return Step(term, step.moves)


def operation(operator: Operator, left: Step, right: Step) -> Step:
    """An operator on two values."""
    first, second, fixed = left.value, right.value, cast(Value, right.fixed)
    if fixed == "" and operator is OPERATORS["="]:  # nearly every formula begins with this test

        def is_empty(row: int) -> Value:
            value = first(row)
            return False if type(value) is float else value == "" or operator(value, "")

        return Step(is_empty, left.moves, if_empty=left.own_row)
    if fixed is not None:
        return Step(lambda row: operator(first(row), fixed), left.moves)
    return Step(lambda row: operator(first(row), second(row)), left.moves or right.moves)


def application(apply: Callable[[list[Operand]], Operand], arguments: list[Step], *, may_be_place: bool) -> Step:
    """A function of its arguments."""
    runs, moves = [argument.run for argument in arguments], any(argument.moves for argument in arguments)
    if moves and len(runs) > 1 and not all(argument.moves for argument in arguments):
        return Step(_with_still_arguments(apply, arguments), moves, may_be_place)
    if len(runs) == 2:  # the usual lengths are spelt out, which saves a fifth of the time
        first, second = runs
        return Step(lambda row: apply([first(row), second(row)]), moves, may_be_place)
    if len(runs) == 1:
        (only,) = runs
        return Step(lambda row: apply([only(row)]), moves, may_be_place)
    if len(runs) == 3:
        first, second, third = runs
        return Step(lambda row: apply([first(row), second(row), third(row)]), moves, may_be_place)
    return Step(lambda row: apply([run(row) for run in runs]), moves, may_be_place)


def _with_still_arguments(apply: Callable[[list[Operand]], Operand], arguments: list[Step]) -> Callable[[int], Operand]:
    """The arguments that do not move, such as the ranges of a lookup, are found for the first row only."""
    moving = [(position, argument.run) for position, argument in enumerate(arguments) if argument.moves]
    first_given: list[Operand] = []

    def run(row: int) -> Operand:
        if not first_given:
            first_given[:] = [argument.run(row) for argument in arguments]
            return apply(first_given.copy())
        given = first_given.copy()
        for position, find in moving:
            given[position] = find(row)
        return apply(given)

    return run


def indexed_cell(book: Book, area: Area, positions: list[Step], index: Callable[[list[Operand]], Operand]) -> Step:
    """INDEX into a fixed range, for its value. Anything but one cell within the range is left to `index`."""
    sheet, top, left, height, width, cell = area.sheet, area.top - 1, area.left - 1, area.height, area.width, book.cell
    down, across = positions[0].run, positions[-1].run

    def in_column(row: int) -> Operand:
        nth = down(row)
        if type(nth) is float and 1 <= nth <= height and width == 1:
            return cell(sheet, top + int(nth), left + 1)
        return index([area, nth])

    def in_block(row: int) -> Operand:
        nth, column = down(row), across(row)
        if type(nth) is float and type(column) is float and 1 <= nth <= height and 1 <= column <= width:
            return cell(sheet, top + int(nth), left + int(column))
        return index([area, nth, column])

    return Step(in_column if len(positions) == 1 else in_block, any(step.moves for step in positions), True)


def once(step: Step, found: list[Operand], parts: list[list[Operand]]) -> Step:
    """A step that does not move is worked out for the first row that needs it, and kept in `found`.

    `parts` are where its own parts were kept. They may be large arrays, and are of no more use.
    """
    run = step.run

    def remembered(row: int) -> Operand:
        if not found:
            found.append(run(row))
            for part in parts:
                part.clear()
        return found[0]

    return step._replace(run=remembered)
