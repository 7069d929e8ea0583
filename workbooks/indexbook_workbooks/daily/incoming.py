"""Read the DATA of an update: any of an index's tables, with new rows or with the whole history."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import cast

import pandas as pd

from indexbook.errors import InputError, Notice, listing
from indexbook.indices.job import Job
from indexbook.indices.registry import load, read_job_tables, siblings
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.parameters import GivenParameters, Parameters, given_parameters, validated
from indexbook.inputs.reading.files import read_file, table_name
from indexbook.inputs.reading.raw import ReadOptions, tidy_name
from indexbook.inputs.source import RawSource, open_source, table_files
from indexbook.inputs.table_names import check_table_names
from indexbook.inputs.table_reading import options_for_new_data
from indexbook.inputs.tables import WRITTEN_BY_INDEXBOOK
from indexbook.steps.arrays import as_days
from indexbook.steps.rates import RATE_UNITS
from indexbook_workbooks.building import reopened
from indexbook_workbooks.daily.entries import file_hashes
from indexbook_workbooks.daily.withdrawals import WITHDRAWALS, Withdrawals, read_withdrawals

_READING = ("date_order", "decimal_mark", "encoding", "rate_unit")  # they describe DATA's files, not the index


@dataclass(frozen=True)
class Incoming:
    """An update's data, typed and not yet merged."""

    tables: dict[str, pd.DataFrame]
    origins: dict[str, str]
    parameters: dict[str, object] = field(default_factory=dict)
    absent: dict[str, list[str]] = field(default_factory=dict)  # optional columns that a table's file lacks
    notices: tuple[Notice, ...] = ()
    is_cut: bool = False  # to the start of a workbook that continues a longer history
    why_not_whole: str = ""  # why data with its parameters could not be calculated as the whole index
    withdrawals: Withdrawals | None = None
    files: dict[str, str] = field(default_factory=dict)  # each one's SHA-256, by name


def read_incoming(path: Path, job: Job, book: Inputs[Parameters], book_name: str = "") -> Incoming:
    """If `path` has a subfolder called `book_name`, as it may for each of several indices, that is read."""
    notices = []
    if book_name and (path / book_name).is_dir():
        if shared := sorted(table_files(path).keys() & book.schema.keys()):
            notices.append(
                Notice(f"{path}: {listing(shared)} not read, since {path / book_name} is this index's data.")
            )
        path = path / book_name
    names = ["parameters", WITHDRAWALS.name, *book.schema]
    files = file_hashes(path, names)
    incoming = _read(path, job, book)
    if file_hashes(path, names) != files:
        raise InputError(str(path), "it changed while it was being read", "Run the update again")
    return replace(incoming, files=files, notices=(*notices, *incoming.notices))


def _read(path: Path, job: Job, book: Inputs[Parameters]) -> Incoming:
    options = options_for_new_data(book)
    source = _open(path, book, options)
    wanted = {name: table for name, table in book.schema.items() if name not in WRITTEN_BY_INDEXBOOK}
    if not source.tables.keys() & {"parameters", WITHDRAWALS.name, *wanted}:
        remedy = f"Name each file or sheet as its table ({listing(wanted)}), or use indexbook load first"
        raise InputError(str(path), "it holds none of this index's tables", remedy)
    read = read_job_tables(source, wanted, book)
    known = [table.name for sibling in siblings(job) for table in sibling.tables]
    notices = [*check_table_names(source, {**book.schema, WITHDRAWALS.name: WITHDRAWALS}, lambda: known), *read.notices]
    parameters = {}
    if "parameters" in source.tables:
        elsewhere = [name for sibling in siblings(job) for name in sibling.parameters.model_fields]
        parameters = _parameters(given_parameters(source.tables["parameters"]()), job, book, elsewhere)
    incoming = Incoming(read.frames, read.origins, parameters, read.absent, tuple(notices))
    if WITHDRAWALS.name in source.tables:
        incoming = replace(incoming, withdrawals=read_withdrawals(source.tables[WITHDRAWALS.name](WITHDRAWALS)))
    if book.has("opening") and "methodology" in parameters:
        incoming = _cut_like(cast(LevelInputs, book), path, incoming)
    if not incoming.is_cut and (book.has("opening") or _has_opening(source, book)):
        incoming = replace(incoming, parameters={n: v for n, v in parameters.items() if "start_" not in n})
    kept = {name: value for name, value in incoming.parameters.items() if name not in (*_READING, "methodology")}
    return replace(incoming, parameters=kept, tables=_in_unit(incoming.tables, source.options(), options))


def _open(path: Path, book: Inputs[Parameters], options: ReadOptions) -> RawSource:
    name = table_name(path)
    if path.is_file() and (
        name in (*book.schema, "parameters", WITHDRAWALS.name) or path.suffix.lower() not in (".xlsx", ".xlsm", ".xls")
    ):
        reader = partial(read_file, path, options=options)
        return RawSource(str(path), {name: lambda table=None: reader(table)}, "folder", lambda: options)
    return open_source(path, options)


def _has_opening(source: RawSource, book: Inputs[Parameters]) -> bool:
    return "opening" in source.tables and "opening" in book.schema and len(source.tables["opening"]().frame) > 0


def _parameters(given: GivenParameters, job: Job, book: Inputs[Parameters], elsewhere: list[str]) -> dict[str, object]:
    """Those that DATA sets. An empty end_date counts, since that is how to lift it."""
    methodology = given.values.get("methodology", job.methodology)
    if tidy_name(methodology) != tidy_name(job.methodology):
        why = f"it is {methodology}, but the workbook is a {job.methodology}"
        raise InputError(given.place("methodology"), why, "Give this index's own data")
    values = {**book.given.values, **given.values, "methodology": job.methodology}
    rows = {name: given.rows.get(name, 0) for name in values}
    model = validated(replace(given, values=values, rows=rows), job.parameters, elsewhere).model_dump()
    lifted = {"end_date": None} if "end_date" in given.rows and "end_date" in model else {}
    return lifted | {name: model[name] for name in given.values if name in model}


def _cut_like(book: LevelInputs, path: Path, incoming: Incoming) -> Incoming:
    """If DATA is the whole index, cut it where the workbook was cut, so that a correction reaches the opening state."""
    start = as_days([book.parameters.start_date])[0]
    try:
        job, whole = load(path, "levels")
        cut = reopened(job, whole, start)
    except InputError as error:  # it is only part of the index, or has a fault
        return replace(incoming, why_not_whole=str(error))
    if cut.parameters.start_date != book.parameters.start_date or not cut.has("opening"):
        return incoming
    changed = {name: value for name, value in cut.parameters if value != getattr(whole.parameters, name)}
    tables = {name: frame for name, frame in cut.tables.items() if name != "calendar_days"}
    origins = {name: incoming.origins.get(name, str(path)) for name in tables}
    return replace(
        incoming, tables=tables, origins=origins, parameters=incoming.parameters | changed, absent={}, is_cut=True
    )


def _in_unit(tables: dict[str, pd.DataFrame], given: ReadOptions, wanted: ReadOptions) -> dict[str, pd.DataFrame]:
    if "rates" not in tables or given.rate_unit == wanted.rate_unit:
        return tables
    rates = tables["rates"].copy()
    scaled = rates.iloc[:, 1:] * RATE_UNITS[wanted.rate_unit] / RATE_UNITS[given.rate_unit]
    rates.iloc[:, 1:] = scaled.map(lambda rate: float(f"{rate:.15g}"))
    return tables | {"rates": rates}
