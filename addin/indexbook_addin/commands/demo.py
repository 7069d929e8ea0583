from pathlib import Path

import click

from indexbook_addin.console import say, working
from indexbook_addin.reporting import report_recalculation


@click.command("demo")
@click.argument("folder", type=click.Path(path_type=Path), default="demo")
@click.option("--overwrite", is_flag=True, help="Replace workbooks of the same names, even if they were edited.")
def command(folder: Path, overwrite: bool) -> None:
    """Build and recalculate every template on invented data."""
    from indexbook_workbooks.files import replace_file
    from indexbook_workbooks.templates import all_templates

    code = 0
    for template in all_templates():
        path = folder / template.file_name
        if path.exists() and not overwrite:
            say(f"Kept {path}, which exists. Use --overwrite to rebuild it.")
            continue
        with working(f"Building {path}"):
            done = template.build()
            replace_file(path, done.package.content())
        code = max(code, report_recalculation(done))
        say(f"Wrote {path}")
    say(f"\nOpen {folder / 'getting-started.xlsx'} first, and then {folder / 'trend-replicator-plain.xlsx'}.")
    say("The -plain workbooks work in any spreadsheet program. The IX_ formulas in the others need the add-in")
    say("(indexbook addin install) or indexbook recalc.")
    raise click.exceptions.Exit(code)
