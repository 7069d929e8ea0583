"""Merge incoming tables into an index's inputs. A blank never erases a value, and a row that DATA lacks stays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.indices.job import Job
from indexbook.inputs.bundle import Inputs, LevelInputs, P
from indexbook.inputs.long_tables import oldest_first
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.reading.files import table_name
from indexbook.inputs.schema import Table
from indexbook.inputs.spelling import with_one_spelling
from indexbook.steps.arrays import Integers
from indexbook_workbooks.daily.changes import differs, key_of, label
from indexbook_workbooks.daily.incoming import Incoming
from indexbook_workbooks.daily.withdrawals import WITHDRAWALS, withdrawn

_FROM_DATA = 10**9  # added to the number of a row that came from DATA
_STANDING = ("holidays", "disruptions", "rate_successors")  # their old rows still bear on later days


@dataclass(frozen=True)
class MergedInputs(Inputs[P]):
    """Points at DATA's file for a row that came from there."""

    data_origins: Mapping[str, str] = field(default_factory=dict)

    def place(self, table: str, row: object = None, column: str | None = None) -> str:
        """Where a table, row or cell came from, for a message."""
        if isinstance(row, int | np.integer) and row >= _FROM_DATA:
            place = f"{self.data_origins[table]}, row {row - _FROM_DATA}"
            return place if column is None else f"{place}, column {column}"
        place = super().place(table, row, column)
        return f"{place} (with {self.data_origins[table]})" if row is None and table in self.data_origins else place


def merged(
    job: Job, book: Inputs[P], incoming: Incoming, was_read: Callable[[str], bool] = lambda digest: False
) -> Inputs[P]:
    """The withdrawals come last. `was_read` tells, from its SHA-256, whether an earlier update took a file."""
    tables, notices = dict(book.tables), [*book.notices, *incoming.notices]
    for name, given in incoming.tables.items():
        table, old = book.schema[name], book.table(name)
        new = given.set_axis(given.index + _FROM_DATA)
        if table.series:  # a row without any value adds nothing, not even its date
            new = _spelt_as(old, new)[new.iloc[:, 1:].notna().any(axis=1).to_numpy()]
        if book.has("opening") and not incoming.is_cut:
            new, remarks = _since_the_start(cast(LevelInputs, book), table, new, incoming)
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
    inputs = book.with_parameters(**incoming.parameters)
    tables, respellings = with_one_spelling(tables, book.schema, inputs.parameters)
    values = {item.name: getattr(inputs, item.name) for item in fields(Inputs)}
    values |= {"tables": tables, "notices": tuple(dict.fromkeys([*notices, *respellings]))}
    inputs = MergedInputs(**values, data_origins=incoming.origins)
    if incoming.withdrawals:
        own = [digest for name, digest in incoming.files.items() if table_name(Path(name)) == WITHDRAWALS.name]
        inputs = withdrawn(inputs, incoming.withdrawals, is_repeat=any(map(was_read, own or incoming.files.values())))
    if "actions" in incoming.tables and book.has("actions"):
        twins = _left_standing(book, inputs, incoming.tables["actions"], incoming.origins["actions"])
        inputs = replace(inputs, notices=(*inputs.notices, *twins))
    return inputs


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


def _positions(frame: pd.DataFrame, wanted: pd.DataFrame, key: list[str]) -> Integers:
    """For each wanted row, the position in `frame` of the first row with its key, or -1."""
    listed = frame[key].assign(_position=range(len(frame))).drop_duplicates(key)
    return wanted[key].merge(listed, "left", key)["_position"].fillna(-1).to_numpy(int)


def _left_standing(
    book: Inputs[Parameters], inputs: Inputs[Parameters], new: pd.DataFrame, origin: str
) -> list[Notice]:
    """An action whose date was corrected would otherwise count twice, unseen."""
    key, old, now = key_of(book.schema["actions"]), book.table("actions"), inputs.table("actions")
    lacking = old[(_positions(new, old, key) < 0) & (_positions(now, old, key) >= 0)]
    pairs = lacking.merge(new[_positions(old, new, key) < 0], on=["id", "type"])
    sizes = [pairs[f"amount_{side}"].fillna(pairs[f"ratio_{side}"]).fillna(0) for side in "xy"]
    twins = pairs[((pairs["ex_date_x"] - pairs["ex_date_y"]).abs() <= pd.Timedelta(days=5)) & (sizes[0] == sizes[1])]
    if twins.empty:
        return []
    named = listing(label((row.id, row.type, row.ex_date_x)) for row in twins.itertuples())
    remedy = "If the date moved, withdraw the old row with a file withdrawals.csv"
    return [Notice(f"{origin} repeats on another date the workbook's {named}. {remedy}.")]


def _since_the_start(
    book: LevelInputs, table: Table, new: pd.DataFrame, incoming: Incoming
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
    origin = incoming.origins[table.name]
    remedy = "To correct the time before the start, give the whole index as DATA, with its parameters"
    if incoming.why_not_whole:
        remedy += f". This data could not be calculated by itself: {incoming.why_not_whole.removesuffix('.')}"
    if clashes.any():
        days = listing(given[column][clashes].dt.date.unique())
        return new[~is_early], [Notice(f"{origin} differs from the workbook on {days}, and was not taken. {remedy}.")]
    left_out = f"{origin}: {is_early.sum():,} rows up to the start, {start:%Y-%m-%d}, were left out. {remedy}."
    is_all_unknown = is_early.all() and (positions < 0).all() and table.series is not None  # as with a wrong year
    return new[~is_early], [Notice(left_out, bool(is_all_unknown))] if is_early.any() else []
