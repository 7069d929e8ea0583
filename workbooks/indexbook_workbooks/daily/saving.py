"""Write an updated workbook with its record, its backup and any notice for clients."""

import datetime as dt
from itertools import count
from pathlib import Path
from typing import NamedTuple

from indexbook.progress import report
from indexbook_workbooks.building import Plan
from indexbook_workbooks.csv_text import csv_bytes
from indexbook_workbooks.daily.entries import Run, recorded
from indexbook_workbooks.daily.record import RECORD, Link, Record
from indexbook_workbooks.daily.restating import RESTATEMENTS, Restatement
from indexbook_workbooks.daily.revising import Revision
from indexbook_workbooks.daily.snapshot import RECORD_DATA
from indexbook_workbooks.files import Target, replace_files
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package


class Saved(NamedTuple):
    """The new row of the record, and the notice for clients if there is one."""

    link: Link
    correction_notice: Path | None


def save(
    target: Target, backup: Path, revision: Revision, run: Run, record: Record, restated: Restatement | None
) -> Saved:
    """The backup comes first, and the workbook last."""
    report("saving")
    book, package, planned = target.path, revision.package, revision.planned
    files, saved = {Target(backup, like=book): book.read_bytes()}, Saved(Link(), None)
    if planned.job.purpose == "levels":
        package, link = recorded(package, planned, run, record, restated, backup.name, revision.structure)
        _refresh_readers_of_logs(package, planned)
        saved = saved._replace(link=link)
    if restated:
        parameters = planned.layout.inputs.parameters
        notice = restated.correction_notice(parameters.name or planned.job.title, parameters.level_decimals, run.reason)
        if len(notice):
            path = _notice_path(backup)
            files[Target(path, like=book)] = csv_bytes(notice)
            saved = saved._replace(correction_notice=path)
    replace_files(files | {target: package.content()})
    return saved


def backup_path(book: Path, *, keep: bool) -> Path:
    """With `keep`, a name that no later update takes."""
    if not keep:
        return book.with_suffix(f".backup{book.suffix}")
    stem = f".before-{dt.date.today()}"
    paths = (book.with_suffix(f"{stem}-{n}{book.suffix}" if n > 1 else stem + book.suffix) for n in count(1))
    return next(path for path in paths if not (path.exists() or _notice_path(path).exists()))


def _notice_path(backup: Path) -> Path:
    name, _, date = backup.stem.rpartition(".before-")
    return backup.with_name(f"{name}.correction-{date}.csv")


def _refresh_readers_of_logs(package: Package, planned: Plan) -> None:
    """The logs grow after the calculation, and a sheet of the user's may read them."""
    logs = [Area(log.tab, 1, 1, LAST_ROW, LAST_COLUMN) for log in (RECORD, RESTATEMENTS)]
    ours = {*(page.tab for page in planned.pages), *planned.placement.tabs, RECORD.tab, RECORD_DATA.tab}
    own = package.sheet_parts.keys() - ours
    formulas = [run.shape.text for tab in own for run in package.sheet(tab).formula_runs()]
    if any(log.sheet in text for text in (*formulas, *package.names.values()) for log in logs):
        recalculate(package, changed=logs)
