"""The `indexbook` command. Each module in `commands` holds one subcommand, named `command`.

Those modules import the heavy libraries inside their functions, so that `--help` starts at once.
"""

import atexit
import gc
import os
from importlib import import_module

import click

from indexbook import __version__
from indexbook.discovery import module_names
from indexbook_addin.streams import lost_output, prepare_streams

BAD_INPUT, INTERNAL_FAULT, INTERRUPTED = 2, 3, 130
_COMMANDS = "indexbook_addin.commands"
_FILES_ARE_WHOLE = "Each file is as it was, or was written whole."


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return module_names(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return import_module(f"{_COMMANDS}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> None:
        prepare_streams()
        code = 0
        try:
            super().invoke(ctx)
        except click.exceptions.Exit as ending:
            code = ending.exit_code
        except (click.ClickException, SystemExit):
            raise
        except (KeyboardInterrupt, click.Abort):
            click.echo(f"Interrupted. {_FILES_ARE_WHOLE}", err=True)
            code = INTERRUPTED
        except BaseException as error:  # a panic in a library written in Rust is no Exception
            code = _report(error)
        if lost := lost_output():
            click.echo(f"Error: the output could not be written ({lost.strerror}). {_FILES_ARE_WHOLE}", err=True)
            code = max(code, INTERNAL_FAULT)
        ctx.exit(code)


def _report(error: BaseException) -> int:
    from indexbook_workbooks.failures import failure_of

    failure = failure_of(error)
    if not failure.is_bad_input and os.environ.get("INDEXBOOK_TRACEBACK"):
        raise error
    click.echo(f"Error: {failure.message}", err=True)
    return BAD_INPUT if failure.is_bad_input else INTERNAL_FAULT


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="indexbook")
def main() -> None:
    """Calculate rules-based indices as their guidelines say, and show the working.

    A SOURCE is a folder of input tables or a workbook. Exit codes: 0 done; 1 a check failed or a
    difference was found; 2 bad input, and nothing was written; 3 a fault in Indexbook or the
    computer; 130 interrupted.
    """
    gc.set_threshold(2_000_000)  # a workbook is millions of small objects, none of them garbage
    atexit.register(gc.freeze)  # nor need they be freed one by one when the process ends
