from pathlib import Path

import click

from indexbook_addin.console import say, working
from indexbook_addin.reporting import report_recalculation, strict_option


@click.command("recalc")
@click.argument("book", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write here, and leave BOOK as it is.")
@strict_option
def command(book: Path, output: Path | None, strict: bool) -> None:
    """Evaluate a workbook's formulas without Excel and store the values."""
    from indexbook_workbooks.files import refuse_if_open, replace_file
    from indexbook_workbooks.recalc.recalculation import recalculate
    from indexbook_workbooks.xlsx.package import Package

    refuse_if_open(output or book)
    with working(f"Recalculating {book}"):
        done = recalculate(Package.open(book))
        replace_file(output or book, done.package.content())
    code = report_recalculation(done, strict=strict)
    say(f"Recalculated {output or book}, with {done.calls} IX_ calls.")
    raise click.exceptions.Exit(code)
