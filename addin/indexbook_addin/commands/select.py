"""indexbook select."""

from pathlib import Path

import click

from indexbook_addin.console import print_notices, print_table, say, working


@click.command("select")
@click.argument("source", type=click.Path(path_type=Path))
@click.option("--all", "everything", is_flag=True, help="Add the names left out, each with its reason.")
@click.option(
    "--current",
    "index",
    type=click.Path(path_type=Path),
    metavar="INDEX",
    help="Take the current weights from this index's own calculation: its folder or workbook.",
)
@click.option(
    "--add-to",
    "folder",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Add the result to this folder's weights, dated the selection day. For a workbook, pass the folder to update.",
)
def command(source: Path, everything: bool, index: Path | None, folder: Path | None) -> None:
    """Propose weights."""
    from indexbook.indices.proposals import with_current_from
    from indexbook.indices.registry import load
    from indexbook_workbooks.adopting import add_weights

    with working(f"Selecting from {source}"):
        job, inputs = load(source, "selection")
        inputs = with_current_from(inputs, index) if index else inputs
        outcome = job.run(inputs)
        done = add_weights(folder, inputs, outcome.results) if folder else None
    print_table(outcome.details() if everything else outcome.results)
    print_notices(outcome.notices)
    if done:
        say(done)
