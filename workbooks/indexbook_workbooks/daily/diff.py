"""What a correction changed: the inputs, and the published levels or proposed weights."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from indexbook import __version__
from indexbook.errors import InputError, counted
from indexbook.indices.registry import load
from indexbook.steps.rounding import round_half_away
from indexbook_workbooks.building import layout_of
from indexbook_workbooks.daily.changes import COLUMNS, differs, input_changes, label, moved_results
from indexbook_workbooks.daily.history import shown_results
from indexbook_workbooks.daily.restating import Restatement
from indexbook_workbooks.xlsx.package import Package

_SAME_WEIGHT = 1e-9
_WORKBOOKS = (".xlsx", ".xlsm")


@dataclass(frozen=True)
class Difference:
    """What differs between two sources, as tables and in sentences."""

    inputs: pd.DataFrame  # table, row, column, old, new
    results: pd.DataFrame  # the same columns, and basis_points
    summary: list[str]


def diff(old: Path, new: Path) -> Difference:
    """Compare two versions of an index, each a folder or a workbook."""
    (job, before), (other, after) = load(old), load(new)
    if job is not other:
        why = f"it gives {other.methodology} {other.purpose}, but {old} gives {job.methodology} {job.purpose}"
        raise InputError(str(new), why, "Compare two versions of one index")
    was, now = job.run(before), job.run(after)
    before, after = before.with_parameters(**was.settled), after.with_parameters(**now.settled)
    if old.is_dir() != new.is_dir():  # a workbook spells out the defaults that a folder leaves open
        before, after = layout_of(job, before, was).inputs, layout_of(job, after, now).inputs
    inputs = input_changes(before, after)
    counts = inputs.groupby("table", sort=False).size()
    summary = ["Inputs that differ: " + (", ".join(f"{n:,} in {table}" for table, n in counts.items()) or "none") + "."]
    if job.purpose == "selection":
        results = _weight_changes(was.results, now.results)
        return Difference(inputs, results, [*summary, f"Weights that differ: {len(results):,}."])
    old_levels, old_remarks = _published(old, was.results)
    new_levels, new_remarks = _published(new, now.results)
    if len(inputs) and new_remarks and moved_results(old_levels, new_levels).empty:
        new_levels, new_remarks = now.results, [f"{new} was not recalculated, so its levels are worked out here."]
    places = before.parameters.level_decimals, after.parameters.level_decimals
    results = _level_changes(old_levels, new_levels, *places)
    summary += [*old_remarks, *new_remarks, *_in_words(results, old_levels, new_levels)]
    return Difference(inputs, results, summary)


def _published(source: Path, calculated: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The levels that a workbook shows, with a remark, if they are not those that its inputs give."""
    book = Package.open(source) if source.suffix.lower() in _WORKBOOKS and source.is_file() else None
    shown = shown_results(book) if book else None
    if book is None or shown is None or moved_results(shown, calculated).empty:
        return calculated, []
    release = book.properties.get("indexbook_version", __version__)
    corrected = f", or this release corrects {release}, which built it" if release != __version__ else ""
    causes = f"It was not recalculated, or it was altered{corrected}; indexbook verify tells which"
    return shown, [f"{source} shows other levels than its inputs give, and those shown are compared. {causes}."]


def _level_changes(old: pd.DataFrame, new: pd.DataFrame, old_places: int, new_places: int) -> pd.DataFrame:
    """Each series is compared as it would be published. Basis points are between the unrounded levels."""
    before, after = old.set_index("date").align(new.set_index("date"))
    moves, parts = Restatement(before, after, pd.DataFrame()), []
    for name in ["published", *(name for name in after if name.endswith(("_level", "_return")))]:
        was, now = round_half_away(before[name], old_places), round_half_away(after[name], new_places)
        size = moves.basis_points("level" if name == "published" else name).to_numpy()
        parts.append(_rows(after.index, name, was, now, size)[differs(was, now)])
    return pd.concat(parts, ignore_index=True)


def _weight_changes(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    before, after = old.set_index("id")["weight"].align(new.set_index("id")["weight"])
    change = (after.fillna(0) - before.fillna(0)).to_numpy()
    rows = _rows(after.index, "weight", before.to_numpy(), after.to_numpy(), 1e4 * change)
    return rows[np.abs(change) > _SAME_WEIGHT].sort_values("basis_points", key=abs, ascending=False, kind="stable")


def _rows(keys: pd.Index, column: str, old: object, new: object, size: object) -> pd.DataFrame:
    cells = dict(zip(COLUMNS, ["results", [label(key) for key in keys], column, old, new], strict=True))
    return pd.DataFrame(cells | {"basis_points": size}).round({"basis_points": 6})


def _in_words(results: pd.DataFrame, old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    published = results[results["column"] == "published"]
    moved = published.dropna(subset=["old", "new"])
    lines = ["No published level moves."]
    if len(moved):
        worst = moved.loc[moved["basis_points"].abs().fillna(0).idxmax()]
        largest = f"the largest is {worst['basis_points']:+.2f} bp, on {worst['row']}"
        lines = [f"The move reaches {counted(len(moved), 'published level')}, from {moved['row'].iloc[0]}; {largest}."]
    elif unseen := len(moved_results(old[old["date"].isin(new["date"])], new[new["date"].isin(old["date"])])):
        lines.append(f"Unrounded or other results move on {unseen:,} days.")
    for side, other in (("OLD", "new"), ("NEW", "old")):
        if count := published[other].isna().sum():
            lines.append(f"In {side} only: {counted(count, 'day')}.")
    return lines
