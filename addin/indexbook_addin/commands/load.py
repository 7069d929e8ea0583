import re
from pathlib import Path
from typing import Any

import click

from indexbook import InputError
from indexbook_addin.console import print_notices, print_table, say


@click.command("load")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--id", "name", metavar="ID", help="The series' id: a ticker, a rate's name, or a pair such as EURUSD.")
@click.option("--into", type=click.Path(path_type=Path), metavar="FOLDER", help="Add the series to this input folder.")
@click.option(
    "--table",
    type=click.Choice(["prices", "rates", "fx", "fx_forwards", "basket"]),
    default="prices",
    show_default=True,
    help="The table that the series belongs in.",
)
@click.option("--column", metavar="NAME", help="The column of values, if it is not the close or the only one.")
@click.option("--replace", is_flag=True, help="Overwrite the folder's values where the file's differ.")
@click.option("--rate-unit", type=click.Choice(["percent", "decimal"]), help="How the file quotes interest rates.")
@click.option(
    "--date-order", type=click.Choice(["day-first", "month-first", "year-first"]), help="How to read 01/02/2024."
)
@click.option("--decimal-mark", type=click.Choice(["point", "comma"]), help="How to read 1,234.")
@click.option("--encoding", default="", metavar="NAME", help="The code page, such as cp1250, if it is not Unicode.")
def command(
    file: Path, name: str | None, into: Path | None, table: str, column: str | None, replace: bool, **reading: Any
) -> None:
    """Read a vendor's export of one series, and print it or add it to a folder."""
    from indexbook.inputs.reading.raw import ReadOptions
    from indexbook.inputs.vendor import read_series
    from indexbook_workbooks.loading import load_series

    name = _checked_id((name or "").strip(), table, needed=into is not None)
    unit = reading.pop("rate_unit")
    options = ReadOptions(**reading, rate_unit=unit or "percent", as_flags=True)
    series = read_series(file, column, options, table=table)
    notices = [*series.notices, *([series.adjustment] if series.adjustment and table == "prices" else [])]
    days = series.values["date"]
    read = f"Read {len(days):,} values of {series.column}, {days.iloc[0]:%Y-%m-%d} to {days.iloc[-1]:%Y-%m-%d}"
    if into is None:
        print_table(series.values.rename(columns={"value": name or "value"}))
        say(f"{read}, and {len(series.actions)} dividends and splits. Add --into FOLDER to store them.")
    else:
        loaded = load_series(series, name, into, table, replace=replace, rate_unit=unit)
        say(f"{read}. {name} in {loaded.path}: {loaded.added:,} added, {loaded.replaced:,} replaced.")
        if loaded.actions:
            say(f"Dividends and splits written to actions: {loaded.actions:,}.")
        notices += loaded.notices
    if name and table.startswith("fx"):
        unit = f"{name[3:]} per {name[:3]}" if len(name) == 6 else f"index currency per {name}"
        say(f"{name} means {unit}: the latest is {series.values['value'].iloc[-1]:g}.")
    print_notices(notices)


def _checked_id(name: str, table: str, needed: bool) -> str:
    if table == "basket":
        return "level"
    if needed and not name:
        raise InputError("--id", "it is missing", "Give the id under which to store the series")
    if name.lower() == "date":
        raise InputError("--id", "date cannot be an id", "Choose another")
    if name and table.startswith("fx"):
        if not re.fullmatch("([A-Za-z]{3}){1,2}", name):
            raise InputError("--id", f"{name} is not a currency or a pair", "Write it as EURUSD for USD per EUR")
        return name.upper()
    return name
