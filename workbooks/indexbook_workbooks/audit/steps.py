"""One cell of the workings as a line of text: its value, its formula with the numbers, and its sources."""

import re
from typing import NamedTuple

from indexbook.functions.cells import Cell, day_of_serial
from indexbook_workbooks import building
from indexbook_workbooks.audit.calculator import Calculator
from indexbook_workbooks.audit.substitution import Substitution, written
from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.placement import Context, for_key
from indexbook_workbooks.model.sheets import Column, Entry
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.xlsx.addresses import Area, cell_area

_THRESHOLD = re.compile(" [<>]=? ")  # other tests, such as for an empty cell, explain nothing
_MOST_SOURCES = 4


class Step(NamedTuple):
    """A cell of the workings. `number` counts its table's rows from 0."""

    placed: PlacedSheet
    name: str
    key: str | None
    number: int

    @property
    def column(self) -> Column:
        """Its declaration."""
        return self.placed.columns[self.name]

    @property
    def cell(self) -> Area:
        """Its address."""
        return cell_area(self.placed.tab, self.placed.top + self.number, self.placed.area(self.name, self.key).left)


class Working(NamedTuple):
    """A step in figures, and the other steps that it read."""

    text: str
    reads: list[Step]


class Workings:
    """A planned workbook, calculated, whose cells can be asked for their working."""

    def __init__(self, planned: building.Plan) -> None:
        self.placement, self._inputs = planned.placement, planned.layout.inputs
        self._calculator = Calculator(building.write(planned))

    def column(self, placed: PlacedSheet, name: str) -> list[Cell]:
        """A column's values."""
        return [row[0] for row in self._calculator.read(placed.area(name))]

    def value(self, step: Step) -> Cell:
        """What the cell holds."""
        return self._calculator.read(step.cell)[0][0]

    def shown(self, step: Step) -> str:
        """Its value as text."""
        value = self.value(step)
        return "does not apply" if value in ("", None) else self._write(value, step.cell)

    def row_label(self, step: Step) -> str:
        """The date, id or other key at the start of its row."""
        return self.shown(Step(step.placed, step.placed.sheet.columns[0].name, None, step.number)).strip('"')

    def working(self, step: Step) -> Working:
        """The value, then the formula with its numbers, then the files and rows of the inputs that it read."""
        line, formula = self.shown(step), self._formula(step)
        if formula is None or self.value(step) in ("", None):
            return Working(line, [])
        substitute = Substitution(self._calculator, step.cell, self._write)
        figures = substitute(formula)
        cells = [cell for area in substitute.cells or substitute.tested for cell in _cells_of_row(area)]
        places = filter(None, map(self._source, cells))
        sources = list(dict.fromkeys(place.removeprefix(self._inputs.origin).lstrip(",/\\ ") for place in places))
        if figures != line and (" " in figures.strip('"') or "(" in figures.removeprefix("(-")):
            line += f" = {figures}"
        elif not substitute.cells and (tests := [text for text in substitute.reasons if _THRESHOLD.search(text)]):
            line += f", as {tests[-1]}"
        if sources:
            line += f"   <- {'; '.join(sources[:_MOST_SOURCES])}{' and more' if len(sources) > _MOST_SOURCES else ''}"
        return Working(
            line, [read for read in map(self._step_at, cells) if read and read.placed.sheet.role == "working"]
        )

    def _formula(self, step: Step) -> str | None:
        column = step.column
        first = for_key(column.first, step.key) if step.number == 0 else None
        template = column.traced or first or for_key(column.plain, step.key)
        try:
            return template and self.placement.compile(template, Context(step.placed, step.key)).at(step.cell.top)
        except KeyError:  # it reads a column that only the plain edition has
            return None

    def _table_at(self, area: Area) -> PlacedSheet | None:
        return next(
            (placed for placed in self.placement.tabs[area.sheet] if placed.left <= area.left <= placed.right), None
        )

    def _step_at(self, area: Area) -> Step | None:
        placed = self._table_at(area)
        found = placed.column_at(area.left) if placed and placed.top <= area.top <= placed.bottom else None
        return Step(placed, *found, area.top - placed.top) if placed and found else None

    def _unit(self, area: Area) -> Unit | None:
        if step := self._step_at(area):
            values = step.column.values
            own = values[step.number] if isinstance(values, list) and step.number < len(values) else None
            return (own.unit if isinstance(own, Entry) else None) or step.column.unit
        placed = self._table_at(area)
        return (
            next((cell.unit for cell in placed.sheet.cells if placed.area(cell.name) == area), None) if placed else None
        )

    def _write(self, cell: Cell, area: Area | None) -> str:
        unit = area and self._unit(area)
        if isinstance(cell, float) and unit and "yy" in unit.format and cell > 0:
            return str(day_of_serial(cell))[: len(unit.format) if unit.format == "yyyy-mm" else None]
        return written(cell)

    def _source(self, area: Area) -> str | None:
        """Where an input cell came from, in the user's own files."""
        step, inputs = self._step_at(area), self._inputs
        if step is None or step.placed.sheet.role != "input" or step.placed.sheet.name == "calendar_days":
            return None
        table, names = step.placed.sheet.name, step.placed.sheet.row_keys
        if table == "parameters":
            name = names[step.number]
            return inputs.given.place(name) if name in inputs.given.values else f"parameter {name}, by default"
        if table == "overlays":
            return f"overlays, {names[step.number]}"
        if table not in inputs.origins:
            return f"{table}, by default" if inputs.has(table) else None
        frame = inputs.table(table)
        row = frame.index[step.number] if step.number < len(frame) else None
        return inputs.place(table, row, step.key or step.column.heading)


def _cells_of_row(area: Area) -> list[Area]:
    """None for a column: a search of one is told by what it found."""
    return (
        [cell_area(area.sheet, area.top, left) for left in range(area.left, area.right + 1)] if area.height == 1 else []
    )
