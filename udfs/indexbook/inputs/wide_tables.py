"""Tables of series: `date`, then a column per id. They may come with a row per date and id instead."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.columns import limit_breaches, sound_values, table_style, typed_column
from indexbook.inputs.findings import BadPrice, Findings
from indexbook.inputs.limits import refuse_oversized_table
from indexbook.inputs.long_tables import PRICE_TABLES, oldest_first, refuse_missing_column, typed_long, with_headers
from indexbook.inputs.reading.headers import REMARKS, column_names, long_form
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import BadValueError, RawTable, cell_text
from indexbook.inputs.schema import Field, Table
from indexbook.inputs.values import is_missing, parse_value
from indexbook.steps.arrays import Floats

_ID = Field("id", "text")


def typed_wide(raw: RawTable, table: Table, series: Field, findings: Findings | None = None) -> pd.DataFrame:
    """`date` and a column of numbers for each id, oldest first."""
    names = column_names(raw.frame.columns, table)
    if "date" not in names:
        refuse_missing_column(raw, table.fields[0], names)
    series = replace(series, blanks=True)
    if long := long_form(names, table, raw.origin):
        return _pivoted(raw, table, series, *long, findings)
    headers = [name if name == "date" else _id(raw, header) for name, header in zip(names, raw.frame, strict=True)]
    frame = with_headers(raw, headers)
    dates = frame["date"]
    cells = frame.iloc[:, 1:] if frame.columns[0] == "date" else frame.drop(columns="date")
    remarks = [name for name in cells.columns if name.lower() in REMARKS and _is_words(cells[name])]
    if unwanted := [*remarks, *filter(raw.options.ignores, cells.columns)]:
        cells = cells.drop(columns=unwanted)
    ids = list(map(raw.options.id_of, cells.columns))
    untyped = [name for name, dtype in cells.dtypes.items() if dtype.kind not in "fiu"]
    given = {"date": (dates, table.fields[0])} | {name: (cells[name], series) for name in untyped}
    style = table_style(raw, table.name, given)
    days = typed_column(raw, "date", dates, table.fields[0], style)
    values = None if untyped else cells.to_numpy(float)
    if values is None or not _within_limits(values, series):
        values = np.empty(cells.shape, order="F")
        for number, (name, column) in enumerate(cells.items()):
            if findings is None or table.name not in PRICE_TABLES:
                values[:, number] = typed_column(raw, name, column, series, style)
                continue
            values[:, number], faults = sound_values(column, series, style)
            for row, fault in faults.items():
                day = days[row].astype("datetime64[D]")
                findings.bad_prices.append(BadPrice(raw.place(row, name), fault, day, ids[number]))
    typed = pd.DataFrame(values, index=frame.index, columns=ids, copy=False)
    if typed.columns.has_duplicates:
        typed = _merge_repeated_ids(typed, list(cells.columns), raw)
    typed.insert(0, "date", days)
    return oldest_first(_merge_repeated_dates(typed, raw.origin))


def _id(raw: RawTable, header: object) -> str:
    text = cell_text(header)
    try:
        return str(parse_value(header, _ID)) if isinstance(header, dt.date) or text.startswith("#") else text
    except BadValueError as error:
        raise InputError(f"{raw.origin}, header row", error.why, error.remedy) from None


def _is_words(cells: pd.Series) -> bool:
    texts = [cell for cell in cells if not is_missing(cell, Field("value", "number"))]
    return bool(texts) and not any(map(looks_like_number, texts))


def _within_limits(values: Floats, series: Field) -> bool:
    """Judge the whole block by its extremes, which takes no copy of it."""
    if not values.size:
        return True
    extremes = np.array([np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)])
    broken = np.isinf(extremes).any() or any(bad.any() for bad, _ in limit_breaches(extremes, series))
    return not broken and series.kind != "whole"


def _pivoted(
    raw: RawTable, table: Table, series: Field, id_name: str, value_name: str, findings: Findings | None
) -> pd.DataFrame:
    fields = (table.fields[0], Field(id_name, "text"), replace(series, name=value_name))
    long = typed_long(raw, Table(table.name, "", fields, key=("date", id_name)), findings)
    rows, days = pd.factorize(long["date"])
    columns, ids = pd.factorize(long[id_name])
    refuse_oversized_table(raw.origin, len(days), len(ids))
    if "date" in ids:
        raise InputError(f"{raw.origin}, column {id_name}", "date cannot be an id", "Rename it")
    values = np.full((len(days), len(ids)), np.nan)
    values[rows, columns] = long[value_name]
    typed = pd.DataFrame(values, index=long.index[~long["date"].duplicated()], columns=list(ids), copy=False)
    typed.insert(0, "date", days.to_numpy())
    return typed


def _merge_repeated_ids(typed: pd.DataFrame, headers: list[str], raw: RawTable) -> pd.DataFrame:
    """A security that changed its ticker has two columns, which vendor_tickers gives one id."""
    by_id = typed.T.groupby(level=0, sort=False)
    for name, row in np.argwhere(by_id.nunique().to_numpy() > 1):
        shared = typed.columns.unique()[name]
        both = " and ".join(header for header, own in zip(headers, typed.columns, strict=True) if own == shared)
        why = f"they differ, and vendor_tickers makes both {shared}"
        raise InputError(raw.place(row, both), why, "Empty the cell that is wrong, or correct vendor_tickers")
    return by_id.first().T


def _merge_repeated_dates(typed: pd.DataFrame, origin: str) -> pd.DataFrame:
    repeated = typed["date"].duplicated(keep=False)
    if not repeated.any():
        return typed
    for date, rows in typed[repeated].groupby("date"):
        disagreeing = rows.columns[rows.nunique() > 1]
        if len(disagreeing):
            values = rows[disagreeing[0]].dropna().drop_duplicates()
            place = f"{origin}, rows {values.index[0]} and {values.index[1]}, column {disagreeing[0]}"
            why = f"{date:%Y-%m-%d} appears twice, with {values.iloc[0]:.15g} and {values.iloc[1]:.15g}"
            raise InputError(place, why, "Delete the row that is wrong")
    merged = typed.groupby("date", sort=False).first().reset_index()
    return merged.set_axis(typed.drop_duplicates("date").index)
