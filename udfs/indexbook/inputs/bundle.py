"""An index's validated inputs, and the means to point at a place in them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from indexbook.errors import InputError, Notice
from indexbook.inputs.calendars import Calendars
from indexbook.inputs.parameters import GivenParameters, LevelParameters, Parameters
from indexbook.inputs.schema import Table
from indexbook.inputs.tables import CALENDAR_DAYS, HOLIDAYS
from indexbook.inputs.validation import empty_table
from indexbook.steps.arrays import Days, Flags, Floats, as_days

P = TypeVar("P", bound=Parameters, covariant=True)


class Wide(NamedTuple):
    """A wide table as arrays: a row per date, oldest first, and a column per id."""

    dates: Days
    ids: list[str]
    values: Floats

    def column(self, name: str) -> Floats:
        """One id's values."""
        return self.values[:, self.ids.index(name)]


@dataclass(frozen=True)
class Inputs(Generic[P]):
    """Never changed in place: `with_parameters` and `with_tables` give a copy."""

    origin: str
    parameters: P
    given: GivenParameters
    schema: Mapping[str, Table]
    tables: Mapping[str, pd.DataFrame]  # only those supplied; each frame's index is the row number in its file
    origins: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()  # remarks from reading the files
    room_days: int | None = None  # how many days to come a workbook of them has rows for, if not the usual year
    room_until: np.datetime64 | None = None  # where the calendar ends, in a workbook that is laid out again as it is

    def has(self, name: str) -> bool:
        """Whether the table was supplied, with at least one row."""
        return name in self.tables and len(self.tables[name]) > 0

    def table(self, name: str) -> pd.DataFrame:
        """The table, or an empty one with its columns."""
        return self.tables[name] if name in self.tables else empty_table(self.schema[name])

    def need(self, name: str, because: str) -> pd.DataFrame:
        """The table, which must have rows. `because` completes the message if it has none."""
        if not self.has(name):
            spec = self.schema[name]
            columns = [column.name for column in spec.fields if not column.optional]
            shape = ", ".join(columns) + (" and one for each series" if spec.series else "")
            state = "has no rows" if name in self.tables else "is missing"
            raise InputError(
                self.origin, f"the table {name} {state}, and {because}", f"Add it, with the columns {shape}"
            )
        return self.tables[name]

    def wide(self, name: str) -> Wide:
        """A wide table as arrays."""
        frame = self.table(name)
        return Wide(as_days(frame["date"]), frame.columns[1:].tolist(), frame.iloc[:, 1:].to_numpy(float))

    def opening(self, item: str) -> dict[str, float]:
        """One item of the opening state by id, "" if it has none. Empty for an index that starts afresh."""
        rows = self.table("opening")
        rows = rows[rows["item"] == item]
        return dict(zip(rows["id"], rows["value"], strict=True))

    @cached_property
    def calendars(self) -> Calendars:
        """The calendars, with the user's overrides."""
        holidays, stored = (self.tables.get(spec.name, empty_table(spec)) for spec in (HOLIDAYS, CALENDAR_DAYS))
        return Calendars(getattr(self.parameters, "calendar", "weekdays"), holidays, stored)

    def is_unreviewed(self, days: Days) -> Flags:
        """Whether each day is after `data_reviewed_to`, so that a doubt about it is still a warning."""
        return ~(days <= as_days([getattr(self.parameters, "data_reviewed_to", None)]))

    def place(self, table: str, row: object = None, column: str | None = None) -> str:
        """Where a table, row or cell came from, for a message."""
        parts = [self.origins.get(table, f"{self.origin}, table {table}")]
        if row is not None:
            parts.append(f"row {row}")
        if column is not None:
            parts.append(f"column {column}")
        return ", ".join(parts)

    def refuse(self, table: str, bad: ArrayLike, column: str | None, why: str, remedy: str) -> None:
        """Raise for the first row of a table where `bad` holds. `why` may use that row's cells, as in {id}."""
        if np.any(bad):
            row = self.table(table).iloc[int(np.argmax(bad))]
            cells = {name: f"{cell:%Y-%m-%d}" if isinstance(cell, pd.Timestamp) else cell for name, cell in row.items()}
            raise InputError(self.place(table, row.name, column), why.format_map(cells), remedy)

    def parameter_error(self, name: str, why: str, remedy: str) -> InputError:
        """Bad input, at a parameter's row."""
        return InputError(self.given.place(name), why, remedy)

    def with_parameters(self, **changes: object) -> Self:
        """A copy with some parameters changed."""
        model = type(self.parameters)
        return replace(self, parameters=model(**{**self.parameters.model_dump(exclude_unset=True), **changes}))

    def with_tables(self, **changes: pd.DataFrame) -> Self:
        """A copy with some tables replaced by frames that are already typed."""
        return replace(self, tables={**self.tables, **changes})


# The inputs of any index with levels.
LevelInputs = Inputs[LevelParameters]
