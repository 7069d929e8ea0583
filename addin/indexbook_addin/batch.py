"""Run a command on several indices, with a line of progress for each."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import click

from indexbook.errors import InputError
from indexbook_addin.cli import BAD_INPUT, INTERNAL_FAULT
from indexbook_addin.console import awaited, print_table, say

if TYPE_CHECKING:
    from indexbook_workbooks.failures import Failure

Result = TypeVar("Result")
_BACKUP = re.compile(r"\.(backup|before-\d{4}-\d\d-\d\d(-\d+)?)$")

jobs_option = click.option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Work on N indices at a time. The default is one per core."
)


class Verdict(NamedTuple):
    """One index's row in the closing table. It is fit to publish if its exit code is 0."""

    code: int
    date: str = ""
    published: float | None = None
    remark: str = ""


def workbooks_in(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for its workbooks. Backups are left out, since `*.xlsx` brings them in."""
    found = []
    for path in paths:
        inside = [file for file in sorted(path.glob("*.xls[xm]")) if not file.name.startswith(("~$", "."))]
        found += inside if path.is_dir() else [path]
    if books := [path for path in found if not _BACKUP.search(path.stem) and not path.name.startswith("~$")]:
        return books
    raise InputError(str(paths[0]), "there is no workbook here, other than backups", "Check the path")


def run_batch(
    task: Callable[[Path], Result],
    sources: Sequence[Path],
    show: Callable[[Path, Result], Verdict],
    jobs: int | None = None,
) -> dict[Path, Verdict]:
    """Run `task` as `run_many` does, and `show` here as each result arrives. Keeps the sources' order."""
    from indexbook_workbooks.daily.many import run_many
    from indexbook_workbooks.failures import Failure

    distinct = list({source.resolve(): source for source in sources}.values())
    say(f"Indices to work on: {len(distinct)}.")
    verdicts = {}
    for number, (source, result) in enumerate(awaited("Working on the next index", run_many(task, distinct, jobs)), 1):
        say(f"[{number}/{len(distinct)}] {source}")
        verdicts[source] = _failed(result) if isinstance(result, Failure) else show(source, result)
    return {source: verdicts[source] for source in distinct}


def close_batch(verdicts: dict[Path, Verdict]) -> int:
    """Print the table of which indices are fit to publish. Returns the highest exit code."""
    import pandas as pd

    rows = [
        (str(source), "no" if verdict.code else "yes", verdict.date, verdict.published, verdict.remark)
        for source, verdict in verdicts.items()
    ]
    print_table(pd.DataFrame(rows, columns=["source", "fit_to_publish", "date", "published", "remark"]), whole=True)
    fit = sum(not verdict.code for verdict in verdicts.values())
    say(f"Fit to publish: {fit} of {len(verdicts)}.")
    return max(verdict.code for verdict in verdicts.values())


def _failed(failure: Failure) -> Verdict:
    say(f"Error: {failure.message}")
    return Verdict(BAD_INPUT if failure.is_bad_input else INTERNAL_FAULT, remark=failure.message)
