"""Files and sheets that are not one of the index's tables. None that holds data is left out in silence."""

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path

from indexbook.errors import InputError, Notice, listing, nearest
from indexbook.inputs.reading.files import SUFFIXES, UNREAD_SUFFIXES, table_name
from indexbook.inputs.reading.headers import REMARKS
from indexbook.inputs.reading.layout import header_score
from indexbook.inputs.reading.raw import tidy_name
from indexbook.inputs.reading.workbook import Workbook
from indexbook.inputs.schema import Table
from indexbook.inputs.source import RawSource
from indexbook.inputs.tables import VENDOR_TICKERS

HOW_TO_IGNORE = "begin its name with ignore, or list it in the parameter ignored"
_DATA_SUFFIXES = (*SUFFIXES, *UNREAD_SUFFIXES, ".dat", ".tab", ".prn", ".xml", "")
_PROSE = (*REMARKS, "readme", "read_me", "license", "licence")
_BELONGS_IN = {"dividend|split|distribution|corporate": "actions", "close|nav|quote": "prices", "settle": "futures"}


def check_table_names(
    raw: RawSource, schema: Mapping[str, Table], other_tables: Callable[[], Collection[str]]
) -> list[Notice]:
    """Refuse a near miss such as `action`, and warn of any other file or sheet that holds data and is not read.

    `other_tables` gives the names of those that the methodology's other job reads.
    """
    options, absent = raw.options(), sorted(schema.keys() - raw.tables.keys())
    known = {"parameters", VENDOR_TICKERS.name, *schema}
    strangers = {title: name for title, name in _titles(raw).items() if name not in (*known, *_PROSE)}
    elsewhere = other_tables() if strangers else ()
    unread = {}
    for title, name in strangers.items():
        if name in elsewhere or options.ignores(name) or options.ignores(title):
            continue
        meant = nearest(name, absent, cutoff=0.88) if name in raw.tables else None
        if meant and (raw.kind != "workbook" or _has_columns(raw, name, schema[meant])):
            raise InputError(f"{raw.origin}, table {name}", f"its name looks like {meant} misspelt", "Rename it")
        if _holds_data(raw, title):
            unread[title] = _home(name, schema)
    notices = [
        Notice(f"{raw.origin}: {title} is not read. Its rows count only in the table {home}. {_otherwise('it is')}")
        for title, home in unread.items()
        if home
    ]
    if rest := [title for title, home in unread.items() if not home]:
        why = f"not read, since this index has no such table: {listing(rest, 12)}"
        notices.append(Notice(f"{raw.origin}: {why}. {_otherwise('one is')}"))
    return notices


def _otherwise(subject: str) -> str:
    return f"If {subject} not needed, {HOW_TO_IGNORE}."


def _titles(raw: RawSource) -> dict[str, str]:
    """Each file or sheet as the user sees it, and the table that its name would make it."""
    if raw.book:
        return {sheet: tidy_name(sheet) for sheet in raw.book.sheets}
    if raw.kind == "memory" or not Path(raw.origin).is_dir():
        return {name: name for name in raw.tables}
    paths = [path for path in sorted(Path(raw.origin).iterdir()) if not path.name.startswith((".", "~$"))]
    files = [path for path in paths if path.is_file() and path.suffix.lower() in _DATA_SUFFIXES]
    # A file with no extension is not read even if it has a table's name.
    return {path.name: table_name(path) if path.suffix else f"{path.name}." for path in files if _is_data(path)}


def _is_data(path: Path) -> bool:
    return path.stat().st_size > 0 and tidy_name(path.name) not in _PROSE


def _holds_data(raw: RawSource, title: str) -> bool:
    """Indexbook's own workbooks are results, and the sheets that a user adds to one are the user's workings."""
    if raw.book:
        return not raw.book.is_generated and raw.book.holds_data(title)
    path = Path(raw.origin, title)
    if raw.kind == "folder" and path.suffix.lower() in (".xlsx", ".xlsm"):
        try:
            return not Workbook(path).is_generated
        except InputError:
            return True
    return True


def _home(name: str, schema: Mapping[str, Table]) -> str | None:
    """The table in which a file of this name probably belongs."""
    hints = {rf"(?<![a-z]){table}(?![a-z])": table for table in sorted(schema, key=len, reverse=True)} | _BELONGS_IN
    return next((table for hint, table in hints.items() if table in schema and re.search(hint, name)), None)


def _has_columns(raw: RawSource, name: str, table: Table) -> bool:
    """A workbook has many other sheets, which may be called anything."""
    try:
        headers = list(raw.tables[name](table).frame.columns)
    except InputError:
        return False
    return header_score(headers, table) >= sum(not field.optional for field in table.fields)
