"""Add data to a workbook, keep whatever is the user's, record the run, and replace the file.

Nothing is written until all has succeeded.
"""

import datetime as dt
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.indices.job import Job, Outcome
from indexbook.indices.registry import load
from indexbook.inputs.bundle import Inputs
from indexbook.progress import report
from indexbook_workbooks.csv_text import csv_text
from indexbook_workbooks.daily import new_days
from indexbook_workbooks.daily.changes import in_words, input_changes, moved_results, shown_text
from indexbook_workbooks.daily.entries import Run, describe, recorded
from indexbook_workbooks.daily.history import History, calculated_copy, shown_results
from indexbook_workbooks.daily.incoming import Incoming, read_incoming
from indexbook_workbooks.daily.merging import merged
from indexbook_workbooks.daily.record import RECORD, Link, Record, read_record
from indexbook_workbooks.daily.restating import RESTATEMENTS, Restatement
from indexbook_workbooks.daily.revising import Reviser, Revision
from indexbook_workbooks.daily.snapshot import RECORD_DATA
from indexbook_workbooks.files import Target, replace_files
from indexbook_workbooks.recalc.causes import ErrorCells
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard.checks import Finding, findings
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package

_LONGEST_REASON = 1000
_ADD_RESTATE = "Nothing was written. If that is right, add --restate, and the workbook will log it"


class Options(NamedTuple):
    """What the command's options of the same names ask for."""

    restate: bool = False
    reason: str = ""
    expect: new_days.Expected | None = None
    dry_run: bool = False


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


def update(book: Path, data: Path | None = None, options: Options | None = None) -> Update:
    """Without `data`, the workbook is rebuilt for what is typed in it."""
    options = options or Options()
    target = None if options.dry_run else Target(book)
    report("reading")
    old = Package.open(book)
    manifest, record = read_manifest(old), read_record(old)
    job, before = load(book, "levels" if _first_result(old) == "date" else "selection")
    _refuse_options(book, job, record, options)
    incoming = read_incoming(data, job, before, book.stem) if data else Incoming({}, {})
    inputs = merged(job, before, incoming, record.has_read) if data else before
    report("calculating")
    if job.purpose == "levels":
        history = History(old, job, before, record.snapshot)
        calculated = _levels(history, inputs, incoming, options, str(data or book))
    else:
        calculated = _proposal(old, job, inputs)
    inputs, outcome, restated = calculated.inputs, calculated.outcome, calculated.restated
    reviser = Reviser(old, manifest, job, inputs, outcome, restated)
    revision = reviser.in_place(record.snapshot.structure) if data and record.snapshot else None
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
    done = replace(done, backup=_backup_path(book, keep=bool(restated or revision.loses_sheets or record.is_damaged)))
    if target is None:
        return done
    what = describe(revision.migration, restated, done.inputs, record, before)
    return _written(target, done, revision, Run(what, options.reason, incoming.files), record)


class _Calculated(NamedTuple):
    inputs: Inputs[Any]
    outcome: Outcome
    changed: pd.DataFrame
    new_levels: int
    restated: Restatement | None
    notices: list[Notice]


def _levels(history: History, inputs: Inputs[Any], incoming: Incoming, options: Options, source: str) -> _Calculated:
    """Raises if the expected level is missing, or a published one would change unasked."""
    expected = new_days.expected_day(options.expect, inputs) if options.expect else None
    inputs = new_days.with_closed_markets(inputs, incoming.tables, expected)
    outcome = history.job.run(inputs)
    results = outcome.results
    notices = list(new_days.rows_without_levels(history.inputs, inputs, incoming.tables, results))
    if expected is not None:
        new_days.refuse_without_level(expected, inputs, results, [*notices, *outcome.notices])
    published = history.published(inputs, results)
    if published is None:
        changes = input_changes(history.inputs, inputs)
        if (overwritten := in_words(changes[changes["old"].notna()])) and not options.restate:
            why = f"it changes {overwritten}, and the workbook has no levels to compare with"
            raise InputError(source, why, _ADD_RESTATE)
        return _Calculated(inputs, outcome, results, len(results), None, notices)
    restated = history.restatement(published, inputs, results)
    if restated and not options.restate:
        if not options.dry_run:
            raise InputError(
                source, f"it would change {restated.summary()}. The cause: {restated.cause()}", _ADD_RESTATE
            )
        notices.append(Notice("Past levels would change, so the real update needs --restate."))
    is_new = results["date"] > published["date"].iloc[-1]
    if expected is not None and is_new.any() and (last := results["date"].iloc[-1]) > expected:
        notices.append(Notice(f"The new levels run to {last:%Y-%m-%d}, past the expected {expected}. Check the dates."))
    changed = results[is_new | results["date"].isin(restated.new.index if restated else [])]
    return _Calculated(inputs, outcome, changed, int(is_new.sum()), restated, notices)


def _proposal(old: Package, job: Job, inputs: Inputs[Any]) -> _Calculated:
    outcome, shown = job.run(inputs), shown_results(calculated_copy(old))
    is_same = shown is not None and moved_results(shown, outcome.results).empty
    return _Calculated(inputs, outcome, outcome.results[:0] if is_same else outcome.results, 0, None, [])


def _written(target: Target, done: Update, revision: Revision, run: Run, record: Record) -> Update:
    """The backup comes first, and the workbook last."""
    assert done.backup is not None
    report("saving")
    book, package, files = target.path, revision.package, {}
    files[Target(done.backup, like=book)] = book.read_bytes()
    if revision.planned.job.purpose == "levels":
        package, link = recorded(package, revision.planned, run, record, done.restated, done.backup.name)
        done = replace(done, link=link)
        _refresh_readers_of_logs(package)
    if done.restated:
        parameters = revision.planned.layout.inputs.parameters
        name = parameters.name or revision.planned.job.title
        notice = done.restated.correction_notice(name, parameters.level_decimals, run.reason)
        if len(notice):
            text, path = csv_text(notice), _notice_path(done.backup)
            files[Target(path, like=book)] = text.encode("utf-8" if text.isascii() else "utf-8-sig")
            done = replace(done, correction_notice=path)
    replace_files(files | {target: package.content()})
    return done


def _refresh_readers_of_logs(package: Package) -> None:
    """The logs grow after the calculation, and a sheet of the user's may read them."""
    logs = [Area(log.tab, 1, 1, LAST_ROW, LAST_COLUMN) for log in (RECORD, RESTATEMENTS)]
    own = package.sheet_parts.keys() - {*read_manifest(package).tabs, RECORD.tab, RECORD_DATA.tab}
    formulas = [run.shape.text for tab in own for run in package.sheet(tab).formula_runs()]
    if any(log.sheet in text for text in (*formulas, *package.names.values()) for log in logs):
        recalculate(package, changed=logs)


def _refuse_options(book: Path, job: Job, record: Record, options: Options) -> None:
    if job.purpose != "levels" and (options.expect or options.reason):
        option = "--expect" if options.expect else "--reason"
        raise InputError(option, f"{book} is a proposal, which has no levels and no record", "Leave the option out")
    if len(options.reason) > _LONGEST_REASON:
        raise InputError("--reason", f"it has over {_LONGEST_REASON:,} characters", "Shorten it")
    if record.is_damaged and not options.restate:
        why = f"its record ({RECORD.tab}) was altered or removed, so a change of published levels cannot be ruled out"
        remedy = "Nothing was written. Go back to the backup, or add --restate to go on, and the record will say so"
        raise InputError(str(book), why, remedy)


def _first_result(package: Package) -> str:
    area = package.area(RESULTS_NAME)
    return shown_text(package.sheet(area.sheet).value(area.top, area.left)) if area else "date"


def _backup_path(book: Path, *, keep: bool) -> Path:
    """With `keep`, a name that no later update takes."""
    if not keep:
        return book.with_suffix(f".backup{book.suffix}")
    stem = f".before-{dt.date.today()}"
    paths = (book.with_suffix(f"{stem}-{n}{book.suffix}" if n > 1 else stem + book.suffix) for n in count(1))
    return next(path for path in paths if not (path.exists() or _notice_path(path).exists()))


def _notice_path(backup: Path) -> Path:
    name, _, date = backup.stem.rpartition(".before-")
    return backup.with_name(f"{name}.correction-{date}.csv")
