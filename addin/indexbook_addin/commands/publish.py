"""indexbook publish."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from indexbook.errors import InputError, listing
from indexbook_addin.batch import Verdict, close_batch, jobs_option, run_batch, workbooks_in
from indexbook_addin.console import CHECK_FAILED, print_notices, say, working
from indexbook_addin.options import chosen_day
from indexbook_addin.reporting import report_checks

if TYPE_CHECKING:
    from indexbook_workbooks.publishing.publish import Publication, Request

_WARNINGS_SHOWN = 3


@click.command("publish")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--output", "folder", required=True, type=click.Path(path_type=Path), help="The folder to write.")
@click.option("--date", metavar="DATE", help="The day: 2026-03-02, or today. The default is the last with a level.")
@click.option("--version", default="level", metavar="NAME", help="Give the holdings of this version in levels.csv.")
@click.option("--strict", is_flag=True, help="Write nothing, and exit with 1, if there is any warning.")
@jobs_option
def command(
    sources: tuple[Path, ...], folder: Path, date: str | None, version: str, strict: bool, jobs: int | None
) -> None:
    """Write a day's levels, holdings and coming actions for the index's clients.

    The folder is written whole or not at all, and not while a check fails. It must be new or empty, or
    hold only an earlier day's files.

    Several sources, or a folder of workbooks, are published in parallel, each to the subfolder with its name.
    """
    from indexbook_workbooks.publishing.publish import Request

    request = Request(chosen_day("--date", date), version.strip(), strict)
    if len(sources) == 1 and not _holds_workbooks(sources[0]):
        with working(f"Publishing {sources[0]}"):
            done = _publish(sources[0], folder, request)
        raise click.exceptions.Exit(_report(done, folder).code)
    folders = _subfolders(sources, folder)
    task = partial(_publish_one_of, folders=folders, request=request)
    verdicts = run_batch(task, list(folders), lambda source, done: _report(done, folders[source]), jobs)
    _name_others(folder, set(folders.values()))
    raise click.exceptions.Exit(close_batch(verdicts))


def _holds_workbooks(source: Path) -> bool:
    """A folder is one index's tables if it has parameters."""
    from indexbook.inputs.source import table_files

    return source.is_dir() and "parameters" not in table_files(source) and any(source.glob("*.xls[xm]"))


def _subfolders(sources: Sequence[Path], folder: Path) -> dict[Path, Path]:
    """Where each index's files go. Windows takes names that differ only in case for the same."""
    from indexbook_workbooks.publishing.folder import earlier_files

    if earlier := earlier_files(folder):
        why = f"it holds one index's files of {earlier.date}, which would stay beside the new subfolders"
        raise InputError(str(folder), why, "Name another folder")
    tables = [source for source in sources if source.is_dir() and not _holds_workbooks(source)]
    books = [source for source in sources if source not in tables]
    folders, claimed = {}, dict[str, Path]()
    for source in [*(workbooks_in(books) if books else []), *tables]:
        name = source.resolve().name if source.is_dir() else source.stem
        first = claimed.setdefault(name.casefold(), source)
        if first.resolve() != source.resolve():
            raise InputError(str(source), f"it would go to {folder / name}, as {first} does", "Rename one of them")
        folders[first] = folder / name
    return folders


def _name_others(folder: Path, written: set[Path]) -> None:
    """An index that was left out of the run keeps its last files."""
    from indexbook_workbooks.publishing.folder import earlier_files

    others = {path.name: earlier_files(path) for path in sorted(folder.glob("*")) if path not in written}
    if named := [f"{name} ({earlier.date})" for name, earlier in others.items() if earlier]:
        say(f"Note: {folder} also holds files that this run did not write: {listing(named)}.")


def _publish_one_of(source: Path, folders: dict[Path, Path], request: Request) -> Publication:
    return _publish(source, folders[source], request)


def _publish(source: Path, folder: Path, request: Request) -> Publication:
    from indexbook_workbooks.publishing.publish import publish

    try:
        return publish(source, folder, request)
    except InputError as error:
        raise InputError(error.place, error.why, f"{error.remedy}. {_left_alone(folder)}") from None


def _left_alone(folder: Path) -> str:
    """Yesterday's files must not be taken for today's."""
    from indexbook_workbooks.publishing.folder import earlier_files

    earlier = earlier_files(folder)
    return "Nothing was written" + (f", so {folder} still holds the earlier files of {earlier.date}" if earlier else "")


def _report(done: Publication, folder: Path) -> Verdict:
    """`update` has shown the data's notes already, so only its first warnings are repeated."""
    warnings = [notice for notice in done.notices if notice.serious]
    report_checks(sorted(done.findings, key=lambda finding: not finding.stops))
    print_notices(warnings[:_WARNINGS_SHOWN])
    if len(warnings) > _WARNINGS_SHOWN:
        say(f"There are {len(warnings):,} warnings. The command calc lists them all.")
    problems = [
        *(f"Failed check {finding.message}" for finding in done.findings if finding.stops),
        *(f"Warning: {notice.message}" for notice in warnings),
        *(f"Warning: check {finding.message}" for finding in done.findings),
    ]
    if not done.files:
        say(f"{_left_alone(folder)}.")
        return Verdict(CHECK_FAILED, remark=f"{problems[0]} {_left_alone(folder)}.")
    for remark in done.remarks:
        say(f"Note: {remark}")
    say(f"Published {done.published:.12g} on {done.date}: {listing(done.files, len(done.files))} are in {folder}.")
    return Verdict(0, done.date, done.published, problems[0] if problems else f"The files are in {folder}.")
