"""Walk back from one cell of any workbook through the cells that it reads."""

import re
from collections.abc import Iterator
from pathlib import Path

from indexbook.errors import InputError, suggest
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import EPOCH_1900, EPOCH_1904, Cell, day_of_serial
from indexbook_workbooks.audit.calculator import Calculator
from indexbook_workbooks.audit.comparing import Tolerance, same_result
from indexbook_workbooks.audit.substitution import Substitution, written
from indexbook_workbooks.model.placed_sheet import WORKINGS_HEADING_ROW, WORKINGS_TOP
from indexbook_workbooks.xlsx import formula_text
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import Formula

_MOST_PRECEDENTS = 15
_TOLERANCE = Tolerance(relative=1e-9, absolute=1e-12)


def explain_cell(path: Path, address: str, depth: int) -> Iterator[str]:
    """A cell's formula with its numbers, and those of the cells that it reads, `depth` steps back."""
    package = Package.open(path)
    sheet, _, cell = address.rpartition("!")
    tab = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
    area = package.area(f"{cell_area(tab, 1, 1).address().removesuffix('A1')}{cell}" if sheet else address)
    if area is None:
        known = not sheet or tab.casefold() in map(str.casefold, package.sheet_parts)
        remedy = "Write it as Sheet!D17" if known else suggest(tab, package.sheet_parts)
        raise InputError("--cell", f"{address} is not a cell of {path}", remedy)
    yield from _Walker(package).walk(cell_area(*area[:3]), depth, "")


class _Walker:
    def __init__(self, package: Package) -> None:
        self._package, self._calculator = package, Calculator(package)
        self._formulas: dict[str, tuple[dict[Area, Formula], list[Formula]]] = {}
        self._seen: set[Area] = set()

    def walk(self, area: Area, depth: int, indent: str) -> Iterator[str]:
        label = f" ({text})" if (text := self._label(area)) else ""
        if 1 < area.width <= _MOST_PRECEDENTS and area.height == 1:
            for column in range(area.left, area.right + 1):
                yield from self.walk(cell_area(area.sheet, area.top, column), depth, indent)
            return
        if area.height * area.width > 1:
            yield f"{indent}{area.address()}{label}: {area.height * area.width:,} cells"
            return
        value, formula = self._calculator.read(area)[0][0], self._formula(area)
        stored = self._package.sheet(area.sheet).value(area.top, area.left)
        remark = ", typed in" if formula is None else ", as above" if area in self._seen else ""
        if formula and stored is not None and not same_result(stored, value, _TOLERANCE):
            remark += f", but the file shows {written(stored)}"
        yield f"{indent}{area.address()}{label} is {self._write(value, area)}{remark}"
        if formula is None or depth == 0 or area in self._seen:
            return
        self._seen.add(area)
        text = formula_text.with_bare_calls(formula.text)
        yield f"{indent}  ={text}"
        if functions := formula_text.called_functions(text):
            failure = self._calculator.evaluation.failures.get(cell_area(*formula.area[:3]))
            helps = [catalogue()[name].help for name in functions if name in catalogue()]
            yield from (f"{indent}  {line}" for line in ([failure.message] if failure else helps))
        if functions or formula.is_array:
            precedents = self._same_row(text, formula.area, area)
        else:
            substitute = Substitution(self._calculator, area, self._write)
            yield f"{indent}  ={substitute(text)}"
            precedents = [cells for cells in substitute.cells if cells != area]
        for cells in precedents[:_MOST_PRECEDENTS]:
            yield from self.walk(cells, depth - 1, indent + "    ")
        if len(precedents) > _MOST_PRECEDENTS:
            yield f"{indent}    and {len(precedents) - _MOST_PRECEDENTS} more"

    def _same_row(self, formula: str, filled: Area, cell: Area) -> list[Area]:
        """An array formula's arguments, narrowed to the cell's own row where they run alongside it."""
        precedents = []
        for area in filter(None, (self._package.area(text, cell.sheet) for text in formula_text.operands(formula))):
            if area.height == filled.height:
                area = area._replace(top=area.top + cell.top - filled.top, bottom=area.top + cell.top - filled.top)
            if area.width == filled.width:
                area = area._replace(
                    left=area.left + cell.left - filled.left, right=area.left + cell.left - filled.left
                )
            precedents.append(area)
        return list(dict.fromkeys(precedents))

    def _formula(self, cell: Area) -> Formula | None:
        if cell.sheet not in self._formulas:
            formulas = list(self._package.sheet(cell.sheet).formulas())
            self._formulas[cell.sheet] = {f.area: f for f in formulas}, [f for f in formulas if f.is_array]
        singles, arrays = self._formulas[cell.sheet]
        return singles.get(cell) or next((formula for formula in arrays if formula.area.overlaps(cell)), None)

    def _label(self, area: Area) -> str:
        """The cell's defined name, or the headings above it and the key at the start of its row."""
        if names := [name for scope, name in self._package.names if not scope and self._package.area(name) == area]:
            return names[0]
        sheet = self._package.sheet(area.sheet)
        frozen = int(match[1]) if (match := re.search(r'ySplit="(\d+)"', sheet.head)) else 0
        if area.top <= frozen:
            return text if isinstance(text := sheet.value(area.top - 1, area.left), str) else ""
        heading_row, has_keys = self._header(area.sheet, frozen)
        headings = [sheet.value(heading_row, column) for column in range(1, area.left + 1)]
        words = [next(filter(None, reversed(headings)), None)]
        if has_keys and area.width == 1:
            words.append(sheet.value(frozen, area.left))
        # Tables may stand side by side, with a column between them that has neither a heading nor a key.
        gaps = (n for n in range(area.left, 0, -1) if not headings[n - 1] and not sheet.value(frozen, n))
        first = next(gaps, 0) + 1
        if frozen and area.height == 1 and area.left > first:
            key = cell_area(area.sheet, area.top, first)
            words.append(self._write(self._calculator.read(key)[0][0], key).strip('"'))
        return ", ".join(str(word) for word in words if word)

    def _header(self, tab: str, frozen: int) -> tuple[int, bool]:
        """The row of a frozen header that has the headings, and whether its last row may hold a block's keys."""
        if frozen == WORKINGS_TOP - 1 and self._package.properties.get("indexbook_format", "1") != "1":
            return WORKINGS_HEADING_ROW, True
        # Otherwise it is the top one of the unbroken rows at the foot of the frozen pane.
        rows = self._package.sheet(tab).rows
        row = next((row + 1 for row in range(frozen - 1, 2, -1) if not rows.get(row)), 3 if frozen > 2 else frozen)
        return row, frozen - row == 2

    def _write(self, cell: Cell, area: Area | None) -> str:
        if isinstance(cell, float) and cell > 0 and area and self._package.is_date(area.sheet, area.top, area.left):
            return str(day_of_serial(cell, EPOCH_1904 if self._package.date1904 else EPOCH_1900))
        return written(cell)
