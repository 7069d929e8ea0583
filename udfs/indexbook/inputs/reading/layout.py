"""Find the table among a file's rows: below its titles, above its footnotes, and losing no data."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.limits import refuse_oversized_table
from indexbook.inputs.reading.dates import looks_like_date
from indexbook.inputs.reading.headers import DATE_HEADERS, column_names, comes_wide, known_headers, squashed
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import RawTable, cell_text, quoted, tidy_name
from indexbook.inputs.schema import NUMERIC_KINDS, Table

Row = list[Any]
Rows = dict[int, Row]  # by number in the file

TITLE_ROWS = 60
_PROSE = re.compile(r"```|(?!\d).*?[^\W\d_]{2}(?:\s?:\s|\s+\S*[^\W\d_]{2})", re.DOTALL)


def find_table(origin: str, every_row: Rows, table: Table | None) -> RawTable:
    """Without a `table` to look for, the header is found from the shape of the rows."""
    rows = {number: row for number, row in every_row.items() if any(map(cell_text, row))}
    if not rows:
        raise InputError(origin, "it is empty", "Give it a header row and its data, or delete it")
    top = dict(islice(rows.items(), TITLE_ROWS))
    header_number, last_title = _by_names(top, table) if table else _by_shape(top)
    header = list(rows[header_number])
    for number in [number for number in top if number <= last_title]:
        if number != header_number and _holds_data(rows[number]):
            why = f"it looks like data, but the header is in row {header_number}"
            raise InputError(f"{origin}, row {number}", why, "Move it below the header, or delete it")
        del rows[number]
    notices = _cut_footer(origin, rows, table)
    while not cell_text(header[-1]):
        header.pop()
    if not cell_text(header[0]) and rows and looks_like_date(next(iter(rows.values()))[0]):
        header[0] = "" if set(DATE_HEADERS) & set(map(tidy_name, header)) else "date"
    refuse_oversized_table(origin, len(rows), len(header))
    cells = np.full((len(rows), len(header)), "", dtype=object)
    fewest = _fewest_cells(header, table)
    for position, (number, row) in enumerate(rows.items()):
        if len(row) != len(header):
            row = _fitted(f"{origin}, row {number}", row, len(header), fewest)
        cells[position, : len(row)] = row
    columns = pd.Index(header, dtype=object)
    return RawTable(origin, pd.DataFrame(cells, list(rows), columns, dtype=object, copy=False), notices=notices)


def is_note(row: Sequence[Any]) -> bool:
    """Words with no date or number beside them. A damaged data row is not one: it goes on to be refused."""
    filled = _filled(row)
    return bool(filled and _PROSE.match(cell_text(filled[0]))) and not any(map(_is_value, filled))


def header_score(row: Sequence[Any], table: Table) -> int:
    """How many of the table's columns a row names."""
    score = len(known_headers(table).intersection(map(squashed, row)))
    return 0 if not score or any(map(looks_like_date, row[:3])) else score


def _by_names(top: Rows, table: Table) -> tuple[int, int]:
    best, best_score = next((number for number, row in top.items() if len(_filled(row)) > 1), min(top)), 0
    for number, row in top.items():
        if (score := header_score(row, table)) > best_score:
            best, best_score = number, score
        elif best_score and _holds_data(row):
            break
    if not best_score and _holds_data(top[best]):
        best = max((number for number in top if number < best), default=best)
    return best, best


def _by_shape(top: Rows) -> tuple[int, int]:
    """The header, and the last row before the data: central banks put a series' details between the two."""
    first_data = next((number for number, row in top.items() if _holds_data(row)), None)
    above = {number: row for number, row in top.items() if first_data is not None and number < first_data}
    if not above:
        widest = max(top, key=lambda number: len(_filled(top[number])))
        first = min(top) if first_data else widest
        return first, first
    named = [n for n, row in above.items() if len(_filled(row)) > 1 and set(DATE_HEADERS) & set(map(tidy_name, row))]
    named = [number for number in named if not any(map(looks_like_date, above[number]))]
    if named:
        return named[-1], _last_detail(above, named[-1])
    widest = max(above, key=lambda number: len(_filled(above[number][1:])))
    described = looks_like_date(top[first_data][0]) if first_data else False
    return widest, _last_detail(above, widest) if described else widest


def _last_detail(above: Rows, header: int) -> int:
    """A row that begins with a digit or a date is data, even if it has no value."""
    last = header
    for number in (number for number in above if number > header):
        if cell_text(above[number][0])[:1].isdigit() or looks_like_date(above[number][0]):
            break
        last = number
    return last


def _cut_footer(origin: str, rows: Rows, table: Table | None) -> tuple[Notice, ...]:
    footer: list[int] = []
    for number in reversed(rows):
        if not is_note(rows[number]):
            break
        footer.insert(0, number)
    if table and not any(field.kind in ("date", *NUMERIC_KINDS) and not field.may_be_blank for field in table.fields):
        # Words alone make a valid row here, so a note must stand by itself, below a gap.
        while footer and (footer[0] - 1 in rows or any(len(_filled(rows[number])) > 1 for number in footer)):
            footer.pop(0)
    if not footer:
        return ()
    start = quoted(_filled(rows[footer[0]])[0])
    for number in footer:
        del rows[number]
    return (Notice(f"{origin}: the text from row {footer[0]} on ({start}) was taken for a footnote.", serious=False),)


def _fewest_cells(header: Row, table: Table | None) -> int:
    """A row may stop short of optional columns only: elsewhere a lost separator would shift its values."""
    if table is None or comes_wide(names := column_names(header, table), table):
        return len(header)
    needed = {field.name for field in table.fields if not field.optional}
    return max((n for n, name in enumerate(names, 1) if name in needed), default=0)


def _fitted(place: str, row: Row, width: int, fewest: int) -> Row:
    if len(row) < fewest:
        why = f"it has {len(row)} of the header's {width} cells, beginning {quoted(row[0])}"
        raise InputError(place, why, "Complete the row, with a separator for each empty cell, or delete it")
    if beyond := _filled(row[width:]):
        remedy = "Give its column a header or delete it. In a CSV file, put quotes round a value that holds a comma"
        raise InputError(place, f"{quoted(beyond[0])} is beyond the header's {width} columns", remedy)
    return row[:width]


def _filled(row: Sequence[Any]) -> Row:
    return [cell for cell in row if cell_text(cell)]


def _is_value(cell: Any) -> bool:
    return looks_like_number(cell) or looks_like_date(cell)


def _holds_data(row: Row) -> bool:
    """More than a label and its value, such as `Decimals,4`, and not a header of numeric tickers."""
    filled = _filled(row)
    if len(filled) < 2 or tidy_name(filled[0]) in DATE_HEADERS:
        return False
    return _is_value(filled[0]) or sum(map(_is_value, filled[:12])) > 1
