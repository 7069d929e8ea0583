"""What the commands print: tables to standard output, everything else to standard error."""

from __future__ import annotations

import shutil
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

import click

from indexbook.errors import Notice
from indexbook.progress import reporting_to
from indexbook_addin.streams import is_redirected

if TYPE_CHECKING:
    import pandas as pd

Result = TypeVar("Result")
CHECK_FAILED = 1
_ROWS_ON_A_TERMINAL = 40
_QUIET_SECONDS, _SECONDS_BETWEEN_LINES = 2, 10
_PROSE, _COLUMNS_OF_PROSE = 40, 8  # a cell of more characters is a sentence; a table of more columns cannot wrap


def say(message: str) -> None:
    """Print a message for the user."""
    click.echo(message, err=True)


def print_notices(notices: Iterable[Notice], prefix: str = "") -> None:
    """Print the serious notices as warnings, and the others as notes."""
    for notice in notices:
        label = click.style("Warning:", fg="yellow", bold=True) if notice.serious else "Note:"
        say(f"{label} {prefix}{notice.message}")


def print_table(frame: pd.DataFrame, *, whole: bool = False) -> None:
    """CSV when piped. On a terminal, laid out for reading and, unless `whole`, cut short."""
    from indexbook_workbooks.csv_text import csv_text

    if not sys.stdout.isatty():
        sys.stdout.write(csv_text(frame))
        return
    most = len(frame) if whole else _ROWS_ON_A_TERMINAL
    width = shutil.get_terminal_size().columns
    if frame.empty:
        click.echo("No rows.")
    elif frame.shape[1] <= _COLUMNS_OF_PROSE and any(len(str(cell)) > _PROSE for cell in frame[:most].to_numpy().flat):
        _print_wrapped(frame[:most], width)
    else:
        click.echo(frame.to_string(index=False, max_rows=most, na_rep="", line_width=width, float_format=_number))
    if len(frame) > most:
        say(f"{len(frame):,} rows. Add > file.csv to the command to get them all.")


def _number(value: float) -> str:
    return f"{value:.10g}"


def _print_wrapped(frame: pd.DataFrame, width: int) -> None:
    """Sentences wrap within their columns."""
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    table = Table(*(Column(Text(str(name)), overflow="fold") for name in frame.columns), box=None, pad_edge=False)
    texts = frame.map(lambda cell: _number(cell) if isinstance(cell, float) else str(cell).removesuffix(" 00:00:00"))
    for row in texts.where(frame.notna(), "").itertuples(index=False):
        table.add_row(*map(Text, row))
    Console(width=width).print(table)


@contextmanager
def working(task: str) -> Iterator[None]:
    """Show the task and whatever progress it reports: at once on a terminal, and in a log if it lasts."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        status = Console(stderr=True).status(Text(task), spinner="line")
        with status, reporting_to(lambda stage: status.update(Text(f"{task}: {stage}"))):
            yield
    elif is_redirected(sys.stderr):
        with _logged(task):
            yield
    else:  # the caller is a program, such as the ribbon, that shows the messages afterwards
        yield


def awaited(task: str, results: Iterator[Result]) -> Iterator[Result]:
    """The same for work that gives results one by one. Nothing is shown while the caller prints one."""
    while True:
        with working(task):
            arrived = list(islice(results, 1))
        if not arrived:
            return
        yield arrived[0]


@contextmanager
def _logged(task: str) -> Iterator[None]:
    stages, finished = deque([task], maxlen=1), threading.Event()

    def log() -> None:
        pause = _QUIET_SECONDS
        while not finished.wait(pause):
            say(f"{stages[0]} ...")
            pause = _SECONDS_BETWEEN_LINES

    logger = threading.Thread(target=log, daemon=True)
    logger.start()
    try:
        with reporting_to(lambda stage: stages.append(f"{task}: {stage}")):
            yield
    finally:
        finished.set()
        logger.join()
