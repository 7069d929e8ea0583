"""indexbook reconcile."""

from pathlib import Path

import click

from indexbook import InputError
from indexbook_addin.console import CHECK_FAILED, print_notices, print_table, say, working
from indexbook_addin.options import refuse_unless_xlsx


@click.command("reconcile")
@click.argument("source", type=click.Path(path_type=Path))
@click.argument("published", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Also write a workbook with charts.")
@click.option("--column", metavar="NAME", help="The column of PUBLISHED, if it is not the close or the only one.")
@click.option("--result", default="level", metavar="NAME", help="The index's column, such as gross_return.")
@click.option(
    "--tolerance",
    type=click.FloatRange(0),
    metavar="POINTS",
    help="Allow this much, instead of the published rounding.",
)
@click.option("--rebase", is_flag=True, help="Scale PUBLISHED to equal the index on their first common day.")
def command(
    source: Path,
    published: Path,
    output: Path | None,
    column: str | None,
    result: str,
    tolerance: float | None,
    rebase: bool,
) -> None:
    """Compare an index with published levels, and print the days that do not match."""
    from indexbook_workbooks.daily.breaks import findings
    from indexbook_workbooks.daily.reconcile import reconcile
    from indexbook_workbooks.files import replace_file

    if output:
        refuse_unless_xlsx(output)
    if output and output.resolve() in (source.resolve(), published.resolve()):
        raise InputError(str(output), "it is one of the two being compared, and would be lost", "Choose another name")
    with working(f"Reconciling {source}"):
        done = reconcile(source, published, column=column, result=result, tolerance=tolerance, rebase=rebase)
        if output:
            from indexbook_workbooks.daily.reconciliation_book import reconciliation_book

            replace_file(output, reconciliation_book(done))
    print_table(done.differences)
    print_notices(done.notices)
    for line in [*findings(done), *([f"Wrote {output}."] if output else [])]:
        say(line)
    raise click.exceptions.Exit(0 if done.agrees else CHECK_FAILED)
