"""Where each row of a table went in a rebuild. Rows are known by their keys, such as the date."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from indexbook.functions.cells import Cell
from indexbook_workbooks.daily.found_tables import FoundTable

Key = tuple[Cell, ...]


class RowMoves:
    """`before` and `after` are the keys of the two tables from the top down; a spare row's is blank."""

    def __init__(self, old: FoundTable, new: FoundTable, before: Sequence[Key], after: Sequence[Key]) -> None:
        self.old, self.new = old, new
        sources, targets = _numbered(before, old.top), _numbered(after, new.top)
        self.found = {row: targets[key] for key, row in sources.items() if key in targets}
        self.lost = set(sources.values()) - self.found.keys()
        self._found_rows = sorted(self.found)

    def row(self, old: int) -> int | None:
        """None if its key has gone. A spare row keeps its distance from the last one in use."""
        was, now = self.old, self.new
        if old < was.top:
            return self._header_row(old)
        if old > was.bottom:
            return old - was.bottom + now.bottom
        if old in self.lost:
            return None
        above = bisect_right(self._found_rows, old)
        if not above:
            return old - was.top + now.top
        return old - self._found_rows[above - 1] + self.found[self._found_rows[above - 1]]

    def nearest(self, old: int, step: int) -> int | None:
        """For the end of a range, which closes up over lost rows."""
        while old in self.lost:
            old += step
        return self.row(old)

    @cached_property
    def keeps_order(self) -> bool:
        """Whether the rows that remain are in the order that they had."""
        targets = [self.found[row] for row in self._found_rows]
        return targets == sorted(targets)

    @cached_property
    def keeps_positions(self) -> bool:
        """Whether the first row is still the first, the second the second, and so on."""
        shift = self.new.top - self.old.top
        return not self.lost and all(target == row + shift for row, target in self.found.items())

    def _header_row(self, old: int) -> int | None:
        if old < self.old.heading_row:
            return old if old < self.new.heading_row else None
        row = old - self.old.heading_row + self.new.heading_row
        return row if row < self.new.top else None


def _numbered(keys: Sequence[Key], top: int) -> dict[tuple[Key, int], int]:
    """Each key's row. The second of two equal keys matches the second."""
    seen: Counter[Key] = Counter()
    rows = {}
    for row, cells in enumerate(keys, top):
        key = tuple(None if cell == "" else cell for cell in cells)
        if any(cell is not None for cell in key):
            seen[key] += 1
            rows[key, seen[key]] = row
    return rows
