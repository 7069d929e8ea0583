"""One series out of a vendor's or central bank's export, with its dividends and splits."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.reading.files import read_file
from indexbook.inputs.reading.raw import NO_OPTIONS, RawTable, ReadOptions, cell_text, quoted
from indexbook.inputs.schema import Field, wide_table
from indexbook.inputs.validation import typed_table
from indexbook.inputs.vendor_columns import ExportColumns, export_columns, is_adjusted, letters

_ACTION_COLUMNS = ["ex_date", "type", "amount", "ratio"]
_CLEAR_SPLIT = 1.4  # a smaller one could hide in a day's move
_TWICE = "Do not also list this security's {} in actions, or they count twice."


@dataclass(frozen=True)
class VendorSeries:
    origin: str
    column: str  # the header of the values
    values: pd.DataFrame  # date and value, oldest first, without the days that have none; indexed by row number
    actions: pd.DataFrame  # ex_date, type, amount and ratio: those that the values do not already reflect
    notices: tuple[Notice, ...]
    adjustment: Notice | None  # to be shown if the values are used as a security's prices


def read_series(
    path: Path, column: str | None = None, options: ReadOptions = NO_OPTIONS, *, table: str = "prices"
) -> VendorSeries:
    """An adjusted close is read only if `column` names it. If `table` is rates, values may be negative or 5.3%."""
    raw = read_file(path, None, options)
    columns = export_columns(raw, column)
    raw = _without_undated_end(raw, columns)
    header = columns.headers[columns.value]
    wanted = {"value": columns.value, "dividend": columns.dividend, "split": columns.split}
    positions = {name: n for name, n in wanted.items() if n is not None}
    names = [columns.headers[n] or "value" for n in positions.values()]
    cells = raw.frame.iloc[:, [columns.date, *positions.values()]].set_axis(["date", *names], axis=1)
    typed = typed_table(replace(raw, frame=cells), wide_table(table, "", Field("value", "number")))
    typed = typed.set_axis(["date", *positions], axis=1).reindex(columns=["date", *wanted])
    if table != "rates":
        for name, bad in (("value", typed["value"] <= 0), *((name, typed[name] < 0) for name in ("dividend", "split"))):
            if bad.any():
                place = f"{raw.origin}, row {bad.idxmax()}, column {columns.headers[positions[name]]}"
                remedy = "Correct it, or load the file with --table rates if it holds interest rates"
                raise InputError(place, f"{typed[name][bad].iloc[0]:g} is not positive", remedy)
    values = typed[["date", "value"]].dropna()
    if values.empty:
        raise InputError(f"{raw.origin}, column {header}", "it has no values", "Export the series again")
    reflected, adjustment = _adjustment(columns, typed)
    notices = raw.notices
    if adjustment and is_adjusted(header):
        notices, adjustment = (*notices, Notice(f"{raw.origin}: {adjustment}")), ""
    caveat = Notice(f"{raw.origin}: {adjustment}") if adjustment else None
    return VendorSeries(raw.origin, header, values, _actions(typed, reflected), notices, caveat)


def _without_undated_end(raw: RawTable, columns: ExportColumns) -> RawTable:
    """Bloomberg ends some exports with a value that has no date, such as the offer price."""
    frame = raw.frame
    last = frame.iloc[-1]
    if len(frame) < 2 or cell_text(last.iloc[columns.date]):
        return raw
    text = quoted(next(cell for cell in last if cell_text(cell)))
    notice = Notice(f"{raw.origin}, row {frame.index[-1]}: the last row ({text}) has no date, and was left out.")
    return replace(raw, frame=frame.iloc[:-1], notices=(*raw.notices, notice))


def _adjustment(columns: ExportColumns, typed: pd.DataFrame) -> tuple[tuple[str, ...], str]:
    """The kinds of action that the values already reflect, and what to tell the user."""
    header, present = columns.headers[columns.value], set(map(letters, columns.headers))
    has_adjusted = any(map(is_adjusted, columns.headers))
    both = ("dividend", "split")
    if is_adjusted(header):
        return both, f"{header} is an adjusted price, not a close as traded. {_TWICE.format('dividends or splits')}"
    if "stocksplits" in present and not has_adjusted:
        why = f"in this form of Yahoo export, {header} is already adjusted for dividends and splits"
        return both, f"{why}, so neither was taken. {_TWICE.format('dividends or splits')}"
    if "stocksplits" in present or (has_adjusted and columns.split is None):
        why = f"in a Yahoo export such as this, {header} and dividends are already adjusted for splits"
        return ("split",), f"{why}, so no splits were taken. {_TWICE.format('splits')}"
    if columns.split is None:
        why = f"the file does not say whether {header} is adjusted, as Stooq's and by default Bloomberg's prices are"
        return (), f"{why}. If it is, leave the actions that it reflects out of actions."
    priced = typed.dropna(subset="value")
    ratios, falls = np.log(priced["split"].where(priced["split"] > 0)), -np.log(priced["value"]).diff()
    if ((ratios.abs() > np.log(_CLEAR_SPLIT)) & (falls.abs() < (falls - ratios).abs())).any():
        why = f"{header} does not move with the file's splits, so it is already adjusted and they were not taken"
        return ("split",), f"{why}. {_TWICE.format('splits')}"
    return (), ""


def _actions(typed: pd.DataFrame, reflected: tuple[str, ...]) -> pd.DataFrame:
    typed = typed.rename(columns={"date": "ex_date"})
    dividends = typed[typed["dividend"] > 0].rename(columns={"dividend": "amount"}).assign(type="dividend")
    splits = typed[(typed["split"] > 0) & (typed["split"] != 1)].rename(columns={"split": "ratio"}).assign(type="split")
    actions = pd.concat([part.reindex(columns=_ACTION_COLUMNS) for part in (dividends, splits)])
    return actions[~actions["type"].isin(reflected)].sort_values("ex_date", kind="stable")
