"""The workbook's cells during a calculation. A formula is calculated when its value is first needed.

So no graph of dependencies is built, and INDEX over a cell's own column is no circle, as in Excel.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field

from indexbook.errors import InputError
from indexbook.functions.cells import Cell
from indexbook_workbooks.recalc.arrays import Array, TooLargeError, Value
from indexbook_workbooks.recalc.values import NA, REF, UnsureError, is_generated
from indexbook_workbooks.xlsx.addresses import cell_area
from indexbook_workbooks.xlsx.shapes import FormulaRun

CIRCULAR, READS_KEPT = "depends on its own result", "reads a cell that is left for Excel"
_FRAMES, _FRAMES_IN_ALL = 1000, 4000  # on Python's stack: for cells that wait for each other, and for everything

Calculate = Callable[[int], Value]  # a formula, as a function of its row


@dataclass(eq=False, slots=True)
class Run:
    """Formulas of one shape. Until a cell of theirs has a value, the Run itself stands in its place."""

    formula: FormulaRun
    is_generated: bool
    columns: "list[Column]"  # those that it fills
    calculate: Calculate | None = None
    frames: int = 0  # how much of the stack one cell may take
    kept: dict[int, str] = field(default_factory=dict)  # the rows left for Excel, each with the reason


Column = list[Cell | Run]  # indexed by row number


class _PostponedError(Exception):
    """Too many cells are waiting for each other on Python's stack."""


class Scheduler:
    """`prepare` sets a Run's `calculate` and `frames`. `stored` gives the value that the file has for a cell."""

    def __init__(self, origin: str, prepare: Callable[[Run], None], stored: Callable[[str, int, int], Cell]) -> None:
        self._origin, self._prepare, self._stored = origin, prepare, stored
        self._waiting: dict[tuple[Run, int], None] = {}  # each cell waits for the next
        self._frames = 0
        self.circular: set[tuple[Run, int]] = set()
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_IN_ALL))

    def settle(self, run: Run, row: int, column: int) -> Cell:
        """The value of a cell that holds a Run, for the formula that reads it."""
        area = run.formula.area
        cells, cell = run.columns[column - area.left], (run, area.top if run.formula.is_block else row)
        if cell in self._waiting:
            return self._close_circle(cell)
        if cell[1] not in run.kept:
            self._waiting[cell] = None
            if not self._frames:
                self._work_off()
            elif self._frames > _FRAMES:
                raise _PostponedError
            else:
                self._calculate(*cell)
        value = cells[row]
        if not isinstance(value, Run):
            return value
        if not is_generated.get():
            raise UnsureError(READS_KEPT)
        stored = self._stored(area.sheet, row, column)
        return NA if stored is None else stored

    def settle_all(self, run: Run) -> None:
        """Calculate those of a Run's cells that nothing has read yet."""
        (_, top, _, bottom, _), cells, waiting = run.formula.area, run.columns[0], self._waiting
        for row in range(top, (top if run.formula.is_block else bottom) + 1):
            if cells[row] is run and row not in run.kept:
                waiting[run, row] = None
                try:
                    self._calculate(run, row)
                except _PostponedError:
                    self._frames = 0
                    self._work_off()

    def give_up(self) -> None:
        """Forget the cells that were waiting, after an exception has passed through them."""
        self._waiting.clear()
        self._frames = 0

    def _work_off(self) -> None:
        """A long chain is taken up again from its far end, so that its length does not matter."""
        was_generated = is_generated.get()
        try:
            while self._waiting:
                try:
                    self._calculate(*next(reversed(self._waiting)))
                except _PostponedError:
                    self._frames = 0
        finally:
            is_generated.set(was_generated)

    def _calculate(self, run: Run, row: int) -> None:
        """Calculate the last of the waiting cells."""
        was_generated, frames = is_generated.get(), self._frames
        if run.is_generated != was_generated:
            is_generated.set(run.is_generated)
        try:
            if run.calculate is None:
                self._prepare(run)
            self._frames = frames + run.frames
            value = run.calculate(row)  # type: ignore[misc]
            if self.circular and (run, row) in self.circular:
                value = self._in_circle()
            if type(value) is Array or run.formula.is_block:
                _fill(run, row, value)
            else:
                run.columns[0][row] = 0.0 if value is None else value  # type: ignore[assignment]
        except UnsureError as unsure:
            run.kept[row] = CIRCULAR if (run, row) in self.circular else str(unsure)
        except TooLargeError as excess:
            place = f"{self._origin}, {cell_area(run.formula.area.sheet, row, run.formula.area.left).address()}"
            raise InputError(
                place, f"its formula {excess}", "Make the formula smaller, or calculate in Excel"
            ) from None
        self._waiting.popitem()
        self._frames = frames
        if run.is_generated != was_generated:
            is_generated.set(was_generated)

    def _close_circle(self, first: tuple[Run, int]) -> Cell:
        for cell in reversed(self._waiting):
            self.circular.add(cell)
            if cell == first:
                break
        return self._in_circle()

    def _in_circle(self) -> Cell:
        if not is_generated.get():
            raise UnsureError(CIRCULAR)
        return REF


def _fill(run: Run, row: int, value: Value) -> None:
    """Put an array into its formula's cells."""
    formula, array = run.formula, value if isinstance(value, Array) else Array([value], 1)
    height, width = (formula.area.height, formula.area.width) if formula.is_block else (1, 1)
    if formula.is_dynamic and array.size != (height, width):
        raise UnsureError(f"now gives {array.height} rows and {array.width} columns, and only Excel can resize it")
    cells = array.spread(height, width)
    if None in cells:
        cells = [0.0 if cell is None else cell for cell in cells]
    for number, column in enumerate(run.columns):
        column[row : row + height] = cells[number * height : (number + 1) * height]
