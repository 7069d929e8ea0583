"""indexbook load: read vendors' exports."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from indexbook import InputError
from indexbook_addin.console import print_notices, print_table, say, working

if TYPE_CHECKING:
    from indexbook.inputs.reading.raw import DateOrder, DecimalMark, RateUnit
    from indexbook_workbooks.loading.exports import Export
    from indexbook_workbooks.loading.merging import Loaded


@click.command("load")
@click.argument("file", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--id", "name", metavar="ID", help="An id such as XLE, SOFR or EURUSD. Without it, each file's own.")
@click.option("--into", type=click.Path(path_type=Path), metavar="FOLDER", help="Add the series to this input folder.")
@click.option(
    "--table",
    type=click.Choice(["prices", "rates", "fx", "fx_forwards", "basket"]),
    default="prices",
    show_default=True,
    help="The table that the series belongs in.",
)
@click.option("--column", metavar="NAME", help="The column of values, or one of a file's several series.")
@click.option("--replace", is_flag=True, help="Take the files' values and actions in place of the folder's.")
@click.option("--rate-unit", type=click.Choice(["percent", "decimal"]), help="How the file quotes interest rates.")
@click.option(
    "--date-order", type=click.Choice(["day-first", "month-first", "year-first"]), help="How to read 01/02/2024."
)
@click.option("--decimal-mark", type=click.Choice(["point", "comma"]), help="How to read 1,234.")
@click.option("--encoding", default="", metavar="NAME", help="The code page, such as cp1250, if it is not Unicode.")
def command(
    file: tuple[Path, ...],
    name: str | None,
    into: Path | None,
    table: str,
    column: str | None,
    replace: bool,
    rate_unit: RateUnit | None,
    date_order: DateOrder | None,
    decimal_mark: DecimalMark | None,
    encoding: str,
) -> None:
    """Read vendors' exports, and print their series or add them to a folder. A FILE may be a folder of exports."""
    from indexbook.inputs.reading.raw import ReadOptions
    from indexbook_workbooks.loading.exports import Request, checked_id, read_exports
    from indexbook_workbooks.loading.folder import Folder
    from indexbook_workbooks.loading.merging import load_exports

    options = ReadOptions(date_order, decimal_mark, encoding, rate_unit or "percent", as_flags=True)
    name = (name or "").strip()
    if into is None:
        with working("Reading"):
            exports, notices = read_exports(file, Request(table, checked_id(name, table, "--id"), column, options))
        _print_series(exports, is_named=bool(name) or table == "basket")
    else:
        with working(f"Loading into {into}"):
            folder = Folder(into)
            held = folder.series(table)
            latest = held.frame["date"].max().date() if len(held.frame) else None
            own = folder.options
            options = dataclasses.replace(options, tickers=own.tickers, ignored=own.ignored, latest_day=latest)
            known = [*held.frame.columns[1:], *(folder.securities() if table == "prices" else ())]
            request = Request(table, checked_id(own.id_of(name), table, "--id"), column, options, dict.fromkeys(known))
            exports, notices = read_exports(file, request)
            for export in exports:
                if not export.name:
                    why = f"it is missing, and {export.series.origin} does not say whose series it holds"
                    raise InputError("--id", why, "Give the id under which to store the series")
            loaded = load_exports(exports, folder, table, held, replace=replace, unit=rate_unit)
        _say_loaded(exports, loaded)
        notices += loaded.notices
    for export in exports:
        if (pair := export.name) and table.startswith("fx"):
            unit = f"{pair[3:]} per {pair[:3]}" if len(pair) == 6 else f"index currency per {pair}"
            say(f"{pair} means {unit}: the latest is {export.series.values['value'].iloc[-1]:g}.")
    print_notices(notices)


def _read_in_words(exports: Sequence[Export]) -> str:
    days = [export.series.values["date"] for export in exports]
    first, last = min(own.iloc[0] for own in days), max(own.iloc[-1] for own in days)
    what = exports[0].series.column if len(exports) == 1 else f"{len({export.name for export in exports}):,} series"
    return f"Read {sum(map(len, days)):,} values of {what}, {first:%Y-%m-%d} to {last:%Y-%m-%d}"


def _print_series(exports: Sequence[Export], is_named: bool) -> None:
    import pandas as pd

    from indexbook_workbooks.loading.merging import values_by_id

    columns = values_by_id(exports)
    if len(exports) == 1 and not is_named:
        columns = {"value": columns[exports[0].name]}
    print_table(pd.concat(columns, axis=1, sort=True).rename_axis("date").reset_index())
    actions = sum(len(export.series.actions) for export in exports)
    say(f"{_read_in_words(exports)}, and {actions:,} dividends and splits. Add --into FOLDER to store them.")


def _say_loaded(exports: Sequence[Export], loaded: Loaded) -> None:
    say(f"{_read_in_words(exports)}.")
    for name, origin in {export.name: export.series.origin for export in exports}.items():
        source = f", from {origin}" if len(exports) > 1 else ""
        say(f"{name} in {loaded.path}: {loaded.added[name]:,} added, {loaded.replaced[name]:,} replaced{source}.")
    if loaded.actions_written or loaded.actions_removed:
        removed = f" Removed: {loaded.actions_removed:,}." if loaded.actions_removed else ""
        say(f"Dividends and splits written to actions: {loaded.actions_written:,}.{removed}")
