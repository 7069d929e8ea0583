"""The sheet Update record: a row for each update, chained so that a changed or removed one is found.

A row's link is the SHA-256 of the link before it and the row's other cells. A document property holds
the last row's number and link.
"""

import datetime as dt
import getpass
import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from indexbook import __version__
from indexbook.functions.cells import Cell
from indexbook_workbooks.building import Plan
from indexbook_workbooks.daily.changes import shown_text
from indexbook_workbooks.daily.logs import Log
from indexbook_workbooks.daily.restating import RESTATEMENTS, Restatement
from indexbook_workbooks.daily.snapshot import RECORD_DATA, Snapshot, store_text, stored_text
from indexbook_workbooks.daily.structure import planned_fingerprint
from indexbook_workbooks.model import units
from indexbook_workbooks.xlsx.editing import Editor, add_child, children, remove
from indexbook_workbooks.xlsx.package import Package

STAMP = "indexbook_record"
_HASH = units.LONG_TEXT._replace(width=36)
RECORD = Log(
    "Update record",
    {
        "Number": units.COUNT._replace(width=9),
        "Time": units.TEXT._replace(width=25),
        "By": units.TEXT,
        "What": units.LONG_TEXT._replace(width=50),
        "Levels": units.LONG_TEXT._replace(width=40),
        "Reason": units.LONG_TEXT._replace(width=36),
        "Files, each with its SHA-256": units.LONG_TEXT._replace(width=84),
        "Release": units.TEXT._replace(width=9),
        "Inputs' fingerprint": _HASH,
        "Calendar's fingerprint": _HASH,
        "SHA-256 of Record data": _HASH,
        "Rows on Restatements, and their SHA-256": _HASH,
        "Link": _HASH,
    },
)
WHY_DAMAGED = f"its record ({RECORD.tab}) was altered or removed, so a change of published levels cannot be ruled out"
_FILES, _FINGERPRINT, _DATA, _RESTATEMENTS = 6, 8, 10, 11
_VALUE_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/docPropsVTypes"
_USER_DEFINED = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"  # the format id of every custom document property


class Entry(NamedTuple):
    """What a row says about one run."""

    what: str
    levels: str
    reason: str
    files: Mapping[str, str]  # each name's SHA-256
    fingerprint: str
    calendar_fingerprint: str


class Link(NamedTuple):
    """A row's place in the chain."""

    number: int = 0
    digest: str = ""


@dataclass(frozen=True)
class Record:
    """A workbook's record as it was found."""

    rows: list[list[str]]
    snapshot: Snapshot | None  # None without a record, or if it is not the one that the last row names
    is_damaged: bool

    def is_behind(self, planned: Plan) -> bool:
        """Whether it needs a row for these inputs. A workbook without a record gets one when it next changes."""
        return self.is_damaged or bool(self.rows and self.rows[-1][_FINGERPRINT] != planned_fingerprint(planned))

    def has_read(self, digest: str) -> bool:
        """Whether an earlier update took a file with this SHA-256."""
        return any(digest in row[_FILES] for row in self.rows)


def read_record(package: Package) -> Record:
    """Empty for a template, or a workbook from before the record was kept."""
    rows, text = [_texts(cells) for _, cells in RECORD.rows(package)], stored_text(package)
    if rows and rows[-1][_DATA] == _digest(text):
        return Record(rows, Snapshot.unpacked(text), is_damaged=False)
    return Record(rows, None, is_damaged=bool(rows or text or STAMP in package.properties))


def with_entry(
    package: Package, entry: Entry, snapshot: Snapshot, restated: Restatement | None = None, backup: str = ""
) -> tuple[Package, Link]:
    """A copy with one more row. `backup` names the file that holds the workbook before a restatement."""
    now, user, last = dt.datetime.now().replace(microsecond=0), _user(), _last_link(package)
    if restated:
        editor = Editor(package)
        RESTATEMENTS.append(editor, restated.log_rows(now, user, entry.reason, backup))
        package = editor.finished()
    editor, text = Editor(package), snapshot.packed()
    files = "\n".join(f"{name} {digest}" for name, digest in entry.files.items())
    cells = [now.astimezone().isoformat(" "), user, entry.what, entry.levels, entry.reason, files, __version__]
    cells += [entry.fingerprint, entry.calendar_fingerprint, _digest(text), _restatement_seals(package)[-1]]
    cells = ["".join(mark for mark in cell if mark.isprintable() or mark.isspace()) for cell in cells]
    number = last.number + 1
    link = Link(number, _linked(last.digest, _texts([float(number), *cells])))
    RECORD.append(editor, [[number, *cells, link.digest]])
    store_text(editor, text)
    _stamp(editor, link)
    return editor.finished(), link


def broken_links(package: Package) -> list[tuple[str, str]]:
    """Each place where the record is not as Indexbook left it, and what is wrong there."""
    rows = [(row, _texts(cells)) for row, cells in RECORD.rows(package)]
    if not rows:
        return [(RECORD.tab, "The record was removed or renamed.")] if read_record(package).is_damaged else []
    found = list(_broken_rows(rows, package))
    if rows[-1][1][_DATA] != _digest(stored_text(package)):
        found.append((RECORD_DATA.tab, "It is not what the last row of the record names."))
    seals = _restatement_seals(package)
    if rows[-1][1][_RESTATEMENTS] != seals[-1] or not {texts[_RESTATEMENTS] for _, texts in rows} <= set(seals):
        found.append((RESTATEMENTS.tab, "A row was changed, added or removed."))
    return found


def _broken_rows(rows: Sequence[tuple[int, list[str]]], package: Package) -> Iterator[tuple[str, str]]:
    previous = Link()
    for row, texts in rows:
        place, number = f"'{RECORD.tab}'!A{row}", int(texts[0]) if texts[0].isdecimal() else previous.number + 1
        if number != previous.number + 1:
            yield place, f"Number {previous.number + 1} should stand here: a row was removed, added or moved."
        elif texts[-1] != _linked(previous.digest, texts[:-1]):
            yield place, f"Number {number} was changed after it was written."
        previous = Link(number, texts[-1])
    if package.properties.get(STAMP) != f"{previous.number} {previous.digest}":
        yield RECORD.tab, f"It ends with number {previous.number}, which is not the last row that was written."


def _last_link(package: Package) -> Link:
    """From the property and not the sheet, so that an update does not mend a chain that lost its end."""
    number, _, digest = package.properties.get(STAMP, "").partition(" ")
    return Link(int(number), digest) if number.isdecimal() else Link()


def _stamp(editor: Editor, link: Link) -> None:
    listing = editor.root("docProps/custom.xml")
    for node in children(listing):
        if node.getAttribute("name") == STAMP:
            remove(node)
    number = max(int(node.getAttribute("pid")) for node in children(listing)) + 1
    stamp = add_child(listing, "property", fmtid=_USER_DEFINED, pid=str(number), name=STAMP)
    add_child(stamp, "lpwstr", f"{link.number} {link.digest}").tagName = "vt:lpwstr"
    stamp.setAttribute("xmlns:vt", _VALUE_TYPES)


def _restatement_seals(package: Package) -> list[str]:
    """For no row, the first, the first two and so on: their count and their chained hash."""
    rows = []
    for _, (time, *cells) in RESTATEMENTS.rows(package):
        if isinstance(time, float):  # other programs keep a time to the millisecond, and 15 digits of a number
            texts = _texts([f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells])
            rows.append([str(round(time * 86_400)), *texts])
    return [f"{count} {digest}".strip() for count, digest in enumerate(accumulate(rows, _linked, initial=""))]


def _texts(cells: Sequence[Cell]) -> list[str]:
    """Programs spell a line break in different ways."""
    return [" ".join(shown_text(cell).split()) for cell in cells]


def _linked(previous: str, texts: Sequence[str]) -> str:
    return _digest(json.dumps([previous, *texts]))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in some containers
        return ""
