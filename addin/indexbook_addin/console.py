"""What the commands print: tables to standard output, everything else to standard error."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from indexbook.errors import Notice
from indexbook.progress import reporting_to

if TYPE_CHECKING:
    import pandas as pd

CHECK_FAILED = 1
_ROWS_ON_A_TERMINAL = 40


def say(message: str) -> None:
    click.echo(message, err=True)


def print_notices(notices: Iterable[Notice], prefix: str = "") -> None:
    for notice in notices:
        label = click.style("Warning:", fg="yellow", bold=True) if notice.serious else "Note:"
        say(f"{label} {prefix}{notice.message}")


def print_table(frame: pd.DataFrame, *, whole: bool = False) -> None:
    """CSV when piped. On a terminal, laid out for reading and, unless `whole`, cut to its two ends."""
    from indexbook_workbooks.csv_text import csv_text

    if not sys.stdout.isatty():
        sys.stdout.write(csv_text(frame))
        return
    most = None if whole else _ROWS_ON_A_TERMINAL
    width = shutil.get_terminal_size().columns
    text = frame.to_string(index=False, max_rows=most, na_rep="", line_width=width, float_format="{:.10g}".format)
    click.echo(text if len(frame) else "No rows.")
    if most and len(frame) > most:
        say(f"{len(frame):,} rows. Add > file.csv to the command to get them all.")


@contextmanager
def working(task: str) -> Iterator[None]:
    """Show the task, and whatever progress it reports, while standard error is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.text import Text

    status = Console(stderr=True).status(Text(task), spinner="line")
    with status, reporting_to(lambda stage: status.update(Text(f"{task}: {stage}"))):
        yield
