"""indexbook explain."""

import datetime as dt
from pathlib import Path

import click

from indexbook_addin.console import working


@click.command("explain")
@click.argument("source", type=click.Path(path_type=Path))
@click.option("--date", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="Explain this day's level.")
@click.option("--id", "name", help="Explain this name's proposed weight; with --date, its part in the level.")
@click.option("--all", "everything", is_flag=True, help="Add the steps that do not apply, and the housekeeping.")
@click.option("--cell", help="Walk back from this cell of a workbook, as in 'Index!D17'.")
@click.option("--depth", type=click.IntRange(1), default=3, show_default=True, help="How far back --cell walks.")
def command(
    source: Path, date: dt.datetime | None, name: str | None, everything: bool, cell: str | None, depth: int
) -> None:
    """Show one level, weight or cell, step by step."""
    import numpy as np

    from indexbook.indices.registry import load
    from indexbook_workbooks.audit.precedents import explain_cell
    from indexbook_workbooks.audit.story import explain_level, explain_weight

    if bool(cell) == bool(date or name):
        raise click.UsageError("Give --date for a level, --id for a weight, or --cell for a cell.")
    with working(f"Working through {source}"):
        if cell:
            lines = list(explain_cell(source, cell, depth))
        elif date:
            lines = list(
                explain_level(*load(source, "levels"), np.datetime64(date.date()), name, everything=everything)
            )
        else:
            lines = list(explain_weight(*load(source, "selection"), name or "", everything=everything))
    click.echo("\n".join(lines))
