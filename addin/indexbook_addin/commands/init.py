from pathlib import Path

import click

from indexbook import InputError
from indexbook_addin.console import say


@click.command("init")
@click.argument("methodology")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--selection", is_flag=True, help="Write the inputs of a selection instead of those for levels.")
def command(methodology: str, folder: Path, selection: bool) -> None:
    """Write a sample input folder, to replace with your own data."""
    import pandas as pd

    from indexbook.indices.registry import find_job
    from indexbook_workbooks.csv_text import csv_text
    from indexbook_workbooks.files import replace_file

    job = find_job(methodology, "selection" if selection else "levels")
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(str(folder), "it exists and is not an empty folder", "Choose a new folder")
    tables = dict(job.sample())
    tables["parameters"] = pd.DataFrame(tables["parameters"].items(), columns=["name", "value"])
    for name, frame in tables.items():
        replace_file(folder / f"{name}.csv", csv_text(frame).encode())
    say(f"Wrote {', '.join(tables)} to {folder}. The data is invented: replace it with your own.")
    say(f'Next: indexbook new "{folder}" -o index.xlsx')
