"""indexbook readings."""

from pathlib import Path

import click

from indexbook_addin.console import print_table, working


@click.command("readings")
@click.argument("source", type=click.Path(path_type=Path))
@click.option("--switch", metavar="READING", help="List every level or weight beside that of the other reading.")
def command(source: Path, switch: str | None) -> None:
    """Show how the guideline is read, and what each other reading would change."""
    from indexbook.indices.registry import load
    from indexbook_workbooks.audit.switches import readings_table, side_by_side

    with working(f"Calculating {source}"):
        job, inputs = load(source)
        table = side_by_side(job, inputs, switch.upper()) if switch else readings_table(job, inputs)
    print_table(table)
