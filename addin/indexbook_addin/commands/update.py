from pathlib import Path

import click

from indexbook_addin.console import print_notices, print_table, say, working
from indexbook_addin.reporting import report_recalculation, strict_code, strict_option


@click.command("update")
@click.argument("book", type=click.Path(path_type=Path))
@click.argument("data", type=click.Path(path_type=Path), required=False)
@click.option("--restate", is_flag=True, help="Accept data that changes past levels, and log it in the workbook.")
@strict_option
def command(book: Path, data: Path | None, restate: bool, strict: bool) -> None:
    """Add new days to a workbook, and print their levels.

    DATA is a folder, a workbook or one table's file, with new rows or the whole history. Without it, BOOK is
    rebuilt for what is now typed in its sheets.
    """
    from indexbook_workbooks.daily.update import update

    with working(f"Updating {book}"):
        updated = update(book, data, restate=restate)
    if not updated.done.errors:  # their list takes the place of the levels
        print_table(updated.results)
    print_notices(updated.notices)
    code = report_recalculation(updated.done, strict=strict) or strict_code(updated.notices, strict)
    if updated.restated:
        say(f"Restated {updated.restated.summary()}. See the Restatements sheet.")
    say(f"Updated {book}. The version before is {updated.backup}." if updated.backup else f"{book} is up to date.")
    if "published" in updated.latest:
        last = updated.latest.iloc[0]
        say(f"The last level is {last['published']:.12g}, on {last['date']:%Y-%m-%d}.")
    raise click.exceptions.Exit(code)
