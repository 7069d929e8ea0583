"""Turn raw cells into a typed table, or say exactly which cell prevents it."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from indexbook.errors import InputError, nearest
from indexbook.inputs.schema import NUMERIC_KINDS, Field, Table
from indexbook.inputs.source import RawTable, tidy_name
from indexbook.inputs.values import BadValueError, is_blank, parse_value
from indexbook.steps.contract_codes import delivery_month

_ID_HEADERS = ("id", "currency", "pair", "rate", "name")


def typed_table(raw: RawTable, table: Table) -> pd.DataFrame:
    """The declared columns in order, then any others. The index keeps each row's number in the file."""
    if table.series is not None:
        return _wide(raw, table, table.series)
    if table.may_come_wide and "id" not in map(tidy_name, raw.frame.columns):
        wide = _wide(raw, table, table.fields[-1])
        long = wide.melt("date", var_name="id", value_name=table.fields[-1].name, ignore_index=False).dropna()
        return long.astype({"id": object}).sort_values("date", kind="stable")
    return _long(raw, table)


def empty_table(table: Table) -> pd.DataFrame:
    return typed_table(RawTable(table.name, pd.DataFrame(columns=[field.name for field in table.fields])), table)


def _long(raw: RawTable, table: Table) -> pd.DataFrame:
    frame = _with_headers(raw, [tidy_name(header) for header in raw.frame.columns])
    declared = [field.name for field in table.fields]
    others = [name for name in frame.columns if name not in declared]
    columns: dict[str, Any] = {}
    for field in table.fields:
        if field.name not in frame:
            _refuse_missing_column(raw, field, others)
        cells = frame[field.name] if field.name in frame else pd.Series("", index=frame.index, dtype=object)
        values = _column(cells, field, raw.origin, field.name)
        columns[field.name] = pd.Series(values, index=frame.index, dtype=object if values.dtype == object else None)
    typed = pd.DataFrame(columns, index=frame.index).join(frame[others])
    if any(field.kind == "contract" for field in table.fields):
        typed["contract"] = _contract_months(typed, table, raw.origin)
    typed = _without_repeats(typed, table, raw.origin)
    return typed.sort_values("date", kind="stable") if table.is_dated else typed


def _wide(raw: RawTable, table: Table, series: Field) -> pd.DataFrame:
    headers = [str(header).strip() for header in raw.frame.columns]
    tidy = [tidy_name(header) for header in headers]
    if "date" not in tidy:
        _refuse_missing_column(raw, table.fields[0], headers)
    if len(tidy) == 3 and (id_header := next((name for name in _ID_HEADERS if name in tidy), None)):
        value = next(name for name in tidy if name not in ("date", id_header))
        if value in (series.name, "value", "close", "nav"):
            fields = (
                table.fields[0],
                Field(id_header, "text"),
                Field(**{**vars(series), "name": value, "blanks": True}),
            )
            long = _long(raw, Table(table.name, "", fields, key=("date", id_header)))
            wide = long.pivot(index="date", columns=id_header, values=value)[long[id_header].unique()]
            return wide.rename_axis(columns=None).reset_index().set_axis(long.drop_duplicates("date").index)
    frame = _with_headers(raw, ["date" if name == "date" else text for name, text in zip(tidy, headers, strict=True)])
    ids = [name for name in frame.columns if name != "date"]
    field = Field(**{**vars(series), "blanks": True})
    values = np.empty((len(frame), len(ids)))
    for number, name in enumerate(ids):
        values[:, number] = _column(frame[name], field, raw.origin, name)
    typed = pd.DataFrame(values, index=frame.index, columns=ids, copy=False)
    typed.insert(0, "date", _column(frame["date"], table.fields[0], raw.origin, "date"))
    return _merge_repeated_dates(typed, raw.origin).sort_values("date", kind="stable")


def _with_headers(raw: RawTable, names: list[str]) -> pd.DataFrame:
    frame = raw.frame.set_axis(names, axis=1)
    frame = frame.loc[:, [bool(name) for name in names]]
    if frame.columns.has_duplicates:
        name = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"{raw.origin}, column {name}", "the column appears twice", "Remove or rename one")
    return frame


def _refuse_missing_column(raw: RawTable, field: Field, others: list[str]) -> None:
    if lookalike := nearest(field.name, others, cutoff=0.8):
        raise InputError(f"{raw.origin}, column {lookalike}", f"it looks like {field.name} misspelt", "Rename it")
    if not field.optional:
        raise InputError(raw.origin, f"the column {field.name} is missing", "Add it to the header row")


def _column(cells: pd.Series, field: Field, origin: str, name: str) -> NDArray[Any]:
    def refuse(bad: Any, why: str, remedy: str) -> None:
        if np.any(bad):
            raise InputError(f"{origin}, row {cells.index[np.argmax(bad)]}, column {name}", why, remedy)

    numeric = field.kind in (*NUMERIC_KINDS, "flag")
    values: NDArray[Any]
    if field.kind in NUMERIC_KINDS and cells.dtype.kind in "fi":
        values = cells.to_numpy(float)
        refuse(np.isinf(values), "the value is infinite", "Correct it")
    else:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        blank = np.nan if numeric else None if field.kind == "date" else ""
        parsed = []
        for code, cell in enumerate(distinct):
            try:
                parsed.append(blank if is_blank(cell) else parse_value(cell, field))
            except BadValueError as error:
                refuse(codes == code, error.why, error.remedy)
        values = np.array(parsed, dtype=float if numeric else "datetime64[s]" if field.kind == "date" else object)[
            codes
        ]
    missing = values == "" if values.dtype == object else np.isnan(values)
    if not field.may_be_blank:
        refuse(missing, "the cell is empty", "Fill it in, or delete the row")
    if field.default is not None:
        values = np.where(missing, field.default, values)
    if numeric:
        for bad, rule in limit_breaches(values, field):
            if bad.any():
                refuse(bad, f"{values[np.argmax(bad)]:g} is not {rule}", "Correct it")
    return values


def limit_breaches(values: NDArray[Any], field: Field) -> list[tuple[NDArray[Any], str]]:
    """Each of the field's limits: where it is broken, and what it asks for."""
    breaches = []
    if field.above is not None:
        breaches.append((values <= field.above, "positive" if field.above == 0 else f"above {field.above:g}"))
    if field.at_least is not None:
        breaches.append((values < field.at_least, f"at least {field.at_least:g}"))
    if field.at_most is not None:
        hint = " (a percentage needs its % sign)" if field.kind == "fraction" else ""
        breaches.append((values > field.at_most, f"at most {field.at_most:g}{hint}"))
    if field.kind == "whole":
        breaches.append((values % 1 > 0, "a whole number"))
    return breaches


def _contract_months(typed: pd.DataFrame, table: Table, origin: str) -> pd.Series:
    dates = typed[[field.name for field in table.fields if field.kind == "date"]].max(axis=1)
    years = [None if pd.isna(year) else int(year) for year in pd.to_datetime(dates).dt.year]
    months = []
    for row, code, year in zip(typed.index, typed["contract"], years, strict=True):
        try:
            months.append(delivery_month(code, year))
        except ValueError as error:
            raise InputError(f"{origin}, row {row}, column contract", str(error), "Write it as 2024-03") from None
    return pd.Series(months, index=typed.index, dtype=object)


def _without_repeats(typed: pd.DataFrame, table: Table, origin: str) -> pd.DataFrame:
    key = list(table.key)
    if not key or not typed.duplicated(key).any():
        return typed
    if not table.repeats_are_errors:
        typed = typed.drop_duplicates([field.name for field in table.fields])
    again = typed[typed.duplicated(key)]
    if again.empty:
        return typed
    same = typed[(typed[key] == again[key].iloc[0]).all(axis=1)]
    what = " ".join(f"{v:%Y-%m-%d}" if isinstance(v, pd.Timestamp) else str(v) for v in again[key].iloc[0]).strip()
    why = f"{what} appears twice" + ("" if table.repeats_are_errors else " with different values")
    raise InputError(f"{origin}, rows {same.index[0]} and {same.index[1]}", why, "Delete the row that is wrong")


def _merge_repeated_dates(typed: pd.DataFrame, origin: str) -> pd.DataFrame:
    repeated = typed["date"].duplicated(keep=False)
    if not repeated.any():
        return typed
    for date, rows in typed[repeated].groupby("date"):
        disagreeing = rows.columns[rows.nunique() > 1]
        if len(disagreeing):
            values = rows[disagreeing[0]].dropna().drop_duplicates()
            place = f"{origin}, rows {values.index[0]} and {values.index[1]}, column {disagreeing[0]}"
            why = f"{date:%Y-%m-%d} appears twice, with {values.iloc[0]:g} and {values.iloc[1]:g}"
            raise InputError(place, why, "Delete the row that is wrong")
    merged = typed.groupby("date", sort=False).first().reset_index()
    return merged.set_axis(typed.drop_duplicates("date").index)
