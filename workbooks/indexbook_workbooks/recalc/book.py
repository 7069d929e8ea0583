"""Read cells and ranges of a workbook that is being calculated. A sheet is loaded when it is first read."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import cast

from indexbook.errors import InputError
from indexbook.functions.cells import Cell
from indexbook.inputs.limits import refuse_too_many_cells
from indexbook_workbooks.recalc.arrays import Array, refuse_oversized
from indexbook_workbooks.recalc.cells import READS_KEPT, Column, Run, Scheduler
from indexbook_workbooks.recalc.generated import generated_widths
from indexbook_workbooks.recalc.values import doubt
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package

_MOST_REMEMBERED = 4_000_000  # cells in all the ranges that are kept for their next reader
_LONG = 10_000  # a range of more rows or columns is probably for the most part empty


class Book:
    """Formulas on sheets other than `only`, if that is given, are taken at their stored values."""

    def __init__(self, package: Package, prepare: Callable[[Run], None], only: Collection[str] | None = None) -> None:
        self.package, self._only = package, only
        self.scheduler = Scheduler(package.origin, prepare, self._stored)
        self._widths = generated_widths(package)
        self._sheets: dict[str, dict[int, Column]] = {}
        self._runs: dict[str, list[Run]] = {}
        self._ranges: dict[Area, tuple[Array, bool]] = {}  # each with whether it has cells that are left for Excel
        self._cells = self._remembered = 0

    def columns(self, sheet: str) -> dict[int, Column]:
        """A sheet's cells by column. A column's list is never replaced, so it may be held on to."""
        if sheet not in self._sheets:
            self._load(sheet)
        return self._sheets[sheet]

    def runs(self, sheet: str) -> list[Run]:
        """A sheet's formulas."""
        self.columns(sheet)
        return self._runs[sheet]

    def cell(self, sheet: str, row: int, column: int) -> Cell:
        """One cell's value."""
        try:
            value = (self._sheets.get(sheet) or self.columns(sheet))[column][row]
        except LookupError:
            return None
        return self.scheduler.settle(value, row, column) if type(value) is Run else value  # type: ignore[return-value]

    def array(self, area: Area) -> Array:
        """A range's values."""
        found = self._ranges.get(area)
        if found is None:
            found = self._read(area)
            if self._remembered > _MOST_REMEMBERED:
                self._ranges, self._remembered = {}, 0
            self._ranges[area] = found
            self._remembered += len(found[0].cells) + 100  # with what even the smallest costs
        if found[1]:
            doubt(READS_KEPT)
        return found[0]

    def cut_array(self, area: Area) -> Array:
        """The same, but a very long range ends at an empty row or column beyond everything in the workbook."""
        sheet, top, left, bottom, right = area
        if bottom - top < _LONG and right - left < _LONG:
            return self.array(area)
        rows, columns = self._extent
        used = self.array(Area(sheet, top, left, min(bottom, top + rows), min(right, left + columns)))
        return used.remembered(_with_size, (area.height, area.width))

    def close(self) -> None:
        """Free the cells at once. They refer to each other, so they would otherwise wait for the collector."""
        for sheet, runs in self._runs.items():
            for run in runs:
                run.calculate, run.columns = None, []
            for column in self._sheets[sheet].values():
                column.clear()
        self._sheets, self._runs, self._ranges = {}, {}, {}

    def _read(self, area: Area) -> tuple[Array, bool]:
        sheet, top, left, bottom, right = area
        height, width, columns = bottom - top + 1, right - left + 1, self.columns(sheet)
        refuse_oversized(height, width)
        if width == 1 and (grown := self._grown(area)):
            return grown, False
        (corner,) = _slice([columns.get(left, [])], top, top)
        if type(corner) is Run and corner.formula.is_block:  # it probably fills the whole range at once
            self.scheduler.settle(corner, top, left)
        cells = _slice([columns.get(number, []) for number in range(left, right + 1)], top, bottom)
        array, has_kept = Array(cast("list[Cell]", cells), height, width), False
        if Run not in array.types:
            return array, False
        for position, cell in enumerate(cells):
            if type(cell) is Run:
                number, row = left + position // height, top + position % height
                if type(value := columns[number][row]) is Run:
                    value = self.scheduler.settle(cell, row, number)
                    has_kept |= type(columns[number][row]) is Run
                cells[position] = value
        return Array(array.cells, height, width), has_kept

    def _grown(self, area: Area) -> Array | None:
        """A range such as A$1:A9, filled down, is the one before it and one more cell."""
        sheet, top, left, bottom, _ = area
        shorter = Area(sheet, top, left, bottom - 1, left)
        if shorter not in self._ranges or self._ranges[shorter][1]:
            return None
        (last,) = _slice([self.columns(sheet).get(left, [])], bottom, bottom)
        if isinstance(last, Run):
            return None
        self._remembered -= shorter.height
        return self._ranges.pop(shorter)[0].extended(last)

    def _load(self, sheet: str) -> None:
        stored, formulas = self.package.sheet(sheet).contents()
        self._count(sum(map(len, stored.values())))
        columns: dict[int, Column] = {number: list(values) for number, values in stored.items()}
        runs = []
        for formula in formulas if self._only is None or sheet in self._only else ():
            area = formula.area
            if area.top < 1 or area.bottom > LAST_ROW or area.right > LAST_COLUMN:
                place, remedy = f"{self.package.origin}, sheet {sheet}", "Open it in Excel and save it again"
                raise InputError(place, "an array formula reaches beyond the sheet", remedy)
            filled = [columns.setdefault(number, []) for number in range(area.left, area.right + 1)]
            self._count(sum(max(area.bottom + 1 - len(column), 0) for column in filled))
            runs.append(Run(formula, area.left <= self._widths.get(sheet, 0), filled))
            for column in filled:
                column += [None] * (area.top - len(column))
                column[area.top : area.bottom + 1] = [runs[-1]] * area.height
        self._sheets[sheet], self._runs[sheet] = columns, runs

    def _count(self, cells: int) -> None:
        self._cells += cells
        refuse_too_many_cells(self.package.origin, self._cells)

    def _stored(self, sheet: str, row: int, column: int) -> Cell:
        return self.package.sheet(sheet).value(row, column)

    @cached_property
    def _extent(self) -> tuple[int, int]:
        """One for all sheets, so that ranges of one size are still of one size when they are cut."""
        columns = [item for sheet in self.package.sheet_parts for item in self.columns(sheet).items()]
        return max((len(cells) for _, cells in columns), default=0), max((number for number, _ in columns), default=0)


def _with_size(array: Array, size: tuple[int, int]) -> Array:
    return Array(array.cells, array.height, array.width, size)


def _slice(columns: list[Column], top: int, bottom: int) -> Column:
    """These rows of each column in turn."""
    if top == bottom:
        return [column[top] if top < len(column) else None for column in columns]
    cells: Column = []
    for column in columns:
        part = column[top : bottom + 1]
        cells += part
        cells += [None] * (bottom + 1 - top - len(part))
    return cells
