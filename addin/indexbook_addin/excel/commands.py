"""Run one of the command line's commands in this process, and keep what it prints."""

import io
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import click

from indexbook_addin.cli import BAD_INPUT, main


class Printed(NamedTuple):
    """A command's exit code, and what it printed."""

    code: int
    output: str  # a table as CSV, or an explanation
    messages: str


def run_command(name: str, *paths: str | Path, options: tuple[str, ...] = ()) -> Printed:
    """Run a command as the command line would. A path is never taken for an option."""
    output, messages = io.StringIO(), io.StringIO()
    with redirect_stdout(output), redirect_stderr(messages):
        try:
            code = main.main([name, *options, "--", *map(str, paths)], "indexbook", standalone_mode=False)
        except click.ClickException as error:
            messages.write(error.format_message())
            code = BAD_INPUT
    return Printed(code or 0, output.getvalue(), messages.getvalue().strip().removeprefix("Error: "))
