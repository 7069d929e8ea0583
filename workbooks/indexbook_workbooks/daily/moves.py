"""Where each cell of a generated sheet went in a rebuild. Columns are known by their headings, rows by their keys."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from indexbook.functions.cells import cell_text
from indexbook.inputs.reading.headers import column_names
from indexbook.inputs.schema import Table
from indexbook_workbooks.model.placement import PlacedSheet
from indexbook_workbooks.xlsx.addresses import Area, parse_area
from indexbook_workbooks.xlsx.sheet_xml import SheetXml


@dataclass(frozen=True)
class Move:
    heading_row: int  # nothing above it moves
    top: int
    old_bottom: int
    new_bottom: int
    columns: dict[int, int | None]  # None for one that is no longer generated
    own_columns: set[int] = field(default_factory=set)  # the user's, by their old numbers
    rows: dict[int, int] = field(default_factory=dict)  # those whose key was found again

    def column(self, old: int) -> int | None:
        if old in self.columns:
            return self.columns[old]
        return old + max(0, max(filter(None, self.columns.values())) - max(self.columns))

    def row(self, old: int) -> int:
        """The row with the same key or, failing that, at the same distance from the one above."""
        if old > self.old_bottom:
            return old - self.old_bottom + self.new_bottom
        above = bisect_right(self._found, old)
        return old + (self.rows[self._found[above - 1]] - self._found[above - 1] if above else 0)

    def cell(self, row: int, column: int) -> tuple[int, int] | None:
        if row < self.heading_row:
            return row, column
        moved = self.column(column)
        return (self.row(row), moved) if moved else None

    @cached_property
    def keeps_order(self) -> bool:
        """False for a ranking, in which a formula that reads the first row means whatever is first."""
        targets = [self.rows[row] for row in self._found]
        return targets == sorted(targets)

    @cached_property
    def _found(self) -> list[int]:
        return sorted(self.rows)


def move_of(old: SheetXml, new: SheetXml, placed: PlacedSheet, old_rows: int | None, table: Table | None) -> Move:
    old_bottom = placed.top + old_rows - 1 if old_rows else _end_of_report(old, placed)
    used = {column for row, cells in old.rows.items() if row >= placed.heading_row for column in cells}
    before, after = _labels(old, placed, max(used, default=1), table), _labels(new, placed, placed.width, table)
    columns: dict[int, int | None] = dict(_matches(before, after, 1).items())
    headings = {heading for heading, _ in after}
    own = set()
    for column, (heading, key) in enumerate(before, 1):
        if column in columns:
            continue
        has_unit = placed.has_units and old.value(placed.heading_row + 1, column) and _is_styled(old, placed, column)
        if has_unit or (key and (heading in headings or columns.get(column - 1, 0) is None)):
            columns[column] = None
        else:
            own.add(column)
    for column in sorted(own):  # they go to the right of the generated ones, and stay put if they are there already
        columns[column] = max(column, max(filter(None, columns.values()), default=0) + 1, placed.width + 1)
    keys = [placed.area(name).left for name in table.key] if table and table.key else [1]
    old_keys = [next((was for was, now in columns.items() if now == key), key) for key in keys]
    rows = _matches(
        _keys(old, placed.top, old_bottom, old_keys), _keys(new, placed.top, placed.bottom, keys), placed.top
    )
    return Move(placed.heading_row, placed.top, old_bottom, placed.bottom, columns, own, rows)


def merged_areas(sheet: SheetXml) -> list[Area]:
    return [area for text in re.findall(r'<mergeCell ref="([^"]*)"', sheet.tail) if (area := parse_area(text))]


def _end_of_report(sheet: SheetXml, placed: PlacedSheet) -> int:
    """A report's own rows are ruled all the way across, even where they are empty."""
    columns = {placed.area(column.name).left for column in placed.sheet.columns}
    return next(row for row in count(placed.top) if not columns <= sheet.rows.get(row, {}).keys()) - 1


def _labels(sheet: SheetXml, placed: PlacedSheet, width: int, table: Table | None) -> list[tuple[str, str]]:
    headings = [cell_text(sheet.value(placed.heading_row, column)) for column in range(1, width + 1)]
    if placed.sheet.has_bare_header:
        return [(name, "") for name in (column_names(headings, table) if table else headings)]
    labels: list[tuple[str, str]] = []
    blocks = [area for area in merged_areas(sheet) if area.top == placed.heading_row]
    continued = {column for area in blocks for column in range(area.left + 1, area.right + 1)}
    for column, heading in enumerate(headings, 1):
        key = cell_text(sheet.value(placed.top - 1, column)) if placed.has_keys else ""
        in_block = column in continued
        labels.append((labels[-1][0] if in_block else heading, key if heading or in_block else ""))
    return labels


def _is_styled(sheet: SheetXml, placed: PlacedSheet, column: int) -> bool:
    """Whether the unit under a heading looks like the first column's."""
    cells = sheet.rows[placed.heading_row + 1]
    return cells[column][0] == cells.get(1, ("", ""))[0]


def _keys(sheet: SheetXml, top: int, bottom: int, columns: Sequence[int]) -> list[Hashable]:
    keys = (tuple(cell_text(sheet.value(row, column)) for column in columns) for row in range(top, bottom + 1))
    return [key if any(key) else None for key in keys]


def _matches(before: Iterable[Hashable], after: Iterable[Hashable], first: int) -> dict[int, int]:
    """Old positions to new ones. The second of two equal labels matches the second."""

    def numbered(labels: Iterable[Hashable]) -> dict[Hashable, int]:
        seen: Counter[Hashable] = Counter()
        positions: dict[Hashable, int] = {}
        for position, label in enumerate(labels, first):
            seen[label] += 1
            if label is not None:
                positions[label, seen[label]] = position
        return positions

    targets = numbered(after)
    return {position: targets[label] for label, position in numbered(before).items() if label in targets}
