"""Type new inputs into a workbook's spare rows, as a person would, and leave all else untouched."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import isclose, isnan

import numpy as np
import pandas as pd

from indexbook.functions.cells import EPOCH_1900, Cell
from indexbook_workbooks.building import Plan
from indexbook_workbooks.daily.found_tables import style_of
from indexbook_workbooks.daily.structure import planned_fingerprint
from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.sheets import Entry
from indexbook_workbooks.standard.notes import FINGERPRINT_TOPIC
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package

_DAY_ZERO, _ONE_DAY = pd.Timestamp(EPOCH_1900), pd.Timedelta(days=1)
_SAME_NUMBER = 1e-14  # some programs keep 15 digits


def typed_in(package: Package, planned: Plan) -> list[Area] | None:
    """Give `package` the planned inputs, and return the cells that changed.

    Returns None, with nothing changed, if rows would have to move or are more than there is room for.
    """
    entries: dict[Area, Cell] = {}
    for placed in planned.placement.sheets.values():
        if placed.sheet.role == "input":
            table = planned.layout.inputs.schema.get(placed.sheet.name)
            if (changes := _changes(package, placed, table.key if table else ())) is None:
                return None
            entries |= changes
    for (tab, row, column, *_), value in entries.items():  # each column from the top down
        sheet, is_new_row = package.sheet(tab), row > 2 and cell_area(tab, row, 1) in entries
        sheet.put(row, column, value, style_of(sheet, row - 1, column) if is_new_row else None)
    for tab in {area.sheet for area in entries}:
        package.sheet(tab).fit_dimension()
    return list(entries)


def note_inputs(package: Package, planned: Plan) -> list[Area]:
    """Turn Trace to the latest day, and give Notes the new fingerprint. Returns the cells that changed."""
    sheets = planned.placement.sheets
    chosen = [(placed, cell) for placed in sheets.values() for cell in placed.sheet.cells if cell.editable]
    entries = {placed.area(cell.name): _as_cell(cell.value) for placed, cell in chosen}
    notes = sheets["notes"]
    for row in range(notes.top, notes.bottom + 1):
        if package.sheet(notes.tab).value(row, 1) == FINGERPRINT_TOPIC:
            entries[cell_area(notes.tab, row, 2)] = planned_fingerprint(planned)
    changed = [area for area, value in entries.items() if package.values(area) != [[value]]]
    for area in changed:
        package.sheet(area.sheet).put(area.top, area.left, entries[area])
    return changed


def _changes(package: Package, placed: PlacedSheet, key: Sequence[str]) -> dict[Area, Cell] | None:
    if placed.tab not in package.sheet_parts:
        return None
    sheet, wanted = package.sheet(placed.tab), dict(_planned_columns(placed))
    header, *rows = package.values(placed.whole()._replace(top=1, right=max(len(wanted), 1)))
    if list(header) != list(wanted):
        return None
    length = len(next(iter(wanted.values())))
    if length > placed.rows:
        return None
    in_use = max((number for number, cells in enumerate(rows, 1) if cells[0] is not None), default=0)
    if in_use > length or any(sheet.value(row, 1) is not None for row in sheet.rows if row > placed.bottom):
        return None
    changes = {}
    for column, (heading, held) in enumerate(zip(header, zip(*rows, strict=True), strict=True), 1):
        values = wanted[heading][: placed.rows]
        if list(held[: len(values)]) == values and length == in_use:
            continue
        for number, (old, new) in enumerate(zip(held, values, strict=False)):
            row = placed.top + number
            if number < in_use and (old == new or _is_same(old, new)):
                continue
            has_formula = "<f" in sheet.rows.get(row, {}).get(column, ("", ""))[1]
            if has_formula or (number < in_use and (column == 1 or heading in key)):
                return None
            changes[cell_area(placed.tab, row, column)] = new
    return changes


def _planned_columns(placed: PlacedSheet) -> Iterator[tuple[Cell, list[Cell]]]:
    """Each column of an input sheet: its header, and its values as cells hold them."""
    for column in placed.sheet.columns:
        if column.keys:
            values = np.asarray(column.values, float).reshape(-1, len(column.keys)).T
            cells = values.astype(object)
            cells[np.isnan(values)] = None
            yield from zip(column.keys, cells.tolist(), strict=True)
        elif column.heading:
            yield column.heading, [_as_cell(value) for value in column.values]


def _as_cell(value: object) -> Cell:
    if type(value) is float:
        return None if isnan(value) else value
    if isinstance(value, Entry):
        value = value.value
    if isinstance(value, str):
        return value or None
    if pd.isna(value):
        return None
    if isinstance(value, dt.date | np.datetime64):
        return _serial(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return float(value) if isinstance(value, int | float | np.number) else str(value)


@lru_cache(maxsize=1 << 13, typed=True)  # the same dates stand in many rows and tables
def _serial(day: dt.date | np.datetime64) -> float:
    return float((pd.Timestamp(day) - _DAY_ZERO) / _ONE_DAY)


def _is_same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return isclose(old, new, rel_tol=_SAME_NUMBER)
    return {old, new} == {"", None}
