"""`indexbook recalc`."""

from pathlib import Path

import click

from indexbook_addin.console import print_notices, say, working
from indexbook_addin.reporting import report_recalculation, strict_option


@click.command("recalc")
@click.argument("book", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write here, and leave BOOK as it is.")
@strict_option
def command(book: Path, output: Path | None, strict: bool) -> None:
    """Evaluate a workbook's formulas without Excel and store the values."""
    from indexbook_workbooks.files import Target
    from indexbook_workbooks.recalc.recalculation import recalculate
    from indexbook_workbooks.xlsx.package import Package

    target = Target(output or book)
    with working(f"Recalculating {book}"):
        done = recalculate(Package.open(book))
        target.replace(done.package.content())
    code = report_recalculation(done, strict=strict)
    print_notices(done.notices)
    say(f"Recalculated {output or book}, with {done.calls} IX_ calls.")
    if done.kept:
        count, first = sum(cells.area.height * cells.area.width for cells in done.kept), done.kept[0]
        say(
            f"Cells calculated: {done.calculated:,}. Cells left for Excel, with their stored values: {count:,}. "
            f"The first is {first.area.address()}, which {first.reason}."
        )
    raise click.exceptions.Exit(code)
