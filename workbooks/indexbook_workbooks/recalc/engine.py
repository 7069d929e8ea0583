"""The one adapter round formualizer."""

import math
from collections.abc import Callable
from itertools import chain
from typing import Any

import formualizer

from indexbook.functions.cells import Cell, CellError, Grid
from indexbook_workbooks.xlsx.addresses import Area

CIRCULAR, UNSUPPORTED = "#CIRCULAR!", "#UNSUPPORTED!"  # the engine's own; Excel has no such values
_CODES = {
    "Div": "#DIV/0!",
    "Na": "#N/A",
    "Name": "#NAME?",
    "Null": "#NULL!",
    "Num": "#NUM!",
    "Ref": "#REF!",
    "Value": "#VALUE!",
    "Circ": CIRCULAR,
    "NImpl": UNSUPPORTED,
}
_KINDS = {code: kind for kind, code in _CODES.items()}


class Engine:
    def __init__(self, content: bytes | None, *, date1904: bool) -> None:
        settings = formualizer.EvaluationConfig()
        settings.cycle_detection = "runtime"  # INDEX over a cell's own column is no circle
        settings.enable_parallel = False  # Python callbacks hold the interpreter anyway
        settings.date_system = "1904" if date1904 else "1900"
        config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
        if content is None:
            self._book = formualizer.Workbook(config=config)
        else:  # the file's size was judged when it was opened
            limits = dict.fromkeys(("max_input_bytes", "max_expanded_bytes", "max_part_bytes"), 2 * len(content))
            self._book = formualizer.Workbook.from_bytes(content, config=config, load_limits=limits)
        self._book.set_temporal_egress("serial")
        self._settled = False
        self._has_staged_formulas = content is not None

    def register(self, name: str, function: Callable[..., Grid | Cell]) -> None:
        def callback(*arguments: Any) -> Any:
            result = function(*(_grid_in(a) if isinstance(a, list) else _cell_in(a) for a in arguments))
            return _grid_out(result) if isinstance(result, list) else _cell_out(result)

        self._book.register_function(name, callback)

    def evaluate(self) -> None:
        if not self._settled:
            self._book.evaluate_all()
            self._settled = True

    def read(self, area: Area) -> Grid:
        return _grid_in(self._book.sheet(area.sheet).get_values(formualizer.RangeAddress(*area)))

    def write(self, sheet: str, top: int, left: int, values: Grid) -> None:
        self._before_writing(sheet)
        self._book.set_values_batch(sheet, top, left, _grid_out(values))

    def write_formulas(self, sheet: str, formulas: list[str]) -> None:
        """Down the first column."""
        self._before_writing(sheet)
        self._book.set_formulas_batch(sheet, 1, 1, [[formula] for formula in formulas])

    def _before_writing(self, sheet: str) -> None:
        if sheet not in self._book.sheet_names:
            self._book.add_sheet(sheet)
        if self._has_staged_formulas:  # until the graph is built, each cell written searches the loaded formulas
            self._book.get_eval_plan([(sheet, 1, 1)])
            self._has_staged_formulas = False
        self._settled = False


def _cell_in(value: Any) -> Cell:
    if isinstance(value, dict):
        return CellError(_CODES.get(value.get("kind", ""), "#VALUE!"))
    if type(value) in (int, float):
        return float(value) if math.isfinite(value) else CellError("#NUM!")
    cell: Cell = value
    return cell


def _cell_out(cell: Cell) -> Any:
    return {"type": "Error", "kind": _KINDS.get(cell.code, "Value")} if isinstance(cell, CellError) else cell


def _grid_in(rows: list[list[Any]]) -> Grid:
    if {dict, int}.isdisjoint(map(type, chain.from_iterable(rows))):
        return rows
    return [[_cell_in(value) for value in row] for row in rows]


def _grid_out(rows: Grid) -> list[list[Any]]:
    if CellError not in set(map(type, chain.from_iterable(rows))):
        return rows
    return [[_cell_out(cell) for cell in row] for row in rows]
