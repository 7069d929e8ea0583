"""The housekeeping of a proposal: where an id or a label stands in another table."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.proposal.formulas import EQUAL, FINE_WEIGHT, offending, repeated, row_number
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Cell, Check, Column, Sheet

CURRENT_WEIGHT = "IF({lookup.held_row}=0,0,INDEX({current.weight[:]},{lookup.held_row}))"


def escaped(label: str) -> str:
    """A label for MATCH, which would take a ticker such as WALMEX* for a pattern."""
    return f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({label},"~","~~"),"*","~*"),"?","~?")'


def search_text(name: str, heading: str, label: str) -> Column:
    """The column that `row_of` searches for."""
    words = "The same text, with any * or ? marked so that it is no wildcard."
    return Column(name, heading, units.TEXT, words=words, plain=escaped(label), relevance="housekeeping")


def row_of(name: str, heading: str, among: str, search: str = "search", label: str | None = None) -> Column:
    """The first row of the `sheet.column` `among` that has this row's `search_text`, or 0.

    `label` is the column that the search text was made from, which the add-in can look for itself.
    """
    plain = f"IFERROR(MATCH({{{search}}},{{{among}[:]}},0),0)"
    addin = f"IX_FIND_ROW({{{label}}},{{{among}[:]}})" if label else None
    return Column(name, heading, units.ROW, words="0 if there is none.", plain=plain, addin=addin)


def group_number(group: str, label: str, table: str) -> Column:
    """The `number` of a name's country, sector or the like on `table`, which is short; 0 if it is not there."""
    found = f"IFERROR(LOOKUP(2,1/({{{table}.{group}[:]}}={{{label}}}),{{{table}.number[:]}}),0)"
    words = f"Its {group}'s number; 0 if it has none."
    name = f"{group}_number"
    return Column(name, f"{group.capitalize()} number", units.ROW, words=words, plain=found, range_name=name)


def lookup_sheet(ids: str, rows: str, columns: Sequence[Column] = (), cells: Sequence[Cell] = ()) -> Sheet:
    """A row for each name. `ids` is the first `sheet.column` that has them, and `rows` the input table."""
    counted = "N({selected_so_far[-1]})+({names.weight}>0)"
    words = "Numbers the selected names, so that Results can list them without gaps."
    every = [
        repeated("id", "Id", ids),
        *_own_rows(ids, "id"),
        row_of("held_row", "Row in current", "held.held_id", label="id"),
        *columns,
        Column("selected_so_far", "Selected so far", units.COUNT, words=words, plain=counted, plain_only=True),
    ]
    note = "Where each name stands in the other tables."
    return Sheet(
        "lookup", LOOKUPS_TAB, "Rows of the names", note, rows, every, [EQUAL, *cells], "id", relevance="housekeeping"
    )


def rows_sheet(name: str, table: str, labels: str, columns: Sequence[Column] = ()) -> Sheet:
    """Finds the labels that another input `table` repeats. `labels` is the `sheet.column` that has them."""
    every = [repeated("label", "Label", labels), *_own_rows(labels, "label"), *columns]
    note = f"A row for each row of {table}."
    return Sheet(name, LOOKUPS_TAB, f"Rows of {table}", note, table, every, guard="label", relevance="housekeeping")


def _own_rows(labels: str, label: str) -> list[Column]:
    return [
        row_number(),
        search_text("search", "To search for", f"{{{label}}}"),
        row_of("first_row", "First row that has it", labels, label=label),
    ]


def listed_once(what: str, table: str, sheet: str) -> Check:
    """`sheet` is the `lookup_sheet`, or a `rows_sheet`."""
    return offending(
        f"Each {what} is in {table} once",
        f"({{{sheet}.first_row[:]}}<>{{{sheet}.row[:]}})",
        "lookup.id" if sheet == "lookup" else f"{sheet}.label",
        "Clear the row that is wrong.",
        f"The sheet {table} has the same {what} twice",
    )


def current_weight(name: str = "current", heading: str = "Current weight") -> Column:
    """What is held under the name's own id."""
    return Column(name, heading, FINE_WEIGHT, words="Its weight on the sheet current, or 0.", plain=CURRENT_WEIGHT)
