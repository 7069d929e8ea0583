"""Merge incoming tables into an index's inputs. A blank never erases a value, and a row that DATA lacks stays."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.indices.job import Job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.long_tables import oldest_first
from indexbook.inputs.schema import Table
from indexbook.inputs.spelling import with_one_spelling
from indexbook_workbooks.daily.changes import differs, key_of, label
from indexbook_workbooks.daily.incoming import Incoming

_FROM_DATA = 10**9  # added to the number of a row that came from DATA
_STANDING = ("holidays", "disruptions", "rate_successors")  # their old rows still bear on later days


@dataclass(frozen=True)
class MergedInputs(Inputs[Any]):
    """Points at DATA's file for a row that came from there."""

    data_origins: Mapping[str, str] = field(default_factory=dict)

    def place(self, table: str, row: object = None, column: str | None = None) -> str:
        if isinstance(row, int | np.integer) and row >= _FROM_DATA:
            return f"{self.data_origins[table]}, row {row - _FROM_DATA}" + f", column {column}" * (column is not None)
        place = super().place(table, row, column)
        return f"{place} (with {self.data_origins[table]})" if row is None and table in self.data_origins else place


def merged(job: Job, book: Inputs[Any], incoming: Incoming) -> Inputs[Any]:
    tables, notices = dict(book.tables), [*book.notices, *incoming.notices]
    for name, given in incoming.tables.items():
        table, old = book.schema[name], book.table(name)
        new = given.set_axis(given.index + _FROM_DATA)
        new = _spelt_as(old, new) if table.series else new
        if book.has("opening") and not incoming.is_cut:
            new, remarks = _since_the_start(book, table, new, incoming.origins[name])
            notices += remarks
        if new.empty:
            continue
        is_snapshot = name == "opening" or (job.purpose == "selection" and table.fields[0].kind != "date")
        if old.empty or is_snapshot:
            tables[name] = new if table.series else _with_extra_columns(table, old, new)
        elif table.series:
            tables[name] = _merged_wide(old, new)
        else:
            tables[name] = _merged_long(table, old, new, incoming.absent.get(name, []))
            notices += _left_standing(table, old, new, incoming.origins[name])
    inputs = book.with_parameters(**incoming.parameters)
    tables, respellings = with_one_spelling(tables, book.schema, inputs.parameters.model_dump().values())
    values = {item.name: getattr(inputs, item.name) for item in fields(Inputs)}
    values |= {"tables": tables, "notices": tuple(dict.fromkeys([*notices, *respellings]))}
    return MergedInputs(**values, data_origins=incoming.origins)


def _spelt_as(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    known = {name.casefold(): name for name in old.columns if name not in new.columns}
    return new.set_axis([name if name in old.columns else known.pop(name.casefold(), name) for name in new], axis=1)


def _merged_wide(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    dates = pd.Index(old["date"]).union(pd.Index(new["date"]))
    ids = pd.Index(old.columns[1:]).union(new.columns[1:], sort=False)
    values, numbers = np.full((len(dates), len(ids)), np.nan), np.zeros(len(dates), int)
    for frame in (old, new):
        rows, given = dates.get_indexer(frame["date"]), frame.iloc[:, 1:].to_numpy(float)
        block = np.ix_(rows, ids.get_indexer(frame.columns[1:]))
        values[block] = np.where(~np.isnan(given) & differs(values[block], given), given, values[block])
        numbers[rows] = frame.index
    frame = pd.DataFrame(values, numbers, ids, copy=False)
    frame.insert(0, "date", dates.to_numpy())
    return frame


def _merged_long(table: Table, old: pd.DataFrame, new: pd.DataFrame, absent: list[str]) -> pd.DataFrame:
    key = key_of(table)
    if table.name == "weights":  # a set is one decision: a name that the new set lacks has left it
        old = old[~old["date"].isin(new["date"]) | (_positions(new, old, key) >= 0)]
    positions = _positions(old, new, key)
    both = pd.concat([old, new[positions < 0]])
    again, rows = new[positions >= 0], positions[positions >= 0]
    numbers = both.index.to_numpy().copy()
    for column in [name for name in new.columns if name not in (*key, *absent)]:
        cells = both[column].to_numpy() if column in old else both[column].to_numpy(object)
        given = again[column].to_numpy()
        taken = again[column].replace("", None).notna().to_numpy() & differs(cells[rows], given)
        if taken.any():
            cells = cells.copy() if cells.dtype == given.dtype else cells.astype(object)
            cells[rows[taken]] = given[taken]
            both[column] = pd.Series(cells, both.index, cells.dtype)
            numbers[rows[taken]] = again.index[taken]
    both = both.set_axis(numbers)
    return oldest_first(both) if table.is_dated else both


def _with_extra_columns(table: Table, old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """The new rows, with what the user wrote beside those that were there before."""
    extra = [name for name in old.columns if name not in new.columns]
    kept = old[extra].reset_index(drop=True).reindex(_positions(old, new, key_of(table))).set_axis(new.index)
    return pd.concat([new, kept], axis=1) if extra else new


def _positions(frame: pd.DataFrame, wanted: pd.DataFrame, key: list[str]) -> Any:
    """For each wanted row, the position in `frame` of the first row with its key, or -1."""
    listed = frame[key].assign(_position=range(len(frame))).drop_duplicates(key)
    return wanted[key].merge(listed, "left", key)["_position"].fillna(-1).to_numpy(int)


def _left_standing(table: Table, old: pd.DataFrame, new: pd.DataFrame, origin: str) -> list[Notice]:
    """An action whose date was corrected would otherwise count twice, unseen."""
    if table.name != "actions":
        return []
    lacking = old[_positions(new, old, key_of(table)) < 0].merge(
        new[_positions(old, new, key_of(table)) < 0], on=["id", "type"]
    )
    near = lacking[(lacking["ex_date_x"] - lacking["ex_date_y"]).abs() <= pd.Timedelta(days=5)]
    if (
        near.empty
        or (
            near["amount_x"].fillna(near["ratio_x"]).fillna(0) != near["amount_y"].fillna(near["ratio_y"]).fillna(0)
        ).all()
    ):
        return []
    twins = listing(label((row.id, row.type, row.ex_date_x)) for row in near.itertuples())
    return [Notice(f"{origin} repeats on another date the workbook's {twins}. If the date moved, delete the old row.")]


def _since_the_start(
    book: Inputs[Any], table: Table, new: pd.DataFrame, origin: str
) -> tuple[pd.DataFrame, list[Notice]]:
    """The opening state already reflects all that happened up to the start."""
    if table.fields[0].kind != "date" or table.name in _STANDING:
        return new, []
    column, old, start = table.fields[0].name, book.table(table.name), pd.Timestamp(book.parameters.start_date)
    # A rate is published the next morning, and a set of weights may arrive after its own date.
    may_be_late = table.name in ("rates", "weights") and not old.empty
    is_early = new[column] <= (min(start, old[column].max()) if may_be_late else start)
    key = key_of(table)
    positions = _positions(old, new[is_early], key)
    before, given = old.iloc[positions[positions >= 0]], new[is_early][positions >= 0]
    numeric = [name for name in given.select_dtypes(float) if name in before]
    before_values, given_values = before[numeric].to_numpy(float), given[numeric].to_numpy(float)
    clashes = (differs(before_values, given_values) & ~np.isnan(given_values + before_values)).any(axis=1)
    remedy = "To correct the time before the start, give the whole index as DATA, with its parameters"
    if clashes.any():
        days = listing(given[column][clashes].dt.date.unique())
        return new[~is_early], [Notice(f"{origin} differs from the workbook on {days}, and was not taken. {remedy}.")]
    left_out = f"{origin}: {is_early.sum():,} rows up to the start, {start:%Y-%m-%d}, were left out. {remedy}."
    return new[~is_early], [Notice(left_out, serious=False)] * bool(is_early.any())
