"""Where a reference to generated cells should point after a rebuild, if that can be said for certain."""

from collections.abc import Sequence
from functools import cached_property

from indexbook_workbooks.daily.found_tables import INPUT, FoundTable
from indexbook_workbooks.daily.moves import Column, Moves
from indexbook_workbooks.daily.row_moves import RowMoves
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.tokens import Corner, Token

Moved = tuple[str, Sequence[Corner]]  # a tab, and one or two corners
_READ_AN_ADDRESS = {"OFFSET", "ROW", "COLUMN", "CELL", "ADDRESS"}
# These give the same answer wherever in its columns a table begins.
_IGNORE_POSITIONS = {"SUM", "AVERAGE", "MIN", "MAX", "COUNT", "SUMIF", "SUMIFS", "COUNTIF", "COUNTIFS", "VLOOKUP"}
_IGNORE_POSITIONS |= {"IF", "IFERROR", "ROUND", "DATE"}


class Usage:
    """What a formula does with its references, as far as that limits how they may move."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = tokens
        self.functions = {token.function for token in tokens if token.kind == "call"}

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it may find a row by a number that was typed."""
        return "OFFSET" in self.functions or ("INDEX" in self.functions and "MATCH" not in self.functions)

    @cached_property
    def counts_columns(self) -> bool:
        """The same for a column."""
        return self.counts_rows or "VLOOKUP" in self.functions

    @cached_property
    def ignores_positions(self) -> bool:
        """Whether whole columns can gain rows at the top, so long as they all do."""
        references = [token for token in self._tokens if token.kind == "reference"]
        sheets = {token.sheet for token in references if not token.corners[0].row}
        adds = any(token.text in ("+", "-") for token in self._tokens)
        paired = {"INDEX", "MATCH"} if {"INDEX", "MATCH"} <= self.functions and not adds else set()
        return len(sheets) == 1 and bool(self.functions) and self.functions <= _IGNORE_POSITIONS | paired


def moved_reference(moves: Moves, tab: str, corners: Sequence[Corner], usage: Usage) -> Moved | None:
    """None if its cells are gone, or the formula might then read others."""
    rows, columns = sorted(corner.row for corner in corners), sorted(corner.column for corner in corners)
    table = moves.table_at(tab, columns[0] or 1)
    is_reshaped = moves.is_migration and not (table and table.is_bare)
    if is_reshaped and (usage.functions & _READ_AN_ADDRESS or not columns[0]):
        return None
    if table is None or 0 < rows[-1] < table.heading_row or (len(corners) == 1 and not _is_ranking(moves, table)):
        return _by_corners(moves, tab, corners)
    if columns[0]:
        targets = _moved_columns(moves, table, columns, usage, is_reshaped)
    else:
        targets = [Column(successor, 0)] * 2 if (successor := moves.successor(table)) else None
    if targets is None:
        return None
    row_moves = moves.rows(table, targets[0].table)
    if is_reshaped and len(corners) > 1:
        lefts_and_rights = (columns[0], columns[-1]), (targets[0].number, targets[-1].number)
        if not row_moves.keeps_positions or not _has_same_header(moves, row_moves, rows[0], lefts_and_rights, usage):
            return None
    if moves.is_migration and usage.counts_rows and not row_moves.keeps_positions:
        return None
    new_rows = _moved_rows(row_moves, rows, is_ranking=_is_ranking(moves, table)) if rows[0] else [0, 0]
    if None in new_rows or (new_rows[0] or 0) > (new_rows[-1] or 0):
        return None
    edges = zip(corners, (targets[0], targets[-1]), new_rows, strict=False)
    moved = [corner._replace(column=target.number, row=min(row or 0, LAST_ROW)) for corner, target, row in edges]
    return targets[0].table.tab, moved


def _is_ranking(moves: Moves, table: FoundTable) -> bool:
    """A formula that reads the first row of a proposal's ranking means whatever is first."""
    successor = moves.successor(table)
    if successor is None or not moves.is_proposal or table.kind == INPUT or moves.is_migration:
        return False
    return not moves.rows(table, successor).keeps_order


def _by_corners(moves: Moves, tab: str, corners: Sequence[Corner]) -> Moved | None:
    """One cell, or a range that moves as a whole."""
    if not all(corner.row and corner.column for corner in corners):
        return None if moves.is_migration or tab not in moves.fresh.sheet_parts else (tab, corners)
    cells = [moves.cell(tab, corner.row, corner.column, proven=True) for corner in corners]
    found = [(corner, cell) for corner, cell in zip(corners, cells, strict=True) if cell]
    shifts = {(cell.sheet, cell.top - corner.row, cell.left - corner.column) for corner, cell in found}
    if len(found) < len(corners) or len(shifts) > 1 or (moves.is_migration and len(corners) > 1):
        return None
    return found[0][1].sheet, [corner._replace(row=cell.top, column=cell.left) for corner, cell in found]


def _moved_columns(
    moves: Moves, table: FoundTable, columns: list[int], usage: Usage, is_reshaped: bool
) -> list[Column] | None:
    """The first and last. A range stretches over inserted columns, as in Excel, unless they are counted."""
    moved: dict[int, Column | None] = {}
    last_used = max([table.left, *table.columns.values(), *moves.own_columns[table]])
    is_alone = table.right == LAST_COLUMN
    for old in [*range(columns[0], (min(columns[-1], last_used) if is_alone else columns[-1]) + 1), columns[-1]]:
        owner = moves.table_at(table.tab, old) or table
        if old in columns or moves.is_labelled(owner, old) or old in moves.own_columns[owner]:
            moved[old] = moves.column(owner, old, proven=True)
    if columns[-1] == LAST_COLUMN and (first := moved[columns[0]]) and not is_reshaped:
        moved[LAST_COLUMN] = Column(first.table, LAST_COLUMN)
    kept = {old: new for old, new in moved.items() if new}
    homes = {new.table if is_reshaped else new.table.tab for new in kept.values()}
    if len(homes) != 1:
        return None
    is_rigid = len(kept) == len(moved) and len({new.number - old for old, new in kept.items()}) == 1
    if not is_rigid and (is_reshaped or usage.counts_columns):
        return None
    ordered = sorted(kept.values(), key=lambda new: new.number)
    return [ordered[0], ordered[-1]]


def _has_same_header(
    moves: Moves, rows: RowMoves, first: int, columns: tuple[tuple[int, int], tuple[int, int]], usage: Usage
) -> bool:
    """Whether what a range takes in above the values cannot change the formula's result."""
    old, new = rows.old, rows.new
    if first >= old.top:
        return True
    start = first + new.top - old.top if first else 1
    if start < 1:
        return False
    before = moves.calculated().values(Area(old.tab, first or 1, columns[0][0], old.top - 1, columns[0][1]))
    after = moves.fresh.values(Area(new.tab, start, columns[1][0], new.top - 1, columns[1][1]))
    if first:
        return before == after and rows.row(first) == start
    has_numbers = any(isinstance(cell, float) for cells in (*before, *after) for cell in cells)
    return not has_numbers and usage.ignores_positions


def _moved_rows(moves: RowMoves, rows: list[int], *, is_ranking: bool) -> Sequence[int | None]:
    """A range that began at the top, or reached the bottom, still does."""
    old, new, first, last = moves.old, moves.new, rows[0], rows[-1]

    def edge(row: int, step: int) -> int | None:
        return row - old.top + new.top if is_ranking and old.top <= row <= old.bottom else moves.nearest(row, step)

    if first == last:
        return [edge(first, 1) if is_ranking else moves.row(first)] * len(rows)
    top = new.top if first == old.top else edge(first, 1)
    if not (moves.keeps_order or is_ranking):  # the rows were sorted anew, so only a range of all is still one
        if first > old.top or last < max(moves.found):
            return [None]
        return [top, max(last - old.top + new.top, *moves.found.values())]
    if last >= old.bottom > first:
        return [top, new.bottom if last == old.bottom else max(last + new.top - old.top, new.bottom)]
    return [top, edge(last, -1)]
