"""Add data to a workbook, keep whatever is the user's, record the run, and replace the file.

Nothing is written until all has succeeded.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.indices.job import Job
from indexbook.indices.registry import load
from indexbook.progress import report
from indexbook_workbooks.daily.calculating import Options, new_levels, new_proposal
from indexbook_workbooks.daily.changes import input_changes
from indexbook_workbooks.daily.entries import Run, describe
from indexbook_workbooks.daily.history import History
from indexbook_workbooks.daily.incoming import Incoming, read_incoming
from indexbook_workbooks.daily.merging import merged
from indexbook_workbooks.daily.record import WHY_DAMAGED, Link, Record, read_record
from indexbook_workbooks.daily.restating import Restatement
from indexbook_workbooks.daily.revising import Reviser
from indexbook_workbooks.daily.saving import backup_path, save
from indexbook_workbooks.files import Target
from indexbook_workbooks.recalc.causes import ErrorCells
from indexbook_workbooks.recalc.second_process import SecondProcess
from indexbook_workbooks.standard.checks import Finding, findings
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.standard.results import purpose_of
from indexbook_workbooks.xlsx.package import Package

_LONGEST_REASON = 1000


@dataclass(frozen=True)
class Update:
    """What an update did or, in a dry run, would do."""

    results: pd.DataFrame  # the new and the restated days; all of a proposal that changed
    latest: pd.DataFrame  # the last two rows of results
    new_levels: int
    inputs: dict[str, int]  # how many values the data added, changed or removed, by table
    notices: list[Notice]  # those that the update before did not have
    standing: list[Notice]  # and those that it had
    errors: list[ErrorCells]
    findings: list[Finding]
    restated: Restatement | None = None
    migration: str = ""  # from which format and release to which
    backup: Path | None = None  # None if there was nothing to change
    correction_notice: Path | None = None
    link: Link = field(default_factory=Link)


def update(
    book: Path, data: Path | None = None, options: Options | None = None, second: SecondProcess | None = None
) -> Update:
    """Without `data`, the workbook is rebuilt for what is typed in it. `second` was started on the same file."""
    options = options or Options()
    target = None if options.dry_run else Target(book)
    report("reading")
    old = Package.open(book)
    manifest, record = read_manifest(old), read_record(old)
    if old.date1904:
        raise InputError(str(book), "it was switched to the 1904 date system", "Switch it back in Excel")
    job, before = load(book, purpose_of(old))
    _refuse_options(book, job, record, options)
    incoming = read_incoming(data, job, before, book.stem) if data else Incoming({}, {})
    inputs = merged(job, before, incoming, record.has_read) if data else before
    report("calculating")
    if job.purpose == "levels":
        history = History(old, job, before, record.snapshot)
        calculated = new_levels(history, inputs, incoming, options, str(data or book))
    else:
        calculated = new_proposal(old, job, inputs)
    inputs, outcome, restated = calculated.inputs, calculated.outcome, calculated.restated
    reviser = Reviser(old, manifest, job, inputs, outcome, restated)
    revision = reviser.in_place(record.snapshot.structure, second) if data and record.snapshot else None
    revision = revision or reviser.rebuilt(keep_entries=job.purpose == "levels" or calculated.changed.empty)
    loaded = input_changes(before, inputs)["table"].value_counts(sort=False)
    known = set(record.snapshot.notices if record.snapshot else ())
    done = Update(
        calculated.changed,
        outcome.results[-2:],
        calculated.new_levels,
        {str(table): int(number) for table, number in loaded.items()},
        [
            *calculated.notices,
            *(notice for notice in outcome.notices if notice.message not in known),
            *revision.notices,
        ],
        [notice for notice in outcome.notices if notice.message in known],
        revision.errors,
        findings(revision.package),
        restated,
        revision.migration,
    )
    if not (revision.is_changed or restated or record.is_behind(revision.planned)):
        return done
    backup = backup_path(book, keep=bool(restated or revision.loses_sheets or record.is_damaged))
    if target is None:
        return replace(done, backup=backup)
    run = Run(describe(revision.migration, restated, done.inputs, record, before), options.reason, incoming.files)
    link, correction_notice = save(target, backup, revision, run, record, restated)
    return replace(done, backup=backup, link=link, correction_notice=correction_notice)


def _refuse_options(book: Path, job: Job, record: Record, options: Options) -> None:
    if job.purpose != "levels" and (options.expect or options.reason):
        option = "--expect" if options.expect else "--reason"
        raise InputError(option, f"{book} is a proposal, which has no levels and no record", "Leave the option out")
    if len(options.reason) > _LONGEST_REASON:
        raise InputError("--reason", f"it has over {_LONGEST_REASON:,} characters", "Shorten it")
    if record.is_damaged and not options.restate:
        remedy = "Nothing was written. Go back to the backup, or add --restate to go on, and the record will say so"
        raise InputError(str(book), WHY_DAMAGED, remedy)
