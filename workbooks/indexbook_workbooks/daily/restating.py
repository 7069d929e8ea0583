"""Whether an update would change levels that the workbook already had, and the log of those that did."""

import datetime as dt
import getpass
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import InputError
from indexbook.functions.cells import EPOCH_1900, CellError
from indexbook.indices.job import Job
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.daily.changes import counted, in_words, input_changes, moved_results
from indexbook_workbooks.daily.logs import append_rows
from indexbook_workbooks.model import units
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.editing import Editor
from indexbook_workbooks.xlsx.package import Package

RESTATEMENTS = "Restatements"
_LOG_COLUMNS = {
    "Restated at": units.Unit("", "yyyy-mm-dd hh:mm", 17),
    "By": units.TEXT,
    "Date of the level": units.DATE._replace(width=13),
    "Published before": units.NUMBER,
    "Published now": units.NUMBER,
    "Change, unrounded (basis points)": units.Unit("", "+0.00;-0.00;0.00", 18),
    "Cause": units.LONG_TEXT._replace(width=80),
    "The workbook before": units.TEXT._replace(width=44),
}
_CAUSES_LOGGED = 12


@dataclass(frozen=True)
class Restatement:
    levels: pd.DataFrame  # date, old and new as published, and basis_points between the unrounded levels
    causes: pd.DataFrame  # the inputs that changed

    def summary(self) -> str:
        levels, size = self.levels, self.levels["basis_points"].abs().max()
        extent = f", by up to {size:.2f} basis points" if size > 0 else ""
        return f"{counted(len(levels), 'past level')} from {levels['date'].iloc[0]:%Y-%m-%d}{extent}"

    def cause(self, most: int = 3) -> str:
        return in_words(self.causes, most) or "what was typed in the workbook since it was last recalculated"

    def log(self, editor: Editor, backup: str, now: dt.datetime) -> None:
        try:
            user = getpass.getuser()
        except (KeyError, OSError):  # an account with no name, as in some containers
            user = ""
        rows = [[now, user, *row, None, None] for row in self.levels.itertuples(index=False)]
        rows[0][-2:] = self.cause(_CAUSES_LOGGED), backup
        append_rows(editor, RESTATEMENTS, _LOG_COLUMNS, rows, "Results")


def results_so_far(package: Package, job: Job, inputs: Inputs[Any]) -> pd.DataFrame | None:
    """What the workbook shows or, if it shows no numbers, what its inputs give. None if neither can be had."""
    if area := package.area(RESULTS_NAME):
        header, *cells = package.values(area)
        rows = [row for row in cells if row[0] not in ("", None)]
        kind = float if job.purpose == "levels" else str
        if rows and all(type(row[0]) is kind and CellError not in map(type, row) for row in rows):
            shown = pd.DataFrame(rows, columns=header)
            shown[header[1:]] = shown[header[1:]].apply(pd.to_numeric, errors="coerce").astype(float)
            if job.purpose == "levels":
                shown["date"] = (EPOCH_1900 + shown["date"].to_numpy(int)).astype("datetime64[s]")
            return shown
    try:
        return job.run(inputs).results
    except InputError:
        return None


def restatement(old: pd.DataFrame, new: pd.DataFrame, before: Inputs[Any], after: Inputs[Any]) -> Restatement | None:
    last = old["date"].iloc[-1]
    days = moved_results(old, new[new["date"] <= last])
    if days.empty:
        return None
    was, now = (results.set_index("date").reindex(days) for results in (old, new))
    with np.errstate(divide="ignore", invalid="ignore"):
        size = (1e4 * (now["level"] / was["level"] - 1)).replace([np.inf, -np.inf], np.nan)
    levels = pd.DataFrame({"old": was["published"], "new": now["published"], "basis_points": size}).reset_index()
    changes = input_changes(before, after)
    dates = pd.to_datetime(changes["row"].str[:10], format="%Y-%m-%d", errors="coerce")
    causes = changes[~(dates > last)].assign(added=changes["old"].isna())
    return Restatement(levels, causes.sort_values("added", kind="stable").drop(columns="added"))
