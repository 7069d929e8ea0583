"""Bring a security's dividends and splits into line with its export, over the period that the export covers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, listing
from indexbook.steps.distributions import CASH_TYPES, RATIO_TYPES
from indexbook_workbooks.loading.exports import Export

REPLACE = "Check which is right. Add --replace to take the file's"
# A vendor reports as one dividend, or one split, what the folder may already hold under any of these types.
_SAME_EVENT = {"dividend": CASH_TYPES, "split": RATIO_TYPES}


@dataclass
class ActionsDraft:
    """The folder's actions while exports are merged into them."""

    path: Path
    rows: pd.DataFrame  # a row from the folder has its number as its label, and a new one a negative number
    replace: bool
    written: int = 0
    removed: int = 0
    notices: list[Notice] = field(default_factory=list)

    def merged(self, exports: Sequence[Export]) -> Self:
        """Add each export's actions, and deal with the folder's that it does not have."""
        for export in exports:
            self._merge(export)
        return self

    def _merge(self, export: Export) -> None:
        new, days = export.series.actions.assign(id=export.name), export.series.values["date"]
        own = self.rows[self.rows["id"].str.casefold() == export.name.casefold()]
        unconfirmed = own[own["ex_date"].between(days.iloc[0], days.iloc[-1])]
        fresh = []
        for position, action in enumerate(new.to_dict("records")):
            same = own[(own["ex_date"] == action["ex_date"]) & own["type"].isin(_SAME_EVENT[action["type"]])]
            unconfirmed = unconfirmed.drop(same.index, errors="ignore")
            size = "amount" if action["type"] == "dividend" else "ratio"
            comparable = len(same) and (size == "amount" or (same["type"] == "split").all())
            if comparable and np.isclose(same[size].sum(), action[size], rtol=1e-12, atol=0):
                continue
            if len(same) and (not self.replace or same.index[0] < 0):
                raise self._conflict(export, same, size, f"{action['type']} of {action[size]:.15g}")
            self.written += 1
            if comparable and len(same) == 1:  # keeps the row's type, tax and notes
                self.rows.loc[same.index, size] = action[size]
            else:
                self.rows = self.rows.drop(same.index)
                fresh.append(position)
        self._settle(export, unconfirmed[unconfirmed.index > 0])
        if fresh:
            first = min(self.rows.index.min() if len(self.rows) else 0, 0) - 1
            self.rows = pd.concat([self.rows, new.iloc[fresh].set_axis(range(first, first - len(fresh), -1))])

    def _conflict(self, export: Export, same: pd.DataFrame, size: str, theirs: str) -> InputError:
        ours = f"the {same['type'].iloc[0]} of {export.name} on {same['ex_date'].iloc[0]:%Y-%m-%d} is "
        ours += f"{same[size].sum():.15g}"
        if same.index[0] < 0:
            why = f"{ours} in another of the files, but this one has a {theirs}"
            return InputError(export.series.origin, why, "Leave out the file that is wrong")
        why = f"{ours} here, but {export.series.origin} has a {theirs}"
        return InputError(f"{self.path}, row {same.index[0]}", why, REPLACE)

    def _settle(self, export: Export, unconfirmed: pd.DataFrame) -> None:
        """The export rules out actions of the kinds that it lists or reflects. Of others it can say nothing."""
        origin, types = export.series.origin, [name for kind in export.series.settled for name in _SAME_EVENT[kind]]
        is_ruled_out = unconfirmed["type"].isin(types)
        if len(wrong := unconfirmed[is_ruled_out]):
            what = f"{export.name}'s {_in_words(wrong)}, which the prices of {origin} do not call for"
            if self.replace:
                self.rows, self.removed = self.rows.drop(wrong.index), self.removed + len(wrong)
                self.notices.append(Notice(f"{self.path}: removed {what}."))
            else:
                self.notices.append(Notice(f"{self.path}: it has {what}. Check them. --replace removes them."))
        if self.replace and len(kept := unconfirmed[~is_ruled_out]):
            why = f"kept {export.name}'s {_in_words(kept)}, since {origin} has no column for such actions"
            self.notices.append(Notice(f"{self.path}: {why}. Delete any that belonged to the old prices."))


def _in_words(actions: pd.DataFrame) -> str:
    """With its size, so that a row that was removed can be entered again."""
    sizes = actions["amount"].fillna(actions["ratio"])
    described = (
        f"{kind} of {day:%Y-%m-%d}" + ("" if pd.isna(size) else f" ({size:.15g})")
        for kind, day, size in zip(actions["type"], actions["ex_date"], sizes, strict=True)
    )
    return listing(described, 40)
