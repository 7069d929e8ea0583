"""indexbook diff."""

import sys
from pathlib import Path

import click

from indexbook_addin.console import CHECK_FAILED, print_table, say, working


@click.command("diff")
@click.argument("old", type=click.Path(path_type=Path))
@click.argument("new", type=click.Path(path_type=Path))
def command(old: Path, new: Path) -> None:
    """Show which inputs differ between two sources, and which published levels move."""
    import pandas as pd

    from indexbook_workbooks.daily.diff import diff

    with working(f"Comparing {old} with {new}"):
        found = diff(old, new)
    if sys.stdout.isatty():
        for part in (part for part in (found.inputs, found.results) if len(part)):
            print_table(part.fillna(""))
    else:
        print_table(pd.concat([found.inputs, found.results]))
    for line in found.summary:
        say(line)
    raise click.exceptions.Exit(CHECK_FAILED if len(found.inputs) or len(found.results) else 0)
