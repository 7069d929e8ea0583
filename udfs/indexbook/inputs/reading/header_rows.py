"""Files that spread their header over several rows, or give each series its own column of dates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.reading.dates import looks_like_date, read_date
from indexbook.inputs.reading.headers import CLOSE_HEADERS, DATE_HEADERS, ID_HEADERS, REMARKS, letters
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import NO_OPTIONS, RawTable, cell_text, quoted, tidy_name
from indexbook.inputs.schema import Table

_ID_LABELS = ("code", "mnemonic", "ric", "tickers", "symbols", *ID_HEADERS)
_MEASURES = (*CLOSE_HEADERS, "adjclose", "value", "rate", "weight")
_REPEAT_MARK = re.compile(r"[._ ]?\d+$")  # pandas and Excel number a header that comes again
_DATASTREAM_PRICE = re.compile(r"\(U?P\)$")


@dataclass(frozen=True)
class SeriesColumn:
    """One column of values: where it is, where its dates are, whose it is and what it measures."""

    position: int
    dates: int
    id: str
    measure: str  # empty if the file does not say


@dataclass(frozen=True)
class HeaderBlock:
    """What the rows above the data say together."""

    first_row: int  # of the data
    width: int
    columns: list[SeriesColumn]
    unread: list[str]  # the labels of header rows that were passed over

    @property
    def has_own_dates(self) -> bool:
        """Whether the series have separate columns of dates, and so may end in different rows."""
        return len({column.dates for column in self.columns}) > 1


def header_block(top: Mapping[int, Sequence[object]], table: Table | None) -> HeaderBlock | None:
    """The header of a table of series, or None if it is an ordinary single row."""
    if table and not (table.series or table.may_come_wide):
        return None
    starts = {n: next(filter(cell_text, row)) for n, row in top.items()}
    first = next((n for n, cell in starts.items() if looks_like_date(cell) or read_date(cell)), None)
    if first is None or first == min(top):
        return None
    width = max(n + 1 for number, row in top.items() if number <= first for n, c in enumerate(row) if cell_text(c))
    above = {n: [*map(cell_text, row), *[""] * width][:width] for n, row in top.items() if n < first}
    lead = next(n for n, cell in enumerate(top[first]) if cell_text(cell))
    dates = _date_columns(above, top[first], lead, table)
    values = [n for n in range(lead, width) if n not in dates]
    measure_row = next((n for n in reversed(above) if any(letters(above[n][c]) in _MEASURES for c in values)), None)
    id_row = _id_row(above, dates, values, measure_row)
    if id_row is None:
        return None
    if measure_row == id_row:
        measure_row = None
    last = max(id_row, measure_row or 0)
    # A row below the header that holds numbers is data with a damaged date, and goes on to be refused.
    first = next((n for n in above if n > last and any(map(looks_like_number, above[n]))), first)
    columns = _columns(above[id_row], above[measure_row] if measure_row else None, dates, values)
    if not any(column.id for column in columns):
        return None
    unread = [row[lead] for n, row in above.items() if last < n < first and any(row[c] for c in values)]
    return HeaderBlock(first, width, columns, unread)


def restacked(origin: str, rows: Mapping[int, Sequence[object]], block: HeaderBlock, table: Table | None) -> RawTable:
    """The data under one header: a column per id where that is enough, and otherwise a row per date and id."""
    padded = [[*row, *[""] * block.width][: block.width] for row in rows.values()]
    cells = pd.DataFrame(padded, list(rows), range(block.width), dtype=object).fillna("")
    by_id: dict[str, dict[str, SeriesColumn]] = {}
    for column in block.columns:
        place = f"{origin}, column {column.position + 1}"
        if not column.id:
            if filled := next(filter(cell_text, cells[column.position]), None):
                raise InputError(place, f"{quoted(filled)} is in a column without a header", "Name it, or delete it")
        elif _is_remark(column, cells[column.position]):
            continue
        elif by_id.setdefault(column.id, {}).setdefault(column.measure, column) is not column:
            raise InputError(place, f"{column.id} {column.measure} appears twice", "Remove or rename one")
    message = f"{origin}: of the header rows, {', '.join(block.unread)} was not read."
    notices = (Notice(message, serious=False),) if block.unread else ()
    if not block.has_own_dates and not any(column.measure for column in block.columns):
        wide = cells[[block.columns[0].dates, *(own[""].position for own in by_id.values())]]
        return RawTable(origin, wide.set_axis(pd.Index(["date", *by_id], dtype=object), axis=1), notices=notices)
    unnamed = (table.series or table.fields[-1]).name if table else "value"
    parts = []
    for name, own in by_id.items():
        for dates in dict.fromkeys(column.dates for column in own.values()):
            taken = {column.measure or unnamed: column.position for column in own.values() if column.dates == dates}
            part = cells[[dates, *taken.values()]].set_axis(["date", *taken], axis=1)
            part = part[[any(map(cell_text, row)) for row in part.to_numpy()]]
            part.insert(1, "id", pd.Series(name, part.index, object))
            parts.append(part)
    return RawTable(origin, pd.concat(parts).fillna(""), notices=notices, is_restacked=True)


def _is_remark(column: SeriesColumn, cells: pd.Series) -> bool:
    header = column.measure or column.id
    return NO_OPTIONS.ignores(header) or (header.lower() in REMARKS and not any(map(looks_like_number, cells)))


def _date_columns(above: Mapping[int, list[str]], data: Sequence[object], lead: int, table: Table | None) -> list[int]:
    """Other columns count if they are headed like the first. One headed `Pay Date` is not a series' own."""
    header = next((row for row in reversed(list(above.values())) if tidy_name(row[lead]) in DATE_HEADERS), None)
    dated = [n for n, cell in enumerate(data) if n == lead or (not looks_like_number(cell) and looks_like_date(cell))]
    if header is None or (table and len(dated) > 1 and dated == list(range(len(data)))[::2] and len(data) % 2 == 0):
        return dated
    alike = [n for n, name in enumerate(header) if tidy_name(_REPEAT_MARK.sub("", name)) == tidy_name(header[lead])]
    return sorted({lead, *alike, *(n for n in dated if n < len(header) and not header[n])})


def _id_row(above: Mapping[int, list[str]], dates: list[int], values: list[int], measure_row: int | None) -> int | None:
    """The row that names the series, if the file needs more than its one header row to be understood."""
    lead, own_dates = dates[0], len(dates) > 1
    named = {n: row for n, row in above.items() if any(row[c] for c in (*values, *dates[1:]))}
    labelled = [n for label in _ID_LABELS for n in named if tidy_name(named[n][lead]) == label and n != measure_row]
    headed = [n for n in named if tidy_name(named[n][lead]) in DATE_HEADERS]
    if measure_row is not None:
        measures = [name for c in values if (name := above[measure_row][c])]
        if set(ID_HEADERS) & set(map(tidy_name, measures)):
            return None
        if len(set(measures)) < len(measures):
            others = [n for n in named if n != measure_row and not any(map(looks_like_date, named[n]))]
            nearest = sorted(others, key=lambda n: (abs(n - measure_row), n))
            return next(iter(labelled + nearest), None)
        if labelled and len({named[labelled[0]][c] for c in values} - {""}) == 1:
            return labelled[0]
    if headed or measure_row is not None:
        if not own_dates:
            return None
        return headed[-1] if headed else measure_row
    by_name = [n for n in named if tidy_name(named[n][lead]) == "name"]
    return next(iter(labelled + by_name + (list(named)[-1:] if own_dates else [])), None)


def _columns(ids: list[str], measures: list[str] | None, dates: list[int], values: list[int]) -> list[SeriesColumn]:
    """An id stands over all of its measures, but is often written over the first only, or over its dates."""
    columns, current = [], ""
    for position in range(dates[0], len(ids)):
        text = ids[position]
        if position not in values:
            current = "" if tidy_name(text) in (*DATE_HEADERS, *_ID_LABELS) else text
            continue
        measure = measures[position] if measures else ""
        current = text or current
        own_dates = max(date for date in dates if date < position)
        name = _DATASTREAM_PRICE.sub("", current if measure or (len(dates) > 1 and position == own_dates + 1) else text)
        columns.append(SeriesColumn(position, own_dates, name if measure or not measures else "", measure))
    return columns
