"""What one sheet of Getting started is made of.

Formulas name their cells in braces: `{price}` is this row of a column, or a single cell. `{price.above}` is the row
before, `{price.all}` the whole column, and `{price.headed}` the column with its header. `{price.head}` and
`{price.foot}` are its header and its last cell, for the corners of a table.
"""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from indexbook_workbooks.model.units import Unit

Value = float | str | dt.date | None


class Setting(NamedTuple):
    """One cell that the user may change."""

    name: str
    label: str
    unit: Unit
    value: Value


class Given(NamedTuple):
    """A column that the user may change. Its name is its header, unless it has a `heading`."""

    name: str
    unit: Unit
    values: Sequence[Value]
    heading: str = ""


class Returned(NamedTuple):
    """A column of the IX_ formula's result. It has a `heading` only if the function does not return one."""

    name: str
    unit: Unit
    heading: str = ""


class Plain(NamedTuple):
    """A column, or a single cell, of ordinary formulas."""

    name: str
    label: str
    unit: Unit
    formula: str


class Lesson(NamedTuple):
    """Inputs, one IX_ formula, and the same answer in plain formulas."""

    tab: str
    question: str  # what the sheet answers, for the first page
    explanation: str
    suggestion: str  # a change to try
    settings: Sequence[Setting]
    inputs: Sequence[Given]
    formula: str
    returned: Sequence[Returned]
    plain_cells: Sequence[Setting | Plain]  # a setting here is one that the function knows by itself
    plain: Sequence[Plain]  # the last one is compared with the returned column named `answer`
    actions: Sequence[Given] = ()  # a second table of inputs, under the first
