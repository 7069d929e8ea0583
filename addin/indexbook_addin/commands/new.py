"""indexbook new."""

import datetime as dt
from pathlib import Path

import click

from indexbook import InputError
from indexbook_addin.console import print_notices, say, working
from indexbook_addin.options import refuse_unless_xlsx
from indexbook_addin.reporting import report_recalculation


@click.command("new")
@click.argument("source", type=click.Path(path_type=Path))
@click.option("-o", "--output", "book", required=True, type=click.Path(path_type=Path), help="The workbook to write.")
@click.option("--plain", is_flag=True, help="Use ordinary formulas, which need no add-in.")
@click.option(
    "--from", "since", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="Open from the state on this day."
)
@click.option(
    "--current",
    "index",
    type=click.Path(path_type=Path),
    metavar="INDEX",
    help="For a proposal: take the current weights from this index's own calculation.",
)
def command(source: Path, book: Path, plain: bool, since: dt.datetime | None, index: Path | None) -> None:
    """Build a workbook; a proposal workbook if the source has a selection_date."""
    import numpy as np

    from indexbook.indices.proposals import with_current_from
    from indexbook.indices.registry import load
    from indexbook_workbooks.building import plan, reopened, write
    from indexbook_workbooks.daily.entries import Run, file_hashes, recorded
    from indexbook_workbooks.files import Target
    from indexbook_workbooks.recalc.recalculation import recalculate

    refuse_unless_xlsx(book)
    if book.resolve() in (source.resolve(), index and index.resolve()):
        raise InputError(str(book), "it is the source, and your own sheets would be lost", "Choose another name")
    target = Target(book)
    with working(f"Building {book}"):
        job, inputs = load(source)
        if index:
            inputs = with_current_from(inputs, index)
        if since:
            inputs = reopened(job, inputs, np.datetime64(since.date()))
        planned = plan(job, inputs, "plain" if plain else "addin")
        done = recalculate(write(planned))
        package = done.package
        if job.purpose == "levels":
            run = Run("Built.", "", file_hashes(source, ["parameters", *inputs.schema]))
            package = recorded(package, planned, run)[0]
        target.replace(package.content())
    print_notices(planned.outcome.notices)
    code = report_recalculation(done)
    say(f"Wrote {book}.")
    raise click.exceptions.Exit(code)
