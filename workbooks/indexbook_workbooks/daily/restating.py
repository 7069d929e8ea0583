"""Published levels that an update would change: the log of them, and the notice for clients."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.errors import counted
from indexbook.steps.rounding import round_half_away
from indexbook_workbooks.daily.changes import differs, in_words, moved_results
from indexbook_workbooks.daily.logs import Log
from indexbook_workbooks.model import units

RESTATEMENTS = Log(
    "Restatements",
    {
        "Restated at": units.Unit("", "yyyy-mm-dd hh:mm", 17),
        "By": units.TEXT,
        "Date of the level": units.DATE._replace(width=13),
        "Published before": units.NUMBER,
        "Published now": units.NUMBER,
        "Change, unrounded (basis points)": units.Unit("", "+0.00;-0.00;0.00", 18),
        "Cause": units.LONG_TEXT._replace(width=80),
        "The workbook before": units.TEXT._replace(width=44),
    },
    after="Results",
)
_CAUSES_LOGGED = 12


@dataclass(frozen=True)
class Restatement:
    """The results of the days that move, by date. A day that one side lacks is blank there."""

    old: pd.DataFrame
    new: pd.DataFrame
    inputs: pd.DataFrame  # the changed inputs that may be the cause, the likeliest first
    other_cause: str = ""

    def basis_points(self, version: str = "level") -> pd.Series:
        """The change between the unrounded levels, as `diff` gives it."""
        return 1e4 * (self.new[version] / self.old[version].replace(0, np.nan) - 1)

    def summary(self) -> str:
        """How many levels move, from when and how far."""
        text = f"{counted(len(self.old), 'past level')} from {self.old.index[0]:%Y-%m-%d}"
        sizes = {version: self.basis_points(version).abs().max() for version in self._versions()}
        if moving := next((version for version, size in sizes.items() if size > 0), None):
            text += f", by up to {sizes[moving]:.2f} basis points"
            text += "" if moving == "level" else f" in {moving}"
        for side, fate in ((self.new, "withdrawn"), (self.old, "added")):
            if count := side["level"].isna().sum():
                text += f", {count:,} of them {fate}"
        return text

    def cause(self, most: int = 3) -> str:
        """Why they move, naming at most this many inputs."""
        return "; and ".join(filter(None, [in_words(self.inputs, most), self.other_cause]))

    def log_rows(self, now: dt.datetime, user: str, reason: str, backup: str) -> list[list[object]]:
        """For the sheet Restatements. The first carries the cause."""
        columns = self.old.index, self.old["published"], self.new["published"], self.basis_points().round(6)
        rows = [[now, user, *cells, None, None] for cells in zip(*columns, strict=True)]
        cause = self.cause(_CAUSES_LOGGED)
        rows[0][-2:] = f"{cause}. Reason given: {reason}" if reason else cause, backup
        return rows

    def correction_notice(self, index: str, places: int, reason: str) -> pd.DataFrame:
        """For clients: each day and version whose published figure changes."""
        parts = []
        for version in self._versions():
            before, after = (
                side["published"].to_numpy() if version == "level" else round_half_away(side[version], places)
                for side in (self.old, self.new)
            )
            change = self.basis_points(version).round(2).to_numpy()
            columns = {"index": index, "date": self.old.index, "version": version, "before": before, "after": after}
            parts.append(pd.DataFrame(columns | {"basis_points": change, "reason": reason})[differs(before, after)])
        return pd.concat(parts).sort_values("date", kind="stable")

    def _versions(self) -> list[str]:
        names = [name for name in self.new if name == "level" or name.endswith(("_level", "_return"))]
        return [name for name in names if name == "level" or (name in self.old and self.old[name].notna().any())]


def restated_days(published: pd.DataFrame, results: pd.DataFrame) -> pd.Index:
    """The days up to the last published one whose results change, come or go."""
    return moved_results(published, results[results["date"] <= published["date"].iloc[-1]])
