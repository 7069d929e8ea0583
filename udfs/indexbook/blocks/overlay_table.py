"""The `overlays` table: which overlays an index has, and their terms."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from indexbook.blocks.overlay import OverlayType
from indexbook.blocks.setting import Terms
from indexbook.discovery import import_all
from indexbook.errors import InputError, suggest
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.parameters import GivenParameters, describe, parsed_values, validated
from indexbook.inputs.reading.raw import RawTable, cell_text, tidy_name
from indexbook.inputs.schema import Field, Table

TYPE, ON, BASE = "type", "on", "base"

OVERLAYS = Table(
    "overlays",
    "What is calculated on top of the base, in the order of the first rows",
    (
        Field("overlay", "text", "An id of your choice; the rows with one id describe one overlay"),
        Field("name", "text", "type, on, start_date, start_level, or a name that the type has"),
        Field("value", "text", blanks=True),
    ),
    key=("overlay", "name"),
)


@cache
def overlay_types() -> dict[str, OverlayType[Terms]]:
    """Every type, by name."""
    return {module.OVERLAY.name: module.OVERLAY for module in import_all("indexbook.blocks.overlays")}


def overlay_tables() -> tuple[Table, ...]:
    """The `overlays` table, and every table that some type reads."""
    return tuple(dict.fromkeys([OVERLAYS, *(table for kind in overlay_types().values() for table in kind.tables)]))


@dataclass(frozen=True)
class _OverlayRows(GivenParameters):
    """One overlay's rows. A term that has no row is placed at the overlay's first."""

    id: str = ""

    def place(self, name: str) -> str:
        return f"{self.origin}, row {self.rows.get(name, min(self.rows.values()))}, {name} of the overlay {self.id}"


@dataclass(frozen=True)
class Declared:
    """One overlay as the table describes it. `on` is as the user wrote it, and may be empty."""

    id: str
    kind: OverlayType[Terms]
    on: str
    terms: Terms
    given: GivenParameters


def declared_overlays(inputs: LevelInputs) -> list[Declared]:
    """The index's overlays, in the order of calculation."""
    if not inputs.has(OVERLAYS.name):
        return []
    declared = []
    for given in _by_overlay(inputs.table(OVERLAYS.name), inputs.place(OVERLAYS.name)):
        values, types = dict(given.values), overlay_types()
        name, on = tidy_name(values.pop(TYPE, "")), str(values.pop(ON, ""))
        if not name:
            raise InputError(
                given.place(TYPE), "it is missing", f"Add a row that sets it to one of: {', '.join(types)}"
            )
        if name not in types:
            raise InputError(given.place(TYPE), f"{given.values[TYPE]!r} is not a type", suggest(name, types))
        known = [TYPE, ON, *types[name].terms.model_fields]
        for unknown in (term for term in values if term not in known):
            raise InputError(given.place(unknown), f"the type {name} has no such name", suggest(unknown, known))
        terms = validated(replace(given, values=values), types[name].terms)
        declared.append(Declared(given.id, types[name], on, terms, given))
    return declared


def _by_overlay(table: pd.DataFrame, origin: str) -> list[_OverlayRows]:
    """Ids that differ only in letter case are one overlay, as they are to a spreadsheet."""
    grouped = []
    for _, own in table.groupby(table["overlay"].str.casefold(), sort=False):
        values: dict[str, str] = {}
        rows: dict[str, int] = {}
        for row, name, value in zip(own.index, map(tidy_name, own["name"]), own["value"], strict=True):
            if value and values.get(name, value) != value:
                place = f"{origin}, rows {rows[name]} and {row}"
                raise InputError(place, f"{name} is set twice, differently", "Delete the row that is wrong")
            if name not in values:
                rows[name] = row
            if value:
                values[name] = value
        grouped.append(_OverlayRows(origin, values, rows, id=own["overlay"].iloc[0]))
    return grouped


def in_plain_text(typed: pd.DataFrame, raw: RawTable) -> pd.DataFrame:
    """The table as read, with its numbers and dates respelt as 0.05 and 2024-01-31.

    The column `value` holds text of every kind, and only its own file can say what 1,234 or 01/02/2024 means.
    """
    fields = {info.field.name: info.field for kind in overlay_types().values() for info in describe(kind.terms)}
    header = next((header for header in raw.frame.columns if tidy_name(header) == "value"), None)
    cells = typed["value"] if header is None else raw.frame[header]
    respelt = typed.assign(name=typed["name"].map(tidy_name).astype(object))
    for given in _by_overlay(typed, raw.origin):
        wanted = [name for name in given.values if name in fields and fields[name].kind not in ("text", "currency")]
        own = replace(given, values={name: cells[given.rows[name]] for name in wanted}, raw=raw)
        for name, value in parsed_values(own, fields).items():
            respelt.loc[given.rows[name], "value"] = term_text(value)
    return respelt


def term_text(value: object) -> str:
    """A term as the table holds it."""
    return value.isoformat() if isinstance(value, dt.date) else cell_text(value)


def overlays_table(terms: Mapping[str, Mapping[str, object]], given: pd.DataFrame) -> pd.DataFrame:
    """A typed `overlays` table, from each overlay's names and values. It keeps the notes of the `given` table."""
    rows = [(overlay, name, term_text(value)) for overlay, own in terms.items() for name, value in own.items()]
    table = pd.DataFrame(rows, columns=["overlay", "name", "value"], index=range(2, len(rows) + 2), dtype=object)
    earlier = {(row["overlay"].casefold(), row["name"]): row for row in given.to_dict("records")}
    for column in given.columns[len(OVERLAYS.fields) :]:
        table[column] = [earlier.get((overlay.casefold(), name), {}).get(column) for overlay, name, _ in rows]
    return table
