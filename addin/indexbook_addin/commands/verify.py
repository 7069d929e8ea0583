"""indexbook verify."""

from pathlib import Path

import click

from indexbook.errors import counted
from indexbook_addin.console import CHECK_FAILED, print_table, say, working


@click.command("verify")
@click.argument("book", type=click.Path(path_type=Path))
def command(book: Path) -> None:
    """Find changed formulas, stale values, and anything that hides a number or shows another."""
    import pandas as pd

    from indexbook_workbooks.audit.verification import verify

    with working(f"Verifying {book}"):
        result = verify(book)
    rows = [(place if isinstance(place, str) else place.address(), *rest) for place, *rest in result.findings]
    if rows:
        print_table(pd.DataFrame(rows, columns=["cells", "problem", "detail"]))
    for remark in result.remarks:
        say(remark)
    for limit in result.unproved:
        say(f"Not proved: {limit}")
    if rows:
        say(f"{book} does NOT pass: {counted(len(rows), 'finding')}, starting with {rows[0][0]}.")
        raise click.exceptions.Exit(CHECK_FAILED)
    formulas = f"those of Indexbook {result.release}" if result.release else "as its inputs would build them"
    values = "no stored value that could be checked" if result.unproved else "no stored value"
    say(f"{book} passes. Its formulas are {formulas}, {values} is stale, and none was found hidden or disguised.")
