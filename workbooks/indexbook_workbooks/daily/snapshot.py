"""The sheet Record data: the levels and inputs as a workbook's last update left them.

Its text, joined from top to bottom, is JSON that was compressed with zlib and encoded in Base64. Cells
are the one place that every spreadsheet program keeps when it saves.
"""

import base64
import datetime as dt
import json
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import pandas as pd

from indexbook import __version__
from indexbook.errors import InputError, Notice
from indexbook.indices.registry import load
from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.daily.changes import shown_text
from indexbook_workbooks.daily.logs import Log
from indexbook_workbooks.model import units
from indexbook_workbooks.xlsx.editing import Editor
from indexbook_workbooks.xlsx.package import Package

RECORD_DATA = Log(
    "Record data",
    {
        "Part": units.COUNT,
        "A packed copy of the last published levels and their inputs. Do not edit it.": units.TEXT._replace(width=80),
        "Characters": units.COUNT._replace(width=12),
    },
)
_CHARACTERS_IN_A_CELL = 30_000  # Excel allows 32,767

Columns = dict[str, list[str | float | None]]


@dataclass(frozen=True)
class Snapshot:
    """What was published, and from what."""

    release: str
    parameters: dict[str, str | float | bool]
    tables: dict[str, Columns]
    results: Columns
    notices: list[str]
    structure: str  # see daily.structure

    @classmethod
    def of(cls, inputs: LevelInputs, results: pd.DataFrame, notices: Iterable[Notice], structure: str) -> Self:
        """The state of an index as this release calculates it."""
        messages = [notice.message for notice in notices]
        return cls(__version__, _parameters(inputs), _tables(inputs), _columns(results), messages, structure)

    @classmethod
    def unpacked(cls, text: str) -> Self:
        """The reverse of `packed`."""
        return cls(**json.loads(zlib.decompress(base64.b64decode(text))))

    def packed(self) -> str:
        """As the sheet holds it."""
        text = json.dumps(vars(self), separators=(",", ":"))
        return base64.b64encode(zlib.compress(text.encode(), 1)).decode()

    def levels(self) -> pd.DataFrame:
        """The results, as `calc` gave them."""
        frame = pd.DataFrame(self.results)
        return frame.astype(dict.fromkeys(frame.columns, float) | {"date": "datetime64[s]"})

    def holds(self, inputs: LevelInputs) -> bool:
        """A quick test of whether these are exactly its inputs."""
        return (self.parameters, self.tables) == (_parameters(inputs), _tables(inputs))

    def inputs(self) -> LevelInputs | None:
        """None if this release no longer accepts them."""
        tables = {name: pd.DataFrame(columns) for name, columns in self.tables.items()}
        try:
            return load({"parameters": self.parameters, **tables}, "levels")[1]
        except InputError:
            return None


def stored_text(package: Package) -> str:
    """The packed snapshot in a workbook; empty if there is none."""
    return "".join(shown_text(cells[1]) for _, cells in RECORD_DATA.rows(package))


def store_text(editor: Editor, text: str) -> None:
    """Put a packed snapshot in the place of the one before."""
    parts = [text[start : start + _CHARACTERS_IN_A_CELL] for start in range(0, len(text), _CHARACTERS_IN_A_CELL)]
    RECORD_DATA.replace(editor, [(number, part, len(part)) for number, part in enumerate(parts, 1)])


def _parameters(inputs: LevelInputs) -> dict[str, str | float | bool]:
    values = inputs.parameters.model_dump(exclude_none=True)
    return {name: str(value) if isinstance(value, dt.date) else value for name, value in values.items()}


def _tables(inputs: LevelInputs) -> dict[str, Columns]:
    tables = {}
    for name in filter(inputs.has, inputs.schema):
        table, frame = inputs.schema[name], inputs.table(name)
        tables[name] = _columns(frame if table.series else frame[[field.name for field in table.fields]])
    return tables


def _columns(frame: pd.DataFrame) -> Columns:
    columns = {}
    for name, cells in frame.items():
        values = cells.dt.strftime("%Y-%m-%d") if cells.dtype.kind == "M" else cells
        columns[str(name)] = values.to_numpy(object, na_value=None).tolist()
    return columns
