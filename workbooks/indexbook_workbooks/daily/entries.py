"""What the record says of a run: of `new`, which begins it, and of each update."""

import hashlib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from indexbook.errors import counted, listing
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.source import table_files
from indexbook_workbooks.building import Plan
from indexbook_workbooks.daily.changes import in_words, input_changes
from indexbook_workbooks.daily.record import Entry, Link, Record, with_entry
from indexbook_workbooks.daily.restating import RESTATEMENTS, Restatement
from indexbook_workbooks.daily.snapshot import Snapshot
from indexbook_workbooks.daily.structure import planned_fingerprint, structure_digest
from indexbook_workbooks.standard.fingerprint import calendar_fingerprint
from indexbook_workbooks.xlsx.package import Package

_LEVELS_LISTED, _CHANGES_LISTED = 10, 5


class Run(NamedTuple):
    """What was done, why, and with which files."""

    what: str
    reason: str
    files: Mapping[str, str]  # each name's SHA-256


def file_hashes(source: Path, tables: Collection[str]) -> dict[str, str]:
    """The SHA-256 of a file, or of those of a folder that hold these tables, by name."""
    paths = [source] if source.is_file() else []
    if source.is_dir():
        paths = [path for name, files in table_files(source).items() if name in tables for path in files]
    hashes = {}
    for path in paths:
        with path.open("rb") as file:
            hashes["/".join(path.resolve().parts[-2:])] = hashlib.file_digest(file, "sha256").hexdigest()
    return hashes


def describe(
    migration: str, restated: Restatement | None, loaded: Mapping[str, int], record: Record, before: LevelInputs
) -> str:
    """An update in a few sentences. `loaded` counts the values from the data, and `before` were in the workbook."""
    sentences = [f"Restated {restated.summary()}. The cause: {restated.cause()}" if restated else "Updated"]
    if record.is_damaged:
        sentences.append("The record was found altered, so earlier levels could not be compared with it")
    if migration:
        sentences.append(f"Migrated {migration}")
    if loaded:
        sentences.append("Values from the data: " + ", ".join(f"{n:,} in {table}" for table, n in loaded.items()))
    held = record.snapshot.inputs() if record.snapshot and not record.snapshot.holds(before) else None
    if held and (typed := in_words(input_changes(held, before), _CHANGES_LISTED)):
        sentences.append(f"Typed in the workbook: {typed}")
    return ". ".join(sentences) + "."


def recorded(
    package: Package,
    planned: Plan,
    run: Run,
    record: Record | None = None,
    restated: Restatement | None = None,
    backup: str = "",
    structure: str = "",
) -> tuple[Package, Link]:
    """A copy of a calculated workbook with the run in its record, which is begun if there is none.

    `structure` is its `structure_digest`, if that is known.
    """
    structure, package = structure or structure_digest(package, planned), package.copy()
    package.parts.begin_packing()
    inputs, results = planned.layout.inputs, planned.outcome.results
    if record and record.snapshot:
        new = results[results["date"] > record.snapshot.levels()["date"].iloc[-1]]
    else:
        new = results
    levels = _in_words(new) + (f"; see {RESTATEMENTS.tab} for those restated" if restated else "")
    entry = Entry(run.what, levels, run.reason, run.files, planned_fingerprint(planned), calendar_fingerprint(inputs))
    snapshot = Snapshot.of(inputs, results, planned.outcome.notices, structure)
    return with_entry(package, entry, snapshot, restated, backup)


def _in_words(levels: pd.DataFrame) -> str:
    def worded(rows: pd.DataFrame) -> list[str]:
        return [f"{level:.12g} on {day:%Y-%m-%d}" for day, level in zip(rows["date"], rows["published"], strict=True)]

    if len(levels) <= _LEVELS_LISTED:
        return listing(worded(levels), _LEVELS_LISTED) or "No new level"
    first, last = worded(levels.iloc[[0, -1]])
    return f"{counted(len(levels), 'level')}, from {first} to {last}"
