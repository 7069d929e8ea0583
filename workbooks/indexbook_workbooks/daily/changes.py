"""What differs between two versions of an index: in its inputs, and in its results."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import listing
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.schema import Table

COLUMNS = ["table", "row", "column", "old", "new"]
SAME_RESULT = 1e-10  # relative: a workbook's formulas and the engine differ by less
_SAME_INPUT = 1e-14  # Excel keeps 15 digits
_NOT_DATA = ("calendar_days", "date_order", "decimal_mark", "encoding")


def key_of(table: Table) -> list[str]:
    return list(table.key or [field.name for field in table.fields])


def differs(old: Any, new: Any, tolerance: float = _SAME_INPUT) -> Any:
    """Cell by cell, for arrays of one shape. Two blanks are the same."""
    if old.dtype.kind == new.dtype.kind == "f":
        return ~np.isclose(old, new, rtol=tolerance, atol=0, equal_nan=True)
    old, new = (pd.Series(cells, dtype=object).replace("", None) for cells in (old, new))
    return ((old != new) & (old.notna() | new.notna())).to_numpy()


def input_changes(old: Inputs[Any], new: Inputs[Any]) -> pd.DataFrame:
    """A row for each value that was changed, added (`old` is blank) or removed (`new` is blank)."""
    before, after = old.parameters.model_dump(), new.parameters.model_dump()
    names = [name for name in after if name not in _NOT_DATA and before[name] != after[name]]
    parts = [
        pd.DataFrame([("parameters", n, "value", before[n], after[n]) for n in names], columns=COLUMNS, dtype=object)
    ]
    for name, table in new.schema.items():
        if name not in _NOT_DATA and (old.has(name) or new.has(name)):
            parts += _table_changes(table, old.table(name), new.table(name))
    return pd.concat(parts, ignore_index=True)


def _table_changes(table: Table, old: pd.DataFrame, new: pd.DataFrame) -> Iterator[pd.DataFrame]:
    key = key_of(table)
    declared = [field.name for field in table.fields]
    old, new = ((f if table.series else f[declared]).drop_duplicates(key).set_index(key) for f in (old, new))
    if old.columns.empty and not table.series:
        old, new = old.assign(listed="yes"), new.assign(listed="yes")
    elif not table.series and all(table.field(name).may_be_blank for name in old):
        old, new = (f.assign(listed=np.where(f.replace("", None).isna().all(axis=1), "yes", "")) for f in (old, new))
    old, new = old.align(new)
    for column in new.columns:
        before, after = old[column], new[column]
        if (rows := np.flatnonzero(differs(before.to_numpy(), after.to_numpy()))).size:
            cells = [[_plain(cell) for cell in side.iloc[rows]] for side in (before, after)]
            labels = [label(row) for row in new.index[rows]]
            yield pd.DataFrame(dict(zip(COLUMNS, [table.name, labels, column, *cells], strict=True)), dtype=object)


def _plain(cell: Any) -> Any:
    return None if pd.isna(cell) or cell == "" else cell.date() if isinstance(cell, pd.Timestamp) else cell


def label(key: Any) -> str:
    """A row's key in words: `2024-03-15 ES 2024-06`."""
    return " ".join(str(cell) for cell in map(_plain, key if isinstance(key, tuple) else [key]) if cell is not None)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_words(changes: pd.DataFrame, most: int = 3) -> str:
    def shown(cell: Any) -> str:
        return "nothing" if pd.isna(cell) else f"{cell:.12g}" if isinstance(cell, float) else str(cell)

    texts = [f"{t} {row} {column} from {shown(a)} to {shown(b)}" for t, row, column, a, b in changes[:most].to_numpy()]
    return listing([*texts, *[""] * (len(changes) - len(texts))], most)


def moved_results(old: pd.DataFrame, new: pd.DataFrame) -> pd.Index:
    """The dates or ids whose numbers differ, or that only one side has. A column that was empty is no change."""
    key = new.columns[0]
    columns = [name for name in new.select_dtypes(float) if name in old and old[name].notna().any()]
    if "level" in columns:  # a level within a hair of a half may round either way
        columns = [name for name in columns if name != "published"]
    before, after = old.set_index(key)[columns].align(new.set_index(key)[columns])
    same = np.isclose(before.to_numpy(float), after.to_numpy(float), rtol=SAME_RESULT, atol=1e-13, equal_nan=True)
    return after.index[~same.all(axis=1)]
