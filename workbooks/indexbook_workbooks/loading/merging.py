"""Merge exports into a folder's tables. Nothing is written unless all of them fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from indexbook.errors import InputError, Notice, listing
from indexbook.inputs.reading.numbers import shifted
from indexbook.inputs.reading.raw import RateUnit
from indexbook.inputs.stated_currencies import currency_notices
from indexbook.inputs.tables import ACTIONS
from indexbook.inputs.units import PLAUSIBLE_RATE
from indexbook_workbooks.csv_text import csv_bytes
from indexbook_workbooks.files import replace_files
from indexbook_workbooks.loading.actions import REPLACE, ActionsDraft
from indexbook_workbooks.loading.exports import Export
from indexbook_workbooks.loading.folder import Folder, HeldTable, by_ticker_key


@dataclass(frozen=True)
class Loaded:
    """What a load changed."""

    path: Path
    added: dict[str, int]  # by id
    replaced: dict[str, int]
    actions_written: int
    actions_removed: int
    notices: tuple[Notice, ...]


def values_by_id(exports: Sequence[Export]) -> dict[str, pd.Series]:
    """Each id's values by date. One series may come in several files, if they agree."""
    joined: dict[str, pd.Series] = {}
    for export in exports:
        values = export.series.values.set_index("date")["value"]
        if export.name in joined:
            earlier = joined[export.name]
            if why := _first_difference(earlier, values, "in another of the files", "here"):
                raise InputError(f"{export.series.origin}, {export.name}", why, "Leave out the file that is wrong")
            values = earlier.combine_first(values)
        joined[export.name] = values
    return joined


def load_exports(
    exports: Sequence[Export], folder: Folder, table: str, held: HeldTable, *, replace: bool, unit: RateUnit | None
) -> Loaded:
    """`held` is the folder's table, and `unit` that of the exports' interest rates, if the user gave it."""
    path, old = held.target.path, held.frame.set_index("date")
    origins = {export.name: export.series.origin for export in exports}
    spellings = {name.casefold(): name for name in old.columns}
    columns, added, replaced = dict(old.items()), {}, {}
    notices: list[Notice] = []
    for name, values in values_by_id(exports).items():
        if table == "rates":
            values = _in_unit(values, origins[name], unit, folder.options.rate_unit)
        if name not in columns and (twin := spellings.setdefault(name.casefold(), name)) != name:
            raise InputError(str(path), f"it already has {twin}", f"Use --id {twin}, or an id that differs by more")
        before = columns[name].dropna() if name in columns else values.iloc[:0]
        if not replace and (why := _first_difference(before, values, "here", f"in {origins[name]}")):
            raise InputError(f"{path}, column {name}", why, REPLACE)
        common = before.index.intersection(values.index)
        added[name], replaced[name] = len(values) - len(common), int((before[common] != values[common]).sum())
        if replaced[name]:
            notices += _left_between(path, name, before, values)
        columns[name] = values.combine_first(before)

    contents, written, removed = {}, 0, 0
    if table == "prices":
        stated = [one._replace(id=export.name) for export in exports for one in export.series.currencies]
        if stated:
            currency_notices(stated, by_ticker_key(folder.securities()), refuse=True)
        if replace or any(export.series.settled for export in exports):
            draft = ActionsDraft(*folder.rows(ACTIONS), replace).merged(exports)
            # Actions go first: cut short between the two, the folder never has a price without its dividend.
            if draft.written or draft.removed:  # only now need the file be one that can be written
                actions = folder.held(ACTIONS)
                draft = ActionsDraft(draft.path, actions.frame, replace).merged(exports)
                contents[actions.target] = csv_bytes(draft.rows.sort_values("ex_date", kind="stable"))
                notices += actions.notices
            written, removed, notices = draft.written, draft.removed, notices + draft.notices
    if any(added.values()) or any(replaced.values()):
        merged = pd.concat(columns, axis=1, sort=True)
        merged = merged.reindex(merged.index.union(old.index))
        contents[held.target] = csv_bytes(merged.rename_axis("date").reset_index())
        notices += held.notices
    replace_files(contents)
    return Loaded(path, added, replaced, written, removed, tuple(notices))


def _first_difference(old: pd.Series, new: pd.Series, old_place: str, new_place: str) -> str:
    common = old.index.intersection(new.index)
    days = common[(old[common] != new[common]).to_numpy()]
    if days.empty:
        return ""
    others = f", and {len(days) - 1:,} more differ" if len(days) > 1 else ""
    return f"{days[0]:%Y-%m-%d} is {old[days[0]]:.15g} {old_place} and {new[days[0]]:.15g} {new_place}{others}"


def _left_between(path: Path, name: str, before: pd.Series, values: pd.Series) -> list[Notice]:
    """Old values on days that the export skips. It may be a weekly one, so they are not deleted."""
    left = before[values.index[0] : values.index[-1]].index.difference(values.index)
    if left.empty:
        return []
    why = f"{name} keeps its old values on days that the export lacks: {listing(left.strftime('%Y-%m-%d'))}"
    return [Notice(f"{path}: {why}. Delete them if they do not belong among the new ones.")]


def _in_unit(values: pd.Series, origin: str, given: RateUnit | None, wanted: RateUnit) -> pd.Series:
    largest = values.abs().max()
    if given is None and 0 < largest < PLAUSIBLE_RATE:
        why = f"no rate is above {largest:g}, so these may be decimals or percent"
        raise InputError(origin, why, "Add --rate-unit decimal or --rate-unit percent")
    if (given or "percent") == wanted:
        return values
    return values.map(lambda rate: shifted(rate, 2 if wanted == "percent" else -2))
