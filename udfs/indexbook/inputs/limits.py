"""The largest inputs that are read. Each is far above real use, and is checked before the work it would cause."""

import zipfile
from pathlib import Path

from indexbook.errors import InputError

MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000
MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 2_000_000_000

_SMALLER = "Remove what the index does not use, or start it later"


def refuse_oversized_table(place: str, rows: int, columns: int) -> None:
    sizes = {"rows": (rows, MAX_ROWS), "columns": (columns, MAX_COLUMNS), "cells": (rows * columns, MAX_CELLS)}
    for unit, (size, limit) in sizes.items():
        if size > limit:
            raise InputError(place, f"it spans {size:,} {unit}, and the limit is {limit:,}", _SMALLER)


def refuse_oversized_file(path: Path) -> None:
    _refuse_bytes(path, "is", path.stat().st_size, MAX_FILE_BYTES)


def refuse_oversized_workbook(path: Path) -> None:
    """Look only at the archive's directory. A file that is no archive is left for its reader to refuse."""
    refuse_oversized_file(path)
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
    except zipfile.BadZipFile:
        return
    _refuse_bytes(path, "unpacks to", unpacked, MAX_UNPACKED_BYTES)


def _refuse_bytes(path: Path, verb: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(str(path), f"it {verb} {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB", _SMALLER)
