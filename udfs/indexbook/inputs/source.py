"""Find a source's tables and read their cells, without yet knowing what they mean."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal, Protocol

import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.parameters import PARAMETERS, given_parameters, read_options
from indexbook.inputs.reading.files import SUFFIXES, UNREAD_SUFFIXES, read_file, table_name
from indexbook.inputs.reading.raw import NO_OPTIONS, RawTable, ReadOptions, tidy_name
from indexbook.inputs.reading.workbook import Workbook
from indexbook.inputs.schema import Table

__all__ = ["RawSource", "RawTable", "ReadOptions", "Source", "open_source", "table_files", "tidy_name"]

Source = str | os.PathLike[str] | Mapping[str, Any]
Kind = Literal["folder", "workbook", "memory"]
_Reader = Callable[[Table | None, ReadOptions], RawTable]


class TableReader(Protocol):
    def __call__(self, table: Table | None = None) -> RawTable:
        """Given the table's declaration, it finds the header by name and reads numbers much faster."""


@dataclass(frozen=True)
class RawSource:
    """A source's tables by name, each read when asked for."""

    origin: str
    tables: Mapping[str, TableReader]
    kind: Kind
    options: Callable[[], ReadOptions]


def open_source(source: Source, options: ReadOptions = NO_OPTIONS) -> RawSource:
    """The source's own `parameters` override `options`."""
    origin, kind, readers = _readers(source)

    @cache
    def own_options() -> ReadOptions:
        if "parameters" not in readers:
            return options
        # The encoding's name is ASCII, so any code page will do for finding it.
        raw = readers["parameters"](PARAMETERS, replace(options, encoding="latin-1"))
        return read_options(given_parameters(raw), options)

    def read(name: str, table: Table | None = None) -> RawTable:
        return readers[name](PARAMETERS if name == "parameters" else table, own_options())

    return RawSource(origin, {name: partial(read, name) for name in readers}, kind, own_options)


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


def _readers(source: Source) -> tuple[str, Kind, dict[str, _Reader]]:
    if isinstance(source, Mapping):
        return "the tables", "memory", {n: partial(_from_memory, source, keys) for n, keys in _by_name(source).items()}
    path = Path(source)
    if path.is_dir():
        return str(path), "folder", {name: partial(_from_file, files) for name, files in table_files(path).items()}
    if not path.exists():
        raise InputError(str(path), "there is no such folder or workbook", "Check the path")
    book = Workbook(path)
    return str(path), "workbook", {n: partial(_from_sheet, book, sheets) for n, sheets in _by_name(book.sheets).items()}


def _by_name(titles: Any) -> dict[str, list[str]]:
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


def _from_memory(source: Mapping[str, Any], keys: list[str], table: Table | None, options: ReadOptions) -> RawTable:
    _refuse_rivals("the tables", keys)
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
