"""A whole column as the kind that it declares, or the first cell that prevents it."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from indexbook.errors import InputError
from indexbook.inputs.reading.dates import date_order
from indexbook.inputs.reading.numbers import MARKS, decimal_mark
from indexbook.inputs.reading.raw import BadValueError, RawTable
from indexbook.inputs.schema import NUMERIC_KINDS, Field
from indexbook.inputs.values import TEXT_KINDS, Percent, Style, is_missing, parse_value
from indexbook.steps.arrays import Flags, Floats

Values = NDArray[Any]  # numbers, dates or text, by the field's kind

_PLAIN_NUMBERS = {mark: re.compile(f"[0-9eE+{sign}-]*") for mark, sign in MARKS.items()}
_ISO_DATES = re.compile(r"(?:(?:19|20)\d\d-\d\d-\d\d\n)*", re.ASCII)


def table_style(raw: RawTable, table_name: str, columns: Mapping[str, tuple[pd.Series, Field]]) -> Style:
    """The style that the columns show together. It is never decided cell by cell."""
    texts = {name: column for name, column in columns.items() if column[0].dtype.kind == "O"}
    numbers = {name: cells.tolist() for name, (cells, field) in texts.items() if field.kind in NUMERIC_KINDS}
    dates = {name: cells.tolist() for name, (cells, field) in texts.items() if field.kind == "date"}
    percent: Percent = "refused" if table_name in ("prices", "fx", "fx_forwards", "basket") else "fraction"
    if table_name == "rates" and raw.options.rate_unit == "percent":
        percent = "points"
    is_money = table_name in ("prices", "futures", "actions", "basket")
    return Style(decimal_mark(raw, numbers), date_order(raw, dates), raw.counts_from_1904, percent, is_money)


def typed_column(raw: RawTable, name: str, cells: pd.Series, field: Field, style: Style) -> Values:
    """The column's values, with its default in the blanks."""
    values, missing, faults = _parsed(cells, field, style)
    for position, fault in faults.items():
        raise InputError(raw.place(position, name), fault.why, fault.remedy)
    if missing.any():
        if not field.may_be_blank:
            raise InputError(raw.place(missing.argmax(), name), "the cell is empty", "Fill it in, or delete the row")
        if field.default is not None:
            values = np.where(missing, field.default, values)
    return values


def sound_values(cells: pd.Series, field: Field, style: Style) -> tuple[Floats, dict[int, BadValueError]]:
    """A column of numbers with a blank for each bad cell, and what is wrong with those, by position."""
    values, _, faults = _parsed(cells, field, style)
    if faults:
        values = values.copy()
        values[list(faults)] = np.nan
    return values, faults


def _parsed(cells: pd.Series, field: Field, style: Style) -> tuple[Values, Flags, dict[int, BadValueError]]:
    """The values, which of them are missing, and the faults from the top down."""
    values = _at_once(cells, field, style)
    if values is None:
        values, missing, faults = _value_by_value(cells, field, style)
    else:
        missing, faults = np.isnan(values), {}
    if values.dtype == float:
        for bad, rule in [(np.isinf(values), "a finite number"), *limit_breaches(values, field)]:
            found = values[bad].tolist()
            by_value = {value: BadValueError(f"{value:g} is not {rule}", "Correct it") for value in set(found)}
            faults = dict(zip(np.flatnonzero(bad).tolist(), map(by_value.__getitem__, found), strict=True)) | faults
    return values, missing, dict(sorted(faults.items()))


def absent_column(field: Field, height: int) -> Values:
    """The values of an optional column that a file leaves out."""
    blank, dtype = _blank(field)
    return np.full(height, blank if field.default is None else field.default, dtype)


def limit_breaches(values: Floats, field: Field) -> list[tuple[Flags, str]]:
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
        breaches.append((values > np.floor(values), "a whole number"))
    return breaches


def _blank(field: Field) -> tuple[object, DTypeLike]:
    if field.kind in TEXT_KINDS:
        return "", object
    return (np.datetime64("NaT", "s"), "datetime64[s]") if field.kind == "date" else (np.nan, float)


def _at_once(cells: pd.Series, field: Field, style: Style) -> Values | None:
    """The values of a column that is already typed or plainly written; otherwise None."""
    kind = cells.dtype.kind
    if field.kind in NUMERIC_KINDS and kind in "fiu":
        return np.asarray(cells.to_numpy(float, na_value=np.nan))
    if field.kind == "date" and kind == "M":
        local = cells.dt.tz_localize(None) if cells.dt.tz else cells
        return np.asarray(local.to_numpy().astype("datetime64[D]").astype("datetime64[s]"))
    if kind != "O" or field.kind not in ("date", *NUMERIC_KINDS):
        return None
    items = cells.tolist()
    try:
        if field.kind == "date":
            return np.array(items, "datetime64[s]") if _ISO_DATES.fullmatch("\n".join(items) + "\n") else None
        texts = "".join([item for item in items if type(item) is not float])
        if not _PLAIN_NUMBERS[style.decimal_mark].fullmatch(texts):
            return None
        return np.array([item if type(item) is float else float(item.replace(",", ".") or "nan") for item in items])
    except (TypeError, ValueError):
        return None


def _value_by_value(cells: pd.Series, field: Field, style: Style) -> tuple[Values, Flags, dict[int, BadValueError]]:
    codes, distinct = pd.factorize(np.asarray(cells.array, dtype=object))
    blank, dtype = _blank(field)
    # The last entry is for pandas' own missing values, whose code is -1.
    missing = np.array([is_missing(cell, field) for cell in distinct] + [True])
    parsed = np.full(len(missing), blank, dtype)
    errors = {}
    for code in np.flatnonzero(~missing):
        try:
            parsed[code] = parse_value(distinct[code], field, style)
        except BadValueError as error:
            errors[code] = error
    bad = np.flatnonzero(np.isin(codes, list(errors))).tolist() if errors else []
    return parsed[codes], missing[codes], {position: errors[codes[position]] for position in bad}
