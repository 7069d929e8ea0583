"""Find the table among a file's rows: below its titles, above its footnotes, and losing no data."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.limits import refuse_oversized_table
from indexbook.inputs.reading.dates import looks_like_date
from indexbook.inputs.reading.header_rows import HeaderBlock, header_block, restacked
from indexbook.inputs.reading.headers import DATE_HEADERS, column_names, comes_wide, known_headers, squashed
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import RawTable, cell_text, quoted, tidy_name
from indexbook.inputs.schema import Table

Row = list[Any]  # text, numbers, dates or times, as the file gives them
Rows = dict[int, Row]  # by number in the file

TITLE_ROWS = 60
_PROSE = re.compile(r"(?!\d).*?[^\W\d_]{2}(?:\s?:\s|\s+\S*[^\W\d_]{2})", re.DOTALL)
_SENTENCE = re.compile(r".*?\w\s?:\s|(?:\S+\s+){4}", re.DOTALL)  # too wordy to be an id or a mistyped date


def find_table(origin: str, every_row: Rows, table: Table | None) -> RawTable:
    """Without a `table` to look for, the header is found from the shape of the rows."""
    rows = {number: row for number, row in every_row.items() if any(map(cell_text, row)) and not _is_fence(row)}
    if not rows:
        raise InputError(origin, "it is empty", "Give it a header row and its data, or delete it")
    top = dict(islice(rows.items(), TITLE_ROWS))
    if block := header_block(top, table):
        return _under_header_block(origin, rows, block, table)
    header_number, last_title = _by_names(top, table) if table else _by_shape(top)
    header = list(rows[header_number])
    for number in [number for number in top if number <= last_title]:
        if number != header_number and _holds_data(rows[number]):
            why = f"it looks like data, but the header is in row {header_number}"
            raise InputError(f"{origin}, row {number}", why, "Move it below the header, or delete it")
        del rows[number]
    notices = _cut_footer(origin, rows, dated=table is None or _begins_with_date(header, table))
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


def is_note(row: Sequence[object]) -> bool:
    """Words with no date or number beside them. A damaged data row is not one: it goes on to be refused."""
    filled = _filled(row)
    first = cell_text(filled[0]) if filled else ""
    return bool(_PROSE.match(first) and (len(filled) == 1 or _SENTENCE.match(first))) and not any(
        map(_is_value, filled)
    )


def could_hold(rows: Sequence[Row], table: Table | None) -> bool:
    """Whether a sheet has the table's header or, failing a `table`, any data."""
    top = rows[:TITLE_ROWS]
    return any(header_score(row, table) for row in top) if table else any(map(_holds_data, top))


def header_score(row: Sequence[object], table: Table) -> int:
    """How many of the table's columns a row names."""
    score = len(known_headers(table).intersection(map(squashed, row)))
    return 0 if not score or any(map(looks_like_date, row[:3])) else score


def _under_header_block(origin: str, rows: Rows, block: HeaderBlock, table: Table | None) -> RawTable:
    data = {number: row for number, row in rows.items() if number >= block.first_row}
    notices = _cut_footer(origin, data, dated=True)
    refuse_oversized_table(origin, len(data), block.width)
    fewest = 0 if block.has_own_dates else block.width
    fitted = {n: _fitted(f"{origin}, row {n}", row, block.width, fewest) for n, row in data.items()}
    raw = restacked(origin, fitted, block, table)
    return replace(raw, notices=(*raw.notices, *notices))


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
    if first_data is None:
        widest = max(top, key=lambda number: len(_filled(top[number])))
        return widest, widest
    above = {n: row for n, row in top.items() if n < first_data}
    headers = [number for number, row in above.items() if not any(map(looks_like_date, row))]
    if not headers:
        return first_data, first_data
    named = [n for n in headers if len(_filled(top[n])) > 1 and set(DATE_HEADERS) & set(map(tidy_name, top[n]))]
    header = last = named[-1] if named else max(headers, key=lambda number: len(_filled(top[number][1:])))
    for number in [number for number in above if number > header]:
        label = top[number][0]
        if (
            cell_text(label)[:1].isdigit()
            or looks_like_date(label)
            or not (named or looks_like_date(top[first_data][0]))
        ):
            break
        if not any(map(looks_like_number, top[number])):  # one with a number may be data with a damaged date
            last = number
    return header, last


def _cut_footer(origin: str, rows: Rows, dated: bool) -> tuple[Notice, ...]:
    footer: list[int] = []
    for number in reversed(rows):
        if not is_note(rows[number]):
            break
        footer.insert(0, number)
    while footer and not dated:  # a few words may be an id here, so they must stand apart to be a note
        filled = _filled(rows[footer[0]])
        if len(filled) == 1 and (footer[0] - 1 not in rows or _SENTENCE.match(cell_text(filled[0]))):
            break
        footer.pop(0)
    if not footer:
        return ()
    start = quoted(_filled(rows[footer[0]])[0])
    for number in footer:
        del rows[number]
    return (Notice(f"{origin}: the text from row {footer[0]} on ({start}) was taken for a footnote.", serious=False),)


def _begins_with_date(header: Row, table: Table) -> bool:
    first = column_names(header, table)[0]
    return any(field.name == first and field.kind == "date" for field in table.fields)


def _is_fence(row: Row) -> bool:
    """The line that surrounds a table copied from a chat or a README."""
    return isinstance(row[0], str) and cell_text(row[0]).startswith("```") and len(_filled(row)) == 1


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


def _filled(row: Sequence[object]) -> Row:
    return [cell for cell in row if cell_text(cell)]


def _is_value(cell: object) -> bool:
    return looks_like_number(cell) or looks_like_date(cell)


def _holds_data(row: Row) -> bool:
    """More than a label and its value, such as `Decimals,4`, and not a header of numeric tickers."""
    filled = _filled(row)
    if len(filled) < 2 or tidy_name(filled[0]) in DATE_HEADERS:
        return False
    return _is_value(filled[0]) or sum(map(_is_value, filled[:12])) > 1
