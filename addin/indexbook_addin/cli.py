"""The `indexbook` command. Each module in `commands` holds one subcommand, named `command`.

Those modules import the heavy libraries inside their functions, so that `--help` starts at once.
"""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from indexbook import InputError, __version__
from indexbook.discovery import module_names

BAD_INPUT = 2
_COMMANDS = "indexbook_addin.commands"


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return module_names(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{_COMMANDS}.{cmd_name}").command if cmd_name in self.list_commands(ctx) else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
        except BrokenPipeError:  # piped into a program such as head, which has read enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except OSError as error:
            click.echo(f"Error: {error.filename}: {error.strerror}. Check the path and your permissions.", err=True)
        raise click.exceptions.Exit(BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="indexbook")
def main() -> None:
    """Calculate rules-based indices as their guidelines say, and show the working.

    A SOURCE is a folder of input tables or a workbook. Exit codes: 0 done; 1 a check failed or a difference
    was found; 2 bad input.
    """
    gc.set_threshold(200_000)  # a workbook is millions of small objects, none of them garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # redirected output on Windows would use the ANSI code page
            stream.reconfigure(encoding="utf-8", errors="replace")
