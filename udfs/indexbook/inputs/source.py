"""Find a source's tables and read their cells, without yet knowing what they mean."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Literal, Protocol

import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.parameters import PARAMETERS, given_parameters, read_options
from indexbook.inputs.reading.files import SUFFIXES, UNREAD_SUFFIXES, read_file, table_name
from indexbook.inputs.reading.raw import NO_OPTIONS, RawTable, ReadOptions, cell_text, tidy_name
from indexbook.inputs.reading.workbook import Workbook
from indexbook.inputs.schema import Table
from indexbook.inputs.tables import VENDOR_TICKERS
from indexbook.inputs.tickers import ids_by_ticker
from indexbook.inputs.validation import typed_table

Source = str | os.PathLike[str] | Mapping[str, object]
Kind = Literal["folder", "workbook", "memory"]
IN_MEMORY = "the tables"  # the origin of DataFrames
_Reader = Callable[[Table | None, ReadOptions], RawTable]


class TableReader(Protocol):
    """Reads one table's cells."""

    def __call__(self, table: Table | None = None) -> RawTable:
        """Given the table's declaration, it finds the header by name and reads numbers much faster."""


@dataclass(frozen=True)
class RawSource:
    """A source's tables by name, each read when asked for."""

    origin: str
    tables: Mapping[str, TableReader]
    kind: Kind
    options: Callable[[], ReadOptions]
    book: Workbook | None = None


def open_source(source: Source, options: ReadOptions = NO_OPTIONS) -> RawSource:
    """The source's own `parameters` and `vendor_tickers` override `options`."""
    origin, kind, readers, book = _readers(source)

    @cache
    def own_options() -> ReadOptions:
        own = options
        if "parameters" in readers:
            # The encoding's name is ASCII, so any code page will do for finding it.
            given = given_parameters(readers["parameters"](PARAMETERS, replace(options, encoding="latin-1")))
            own = read_options(given, options)
            if "ignored" in given.values:
                names = given_parameters(readers["parameters"](PARAMETERS, own)).values["ignored"]
                own = replace(own, ignored=f"{options.ignored},{cell_text(names)}")
        if VENDOR_TICKERS.name in readers:
            raw = readers[VENDOR_TICKERS.name](VENDOR_TICKERS, own)
            own = replace(own, tickers={**own.tickers, **ids_by_ticker(typed_table(raw, VENDOR_TICKERS), raw.origin)})
        return own

    def read(name: str, table: Table | None = None) -> RawTable:
        return readers[name](PARAMETERS if name == "parameters" else table, own_options())

    return RawSource(origin, {name: partial(read, name) for name in readers}, kind, own_options, book)


def table_files(folder: Path) -> dict[str, list[Path]]:
    """The files that claim each table's name. Those of a kind that is not read count only if there is no other."""
    files: dict[str, list[Path]] = {}
    paths = [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~$")) and path.is_file()]
    for path in paths:
        if path.suffix.lower() in SUFFIXES:
            files.setdefault(table_name(path), []).append(path)
    for path in paths:
        if path.suffix.lower() in UNREAD_SUFFIXES:
            files.setdefault(table_name(path), [path])
    return files


def _readers(source: Source) -> tuple[str, Kind, dict[str, _Reader], Workbook | None]:
    readers: dict[str, _Reader]
    if isinstance(source, Mapping):
        readers = {name: partial(_from_memory, source, keys) for name, keys in _by_name(source).items()}
        return IN_MEMORY, "memory", readers, None
    path = Path(source)
    if path.is_dir():
        readers = {name: partial(_from_file, files) for name, files in table_files(path).items()}
        return str(path), "folder", readers, None
    if not path.exists():
        raise InputError(str(path), "there is no such folder or workbook", "Check the path")
    book = Workbook(path)
    readers = {name: partial(_from_sheet, book, sheets) for name, sheets in _by_name(book.sheets).items()}
    return str(path), "workbook", readers, book


def _by_name(titles: Iterable[str]) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {}
    for title in titles:
        grouped.setdefault(tidy_name(title), []).append(title)
    return grouped


def _refuse_rivals(place: object, names: list[str]) -> None:
    if len(names) > 1:
        raise InputError(str(place), f"{names[0]} and {names[1]} are the same table", "Remove or rename one")


def _from_file(files: list[Path], table: Table | None, options: ReadOptions) -> RawTable:
    _refuse_rivals(files[0].parent, [file.name for file in files])
    return read_file(files[0], table, options)


def _from_sheet(book: Workbook, sheets: list[str], table: Table | None, options: ReadOptions) -> RawTable:
    _refuse_rivals(book.path, sheets)
    return book.read(sheets[0], table, options)


def _from_memory(source: Mapping[str, object], keys: list[str], table: Table | None, options: ReadOptions) -> RawTable:
    _refuse_rivals(IN_MEMORY, keys)
    origin, given = f"table {keys[0]}", source[keys[0]]
    if isinstance(given, Mapping) and table is PARAMETERS:
        given = pd.DataFrame({"name": list(given), "value": pd.Series(list(given.values()), dtype=object)})
    if not isinstance(given, pd.DataFrame):
        raise InputError(origin, f"it is a {type(given).__name__}", "Give a pandas DataFrame")
    frame = given.copy(deep=False)
    frame.index = pd.RangeIndex(1, len(frame) + 1)
    for level, label in reversed(list(enumerate(given.index.names))):
        labels = given.index.get_level_values(level)
        name = label or ("date" if labels.inferred_type in ("datetime64", "datetime", "date") else None)
        if name is not None and name not in frame.columns:
            frame = pd.concat([pd.Series(labels, frame.index, name=name), frame], axis=1)
    return RawTable(origin, frame, options)
