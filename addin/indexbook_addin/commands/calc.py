from pathlib import Path

import click

from indexbook_addin.console import print_notices, print_table, say, working
from indexbook_addin.reporting import strict_code, strict_option


@click.command("calc")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--steps", is_flag=True, help="Add every intermediate column.")
@strict_option
def command(sources: tuple[Path, ...], steps: bool, strict: bool) -> None:
    """Calculate index levels. Several sources run in parallel, and their rows begin with a source column."""
    if len(sources) > 1:
        raise click.exceptions.Exit(_many(list(dict.fromkeys(sources)), steps, strict))
    from indexbook.indices.registry import load

    with working(f"Calculating {sources[0]}"):
        job, inputs = load(sources[0], "levels")
        outcome = job.run(inputs)
    print_table(outcome.details() if steps else outcome.results)
    print_notices(outcome.notices)
    raise click.exceptions.Exit(strict_code(outcome.notices, strict))


def _many(sources: list[Path], steps: bool, strict: bool) -> int:
    import pandas as pd

    from indexbook_addin.cli import BAD_INPUT
    from indexbook_workbooks.daily.many import calculate_many

    tables, code = {}, 0
    for number, done in enumerate(calculate_many(sources, steps=steps), 1):
        progress = f"[{number}/{len(sources)}] {done.source}"
        if done.table is None:
            say(f"{progress} failed.\nError: {done.error}")
            continue
        last = done.table.iloc[-1]
        say(f"{progress}: {last['published']:.12g} on {last['date']:%Y-%m-%d}")
        print_notices(done.notices, f"{done.source}: ")
        tables[done.source], code = done.table, code or strict_code(done.notices, strict)
    if tables:
        in_order = {str(source): tables[source] for source in sources if source in tables}
        print_table(pd.concat(in_order, names=["source"]).reset_index("source"))
    if failed := [str(source) for source in sources if source not in tables]:
        say(f"{len(failed)} of {len(sources)} failed: {', '.join(failed)}.")
    return BAD_INPUT if failed else code
