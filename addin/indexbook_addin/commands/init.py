"""indexbook init: write an input folder to start from."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from indexbook import InputError
from indexbook_addin.console import say, working

if TYPE_CHECKING:
    import pandas as pd

    from indexbook.indices.job import Job


@click.command("init")
@click.argument("methodology")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--selection", is_flag=True, help="Write the inputs of a selection instead of those for levels.")
@click.option("--empty", is_flag=True, help="Write the tables' headers and no data, to fill with your own.")
def command(methodology: str, folder: Path, selection: bool, empty: bool) -> None:
    """Write an input folder: a sample of invented data to try, or empty tables to fill."""
    from indexbook.indices.registry import find_job
    from indexbook_workbooks.csv_text import csv_bytes
    from indexbook_workbooks.files import Target, replace_files

    job = find_job(methodology, "selection" if selection else "levels")
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(str(folder), "it exists and is not an empty folder", "Choose a new folder")
    with working(f"Writing {folder}"):
        tables = _empty_tables(job) if empty else _sample_tables(job)
        replace_files({Target(folder / f"{name}.csv"): csv_bytes(frame) for name, frame in tables.items()})
    say(f"Wrote {', '.join(tables)} to {folder}.")
    if empty:
        say("Fill in parameters.csv and the tables that your index needs. The others may stay empty, or be deleted.")
        say(f'To add vendors\' files: indexbook load FILE... --into "{folder}"')
    else:
        say("The data is invented. For an index of your own, add --empty, so that none of it stays among real data.")
        say(f'Next: indexbook new "{folder}" -o index.xlsx')


def _sample_tables(job: Job) -> dict[str, pd.DataFrame]:
    import pandas as pd

    tables = dict(job.sample())
    return tables | {"parameters": pd.DataFrame(tables["parameters"].items(), columns=["name", "value"])}


def _empty_tables(job: Job) -> dict[str, pd.DataFrame]:
    """Every table's header, and the parameters that have no default or that the sample found worth setting."""
    import pandas as pd

    from indexbook.inputs.parameters import describe
    from indexbook.inputs.tables import WRITTEN_BY_INDEXBOOK
    from indexbook.inputs.validation import empty_table

    required = [name for name, field in job.parameters.model_fields.items() if field.is_required()]
    wanted = {*required, *job.sample()["parameters"], "currency", "calendar"}
    fields = [info.field for info in describe(job.parameters) if info.field.name in wanted]
    rows = [(field.name, job.methodology if field.name == "methodology" else "", field.meaning) for field in fields]
    tables = {table.name: empty_table(table) for table in job.tables if table.name not in WRITTEN_BY_INDEXBOOK}
    return {"parameters": pd.DataFrame(rows, columns=["name", "value", "meaning"]), **tables}
