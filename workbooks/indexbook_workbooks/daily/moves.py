"""Where each cell of the generated sheets went in a rebuild.

Within one release a column is known by its table and heading. Across releases a heading may have
come to mean something else, so a formula follows it only on the evidence of its values.
"""

from collections.abc import Callable, Mapping
from functools import cache
from math import inf
from typing import NamedTuple

from indexbook.inputs.schema import Table
from indexbook_workbooks.daily.found_tables import INPUT, FoundTable, Label, found_tables, merged_areas
from indexbook_workbooks.daily.row_moves import Key, RowMoves
from indexbook_workbooks.daily.same_columns import Evidence, column_values
from indexbook_workbooks.model.placed_sheet import CELLS_ROW
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package

_STAMPS = ("indexbook_format", "indexbook_version")
_MOST_KEY_COLUMNS = 4


class Column(NamedTuple):
    """A column of the rebuilt workbook, and the table whose rows it follows."""

    table: FoundTable
    number: int


class Moves:
    """`calculated` gives `old` with its values. Rows dated from the serial `restated_from` may differ."""

    def __init__(
        self,
        old: Package,
        fresh: Package,
        schema: Mapping[str, Table],
        calculated: Callable[[], Package],
        restated_from: float = inf,
    ) -> None:
        self.old, self.fresh, self.calculated = old, fresh, calculated
        self._schema = schema
        self.is_migration = any(old.properties.get(stamp) != fresh.properties[stamp] for stamp in _STAMPS)
        self.tabs = [tab for tab in read_manifest(old).tabs if tab in old.sheet_parts]
        self.pages = [tab for tab in read_manifest(fresh).pages if tab in self.tabs]  # those that both have
        self.tables = found_tables(old, schema)
        self._new = {table.name: table for table in found_tables(fresh, schema)}
        self.is_proposal = Label("date") not in self._new["results"].columns
        self._labels = {table: {column: label for label, column in table.columns.items()} for table in self.tables}
        self._evidence = Evidence(calculated, fresh, self.tables, list(self._new.values()), restated_from)
        self.rows, self._proven = cache(self._rows), cache(self._proven_column)
        self._last_taken = {table.tab: 0 for table in self._new.values()}
        for table in self._new.values():
            self._last_taken[table.tab] = max([*table.columns.values(), *table.figures.values(), table.left])
        self.own_columns = {table: self._place_own_columns(table) for table in self.tables}

    def table_at(self, tab: str, column: int) -> FoundTable | None:
        """The old table that a column belongs to, or lies to the right of."""
        return next((table for table in self.tables if table.tab == tab and table.left <= column <= table.right), None)

    def successor(self, table: FoundTable) -> FoundTable | None:
        """The rebuilt table of the same name."""
        found = self._new.get(table.name)
        return found if found and found.is_bare == table.is_bare else None

    def is_labelled(self, table: FoundTable, column: int) -> bool:
        """Whether Indexbook generated a column."""
        return column in self._labels[table] and column not in self.own_columns[table]

    def column(self, table: FoundTable, old: int, *, proven: bool) -> Column | None:
        """With `proven`, as a formula needs it; a note may make do with the same heading."""
        successor, label = self.successor(table), self._labels[table].get(old)
        if old in self.own_columns[table]:
            return self.own_columns[table][old]
        if label is None:
            return self._empty_column(table, old)
        if proven and self.is_migration and not table.is_bare:
            return self._proven(table, label)
        return Column(successor, successor.columns[label]) if successor and label in successor.columns else None

    def cell(self, tab: str, row: int, column: int, *, proven: bool = False) -> Area | None:
        """None if the rebuilt workbook has no such cell."""
        if tab in self.pages:
            return self._page_cell(tab, row, column)
        table = self.table_at(tab, column)
        if table is None:
            return None
        if row < table.heading_row and (column in table.figures.values() or column not in self.own_columns[table]):
            return self._cell_above(table, row, column)
        if not (target := self.column(table, column, proven=proven)):
            return None
        rows = self.rows(table, target.table)
        is_spare = table.top <= row <= table.bottom and row not in rows.found
        if proven and self.is_migration and is_spare and not rows.keeps_positions:
            return None
        if not (moved := rows.row(row)):
            return None
        area = cell_area(target.table.tab, moved, target.number)
        is_header = proven and self.is_migration and row < table.top
        return None if is_header and self.fresh.values(area) != [[self.old.sheet(tab).value(row, column)]] else area

    def _place_own_columns(self, table: FoundTable) -> dict[int, Column | None]:
        """They go to the right of the generated ones, and stay put if they are there already."""
        successor, sheet = self.successor(table), self.old.sheet(table.tab)
        ours = set(table.generated)
        if successor or table.kind == INPUT:
            ours |= {column for label, column in table.columns.items() if not successor or label in successor.columns}
        used = {
            column
            for row, cells in sheet.rows.items()
            if row >= table.heading_row
            for column in cells.keys() - ours
            if cells[column][1] and table.left <= column <= table.right
        }
        if successor is None:
            return dict.fromkeys(used)
        places: dict[int, Column | None] = {}
        for column in sorted(used):
            self._last_taken[successor.tab] = max(column, self._last_taken[successor.tab] + 1)
            places[column] = Column(successor, self._last_taken[successor.tab])
        return places

    def _empty_column(self, table: FoundTable, old: int) -> Column | None:
        """It keeps its distance from the table's last column."""
        successor = self.successor(table)
        if successor is None or (self.is_migration and not table.is_bare):
            return None
        ours = [column for column in self._labels[table] if column not in self.own_columns[table]]
        number = old + max(0, max(successor.columns.values(), default=0) - max(ours, default=0))
        is_taken = number in successor.columns.values() or Column(successor, number) in self.own_columns[table].values()
        return None if is_taken or number > successor.right else Column(successor, number)

    def _proven_column(self, table: FoundTable, label: Label) -> Column | None:
        others = [other for other in self._new.values() if label in other.columns and not other.is_bare]
        for other in sorted(others, key=lambda other: other.name != table.name):
            if self._evidence.agrees(self.rows(table, other), label):
                return Column(other, other.columns[label])
        renamed = self._evidence.renamed.get((table, label))
        return Column(*renamed) if renamed else None

    def _rows(self, old: FoundTable, new: FoundTable) -> RowMoves:
        source = self.old if old.kind == INPUT else self.calculated()
        shared = [label for label in old.columns if label in new.columns]
        declared = self._schema[old.name].key if old.kind == INPUT and old.name in self._schema else ()
        pairs = [(old.columns[label], new.columns[label]) for label in shared if label.heading in declared]
        if pairs:
            return RowMoves(old, new, *self._keys(source, old, new, pairs))
        # The first column, with more until they tell the rows apart. A row's mere number does not.
        others = [(old.columns[label], new.columns[label]) for label in shared if old.columns[label] != old.left]
        for extra in range(_MOST_KEY_COLUMNS):
            before, after = self._keys(source, old, new, [(old.left, new.left), *others[:extra]])
            used = [key for key in before if key[0] not in (None, "")]
            if len(set(used)) == len(used) and (extra or used[:1] != [(1.0,)]):
                break
        return RowMoves(old, new, before, after)

    def _keys(
        self, source: Package, old: FoundTable, new: FoundTable, pairs: list[tuple[int, int]]
    ) -> tuple[list[Key], list[Key]]:
        before = zip(*(column_values(source, old, column) for column, _ in pairs), strict=True)
        after = zip(*(column_values(self.fresh, new, column) for _, column in pairs), strict=True)
        return list(before), list(after)

    def _cell_above(self, table: FoundTable, row: int, column: int) -> Area | None:
        """A figure is known by its label. Anything else keeps its place beside the table's title."""
        successor = self.successor(table)
        if successor is None or row >= successor.heading_row:
            return None
        label = next((label for label, place in table.figures.items() if place == column), None)
        if label is None or row not in (CELLS_ROW - 1, CELLS_ROW):
            number = column - table.left + successor.left
            is_taken = row in (CELLS_ROW - 1, CELLS_ROW) and number in successor.figures.values()
            return None if is_taken or number > successor.right else cell_area(successor.tab, row, number)
        return cell_area(successor.tab, row, successor.figures[label]) if label in successor.figures else None

    def _page_cell(self, tab: str, row: int, column: int) -> Area | None:
        """Every generated cell of a page is merged. If the page changed, a figure is known by its label."""
        old, new = self.old.sheet(tab), self.fresh.sheet(tab)
        before, after = merged_areas(old), merged_areas(new)
        if set(before) == set(after) and not self.is_migration:
            return cell_area(tab, row, column)
        if not any(area.overlaps(cell_area(tab, row, column)) for area in before):
            is_free = not any(area.overlaps(cell_area(tab, row, column)) for area in after)
            return cell_area(tab, row, column) if is_free else None
        label = old.value(row - 1, column)
        same = [area for area in after if isinstance(label, str) and label and new.value(area.top, area.left) == label]
        is_label = same and "<f" not in old.rows[row - 1][column][1]
        return cell_area(tab, same[0].top + 1, same[0].left) if is_label and len(same) == 1 else None
