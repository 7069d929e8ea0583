from pathlib import Path

import click

from indexbook_addin.console import print_notices, print_table, working


@click.command("calc")
@click.argument("source", type=click.Path(path_type=Path))
@click.option("--steps", is_flag=True, help="Add every intermediate column.")
def command(source: Path, steps: bool) -> None:
    """Calculate index levels."""
    from indexbook.indices.registry import load

    with working(f"Calculating {source}"):
        job, inputs = load(source, "levels")
        outcome = job.run(inputs)
    print_table(outcome.details() if steps else outcome.results)
    print_notices(outcome.notices)
