"""Whether a column of workings in a new release is one that an earlier release had, judged by its values."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isclose

from indexbook.functions.cells import Cell
from indexbook_workbooks.daily.found_tables import REPORT, RESULTS, FoundTable, Label
from indexbook_workbooks.daily.row_moves import RowMoves
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package

_FEWEST_DISTINCT_VALUES = 3  # a flag or a constant could be anything

Series = tuple[tuple[float, str], ...]  # dates, and their values to nine digits


@dataclass(frozen=True)
class Evidence:
    """`old` gives the old workbook with its values. Rows dated from the serial `restated_from` prove nothing."""

    old: Callable[[], Package]
    fresh: Package
    old_tables: Sequence[FoundTable]
    new_tables: Sequence[FoundTable]
    restated_from: float

    def agrees(self, rows: RowMoves, label: Label) -> bool:
        """Whether two tables have the same values under one heading."""
        old, new = rows.old, rows.new
        keys, before = (column_values(self.old(), old, column) for column in (old.left, old.columns[label]))
        after = column_values(self.fresh, new, new.columns[label])
        lost = set() if old.kind == REPORT else rows.lost  # a report gains and loses lines
        stable = [row for row in {*rows.found, *lost} if not self._is_restated(keys[row - old.top])]
        if old.name != new.name and not any(before[row - old.top] for row in stable):
            return False  # blanks and zeros are no evidence of a move to another table
        return bool(stable) and all(
            row in rows.found and _same(before[row - old.top], after[rows.found[row] - new.top]) for row in stable
        )

    @cached_property
    def renamed(self) -> dict[tuple[FoundTable, Label], tuple[FoundTable, int]]:
        """Daily columns whose heading changed: one heading that went and one that came share values no other has."""
        results = next((table for table in self.old_tables if table.kind == RESULTS), None)
        days = [day for day in column_values(self.old(), results, 1) if isinstance(day, float)] if results else []
        days = [day for day in days if not self._is_restated(day)]
        if not days:
            return {}
        before = _by_values(self.old(), self.old_tables, self.new_tables, days[0], days[-1])
        after = _by_values(self.fresh, self.new_tables, self.old_tables, days[0], days[-1])
        renamed = {}
        for series in before.keys() & after.keys():
            (gone, *rivals), ((table, label), *others) = before[series], after[series]
            if not rivals and not others and gone[1].key in ("", label.key):
                renamed[gone] = table, table.columns[label]
        return renamed

    def _is_restated(self, key: Cell) -> bool:
        return isinstance(key, float) and key >= self.restated_from


def column_values(package: Package, table: FoundTable, column: int) -> list[Cell]:
    """From the table's top to its bottom."""
    return [cells[0] for cells in package.values(Area(table.tab, table.top, column, table.bottom, column))]


def _by_values(
    package: Package, tables: Sequence[FoundTable], others: Sequence[FoundTable], first: float, last: float
) -> dict[Series, list[tuple[FoundTable, Label]]]:
    """The daily columns whose headings the other workbook lacks, by their values between two days."""
    known = {label for table in others if table.kind != REPORT for label in table.columns}
    found = defaultdict(list)
    for table in (table for table in tables if not table.is_bare and table.kind != REPORT):
        keys = column_values(package, table, table.left)
        days = {row: day for row, day in enumerate(keys) if isinstance(day, float) and first <= day <= last}
        for label in table.columns.keys() - known if days else ():
            values = column_values(package, table, table.columns[label])
            series = tuple((day, _rounded(values[row])) for row, day in days.items())
            if len({text for _, text in series}) >= _FEWEST_DISTINCT_VALUES:
                found[series].append((table, label))
    return found


def _rounded(value: Cell) -> str:
    return f"{value:.9g}" if isinstance(value, float) else str(value or "")


def _same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return isclose(old, new, rel_tol=1e-9, abs_tol=1e-12)
    return old == new or {old, new} == {"", None}
