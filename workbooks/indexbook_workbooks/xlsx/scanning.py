"""Read all of a sheet in one pass: its stored values by column, and its formulas as runs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from indexbook.functions.cells import Cell
from indexbook.inputs.limits import refuse_too_many_cells
from indexbook.inputs.xlsx.cell_xml import column_number, split_cells
from indexbook_workbooks.xlsx.addresses import LAST_ROW
from indexbook_workbooks.xlsx.collector import collector_paused
from indexbook_workbooks.xlsx.formula_runs import OpenRun, RunFinder
from indexbook_workbooks.xlsx.row_patterns import RowPattern, pattern_of, split_values
from indexbook_workbooks.xlsx.shapes import FormulaRun
from indexbook_workbooks.xlsx.stored_values import kind_of, read_value

_MOST_WAITING = 100_000  # cells whose values are still text


class Contents(NamedTuple):
    """A column's list is indexed by row number, and may end at its last value."""

    columns: dict[int, list[Cell]]
    runs: list[FormulaRun]


class _Repeated(NamedTuple):
    """What is known of every row that follows a pattern."""

    pattern: RowPattern
    values: list[tuple[str, str]]  # the column letters and the kind of each
    runs: list[OpenRun]


@collector_paused()
def scan(name: str, place: str, rows: Mapping[int, str], shared_strings: Sequence[str]) -> Contents:
    """`rows` holds each row's XML, and `place` names the sheet in a refusal."""
    scanner = _Scanner(name, place, shared_strings)
    for row in sorted(rows):
        if not 1 <= row <= LAST_ROW:
            raise ValueError(f"there is no row {row}")
        scanner.add(row, rows[row])
    return scanner.finished()


class _Scanner:
    """Rows that follow a pattern wait, and their values are then converted a column at a time."""

    def __init__(self, name: str, place: str, shared_strings: Sequence[str]) -> None:
        self._place, self._shared_strings = place, shared_strings
        self._columns: dict[str, list[Cell]] = {}
        self._runs = RunFinder(name)
        self._repeated: _Repeated | None = None
        self._waiting: list[list[str]] = []
        self._last_row, self._last_text = 0, ""
        self._unlike = self._gaps = 0

    def add(self, row: int, xml: str) -> None:
        text, values = split_values(xml)
        repeated, follows = self._repeated, row == self._last_row + 1
        if not follows or len(self._waiting) * len(values) > _MOST_WAITING:
            self._convert_waiting()
        is_open = repeated and (self._waiting or all(run.bottom == row - 1 for run in repeated.runs))
        if repeated and is_open and repeated.pattern.at(row) == text:
            self._waiting.append(values)
            self._unlike = 0
        else:
            self._convert_waiting()
            kinds, texts, runs = self._take_apart(row, xml)
            self._unlike += 1
            is_due = self._unlike > 1 and self._unlike & (self._unlike - 1) == 0  # ever less often, as it costs time
            if is_due and follows and all(runs) and texts == values:
                pattern = pattern_of(self._last_text, text, row)
                self._repeated = _Repeated(pattern, kinds, list(filter(None, runs))) if pattern else repeated
        self._last_row, self._last_text = row, text

    def finished(self) -> Contents:
        self._convert_waiting()
        return Contents({column_number(name): cells for name, cells in self._columns.items()}, self._runs.finished())

    def _take_apart(self, row: int, xml: str) -> tuple[list[tuple[str, str]], list[str], list[OpenRun | None]]:
        kinds, texts, runs = [], [], []
        for letters, attributes, formula, text, inline in split_cells(xml):
            if formula:
                runs.append(self._runs.add(letters, row, formula, attributes))
            kind = kind_of(attributes)
            if text or kind in ("str", "inlineStr"):
                value = float(text) if kind == "n" else read_value(kind, text, inline, self._shared_strings)
                self._column(letters, row).append(value)
                kinds.append((letters, kind))
                texts.append(text)
        return kinds, texts, runs

    def _convert_waiting(self) -> None:
        if not (self._waiting and self._repeated):
            return
        top = self._last_row - len(self._waiting) + 1
        for (letters, kind), texts in zip(self._repeated.values, zip(*self._waiting, strict=True), strict=True):
            if kind == "n" and all(texts):
                self._column(letters, top).extend(map(float, texts))
            else:
                values = {text: read_value(kind, text, "", self._shared_strings) for text in set(texts)}
                self._column(letters, top).extend(map(values.__getitem__, texts))
        for run in self._repeated.runs:
            run.bottom = self._last_row
        self._waiting = []

    def _column(self, letters: str, row: int) -> list[Cell]:
        """A column's values, ready for that of this row to be appended."""
        column = self._columns.get(letters) or self._columns.setdefault(letters, [None])
        if len(column) != row:
            self._gaps += row - len(column)
            refuse_too_many_cells(self._place, self._gaps)
            column[row:] = [None] * (row - len(column))
        return column
