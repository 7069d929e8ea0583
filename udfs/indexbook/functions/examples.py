"""A declared example as cells, for the tests, the reference and the self-test workbook."""

import re
from typing import Any, TypeGuard

import numpy as np

from indexbook.functions.cells import Cell, Grid, serial_of_day

_ISO_DATE = re.compile(r"\d{4}-\d{2}-\d{2}")


def is_example_date(value: object) -> TypeGuard[str]:
    """Whether a value is a date as examples write one: 2024-01-31."""
    return isinstance(value, str) and bool(_ISO_DATE.fullmatch(value))


def example_rows(value: Any) -> list[list[Cell]]:
    """An example's argument or result as rows, still as written."""
    return [row if isinstance(row, list) else [row] for row in (value if isinstance(value, list) else [value])]


def example_grid(value: object) -> Grid:
    """An example's argument or result as cells, with dates as serial numbers."""
    return [[_cell(item) for item in row] for row in example_rows(value)]


def _cell(value: Cell) -> Cell:
    if is_example_date(value):
        return serial_of_day(np.datetime64(value))
    return float(value) if type(value) is int else value
