"""Merge a vendor's series into an input folder."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.reading.headers import column_names, long_form
from indexbook.inputs.reading.numbers import shifted
from indexbook.inputs.reading.raw import RateUnit
from indexbook.inputs.schema import Field, Table, wide_table
from indexbook.inputs.source import RawSource, open_source, table_files
from indexbook.inputs.tables import ACTIONS, FX, FX_FORWARDS, PRICES, RATES
from indexbook.inputs.units import PLAUSIBLE_RATE
from indexbook.inputs.validation import empty_table, typed_table
from indexbook.inputs.vendor import VendorSeries
from indexbook_workbooks.csv_text import csv_text
from indexbook_workbooks.files import refuse_if_open, replace_file

_BASKET = wide_table("basket", "", Field("level", "number", above=0))
_TABLES = {table.name: table for table in (PRICES, RATES, FX, FX_FORWARDS, _BASKET)}
# A vendor reports as one dividend, or one split, what the folder may already hold under any of these types.
_SAME_EVENT = {
    "dividend": ("dividend", "special_dividend"),
    "split": ("split", "stock_dividend", "capital_reduction", "par_value"),
}
_REPLACE = "Check which is right. Add --replace to take the file's"


@dataclass(frozen=True)
class Loaded:
    path: Path
    added: int
    replaced: int
    actions: int
    notices: tuple[Notice, ...]


def load_series(
    series: VendorSeries, name: str, folder: Path, table: str, *, replace: bool, rate_unit: RateUnit | None
) -> Loaded:
    """Nothing is written unless all of it fits. `rate_unit` is the export's, if the user gave it."""
    if folder.exists() and not folder.is_dir():
        raise InputError(str(folder), "it is not a folder", "Load into a folder of tables")
    source = open_source(folder if folder.exists() else {})
    path, held, notices = _held(source, folder, _TABLES[table])
    values = series.values.set_index("date")["value"]
    if table == "rates":
        values = _in_unit(values, series.origin, rate_unit, source.options().rate_unit)
    if twin := next((old for old in held if old != name and old.casefold() == name.casefold()), None):
        raise InputError(str(path), f"it already has {twin}", f"Use --id {twin}, or an id that differs by more")

    merged = held.set_index("date").reindex(pd.Index(held["date"]).union(values.index))
    old = merged[name].reindex(values.index) if name in merged else values * np.nan
    changed = old.notna() & (old != values)
    if changed.any() and not replace:
        day = changed.idxmax()
        why = f"{day:%Y-%m-%d} is {old[day]:.15g} here and {values[day]:.15g} in {series.origin}"
        others = f", and {changed.sum() - 1:,} more differ" if changed.sum() > 1 else ""
        raise InputError(f"{path}, column {name}", why + others, _REPLACE)
    merged.loc[values.index, name] = values

    drafts, action_count = {}, 0
    if table == "prices" and len(series.actions):
        actions_path, held_actions, more = _held(source, folder, ACTIONS)
        actions, action_count = _with_actions(held_actions, series.actions.assign(id=name), actions_path, replace)
        if action_count:
            drafts[actions_path], notices = actions, notices + more
    if changed.any() or old.isna().any():
        drafts[path] = merged.rename_axis("date").reset_index()
    for target in drafts:
        refuse_if_open(target)
    # Actions go first: cut short between the two, the folder never has a price without its dividend.
    for target, frame in drafts.items():
        replace_file(target, _csv(frame))
    return Loaded(path, int(old.isna().sum()), int(changed.sum()), action_count, notices if drafts else ())


def _csv(frame: pd.DataFrame) -> bytes:
    text = csv_text(frame)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # without the mark, Excel garbles accents


def _held(source: RawSource, folder: Path, table: Table) -> tuple[Path, pd.DataFrame, tuple[Notice, ...]]:
    if table.name not in source.tables:
        return folder / f"{table.name}.csv", empty_table(table), ()
    raw, path = source.tables[table.name](table), table_files(folder)[table.name][0]
    if path.suffix.lower() != ".csv":
        raise InputError(str(path), "only CSV files can be added to", f"Save it as {table.name}.csv in its place")
    typed, names = typed_table(raw, table), column_names(raw.frame.columns, table)
    if sum(map(bool, names)) > (3 if long_form(names, table, raw.origin) else typed.shape[1]):
        why = "it has extra columns, which would be lost in writing it with a column for each id"
        raise InputError(str(path), why, "Remove them, or add the new values yourself")
    return path, typed, raw.notices


def _in_unit(values: pd.Series, origin: str, given: RateUnit | None, wanted: RateUnit) -> pd.Series:
    largest = values.abs().max()
    if given is None and 0 < largest < PLAUSIBLE_RATE:
        why = f"no rate is above {largest:g}, so these may be decimals or percent"
        raise InputError(origin, why, "Add --rate-unit decimal or --rate-unit percent")
    if (given or "percent") == wanted:
        return values
    return values.map(lambda rate: shifted(rate, 2 if wanted == "percent" else -2))


def _with_actions(held: pd.DataFrame, new: pd.DataFrame, path: Path, replace: bool) -> tuple[pd.DataFrame, int]:
    own = held[held["id"] == new["id"].iloc[0]]
    fresh, count = [], 0
    for position, action in enumerate(new.itertuples()):
        same = own[(own["ex_date"] == action.ex_date) & own["type"].isin(_SAME_EVENT[action.type])]
        size = "amount" if action.type == "dividend" else "ratio"
        comparable = len(same) and (size == "amount" or (same["type"] == "split").all())
        if comparable and np.isclose(same[size].sum(), getattr(action, size), rtol=1e-12, atol=0):
            continue
        if len(same) and not replace:
            ours = f"the {same['type'].iloc[0]} of {action.id} on {action.ex_date:%Y-%m-%d} is {same[size].sum():.15g}"
            why = f"{ours} here, but the file has a {action.type} of {getattr(action, size):.15g}"
            raise InputError(f"{path}, row {same.index[0]}", why, _REPLACE)
        count += 1
        if comparable and len(same) == 1:  # keeps the row's type, tax and notes
            held.loc[same.index, size] = getattr(action, size)
        else:
            held = held.drop(same.index)
            fresh.append(position)
    return pd.concat([held, new.iloc[fresh]], ignore_index=True).sort_values("ex_date", kind="stable"), count
