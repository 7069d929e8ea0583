from pathlib import Path

import click

from indexbook_addin.console import CHECK_FAILED, print_table, say, working


@click.command("verify")
@click.argument("book", type=click.Path(path_type=Path))
def command(book: Path) -> None:
    """Find overwritten formulas and stale values, and compare the two editions."""
    import pandas as pd

    from indexbook_workbooks.audit.verification import verify

    with working(f"Verifying {book}"):
        result = verify(book)
    if result.findings:
        rows = [(place if isinstance(place, str) else place.address(), *rest) for place, *rest in result.findings]
        print_table(pd.DataFrame(rows, columns=["cells", "problem", "detail"]))
    for remark in result.remarks:
        say(remark)
    if result.findings:
        say(f"{book} is NOT as its inputs would build it: {len(rows)} findings, starting with {rows[0][0]}.")
        raise click.exceptions.Exit(CHECK_FAILED)
    say(f"{book} is as its inputs would build it: no formula is altered and no stored value is stale.")
