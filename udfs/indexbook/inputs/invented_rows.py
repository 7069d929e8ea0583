"""Find the invented rows of `init` that are still there among real ones.

Each sample comes from a seed, so it can be made again and compared. Nothing needs to mark its rows, and they
are found in a folder or a workbook however they got there.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.reading.raw import RawTable
from indexbook.inputs.schema import NUMERIC_KINDS, Table
from indexbook.inputs.source import IN_MEMORY
from indexbook.inputs.validation import typed_table
from indexbook.steps.arrays import Flags

_MARKET_TABLES = ("prices", "futures", "basket", "fx", "fx_forwards", "rates", "universe")
_COMPARED = (*_MARKET_TABLES, "actions", "weights", "current", "benchmark", "gdp")
# One price can equal the sample's by chance, and so can a short run of a rate that hardly moves.
_SHORTEST_RUN, _SHORTEST_RUN_OF_RATES = 3, 10
_REMEDY = "Delete them, or begin again from indexbook init --empty"

Sample = Callable[[], Mapping[str, Any]]


def invented_rows(inputs: Inputs[Parameters], samples: Sequence[Sample]) -> dict[str, str]:
    """The samples' rows in words, by table. Empty unless the inputs also hold market data that is in no sample."""
    if inputs.origin == IN_MEMORY:
        return {}
    found, has_real = {}, False
    for name in [name for name in _COMPARED if name in inputs.schema and inputs.has(name)]:
        table, frame = inputs.schema[name], inputs.table(name)
        ids = _ids(frame, table)
        alike = tuple(sample for sample in samples if name in _made(sample) and ids & _ids(_made(sample)[name], table))
        if not alike:
            has_real |= name in _MARKET_TABLES
            continue
        theirs = _sample_values(alike, table)
        matches = _matches(theirs, frame, table)
        count = np.count_nonzero(~np.isnan(inputs.wide(name).values)) if table.series else len(frame)
        has_real |= name in _MARKET_TABLES and count > matches.sum()
        if (left := theirs[_beyond_chance(theirs, matches, name)]).size:
            found[name] = _in_words(name, left)
    return found if has_real else {}


def invented_notices(origin: str, found: Mapping[str, str]) -> list[Notice]:
    """One warning for all that `invented_rows` found."""
    rows = "; ".join(found.values())
    return [Notice(f"{origin}: invented sample rows remain beside other data: {rows}. {_REMEDY}.")] if found else []


@cache  # a command may run a job several times, or many indices of one methodology
def _made(sample: Sample) -> Mapping[str, Any]:
    return sample()


@cache
def _sample_values(samples: tuple[Sample, ...], table: Table) -> pd.DataFrame:
    typed = [typed_table(RawTable(table.name, _made(sample)[table.name]), table) for sample in samples]
    return pd.concat([_values(rows, table) for rows in typed]).drop_duplicates()


def _ids(frame: pd.DataFrame, table: Table) -> set[str]:
    """Tables with none in common share no value. All of a table that has no ids counts as one."""
    if "id" in frame:
        return set(frame["id"].unique())
    return set(frame.columns) - {"date"} if table.series or table.may_come_wide else {""}


def _values(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """A row for each value, with its key. Of several numbers in a row, the first stands for all."""
    if table.series:
        return frame.melt("date", var_name="id", value_name="value").dropna().astype({"id": object})
    numbers = frame[[field.name for field in table.fields if field.kind in NUMERIC_KINDS]].to_numpy(float)
    first = numbers[np.arange(len(numbers)), np.isnan(numbers).argmin(axis=1)]
    return frame[list(table.key)].assign(value=first)


def _matches(theirs: pd.DataFrame, frame: pd.DataFrame, table: Table) -> Flags:
    """Which of the sample's values the table has too."""
    if table.series:
        frame = frame[[name for name in ("date", *theirs["id"].unique()) if name in frame]]
    else:
        frame = frame[frame[table.key[0]].isin(theirs[table.key[0]].unique())]
    if frame.empty or frame.shape[1] == 1:
        return np.zeros(len(theirs), bool)
    key = list(theirs.columns[:-1])
    ours = theirs[key].merge(_values(frame, table).drop_duplicates(key), "left", key)["value"]
    return np.isclose(ours.to_numpy(float), theirs["value"].to_numpy(), rtol=1e-14, atol=0)


def _beyond_chance(theirs: pd.DataFrame, matches: Flags, name: str) -> Flags:
    """The matches that are actions, have many digits, or are part of a run of different values."""
    if name == "actions" or not matches.any():
        return matches
    values = theirs["value"].to_numpy()
    is_precise = (values != values.round(4)) & (np.abs(values) > 0.1)
    runs = np.cumsum(~matches)[matches]
    variety = pd.Series(values[matches]).groupby(runs)
    in_run = np.zeros(len(values), bool)
    shortest = _SHORTEST_RUN_OF_RATES if name == "rates" else _SHORTEST_RUN
    in_run[matches] = (variety.transform("size") >= shortest) & (variety.transform("nunique") >= _SHORTEST_RUN)
    found: Flags = in_run | (matches & is_precise)
    return found


def _in_words(name: str, rows: pd.DataFrame) -> str:
    ids = f" of {listing(rows['id'].unique())}" if "id" in rows else ""
    dates = rows.select_dtypes("datetime")
    if dates.shape[1] == 0:
        return f"{len(rows):,} in {name}{ids}"
    days = dict.fromkeys(f"{day:%Y-%m-%d}" for day in (dates.iloc[:, 0].min(), dates.iloc[:, 0].max()))
    return f"{len(rows):,} in {name}{ids} ({' to '.join(days)})"
