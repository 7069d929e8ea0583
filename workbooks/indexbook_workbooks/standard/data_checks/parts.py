"""What the tables of the Data checks tab have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from indexbook.inputs.quality.search import DATED_TABLES
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Column, Entry, Sheet
from indexbook_workbooks.standard.checks import DETAILS_TAB

# Days after the first and up to the second are searched.
SINCE, LAST_DAY = "{doubts.since}", "{doubts.last}"
FINDING = units.TEXT._replace(width=12)
POSITION = units.ROW.labelled("position")
COLUMNS_A_ROW = 16_384  # a close's key is its position times this, plus its column


@dataclass(frozen=True)
class Book:
    """A workbook's input sheets. What is declared depends on their columns, not on a pasted row."""

    layout: Layout
    sheets: Mapping[str, Sheet]

    def series(self, table: str) -> dict[str, str]:
        """Each series of a dated table, and the template for its whole column."""
        if table not in self.sheets:
            return {}
        if table == "basket":
            return {"level": block_of(table)}
        if table == "futures":
            return {"price": block_of(table)} if self.layout.inputs.has(table) else {}
        return {key: f"{{{table}.value{at(key)}[:]}}" for key in self.sheets[table].columns[-1].keys}

    def tables(self, names: Sequence[str] = DATED_TABLES) -> list[str]:
        """Those of the dated tables that have a series."""
        return [name for name in names if self.series(name)]

    def has_parameter(self, name: str) -> bool:
        """Whether the parameters sheet has this row."""
        return name in self.sheets["parameters"].row_keys

    @property
    def has_actions(self) -> bool:
        """Whether there are actions that prices should show."""
        return "actions" in self.sheets and bool(self.series("prices"))


@dataclass(frozen=True)
class Source:
    """One finding of one table, as templates: how many there are, and where and when the last is."""

    check: str  # the kind of doubt, as `findings` names it
    cause: str
    count: str
    place: str
    day: str = ""


class Part(NamedTuple):
    """A table, and what it can find."""

    sheet: Sheet
    sources: Sequence[Source] = ()


def table(
    name: str, title: str, note: str, rows: int | str, columns: list[Column], cells: Sequence[Cell] = ()
) -> Sheet:
    """A table of the tab."""
    return Sheet(name, DETAILS_TAB, title, note, rows, columns, cells, role="report")


def block_of(name: str) -> str:
    """All the values of a dated table: a column for each series."""
    return {"basket": "{basket.level[:]}", "futures": "{futures.price[:]}"}.get(name, f"{{{name}.value[:,*]}}")


def by_row(name: str, heading: str, unit: units.Unit, templates: Sequence[str]) -> Column:
    """A column whose rows read different inputs. An empty template leaves its cell empty."""
    entries = [Entry(formula=template) if template else None for template in templates]
    return Column(name, heading, unit, values=entries)


def or_blank(template: str) -> str:
    """Text among the numbers already fails an input check, and need not fill this tab with errors."""
    return f'IFERROR({template},"")'


def span(cells: str, first: str, last: str) -> str:
    """Part of a column, by position, which survives inserting and deleting rows."""
    return f"INDEX({cells},{first}):INDEX({cells},{last})"


def count_of(column: str, word: str) -> str:
    """How many rows of `sheet.column` have a finding."""
    return f'COUNTIF({{{column}[:]}},"{word}")'


def last_of(column: str, word: str, shown: str) -> str:
    """Another column of the same table, in the last row that has a finding."""
    sheet = column.split(".")[0]
    return f'LOOKUP(2,1/({{{column}[:]}}="{word}"),{{{sheet}.{shown}[:]}})'


def found(check: str, cause: str, column: str, word: str, place: str = "", day: str = "") -> Source:
    """A finding that is a word in `sheet.column`. Its table has `place` and `day`, unless they are given."""
    place, day = place or last_of(column, word, "place"), day or last_of(column, word, "day")
    return Source(check, cause, count_of(column, word), place, day)
