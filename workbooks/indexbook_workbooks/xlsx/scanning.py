"""Read all of a sheet in one pass: its stored values by column, and its formulas as runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from indexbook.functions.cells import Cell
from indexbook.inputs.limits import refuse_too_many_cells
from indexbook.inputs.xlsx.cell_xml import attribute, column_number, split_cells, unescape
from indexbook_workbooks.xlsx.addresses import LAST_ROW, Area, parse_area
from indexbook_workbooks.xlsx.shapes import FormulaRun, Shape
from indexbook_workbooks.xlsx.stored_values import kind_of, read_value

DATA_TABLE = "TABLE()"  # stands for a what-if table, which the file describes without a formula


class Contents(NamedTuple):
    """A column's list is indexed by row number, and ends at its last value."""

    columns: dict[int, list[Cell]]
    runs: list[FormulaRun]


def scan(name: str, place: str, rows: Mapping[int, str], shared_strings: Sequence[str]) -> Contents:
    """`rows` holds each row's XML, and `place` names the sheet in a refusal."""
    columns: dict[str, list[Cell]] = {}
    runs, gaps = _Runs(name), 0
    for row in sorted(rows):
        if not 1 <= row <= LAST_ROW:
            raise ValueError(f"there is no row {row}")
        for letters, attributes, formula, text, inline in split_cells(rows[row]):
            if formula:
                runs.add(letters, row, formula, attributes)
            if 't="' not in attributes and "'" not in attributes:
                if not text:
                    continue
                value: Cell = float(text)
            else:
                value = read_value(kind_of(attributes), text, inline, shared_strings)
            column = columns.get(letters) or columns.setdefault(letters, [None])
            if len(column) != row:
                gaps += row - len(column)
                refuse_too_many_cells(place, gaps)
                column[row:] = [None] * (row - len(column))
            column.append(value)
    return Contents({column_number(letters): values for letters, values in columns.items()}, runs.finished())


@dataclass(slots=True)
class _OpenRun:
    first: FormulaRun
    bottom: int


class _Runs:
    """Joins each formula to the run above it, if that run's shape gives exactly its text."""

    def __init__(self, sheet: str) -> None:
        self._sheet = sheet
        self._all: list[_OpenRun] = []
        self._lowest: dict[str, _OpenRun] = {}
        self._masters: dict[str | None, tuple[Shape, int]] = {}  # shared formulas, each with its column
        self._shared: dict[tuple[str, str], Shape] = {}

    def add(self, letters: str, row: int, element: str, cell_attributes: str) -> None:
        above = self._lowest.get(letters)
        if above and (above.bottom != row - 1 or above.first.is_block):
            above = None
        if above and not above.first.is_array:  # by far the most usual case, so it is tried first
            shape = above.first.shape
            if (element[2] == ">" and shape.at(row) == unescape(element[3:-4])) or self._shared.get(
                (letters, element)
            ) is shape:
                above.bottom = row
                return
        run = self._read(letters, row, element, cell_attributes)
        if run is None:
            return
        if above and above.first[2:] == run[2:] and above.first.shape.at(row) == run.shape.at(row):
            above.bottom = row
            if (letters, element) in self._shared:
                self._shared[letters, element] = above.first.shape
        else:
            self._lowest[letters] = _OpenRun(run, run.area.bottom)
            self._all.append(self._lowest[letters])

    def finished(self) -> list[FormulaRun]:
        return [run.first._replace(area=run.first.area._replace(bottom=run.bottom)) for run in self._all]

    def _read(self, letters: str, row: int, element: str, cell_attributes: str) -> FormulaRun | None:
        tag, _, text = element.removesuffix("</f>").partition(">")
        column, kind = column_number(letters), attribute(tag, "t") if "t=" in tag else None
        cell, shape = Area(self._sheet, row, column, row, column), Shape(unescape(text), row)
        if kind in ("array", "dataTable"):
            area = parse_area(attribute(tag, "ref") or "", self._sheet) or cell
            shape = shape if kind == "array" else Shape(DATA_TABLE, row)
            return FormulaRun(area, shape, True, " cm=" in cell_attributes, area != cell) if shape.text else None
        if kind == "shared" and text:
            self._masters[attribute(tag, "si")] = shape, column
        elif kind == "shared":
            if (letters, element) not in self._shared:
                master, home = self._masters[attribute(tag, "si")]
                self._shared[letters, element] = master.moved(column - home)
            shape = self._shared[letters, element]
        return FormulaRun(cell, shape) if shape.text else None
