"""CSV files and their kin. A clean one goes through pandas' C parser, any other row by row."""

import csv
import io
import re
import warnings
from collections import Counter
from dataclasses import replace
from itertools import islice

import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.limits import refuse_oversized_table
from indexbook.inputs.reading.encodings import as_utf8
from indexbook.inputs.reading.header_rows import header_block
from indexbook.inputs.reading.headers import numeric_positions
from indexbook.inputs.reading.layout import TITLE_ROWS, Rows, find_table, header_score, is_note
from indexbook.inputs.reading.raw import RawTable, ReadOptions, cell_text
from indexbook.inputs.schema import Table

_DELIMITERS = "\t;|,"  # in a tie the comma loses, as it may be the decimal mark
_HEADER_ROWS = 6  # as many as a header that begins in row 1 takes, and a row of data
_SEPARATOR_LINE = re.compile(rb'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_GUARDED = re.compile(r"'[=+\-@\t\r]")  # text that was kept from being run as a formula
_GUARDED_BYTES = re.compile(_GUARDED.pattern.encode())
_COMMONLY_MISSING = ("", ".", "-", "N/A", "NA", "NaN", "null", "#N/A N/A")
# Before 3.1, pandas' default parser could be wrong in the last digit.
_EXACT: dict[str, str] = (
    {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}
)


def read_delimited(origin: str, data: bytes, table: Table | None, options: ReadOptions) -> RawTable:
    """The table in a text file's bytes, whatever its encoding and separator."""
    data, notices = as_utf8(origin, data, options)
    if data[:200].lstrip().lower().startswith((b"<!doctype", b"<html", b"<?xml", b"<table")):
        raise InputError(origin, "it holds a web page or XML, not a table", "Open it in Excel and save it as CSV")
    if declared := _SEPARATOR_LINE.match(data):
        delimiter, data = declared[1].decode(), data[declared.end() :]
    else:
        delimiter = _delimiter(data, table)
    refuse_oversized_table(origin, data.count(b"\n"), 1)
    raw = _clean_table(origin, data, table) if table and delimiter == "," else None
    if raw is None:
        raw = find_table(origin, _rows(origin, data, delimiter), table)
    frame = raw.frame
    if _GUARDED_BYTES.search(data):
        frame = frame.apply(lambda cells: cells.map(_unguarded) if cells.dtype == object else cells)
        frame = frame.set_axis([_unguarded(header) for header in raw.frame.columns], axis=1)
    return replace(raw, frame=frame, options=options, implies_point=delimiter == ",", notices=notices + raw.notices)


def _lines(data: bytes) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")


def _delimiter(data: bytes, table: Table | None) -> str:
    """The one that reveals the header or, failing that, splits the most rows alike."""
    lines = list(islice(_lines(data), 2 * TITLE_ROWS))
    present = [delimiter for delimiter in _DELIMITERS if any(delimiter in line for line in lines)]
    if len(present) < 2:
        return present[0] if present else ","

    def merit(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return 0, 0
        named = max(header_score(row[:50], table) for row in rows[:TITLE_ROWS]) if table else 0
        return named, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    return max(present, key=merit)


def _rows(origin: str, data: bytes, delimiter: str) -> Rows:
    """Numbered as Excel shows them: a quoted line break does not begin a row."""
    rows: Rows = {}
    if b'" ' in data:
        data = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n])'.encode(), b'"', data)
    try:
        for row in csv.reader(_lines(data), delimiter=delimiter, skipinitialspace=True, strict=True):
            rows[len(rows) + 1] = row
    except csv.Error:
        place = f"{origin}, row {len(rows) + 1}"
        raise InputError(place, "a quotation mark is unmatched or out of place", "Close it or remove it") from None
    return rows


def _clean_table(origin: str, data: bytes, table: Table) -> RawTable | None:
    """The table if the file is a header and full rows with nothing quoted, which is checked and never assumed."""
    start, end = data.find(b"\n") + 1, len(data)
    while data[end - 1 : end] in (b"\r", b"\n"):
        end -= 1
    if not 0 < start < end or data.find(b'"', start) >= 0 or b"\0" in data or b"\r" in data[: start - 2]:
        return None
    header = next(csv.reader([data[:start].decode()], skipinitialspace=True))
    height, width = data.count(b"\n", start, end) + 1, len(header)
    if width < 2 or data.count(b",", start) != height * (width - 1) or not all(map(cell_text, header)):
        return None
    if header_score(header, table) < max(sum(not field.optional for field in table.fields), 1):
        return None
    if is_note(data[data.rfind(b"\n", 0, end) + 1 : end].decode().split(",")):
        return None
    top = enumerate(csv.reader(islice(_lines(data), _HEADER_ROWS), skipinitialspace=True), 1)
    if header_block({number: row for number, row in top if any(map(cell_text, row))}, table):
        return None
    refuse_oversized_table(origin, height, width)
    texts = sorted(set(range(width)) - set(numeric_positions(header, table, origin)))
    frame = _parsed(data, height, width, texts)
    if frame is None or not texts or not all(map(cell_text, frame[texts[0]].unique())):
        return None  # there may be empty rows
    if unparsed := [n for n, dtype in enumerate(frame.dtypes) if dtype.kind not in "fi" and n not in texts]:
        frame = _parsed(data, height, width, texts + unparsed)
    if frame is None:
        return None
    frame.index, frame.columns = pd.RangeIndex(2, height + 2), pd.Index(header, dtype=object)
    return RawTable(origin, frame)


def _parsed(data: bytes, height: int, width: int, texts: list[int]) -> pd.DataFrame | None:
    """A row that is too long is an error here, so with the commas counted none can be too short."""
    missing = dict.fromkeys(set(range(width)) - set(texts), _COMMONLY_MISSING)
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            frame = pd.read_csv(
                io.BytesIO(data),
                header=None,
                skiprows=1,
                dtype=dict.fromkeys(texts, object),
                keep_default_na=False,
                na_values=missing,
                skipinitialspace=True,
                **_EXACT,
            )
    except (ValueError, OverflowError):
        return None
    return frame if frame.shape == (height, width) else None


def _unguarded(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and _GUARDED.match(cell) else cell
