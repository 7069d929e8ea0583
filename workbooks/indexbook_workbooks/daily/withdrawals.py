"""The table `withdrawals` in an update's data: rows to take out of the index's tables, or to move to another date."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, listing, suggest
from indexbook.inputs.bundle import Inputs, P
from indexbook.inputs.long_tables import oldest_first
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.reading.headers import REMARKS
from indexbook.inputs.reading.raw import RawTable, tidy_name
from indexbook.inputs.schema import Field, Table
from indexbook.inputs.tables import WRITTEN_BY_INDEXBOOK
from indexbook.inputs.validation import typed_table
from indexbook.steps.contract_codes import delivery_month
from indexbook_workbooks.daily.changes import differs, key_of, label

WITHDRAWALS = Table(
    "withdrawals",
    "Wrong rows to take out, or to move to another date",
    (
        Field("table", "text", "The table that holds the row"),
        Field("date", "date", "Its date, or ex date", optional=True),
        Field("id", "text", "Its security, currency, rate or calendar; empty for the whole date", optional=True),
        Field("type", "text", "An action's type", optional=True),
        Field("other_id", "text", "An action's other security", optional=True),
        Field("contract", "text", "A future's contract", optional=True),
        Field("move_to", "date", "The right date; empty to withdraw the row", optional=True),
    ),
)


class _Request(NamedTuple):
    place: str
    table: Table
    date: pd.Timestamp | None
    id: str
    others: dict[str, str]  # what else tells the row, by column
    move_to: pd.Timestamp | None

    def __str__(self) -> str:
        return f"{self.table.name} {label((self.date, self.id, *self.others.values()))}"


class Withdrawals(NamedTuple):
    """The table, and the file or sheet that held it."""

    requests: pd.DataFrame
    origin: str


def read_withdrawals(raw: RawTable) -> Withdrawals:
    """A column that is not known is refused, since without it a row might mean more than was meant."""
    requests = typed_table(raw, WITHDRAWALS)
    known = [field.name for field in WITHDRAWALS.fields]
    for name in (name for name in requests.columns if name not in (*known, *REMARKS, "reason")):
        raise InputError(f"{raw.origin}, column {name}", "withdrawals has no such column", suggest(name, known))
    return Withdrawals(requests, raw.origin)


def withdrawn(inputs: Inputs[P], withdrawals: Withdrawals, *, is_repeat: bool) -> Inputs[P]:
    """Carry out each request. With `is_repeat`, the file was taken before, and a row that has gone is no error."""
    (requests, origin), tables, done = withdrawals, dict(inputs.tables), []
    for row, cells in zip(requests.index, requests.to_dict("records"), strict=True):
        request = _request(f"{origin}, row {row}", cells, inputs)
        frame = tables.get(request.table.name, inputs.table(request.table.name))
        changed = _without_values(frame, request) if request.table.series else _without_rows(frame, request)
        if changed is not None:
            tables[request.table.name] = oldest_first(changed) if request.table.is_dated else changed
            done.append(f"moved {request} to {request.move_to:%Y-%m-%d}" if request.move_to else f"withdrew {request}")
        elif not is_repeat:
            raise InputError(request.place, f"the workbook has no {request}", "Correct the row, or delete it")
    notices = [Notice(f"{origin}: {listing(done, 10)}.", serious=False)] if done else []
    return replace(inputs, tables=tables, notices=(*inputs.notices, *notices))


def _request(place: str, cells: dict[str, Any], inputs: Inputs[Parameters]) -> _Request:
    known = [name for name in inputs.schema if name not in WRITTEN_BY_INDEXBOOK]
    if (name := tidy_name(cells["table"])) not in known:
        raise InputError(f"{place}, column table", f"{cells['table']!r} is not a table", suggest(name, known))
    table = inputs.schema[name]
    date, move_to = (None if pd.isna(cells[column]) else cells[column] for column in ("date", "move_to"))
    others = {column: cells[column] for column in ("type", "other_id", "contract") if cells[column]}
    columns = [field.name for field in table.fields]
    surplus = [column for column in others if column not in columns]
    if _date_column(table) is None:
        surplus += [column for column, day in (("date", date), ("move_to", move_to)) if day]
    if cells["id"] and not table.series and _id_column(table) is None:
        surplus.append("id")
    if surplus:
        raise InputError(f"{place}, column {surplus[0]}", f"it does not apply to {name}", "Leave it empty")
    needed, given = ("date", date) if _date_column(table) else ("id", cells["id"])
    if not given:
        raise InputError(f"{place}, column {needed}", "it is empty", f"Say which row of {name} is meant")
    if "contract" in others:
        try:
            others["contract"] = delivery_month(others["contract"], date.year if date else None)
        except ValueError as error:
            raise InputError(f"{place}, column contract", str(error), "Write it as 2024-03") from None
    return _Request(place, table, date, cells["id"], others, move_to)


def _date_column(table: Table) -> str | None:
    return next((field.name for field in table.fields if field.name in ("date", "ex_date")), None)


def _id_column(table: Table) -> str | None:
    names = [name for name in key_of(table) if table.field(name).kind in ("text", "currency")]
    return "id" if "id" in names else next(iter(names), None)


def _without_values(frame: pd.DataFrame, request: _Request) -> pd.DataFrame | None:
    """For a wide table. None if there is nothing to take."""
    columns = [name for name in frame.columns[1:] if not request.id or _is_same(name, request.id)]
    source = (frame["date"] == request.date).to_numpy()
    values = frame.loc[source, columns].dropna(axis=1)
    if not source.any() or (request.id and values.empty):
        return None
    frame = frame.copy()
    frame.loc[source, columns] = np.nan
    if request.move_to:
        target = (frame["date"] == request.move_to).to_numpy()
        if not target.any():
            row = frame[source].assign(date=request.move_to).astype(frame.dtypes)
            row.iloc[:, 1:] = np.nan
            frame = pd.concat([frame, row])
            source, target = np.append(source, False), np.append(target, True)
        held = frame.loc[target, values.columns].to_numpy(float)
        if (differs(held, values.to_numpy(float)) & ~np.isnan(held)).any():
            raise _occupied(request)
        frame.loc[target, values.columns] = values.to_numpy(float)
    return frame[~(source & frame.iloc[:, 1:].isna().all(axis=1).to_numpy())]


def _without_rows(frame: pd.DataFrame, request: _Request) -> pd.DataFrame | None:
    """For a long table. None if no row is meant."""
    table, dates = request.table, _date_column(request.table)
    meant = (frame[dates] == request.date).to_numpy() if dates else np.ones(len(frame), bool)
    for column, text in [(_id_column(table), request.id), *request.others.items()]:
        if text:
            meant = meant & np.array([_is_same(cell, text) for cell in frame[column]], bool)
    if not meant.any():
        return None
    if table.name == "actions" and meant.sum() > 1:
        found = listing(label(tuple(row)) for row in frame.loc[meant, key_of(table)].to_numpy())
        raise InputError(request.place, f"it fits several actions: {found}", "Give each one's id and type")
    if not request.move_to:
        return frame[~meant]
    frame = frame.copy()
    frame.loc[meant, dates] = request.move_to
    frame = frame[~frame.duplicated([field.name for field in table.fields])]
    if frame.duplicated(key_of(table)).any():
        raise _occupied(request)
    return frame


def _is_same(cell: str, text: str) -> bool:
    return cell == text or cell.casefold().replace(" ", "_") == text.casefold().replace(" ", "_")


def _occupied(request: _Request) -> InputError:
    why = f"{request.table.name} already has other values on {request.move_to:%Y-%m-%d}"
    return InputError(f"{request.place}, column move_to", why, "Withdraw those in a row above, or correct the date")
