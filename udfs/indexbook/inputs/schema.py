"""How a methodology declares its input tables."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "currency", "date", "contract", "number", "fraction", "whole", "flag"]
NUMERIC_KINDS = ("number", "fraction", "whole")


@dataclass(frozen=True)
class Field:
    """One column.

    Once read, a date is datetime64, a number float64 (NaN if blank) and a flag 1.0, 0.0 or NaN. The other
    kinds are objects holding str ("" if blank); a contract is spelt 2024-03.
    """

    name: str
    kind: Kind
    meaning: str = ""
    optional: bool = False  # the column may be left out, and its cells blank
    blanks: bool = False  # the column is needed, but its cells may be blank
    default: float | str | None = None  # fills the blanks of an optional column
    choices: tuple[str, ...] = ()
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None

    @property
    def may_be_blank(self) -> bool:
        """Whether a cell of this column may be empty."""
        return self.optional or self.blanks


@dataclass(frozen=True)
class Table:
    """A file in an input folder, or a sheet in a workbook."""

    name: str
    meaning: str
    fields: tuple[Field, ...]
    key: tuple[str, ...] = ()  # no two rows may disagree under one key
    series: Field | None = None  # makes the table wide: after `date`, one such column per id
    repeats_are_errors: bool = False  # otherwise a row that merely repeats another is dropped
    may_come_wide: bool = False  # a table of date, id and one value

    @property
    def is_dated(self) -> bool:
        """Whether rows are kept oldest first."""
        return self.fields[0].name == "date"

    def field(self, name: str) -> Field:
        """A column's declaration. In a wide table, any other name is a series."""
        declared = next((field for field in self.fields if field.name == name), self.series)
        if declared is None:
            raise KeyError(name)
        return declared


def wide_table(name: str, meaning: str, series: Field) -> Table:
    """A table of `date` and one column for each id."""
    return Table(name, meaning, (Field("date", "date"),), key=("date",), series=series)
