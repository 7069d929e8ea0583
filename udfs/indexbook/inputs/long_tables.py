"""Tables whose columns are declared one by one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from indexbook.errors import InputError, listing, nearest
from indexbook.inputs.action_words import with_plain_actions
from indexbook.inputs.columns import absent_column, sound_values, table_style, typed_column
from indexbook.inputs.contracts import contract_months, with_decimal_prices
from indexbook.inputs.findings import BadPrice, Findings
from indexbook.inputs.reading.headers import column_names
from indexbook.inputs.reading.raw import BadValueError, RawTable, cell_text, quoted
from indexbook.inputs.schema import NUMERIC_KINDS, Field, Table

_TOTALS = ("total", "totals", "sum", "grand total")
PRICE_TABLES = ("prices", "futures")  # which may hold much that an index does not use


def typed_long(raw: RawTable, table: Table, findings: Findings | None = None) -> pd.DataFrame:
    """The declared columns as their kinds, then any others as they are."""
    frame = with_headers(raw, column_names(raw.frame.columns, table))
    declared = [field.name for field in table.fields]
    others = [name for name in frame.columns if name not in declared]
    for field in table.fields:
        if field.name not in frame:
            refuse_missing_column(raw, field, others)
    if table.name == "actions":
        frame = with_plain_actions(raw, frame)
    if table.name == "futures":
        frame = with_decimal_prices(raw, frame)
    given = {field.name: (frame[field.name], field) for field in table.fields if field.name in frame}
    style = table_style(raw, table.name, given)
    price = declared[-1] if findings is not None and table.name in PRICE_TABLES else None
    columns: dict[str, pd.Series] = {}
    faults: dict[int, BadValueError] = {}
    for field in table.fields:
        if field.name == price:
            values, faults = sound_values(*given[field.name], style)
        elif field.name in given:
            values = typed_column(raw, field.name, *given[field.name], style)
        else:
            values = absent_column(field, len(frame))
        columns[field.name] = pd.Series(values, frame.index, values.dtype, copy=False)
    if raw.options.tickers:
        for name in _id_columns(table):
            ids = {ticker: raw.options.id_of(ticker) for ticker in columns[name].unique()}
            columns[name] = columns[name].map(ids).astype(object)
    typed = pd.DataFrame(columns | {name: frame[name] for name in others}, copy=False)
    if any(field.kind == "contract" for field in table.fields):
        typed["contract"] = contract_months(typed, table, raw)
    if findings is not None:
        findings.unread_columns += [name for name in others if any(map(cell_text, frame[name]))]
        keys = typed[list(table.key)].to_numpy()[list(faults)] if faults else []
        for (position, fault), (date, *series) in zip(faults.items(), keys, strict=True):
            findings.bad_prices.append(BadPrice(raw.place(position, price), fault, np.datetime64(date, "D"), *series))
    _refuse_total_row(typed, table, raw)
    typed = _without_repeats(typed, table, raw.origin)
    return oldest_first(typed) if table.is_dated else typed


def _id_columns(table: Table) -> list[str]:
    """A series table that comes long has its ids in the second column, under whatever header."""
    if table.name == "vendor_tickers":
        return []
    ids = [field.name for field in table.fields if field.name in ("id", "other_id")]
    return ids or ([table.key[1]] if table.name in (*PRICE_TABLES, "fx", "fx_forwards", "rates", "weights") else [])


def oldest_first(typed: pd.DataFrame) -> pd.DataFrame:
    """The rows by date, and otherwise in their order."""
    return typed if typed["date"].is_monotonic_increasing else typed.sort_values("date", kind="stable")


def with_headers(raw: RawTable, names: Sequence[str]) -> pd.DataFrame:
    """The frame under these names, without its empty unnamed columns."""
    frame = raw.frame.copy(deep=False)
    frame.columns = pd.Index(names, dtype=object)
    for position in [position for position, name in enumerate(names) if not name]:
        for row, cell in frame.iloc[:, position].items():
            if cell_text(cell):
                why = f"{quoted(cell)} is in a column without a header"
                raise InputError(
                    f"{raw.origin}, row {row}, column {position + 1}", why, "Name the column, or delete it"
                )
    if not all(names):
        frame = frame.loc[:, [bool(name) for name in names]]
    if frame.columns.has_duplicates:
        name = frame.columns[frame.columns.duplicated()][0]
        remedy = "Remove or rename one"
        if name == "date":
            remedy = "If each series has its own dates, write them as 2024-01-31, each just left of its values"
        raise InputError(f"{raw.origin}, column {name}", "the column appears twice", remedy)
    return frame


def refuse_missing_column(raw: RawTable, field: Field, others: Sequence[str]) -> None:
    """An optional column may be absent, but not present under a name that would leave it out in silence."""
    others = [name for name in others if not raw.options.ignores(name)]
    with_unit = next((name for name in others if name.startswith((f"{field.name}_(", f"{field.name}_%"))), None)
    if with_unit:
        remedy = f"Rename it {field.name}; a percentage needs its % sign in each cell"
        raise InputError(f"{raw.origin}, column {with_unit}", "a unit in a header is not read", remedy)
    if lookalike := nearest(field.name, others, cutoff=0.8):
        raise InputError(f"{raw.origin}, column {lookalike}", f"it looks like {field.name} misspelt", "Rename it")
    if not field.optional:
        found = listing(map(quoted, raw.frame.columns), 6)
        raise InputError(
            raw.origin, f"the column {field.name} is missing", f"Add it to the header row, which has {found}"
        )


def _refuse_total_row(typed: pd.DataFrame, table: Table, raw: RawTable) -> None:
    """TOTAL may be a ticker, but not if its row adds up the others."""
    labels = table.key or (table.fields[0].name,)
    if len(typed) < 3 or not any(str(typed[name].iloc[-1]).lower().rstrip(":") in _TOTALS for name in labels):
        return
    for name in [field.name for field in table.fields if field.kind in NUMERIC_KINDS]:
        *parts, last = typed[name]
        if last and np.isclose(np.nansum(parts), last, rtol=1e-3):
            raise InputError(raw.place(-1, name), "the row is a total of those above", "Delete it")


def _has_repeats(typed: pd.DataFrame, key: list[str]) -> bool:
    """A column at a time, since the first two usually tell the rows apart. Sorting numbers beats hashing rows."""
    numbers = np.zeros(len(typed), np.int64)
    for name in key[:2]:
        codes, distinct = pd.factorize(np.asarray(typed[name].array))
        numbers = numbers * (len(distinct) + 1) + codes
    if (numbers[1:] > numbers[:-1]).all():
        return False
    ordered = np.sort(numbers)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    return bool(len(repeated) and typed[np.isin(numbers, repeated)].duplicated(key).any())


def _without_repeats(typed: pd.DataFrame, table: Table, origin: str) -> pd.DataFrame:
    key = list(table.key)
    if not key or not _has_repeats(typed, key):
        return typed
    if not table.repeats_are_errors:
        typed = typed.drop_duplicates([field.name for field in table.fields])
    again = typed[typed.duplicated(key)]
    if again.empty:
        return typed
    groups = typed.groupby(key, dropna=False).ngroup()
    same = typed[groups.to_numpy() == groups.iloc[typed.duplicated(key).argmax()]]
    what = " ".join(f"{v:%Y-%m-%d}" if isinstance(v, pd.Timestamp) else str(v) for v in again[key].iloc[0]).strip()
    why = f"{what} appears twice" + ("" if table.repeats_are_errors else " with different values")
    raise InputError(f"{origin}, rows {same.index[0]} and {same.index[1]}", why, "Delete the row that is wrong")
