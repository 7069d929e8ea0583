"""The largest inputs that are read. Each is far above real use, and is checked before the work it would cause."""

from collections.abc import Mapping
from pathlib import Path

from indexbook.errors import InputError

MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000
MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000  # a workbook
MAX_PART_BYTES = 250_000_000  # one sheet of it
MAX_PARTS = 20_000
MAX_WORKBOOK_CELLS = 20_000_000  # counted down to the last filled row of each column
MAX_RANGE_CELLS = 10_000_000  # a range or an array in a formula
MAX_NESTING = 64  # functions within functions, as in Excel

_SMALLER = "Remove what the index does not use, or start it later"


def refuse_oversized_table(place: str, rows: int, columns: int) -> None:
    """Raise InputError for a table with too many rows, columns or cells."""
    sizes = {"rows": (rows, MAX_ROWS), "columns": (columns, MAX_COLUMNS), "cells": (rows * columns, MAX_CELLS)}
    for unit, (size, limit) in sizes.items():
        if size > limit:
            raise InputError(place, f"it spans {size:,} {unit}, and the limit is {limit:,}", _SMALLER)


def refuse_oversized_file(path: Path) -> None:
    """Raise InputError for a file that is too large to read."""
    _refuse_bytes(str(path), "it is", path.stat().st_size, MAX_FILE_BYTES)


def refuse_oversized_parts(place: str, sizes: Mapping[str, int]) -> None:
    """Raise InputError for a workbook whose parts, by their unpacked sizes, are too large or too many."""
    _refuse_bytes(place, "it unpacks to", sum(sizes.values()), MAX_UNPACKED_BYTES)
    for name, size in sizes.items():
        _refuse_bytes(place, f"its part {name} unpacks to", size, MAX_PART_BYTES)
    if len(sizes) > MAX_PARTS:
        raise InputError(place, f"it has {len(sizes):,} parts, and the limit is {MAX_PARTS:,}", _SMALLER)


def refuse_too_many_cells(place: str, cells: int) -> None:
    """Raise InputError for a workbook, or one sheet of it, that spans too many cells."""
    if cells > MAX_WORKBOOK_CELLS:
        why = f"it spans {cells:,} cells or more, and the limit is {MAX_WORKBOOK_CELLS:,}"
        raise InputError(place, why, f"Delete any stray cells far from the rest. {_SMALLER}")


def _refuse_bytes(place: str, what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(place, f"{what} {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB", _SMALLER)
