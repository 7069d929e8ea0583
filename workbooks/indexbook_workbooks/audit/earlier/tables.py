"""Find a workbook's generated tables, and their columns and row labels, from the file alone."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import count, takewhile
from typing import NamedTuple

from indexbook.functions.cells import cell_text
from indexbook.inputs.schema import Table as InputTable
from indexbook_workbooks.audit.cell_index import FormulaIndex
from indexbook_workbooks.audit.earlier.labels import BLANK, Label, Labels
from indexbook_workbooks.daily.found_tables import merged_areas
from indexbook_workbooks.standard.manifest import CONTENTS_NAME
from indexbook_workbooks.xlsx.package import Package

# What the formats so far have in common. A format that changes any of it needs its own values here.
CELLS_ROW = 4  # single figures, with their labels in the row above
_LABEL_COLUMNS = {"trace": 2, "input_checks": 2}  # otherwise a row's label is in its first column
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "source")  # beside a wide input table
_OVERFLOW = re.compile(r"(?<=^trace_rows)_\d+$")  # a very wide block has a sheet of its own


class Column(NamedTuple):
    """One step, or with `keys` a block of them."""

    heading: Label
    left: int
    right: int
    keys: tuple[str, ...] = ()


@dataclass
class Table:
    """One generated table. `name` is its internal name, and `words` are the user's words in its title."""

    name: str
    tab: str
    role: str
    left: int
    heading_row: int
    top: int
    bottom: int = 0
    words: tuple[str, ...] = ()
    columns: list[Column] = field(default_factory=list)
    cells: dict[int, Label] = field(default_factory=dict)  # by column
    row_labels: dict[int, tuple[Label, ...]] = field(default_factory=dict)  # where rows have names

    @property
    def right(self) -> int:
        """Its last column, or its last single figure's."""
        return max([self.left, *self.cells, *(column.right for column in self.columns)])

    def column_at(self, number: int) -> Column | None:
        """The step that fills this column of the tab."""
        return next((column for column in self.columns if column.left <= number <= column.right), None)


class Tables:
    """The tables that Contents lists. `rows` gives the heading row and first row that a table may have."""

    def __init__(
        self,
        book: Package,
        labels: Labels,
        rows: Mapping[str, Sequence[Sequence[int]]],
        sizes: Mapping[str, int],
        schema: Mapping[str, InputTable],
    ) -> None:
        self.book, self.labels, self._rows, self._schema = book, labels, rows, schema
        self.formulas = cache(lambda tab: FormulaIndex(book.sheet(tab)))
        self.on_tab: dict[str, list[Table]] = {}
        self.by_name: dict[str, Table] = {}
        contents = book.area(CONTENTS_NAME)
        listed = [[*map(cell_text, row)] for row in (book.values(contents) if contents else [])]
        self.pages = [tab for tab, *_, name in listed if not name] or [""]
        for tab, role, _, _, name in (row for row in listed if row[-1] and row[0] in book.sheet_parts):
            beside = self.on_tab.setdefault(tab, [])
            table = self._placed(name, tab, role, beside[-1].right + 2 if beside else 1)
            self._read_columns(table)
            table.bottom = table.top + sizes[name] - 1 if name in sizes else self._last_row(table)
            self._read_row_labels(table)
            beside.append(table)
            self.by_name[name] = table

    def at(self, tab: str, column: int) -> Table | None:
        """The table that a column of a tab belongs to."""
        return next((table for table in reversed(self.on_tab.get(tab, ())) if table.left <= column), None)

    def text(self, tab: str, row: int, column: int) -> str:
        """A cell's text, if it was written there and is no formula's result."""
        value = self.book.sheet(tab).value(row, column)
        return value if isinstance(value, str) and not self.formulas(tab).at(row, column) else ""

    def _placed(self, name: str, tab: str, role: str, left: int) -> Table:
        label = self.labels.read("tables", _OVERFLOW.sub("", name))
        *others, last = sorted(map(tuple, self._rows.get(name) or self._rows.get(label.pattern) or [(1, 2)]))
        sheet = self.book.sheet(tab)

        def fits(heading_row: int, top: int) -> bool:
            is_filled = sheet.value(top, left) is not None or self.formulas(tab).at(top, left) is not None
            heading = self.labels.read(label.pattern, self.text(tab, heading_row, left))
            return is_filled and self.labels.knows(label.pattern, heading)

        heading_row, top = next((rows for rows in others if fits(*rows)), last)
        words = self.labels.read("titles", self.text(tab, 1, left)).words if label.words else ()
        return Table(label.pattern, tab, role, left, heading_row, top, words=words)

    def _read_columns(self, table: Table) -> None:
        def texts(row: int) -> list[str]:
            return list(takewhile(bool, (self.text(table.tab, row, column) for column in count(table.left))))

        if table.role == "Input":
            table.columns = _input_columns(texts(1), self._schema.get(table.name))
            return
        merged = {a.left: a.right for a in merged_areas(self.book.sheet(table.tab)) if a.top == table.heading_row}
        has_keys = table.top - table.heading_row == (3 if table.role == "Workings" else 2)
        left = table.left
        while heading := self.text(table.tab, table.heading_row, left):
            right = merged.get(left, left)
            keys = tuple(self.text(table.tab, table.top - 1, n) for n in range(left, right + 1)) if has_keys else ()
            table.columns.append(Column(self.labels.read(table.name, heading), left, right, keys if any(keys) else ()))
            left = right + 1
        scope = f"{table.name} cells"
        cells = (
            [self.labels.read(scope, text) for text in texts(CELLS_ROW - 1)] if table.heading_row > CELLS_ROW else []
        )
        # What follows the last known heading is the user's own work.
        while table.columns and not self.labels.knows(table.name, table.columns[-1].heading):
            table.columns.pop()
        while cells and not self.labels.knows(scope, cells[-1]):
            cells.pop()
        table.cells = dict(enumerate(cells, table.left))

    def _last_row(self, table: Table) -> int:
        """Every row of a report has its first and last cells, at least as empty ones with a border."""
        rows, edges = self.book.sheet(table.tab).rows, {table.left, table.columns[-1].right if table.columns else 0}
        return next(row for row in count(table.top + 1) if row not in rows or not edges <= rows[row].keys()) - 1

    def _read_row_labels(self, table: Table) -> None:
        if not self.text(table.tab, table.top, table.left):
            return
        section: list[str] = []
        columns = range(table.left, table.left + _LABEL_COLUMNS.get(table.name, 1))
        for row in range(table.top, table.bottom + 1):
            texts = [self.text(table.tab, row, column) for column in columns]
            if table.name == "trace":  # where a row with one formula at most heads the steps below it
                calculated = (self.formulas(table.tab).at(row, n) for n in range(table.left, table.right + 1))
                if sum(map(bool, calculated)) < 2:
                    section, texts = texts[:1], []
            labels: list[Label] = []
            for text in [*section, *texts]:
                scope = " | ".join([f"{table.name} rows", *(label.pattern for label in labels)])
                is_data = table.role == "Input" and table.name != "parameters"
                labels.append(Label(BLANK, (text,)) if is_data else self.labels.read(scope, text))
            table.row_labels[row] = tuple(labels)


def _input_columns(headers: list[str], declared: InputTable | None) -> list[Column]:
    if declared is None or not declared.series:
        known = {field.name for field in declared.fields} if declared else set(headers)
        return [Column(Label(h) if h in known else Label(BLANK, (h,)), n, n) for n, h in enumerate(headers, 1)]
    keys = headers[1:]
    while keys and keys[-1].lower() in _REMARKS and not keys[-1].isupper():
        keys.pop()
    return [Column(Label("date"), 1, 1), Column(Label("value"), 2, 1 + max(len(keys), 1), tuple(keys))]
