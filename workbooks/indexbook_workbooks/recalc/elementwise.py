"""What the formulas that `lifting` rewrote call instead of the engine's own functions."""

import math
import operator
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

from indexbook.functions.cells import Cell, CellError, Grid
from indexbook_workbooks.recalc.engine import Engine
from indexbook_workbooks.xlsx.addresses import Area, cell_area

_TESTS: dict[str, Callable[[Cell], Cell]] = {
    "ISBLANK": lambda cell: cell is None,
    "ISERROR": lambda cell: type(cell) is CellError,
    "ISLOGICAL": lambda cell: type(cell) is bool,
    "ISNUMBER": lambda cell: type(cell) is float,
    "ISTEXT": lambda cell: type(cell) is str,
}


class Elementwise:
    def __init__(self, *, date1904: bool) -> None:
        self._date1904 = date1904

    def __call__(self, name: str, roles: str, *arguments: Grid | Cell) -> Grid:
        grids = [argument if isinstance(argument, list) else [[argument]] for argument in arguments]
        first = grids[0]
        if name in _TESTS:
            return [list(map(_TESTS[name], row)) for row in first]
        if name == "ABS" and all(type(cell) is float for row in first for cell in row):
            return [[abs(cell) for cell in row if isinstance(cell, float)] for row in first]
        if name == "LN" and all(type(cell) is float and cell > 0 for row in first for cell in row):
            return [[math.log(cell) for cell in row if isinstance(cell, float)] for row in first]
        each = [grid for grid, role in zip(grids, roles, strict=True) if role == "e"]
        height, width = max(map(len, each)), max(len(grid[0]) for grid in each)
        elements = [
            tuple(_element(grid, row, column) for grid in each) for row in range(height) for column in range(width)
        ]
        # Typed, because TRUE and 1 are one key to Python.
        distinct = {(element, tuple(map(type, element))): element for element in elements}
        results = dict(zip(distinct, self._evaluate(name, roles, grids, list(distinct.values())), strict=True))
        flat = [results[element, tuple(map(type, element))] for element in elements]
        return [flat[start : start + width] for start in range(0, len(flat), width)]

    def _evaluate(self, name: str, roles: str, grids: list[Grid], elements: list[tuple[Cell, ...]]) -> list[Cell]:
        """Let a scratch workbook work out each case, so that the function behaves as it does anywhere else."""
        scratch = Engine(None, date1904=self._date1904)
        scratch.write("each", 1, 2, [list(element) for element in elements])
        addresses, column = [], 1
        for number, (grid, role) in enumerate(zip(grids, roles, strict=True)):
            if role == "e":
                column += 1
                addresses.append(cell_area("each", 1, column).address().removesuffix("1") + "{row}")
            else:
                scratch.write(f"whole{number}", 1, 1, grid)
                addresses.append(Area(f"whole{number}", 1, 1, len(grid), len(grid[0])).address())
        formula = f"={name}({','.join(addresses)})"
        scratch.write_formulas("each", [formula.format(row=row) for row in range(1, len(elements) + 1)])
        scratch.evaluate()
        return [row[0] for row in scratch.read(Area("each", 1, 1, len(elements), 1))]


def _element(grid: Grid, row: int, column: int) -> Cell:
    row, column = row * (len(grid) > 1), column * (len(grid[0]) > 1)
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else CellError("#N/A")


def lookup(name: str, wanted: Grid | Cell, among: Grid | Cell, results: Grid | Cell = None) -> Cell:
    """LOOKUP, or an approximate MATCH: a binary search that passes by cells of any other type."""
    wanted = wanted[0][0] if isinstance(wanted, list) else wanted
    if isinstance(wanted, CellError):
        return wanted
    keys, found = _vector(among, 0), _vector(among, -1) if results is None else _vector(results, 0)
    positions = [position for position, key in enumerate(keys) if type(key) is type(wanted)]
    ordered: Callable[[Any], Any] = str.casefold if isinstance(wanted, str) else lambda cell: cell
    count = 0 if wanted is None else bisect_right(positions, ordered(wanted), key=lambda n: ordered(keys[n]))
    if count == 0 or positions[count - 1] >= len(found):
        return CellError("#N/A")
    return positions[count - 1] + 1.0 if name == "MATCH" else found[positions[count - 1]]


def matrix_product(left: Grid | Cell, right: Grid | Cell) -> Grid | Cell:
    """MMULT, which the engine lacks."""
    grids: list[Any] = [cells if isinstance(cells, list) else [[cells]] for cells in (left, right)]
    unfit = [cell for grid in grids for row in grid for cell in row if type(cell) is not float]
    if unfit or len(grids[0][0]) != len(grids[1]):
        return next((cell for cell in unfit if isinstance(cell, CellError)), CellError("#VALUE!"))
    columns = list(zip(*grids[1], strict=True))
    return [[math.fsum(map(operator.mul, row, column)) for column in columns] for row in grids[0]]


def _vector(cells: Grid | Cell, edge: int) -> list[Cell]:
    """The first or last column of a tall range, or row of a wide one."""
    grid = cells if isinstance(cells, list) else [[cells]]
    return grid[edge] if len(grid[0]) > len(grid) else [row[edge] for row in grid]
