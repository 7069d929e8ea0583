"""indexbook update."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from indexbook.errors import Notice, counted
from indexbook_addin.batch import Verdict, close_batch, jobs_option, run_batch, workbooks_in
from indexbook_addin.console import print_notices, print_table, say, working
from indexbook_addin.options import chosen_day
from indexbook_addin.reporting import report_checks, report_errors, strict_code, strict_option

if TYPE_CHECKING:
    from indexbook_workbooks.daily.calculating import Options
    from indexbook_workbooks.daily.update import Update

_REPEATED_WARNINGS = 3  # any more from earlier runs are only counted


@click.command("update")
@click.argument("book", type=click.Path(path_type=Path))
@click.argument("data", metavar="[BOOK]... [DATA]", nargs=-1, type=click.Path(path_type=Path))
@click.option("--expect", metavar="DATE", help="Fail unless there is a level for this day: 2026-03-02, or today.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and write nothing.")
@click.option("--restate", is_flag=True, help="Accept a change of past levels, and log it in the workbook.")
@click.option("--reason", default="", metavar="TEXT", help="Why, for the record and for a correction notice.")
@strict_option
@jobs_option
def command(
    book: Path,
    data: tuple[Path, ...],
    expect: str | None,
    dry_run: bool,
    restate: bool,
    reason: str,
    strict: bool,
    jobs: int | None,
) -> None:
    """Add new days to a workbook, and print their levels.

    DATA is a folder, a workbook or one table's file, with new rows or the whole history. Without it,
    BOOK is rebuilt for what is now typed in its sheets.

    Several workbooks, or a folder of them, are updated in parallel. Each takes the subfolder of DATA
    that has its name, if there is one.
    """
    from indexbook_workbooks.recalc.second_process import second_process

    # It starts before the slow imports. Several workbooks keep the cores busy as it is.
    is_one_book = len(data) == 1 and book.is_file()
    second = click.get_current_context().with_resource(second_process(book)) if is_one_book else None

    from indexbook_workbooks.daily.calculating import Options
    from indexbook_workbooks.daily.update import update

    options = Options(restate, reason.strip(), chosen_day("--expect", expect), dry_run)
    books, source = _books_and_data([book, *data])
    if len(books) > 1 or book.is_dir():
        task = partial(update, data=source, options=options)
        show = partial(_report, options=options, strict=strict)
        raise click.exceptions.Exit(close_batch(run_batch(task, workbooks_in(books), show, jobs)))
    with working(f"Updating {book}"):
        updated = update(book, source, options, second)
    if not updated.errors:  # their list takes the place of the levels
        print_table(updated.results)
    raise click.exceptions.Exit(_report(book, updated, options, strict, list_errors=True).code)


def _books_and_data(paths: Sequence[Path]) -> tuple[Sequence[Path], Path | None]:
    """The second of two paths is the data. So is the last of more, unless Indexbook built it."""
    from indexbook_workbooks.xlsx.package import Package

    last = paths[-1]
    may_be_book = len(paths) > 2 and last.is_file() and last.suffix.lower() in (".xlsx", ".xlsm")
    if len(paths) == 1 or (may_be_book and "indexbook_format" in Package.open(last).properties):
        return paths, None
    return paths[:-1], last


def _report(book: Path, updated: Update, options: Options, strict: bool, *, list_errors: bool = False) -> Verdict:
    """What is new in this run comes first."""

    say(headline := _headline(updated))
    if updated.restated:
        verb = "It would restate" if options.dry_run else "Restated"
        say(f"{verb} {updated.restated.summary()}. The cause: {updated.restated.cause()}.")
    code = report_errors(updated.errors, as_table=list_errors)
    notices = sorted(updated.notices, key=lambda notice: not notice.serious)
    code = max(code, report_checks([finding for finding in updated.findings if finding.stops]))
    print_notices(notices)
    repeated = [notice for notice in updated.standing if notice.serious]
    print_notices(repeated[:_REPEATED_WARNINGS], "as before, ")
    code = max(code, report_checks([finding for finding in updated.findings if not finding.stops], strict=strict))
    warnings, notes = len(repeated[_REPEATED_WARNINGS:]), len(updated.standing) - len(repeated)
    if others := [counted(n, noun) for n, noun in ((warnings, "more warning"), (notes, "note")) if n]:
        say(f"Unchanged from the last update: {' and '.join(others)}. The command calc lists them all.")
    _say_what_was_written(book, updated, options)
    code = max(code, strict_code([*notices, *updated.standing], strict))
    problems = [
        *(f"{cells.area.address()}: {cells.cause}" for cells in updated.errors[:1]),
        *(f"Failed check {finding.message}" for finding in updated.findings if finding.stops),
        *(f"Warning: {notice.message}" for notice in (*notices, *updated.standing) if notice.serious),
        *(f"Warning: check {finding.message}" for finding in updated.findings),
    ]
    verdict = Verdict(code, remark=problems[0] if problems else headline)
    if "published" not in updated.latest:
        return verdict
    last = updated.latest.iloc[-1]
    return verdict._replace(date=f"{last['date']:%Y-%m-%d}", published=float(last["published"]))


def _headline(updated: Update) -> str:
    if "published" not in updated.latest:
        return f"The proposal now has {len(updated.results):,} names." if len(updated.results) else "No weight changes."
    first, last = updated.latest.iloc[0], updated.latest.iloc[-1]
    level = f"{last['published']:.12g} on {last['date']:%Y-%m-%d}"
    if not updated.new_levels:
        return f"No new level. The last is {level}."
    if len(updated.latest) > 1 and first["level"] > 0:
        level += f" ({last['level'] / first['level'] - 1:+.2%})"
    return (
        f"New level: {level}." if updated.new_levels == 1 else f"{updated.new_levels:,} new levels, the last {level}."
    )


def _say_what_was_written(book: Path, updated: Update, options: Options) -> None:
    if updated.backup is None:
        say(f"{book} is up to date, so nothing was written.")
        return
    if updated.migration:
        say(f"{'It would be migrated' if options.dry_run else 'Migrated'} {updated.migration}.")
    if options.dry_run:
        counts = ", ".join(f"{number:,} in {table}" for table, number in updated.inputs.items())
        say(f"Values that the data would add, change or remove: {counts or 'none'}.")
        say(f"This was a dry run: {book} is unchanged.")
        return
    if updated.correction_notice:
        say(f"The notice for clients is {updated.correction_notice}.")
    elif updated.restated:
        print_notices([Notice("No published figure changes after rounding, so clients need no notice.", False)])
    if updated.link.number:
        say(f"This is number {updated.link.number} in the record, with the link {updated.link.digest}.")
    say(f"Updated {book}. The version before is {updated.backup}.")
