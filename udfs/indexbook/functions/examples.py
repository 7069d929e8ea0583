"""A declared example as cells, for the tests, the reference and the self-test workbook."""

import re
from typing import Any

import numpy as np

from indexbook.functions.cells import EPOCH_1900, Cell, Grid

_ISO_DATE = re.compile(r"\d{4}-\d{2}-\d{2}")


def is_example_date(value: Any) -> bool:
    return isinstance(value, str) and bool(_ISO_DATE.fullmatch(value))


def example_rows(value: Any) -> list[list[Any]]:
    """An example's argument or result as rows, still as written."""
    return [row if isinstance(row, list) else [row] for row in (value if isinstance(value, list) else [value])]


def example_grid(value: Any) -> Grid:
    return [[_cell(item) for item in row] for row in example_rows(value)]


def _cell(value: Any) -> Cell:
    if is_example_date(value):
        return float((np.datetime64(value) - EPOCH_1900).astype(int))
    return float(value) if type(value) is int else value
