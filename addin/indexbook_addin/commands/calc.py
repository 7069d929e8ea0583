"""indexbook calc."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from indexbook.errors import Notice
from indexbook_addin.batch import Verdict, jobs_option, run_batch
from indexbook_addin.console import print_notices, print_table, say, working
from indexbook_addin.reporting import strict_code, strict_option

if TYPE_CHECKING:
    import pandas as pd


@click.command("calc")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--steps", is_flag=True, help="Add every intermediate column.")
@strict_option
@jobs_option
def command(sources: tuple[Path, ...], steps: bool, strict: bool, jobs: int | None) -> None:
    """Calculate index levels. Several sources run in parallel, and their rows begin with a source column."""
    if len(sources) > 1:
        raise click.exceptions.Exit(_many(sources, steps, strict, jobs))
    with working(f"Calculating {sources[0]}"):
        table, notices = _calculate(sources[0], steps)
    print_table(table)
    print_notices(notices)
    raise click.exceptions.Exit(strict_code(notices, strict))


def _calculate(source: Path, steps: bool) -> tuple[pd.DataFrame, Sequence[Notice]]:
    from indexbook.indices.registry import load

    job, inputs = load(source, "levels")
    outcome = job.run(inputs)
    return outcome.details() if steps else outcome.results, outcome.notices


def _many(sources: Sequence[Path], steps: bool, strict: bool, jobs: int | None) -> int:
    import pandas as pd

    tables: dict[Path, pd.DataFrame] = {}

    def show(source: Path, result: tuple[pd.DataFrame, Sequence[Notice]]) -> Verdict:
        tables[source], notices = result
        last = tables[source].iloc[-1]
        say(f"{source}: {last['published']:.12g} on {last['date']:%Y-%m-%d}")
        print_notices(notices, f"{source}: ")
        return Verdict(strict_code(notices, strict))

    verdicts = run_batch(partial(_calculate, steps=steps), sources, show, jobs)
    if tables:
        in_order = {str(source): tables[source] for source in verdicts if source in tables}
        print_table(pd.concat(in_order, names=["source"]).reset_index("source"))
    if failed := [str(source) for source in verdicts if source not in tables]:
        say(f"{len(failed)} of {len(verdicts)} failed: {', '.join(failed)}.")
    return max(verdict.code for verdict in verdicts.values())
