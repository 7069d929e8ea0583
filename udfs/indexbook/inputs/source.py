"""Find a source's tables and read their cells, without yet knowing what they mean."""

import csv
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from indexbook.errors import InputError

Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class RawTable:
    """Cells under their headers. The frame's index is each row's number in the file."""

    origin: str
    frame: pd.DataFrame


@dataclass(frozen=True)
class RawSource:
    """A source's tables by name, each read when first asked for."""

    origin: str
    tables: Mapping[str, Callable[[], RawTable]]


def tidy_name(text: object) -> str:
    """`Ex Date` and `ex-date` both mean `ex_date`."""
    return "_".join(str(text).replace("-", " ").replace("_", " ").lower().split())


def open_source(source: Source) -> RawSource:
    if isinstance(source, Mapping):
        return RawSource("the tables", {tidy_name(n): partial(_from_memory, n, t) for n, t in source.items()})
    path = Path(source)
    if path.is_dir():
        files = sorted(path.glob("*.csv"))
        return RawSource(str(path), {tidy_name(file.stem): cache(partial(_from_csv, file)) for file in files})
    if not path.exists():
        raise InputError(str(path), "there is no such folder or workbook", "Check the path")
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_path(path)

    def sheet(name: str) -> RawTable:
        return _from_rows(f"{path}, sheet {name}", book.get_sheet_by_name(name).to_python(skip_empty_area=False))

    return RawSource(str(path), {tidy_name(name): cache(partial(sheet, name)) for name in book.sheet_names})


def _from_memory(name: str, table: Any) -> RawTable:
    if isinstance(table, Mapping):
        table = pd.DataFrame({"name": list(table), "value": pd.Series(list(table.values()), dtype=object)})
    elif isinstance(table.index, pd.DatetimeIndex):
        table = table.rename_axis("date").reset_index()
    return RawTable(f"table {name}", table.set_axis(pd.RangeIndex(1, len(table) + 1)))


def _from_csv(path: Path) -> RawTable:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return _from_rows(str(path), list(csv.reader(file)))


def _from_rows(origin: str, rows: list[list[Any]]) -> RawTable:
    if not rows:
        return RawTable(origin, pd.DataFrame())
    numbered = {number: row for number, row in enumerate(rows[1:], 2) if any(cell != "" for cell in row)}
    width = len(rows[0])
    cells = [(row + [""] * width)[:width] for row in numbered.values()]
    return RawTable(origin, pd.DataFrame(cells, index=list(numbered), columns=rows[0], dtype=object))
