"""What differs between two versions of an index: in its inputs, and in its results."""

from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd

from indexbook.errors import listing
from indexbook.functions.cells import Cell, CellError, cell_text
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.schema import Table
from indexbook.steps.arrays import Flags, as_days

COLUMNS = ["table", "row", "column", "old", "new"]
SAME_RESULT = 1e-10  # relative: a workbook's formulas and the engine differ by less
_SAME_INPUT = 1e-14  # Excel keeps 15 digits
_HOW_FILES_ARE_SPELT = ("date_order", "decimal_mark", "encoding")
_CALENDAR = "calendar_days"


def key_of(table: Table) -> list[str]:
    """The columns that tell a table's rows apart."""
    return list(table.key or [field.name for field in table.fields])


def differs(old: np.ndarray, new: np.ndarray, tolerance: float = _SAME_INPUT) -> Flags:
    """Cell by cell, for arrays of one shape. Two blanks are the same."""
    if old.dtype.kind == new.dtype.kind == "f":
        return ~np.isclose(old, new, rtol=tolerance, atol=0, equal_nan=True)
    before, after = (pd.Series(cells, dtype=object).replace("", None) for cells in (old, new))
    return ((before != after) & (before.notna() | after.notna())).to_numpy()


def input_changes(old: Inputs[Parameters], new: Inputs[Parameters]) -> pd.DataFrame:
    """A row for each value that was changed, added (`old` is blank) or removed (`new` is blank)."""
    before, after = old.parameters.model_dump(), new.parameters.model_dump()
    rows = [
        ("parameters", name, "value", before.get(name), after.get(name))
        for name in after | before
        if name not in _HOW_FILES_ARE_SPELT and before.get(name) != after.get(name)
    ]
    parts = [pd.DataFrame(rows, columns=COLUMNS, dtype=object)]
    for name, table in {**new.schema, **old.schema}.items():
        if name != _CALENDAR and (old.has(name) or new.has(name)):
            empty = (old if old.has(name) else new).table(name)[:0]
            parts += _table_changes(table, old.tables.get(name, empty), new.tables.get(name, empty))
    parts += _calendar_changes(old, new)
    return pd.concat(parts, ignore_index=True)


def _table_changes(table: Table, old: pd.DataFrame, new: pd.DataFrame) -> Iterator[pd.DataFrame]:
    if old.reset_index(drop=True).equals(new[: len(old)].reset_index(drop=True)):
        old, new = old[:0], new[len(old) :]  # the usual day, on which rows are only added
        if new.empty:
            return
    key, declared = key_of(table), [field.name for field in table.fields]
    old, new = (_by_key(frame if table.series else frame[declared], key) for frame in (old, new))
    if not table.series and all(table.field(name).may_be_blank for name in old):
        # A row that holds nothing but its key would otherwise come and go unseen.
        old, new = (
            frame.assign(listed=np.where(frame.replace("", None).isna().all(axis=1), "yes", "")) for frame in (old, new)
        )
    old, new = old.align(new)
    before, after = ({name: cells.to_numpy() for name, cells in frame.items()} for frame in (old, new))
    changed = [(row, name) for name in after for row in np.flatnonzero(differs(before[name], after[name])).tolist()]
    rows = sorted({row for row, _ in changed})
    labels = {row: label(key[:-1]) for row, key in zip(rows, new.index[rows], strict=True)}
    cells = [(table.name, labels[n], name, _plain(before[name][n]), _plain(after[name][n])) for n, name in changed]
    if cells:
        yield pd.DataFrame(cells, columns=COLUMNS, dtype=object)


def _by_key(frame: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Indexed by the key, and then by how often that key has come before."""
    return frame.set_index([*key, frame.groupby(key, dropna=False).cumcount().rename("repeat")])


def _calendar_changes(old: Inputs[Parameters], new: Inputs[Parameters]) -> Iterator[pd.DataFrame]:
    """The days in force are compared, since a folder stores none and a later workbook stores more."""
    stored = [side.table(_CALENDAR) for side in (old, new) if side.has(_CALENDAR)]
    if not stored or old.tables.get(_CALENDAR) is new.tables.get(_CALENDAR):
        return
    dates = np.unique(np.concatenate([as_days(frame["date"]) for frame in stored]))
    for code in dict.fromkeys(code for frame in stored for code in frame.columns[1:]):
        if old.calendars.problem(code) or new.calendars.problem(code):
            continue  # a calendar of the user's own that one side lacks: what names it has changed too
        before, after = old.calendars.base(code, dates), new.calendars.base(code, dates)
        if (rows := before != after).any():
            yield _frame(_CALENDAR, [str(day) for day in dates[rows]], code, before[rows], after[rows])


def _frame(*columns: object) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)), dtype=object)


def _plain(cell: object) -> object:
    if pd.isna(cell) or (isinstance(cell, str) and not cell):
        return None
    if isinstance(cell, pd.Timestamp | np.datetime64):
        return pd.Timestamp(cell).date()
    return cell.item() if isinstance(cell, np.generic) else cell


def label(key: Hashable) -> str:
    """A row's key in words: `2024-03-15 ES 2024-06`."""
    cells = map(_plain, key if isinstance(key, tuple) else [key])
    return " ".join(str(cell) for cell in cells if cell is not None)


def shown_text(cell: Cell) -> str:
    """A stored value as text, even if it is an error."""
    return cell.code if isinstance(cell, CellError) else cell_text(cell)


def in_words(changes: pd.DataFrame, most: int = 3) -> str:
    """The first changes as a sentence. One whose `typed` column is true is said to have been typed."""

    def shown(cell: object) -> str:
        if pd.isna(cell) or cell == "":
            return "nothing"
        return f"{cell:.12g}" if isinstance(cell, float) else str(cell)

    texts = [""] * len(changes)
    for number, change in enumerate(changes[:most].to_dict("records")):
        place = " ".join(change[name] for name in COLUMNS[:3])
        origin = " (typed in the workbook)" if change.get("typed") else ""
        texts[number] = f"{place} from {shown(change['old'])} to {shown(change['new'])}{origin}"
    return listing(texts, most)


def moved_results(old: pd.DataFrame, new: pd.DataFrame) -> pd.Index:
    """The dates or ids whose numbers differ, or that only one side has. A column that was empty is no change."""
    key = new.columns[0]
    columns = [name for name in new.select_dtypes(float) if name in old and old[name].notna().any()]
    before, after = old.set_index(key)[columns].astype(float).align(new.set_index(key)[columns])
    same = np.isclose(before, after, rtol=SAME_RESULT, atol=1e-13, equal_nan=True)
    if "level" in columns and "published" in columns:  # a level within a hair of a half may round either way
        half = (before["published"] + after["published"]) / 2
        same[:, columns.index("published")] |= np.isclose(half, after["level"], rtol=SAME_RESULT, atol=0)
    return after.index[~same.all(axis=1)]
