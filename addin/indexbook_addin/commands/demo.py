from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from indexbook_addin.cli import BAD_INPUT, INTERNAL_FAULT
from indexbook_addin.console import awaited, say
from indexbook_addin.reporting import report_checks, report_errors

if TYPE_CHECKING:
    from indexbook_workbooks.recalc.causes import ErrorCells
    from indexbook_workbooks.standard.checks import Finding


@click.command("demo")
@click.argument("folder", type=click.Path(path_type=Path), default="demo")
@click.option("--overwrite", is_flag=True, help="Replace workbooks of the same names, even if they were edited.")
def command(folder: Path, overwrite: bool) -> None:
    """Build and recalculate every template on invented data."""
    from indexbook_workbooks.daily.many import run_many
    from indexbook_workbooks.failures import Failure
    from indexbook_workbooks.templates import all_templates

    wanted = []
    for path in (folder / template.file_name for template in all_templates()):
        if path.exists() and not overwrite:
            say(f"Kept {path}, which exists. Use --overwrite to rebuild it.")
        else:
            wanted.append(path)
    code = 0
    # The last templates are the largest, and beginning with them keeps every core busy to the end.
    for number, (path, result) in enumerate(awaited("Building the next template", run_many(_write, wanted[::-1])), 1):
        if isinstance(result, Failure):
            say(f"Error: {result.message}")
            raise click.exceptions.Exit(BAD_INPUT if result.is_bad_input else INTERNAL_FAULT)
        errors, found = result
        code = max(code, report_errors(errors), report_checks(found))
        say(f"[{number}/{len(wanted)}] Wrote {path}")
    say(f"\nOpen {folder / 'getting-started.xlsx'} first, and then {folder / 'trend-replicator-plain.xlsx'}.")
    say("The -plain workbooks work in any spreadsheet program. The IX_ formulas in the others need the add-in")
    say("(indexbook addin install) or indexbook recalc.")
    raise click.exceptions.Exit(code)


def _write(path: Path) -> tuple[list[ErrorCells], list[Finding]]:
    """Build the template that has this file name. It runs in a process of its own."""
    from indexbook_workbooks.files import replace_file
    from indexbook_workbooks.standard.checks import findings
    from indexbook_workbooks.templates import all_templates

    done = next(template for template in all_templates() if template.file_name == path.name).build()
    replace_file(path, done.package.content(tightly=True))
    return done.errors, findings(done.package)
