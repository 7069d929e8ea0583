"""Sheets and their columns. Formulas are templates; `references` gives their grammar."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from indexbook_workbooks.model.units import Unit

Edition = Literal["addin", "plain"]
Templates = str | Mapping[str, str]  # one for the column or, in a block, one per key
# Where Trace and explain put a step: with the ordinary day's, with those of rebalances and actions, or last.
Relevance = Literal["daily", "occasional", "housekeeping"]

LOOKUPS_TAB = "Lookups"  # at the back, for the tables that only find rows and count days

# As a column's `addin`: the array formula of the column before fills this one too.
SAME_ARRAY = "<same array>"


@dataclass(frozen=True)
class Entry:
    """One cell with a value, formula, unit or drop-down of its own."""

    value: Any = None
    formula: str | None = None
    unit: Unit | None = None
    choices: Sequence[str] | str = ()  # a list, or a template for a range
    editable: bool = False
    is_array: bool = False
    is_heading: bool = False  # begins a group of rows
    lines: int = 1  # of text that its formula may give, on a report


@dataclass(frozen=True)
class Column:
    """One step. With `keys` it is a block of columns, one per component, security or window.

    The add-in edition uses `addin` if there is one, the plain edition never. Failing that, both use `plain`.
    Failing that they hold `values`, marked as stored: only what no formula can work out.
    """

    name: str
    heading: str
    unit: Unit
    section: str = ""
    words: str = ""  # the step in a sentence, for someone tracing a result
    plain: Templates | None = None  # for one cell
    first: Templates | None = None  # replaces `plain` in the first row
    addin: Templates | None = None  # one array formula: for the whole block or, as a mapping, for each key
    values: Any = None  # a sequence of cells or Entry; for a block, of rows
    keys: Sequence[str] = ()
    is_array: bool = False  # `plain` needs array entry (Ctrl+Shift+Enter) in Excel 2016
    choices: Sequence[str] = ()  # a drop-down on an input column
    plain_only: bool = False  # serves only to prove a stored value, which the add-in edition calculates instead
    range_name: str = ""  # what other formulas call it, where `sheet_column` would read badly
    relevance: Relevance = "daily"
    # For Trace, in place of `plain` and `first`: a formula straight from the inputs that is too slow to fill down.
    traced: str | None = None
    # For a step that no plain formula gives: the `sheet.column`s that it rests on, which Trace and explain open.
    reads: Sequence[str] = ()
    chapter: str = ""  # Trace opens this step under a heading of its own, so that a long chain starts afresh

    @property
    def width(self) -> int:
        """How many columns of the sheet it takes."""
        return len(self.keys) or 1


@dataclass(frozen=True)
class Cell:
    """A single figure above a sheet's columns: a formula, a stored value or something the reader may choose."""

    name: str
    label: str
    unit: Unit
    plain: str | None = None
    addin: str | None = None
    value: Any = None
    choices: Sequence[str] | str = ()
    editable: bool = False
    range_name: str = ""  # what other formulas call it, where `sheet_cell` would read badly


@dataclass(frozen=True)
class Sheet:
    """One table. Workings that give the same `tab` stand side by side on it."""

    name: str  # in templates
    tab: str  # in the workbook; made valid when placed
    title: str
    note: str
    rows: int | str  # a number, spare rows included, or the name of the sheet whose rows it shares
    columns: Sequence[Column]
    cells: Sequence[Cell] = ()
    # The column that is empty in spare rows. Every other plain formula then shows nothing there.
    guard: str | None = None
    row_keys: Sequence[str] = ()  # what each row is about, for {sheet.column@key}
    role: Literal["input", "working", "results", "report"] = "working"
    relevance: Relevance = "daily"  # of all its steps; housekeeping also sends its tab to the back
    page_breaks: Sequence[int] = ()  # rows, counted from 0, that begin a printed page

    @property
    def has_bare_header(self) -> bool:
        """Column names in row 1 and nothing else, as other programs expect."""
        return self.role in ("input", "results")

    @property
    def is_workings(self) -> bool:
        """Whether it has the header that all workings share, which lets it share a tab too."""
        return self.role == "working" or self.relevance == "housekeeping"

    def templates(self) -> Iterator[tuple[str, bool]]:
        """Every formula of both editions, and whether it is an add-in formula for whole columns."""
        for cell in self.cells:
            yield from ((template, False) for template in (cell.plain, cell.addin) if template)
        for column in self.columns:
            ordinary = [(templates, False) for templates in (column.plain, column.first, column.traced)]
            for templates, whole_columns in (*ordinary, (column.addin, True)):
                each = [templates] if isinstance(templates, str) else (templates or {}).values()
                yield from ((template, whole_columns) for template in each)
            if self.role != "input" and isinstance(column.values, list | tuple):
                values = [value for row in column.values for value in row] if column.keys else column.values
                yield from ((value.formula, False) for value in values if isinstance(value, Entry) and value.formula)


@dataclass(frozen=True)
class Check:
    """A live check. One that `stops` withholds the results until it passes, so it must not depend on them."""

    title: str
    count: str  # template: how many problems there are
    advice: str
    where: str = ""  # template: the first or last place; evaluated only when there are problems
    where_unit: Unit | None = None
    stops: bool = True
    plain_only: bool = False
    problem: str = ""  # what the first page's band says when it is not met; by default, its title
