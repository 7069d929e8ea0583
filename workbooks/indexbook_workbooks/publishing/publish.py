"""Calculate an index, make sure that it is fit to publish, and write one day's files for its clients."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from indexbook import __version__
from indexbook.blocks.protocol import LEVEL
from indexbook.blocks.stack import Stack
from indexbook.errors import InputError, Notice, suggest
from indexbook.indices.registry import load
from indexbook.inputs.exchanges import library_version
from indexbook.progress import report
from indexbook_workbooks.building import layout_of
from indexbook_workbooks.csv_text import csv_bytes
from indexbook_workbooks.daily.new_days import Expected, expected_day
from indexbook_workbooks.publishing.clearance import cleared
from indexbook_workbooks.publishing.folder import MANIFEST, PRODUCT, refuse_unless_replaceable, replace_folder
from indexbook_workbooks.publishing.tables import client_tables, remarks_on
from indexbook_workbooks.standard.checks import Finding
from indexbook_workbooks.standard.fingerprint import fingerprint
from indexbook_workbooks.standard.manifest import CONTENTS_NAME
from indexbook_workbooks.standard.results import RESULTS_NAME, purpose_of
from indexbook_workbooks.xlsx.package import Package

FILES_FORMAT = 1  # of the clients' files


class Request(NamedTuple):
    """What the command's options of the same names ask for."""

    date: Expected | None = None
    version: str = LEVEL
    strict: bool = False


class Publication(NamedTuple):
    """What a run did. It wrote no `files` if a check failed, or if a strict one met a warning."""

    date: str
    published: float
    notices: list[Notice]
    findings: list[Finding]
    files: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()  # what the files leave out or estimate


def publish(source: Path, folder: Path, request: Request) -> Publication:
    """`source` is never changed, and `folder` only if all is well."""
    refuse_unless_replaceable(folder)
    report("reading")
    book = _generated_workbook(source)
    job, inputs = load(source, "levels")
    report("calculating")
    outcome = job.run(inputs)
    stack = outcome.stack
    assert stack is not None
    day, version = _chosen_day(source, stack, request.date), _chosen_version(stack, request.version)
    found, recorded = cleared(book, job, inputs, outcome) if book else ([], None)
    done = Publication(str(day), stack.levels_on(day)[0].published, list(outcome.notices), found)
    if any(finding.stops for finding in found):
        return done
    if recorded and day > recorded.levels()["date"].iloc[-1]:
        why = f"its record does not hold the level of {day} yet, so a later change of it could pass unseen"
        raise InputError(str(source), why, "Run indexbook update on the workbook first")
    if request.strict and (found or any(notice.serious for notice in done.notices)):
        return done

    report("writing")
    name, statement = inputs.parameters.name or job.title, stack.statement(day, version)
    remarks = remarks_on(statement)
    files = {file: csv_bytes(table) for file, table in client_tables(stack, day, statement, name).items()}
    facts = {
        "index": name,
        "methodology": job.methodology,
        "date": str(day),
        "next_open": str(statement.next_open.day),
        "holdings_of": version,
        # As a workbook holds them, so that it is the one on Notes and in the record, whichever the source is.
        "fingerprint": fingerprint(layout_of(job, inputs, outcome).inputs),
        "remarks": remarks,
    }
    files[MANIFEST] = _manifest(facts, files)
    replace_folder(folder, files)
    return done._replace(files=tuple(files), remarks=tuple(remarks))


def _generated_workbook(source: Path) -> Package | None:
    """A folder, or a workbook of mere tables, has no checks and no record."""
    if not source.is_file() or source.suffix.lower() not in (".xlsx", ".xlsm"):
        return None
    book = Package.open(source)
    if "indexbook_format" not in book.properties:
        if book.area(RESULTS_NAME) and book.area(CONTENTS_NAME):
            why = "its document properties were removed, so neither its checks nor its record can be read"
            raise InputError(str(source), why, "Go back to the backup, or build a new workbook with indexbook new")
        return None
    if purpose_of(book) == "selection":
        raise InputError(str(source), "it is a proposal, which has no levels", "Name the index's own workbook")
    return book


def _chosen_day(source: Path, stack: Stack, wanted: Expected | None) -> np.datetime64:
    days = stack.days
    day: np.datetime64 = days[-1] if wanted is None else expected_day(wanted, stack.base.inputs)
    if day in days:
        return day
    if day > days[-1]:
        remedy = f"Its last is for {days[-1]}. Add the day's data first, or check the date"
    elif day < days[0]:
        remedy = f"Its first is for {days[0]}. Check the date"
    else:
        remedy = f"The nearest are for {days[days < day][-1]} and {days[days > day][0]}. Check the date"
    raise InputError(str(source), f"it has no level for {day}", remedy)


def _chosen_version(stack: Stack, wanted: str) -> str:
    versions = {name.casefold(): name for name in stack.versions()}
    if wanted.casefold() not in versions:
        raise InputError("--version", f"the index has no version {wanted}", suggest(wanted, versions.values()))
    return versions[wanted.casefold()]


def _manifest(facts: Mapping[str, object], files: Mapping[str, bytes]) -> bytes:
    """It has no time, user or path, since the same inputs must give the same bytes."""
    manifest = {
        "product": PRODUCT,
        **facts,
        "versions": {"indexbook": __version__, "files": FILES_FORMAT, "calendars": library_version()},
        "files": {name: hashlib.sha256(content).hexdigest() for name, content in files.items()},
    }
    return f"{json.dumps(manifest, indent=2)}\n".encode()
