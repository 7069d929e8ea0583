"""What a workbook has published so far, and why an update would change it."""

import datetime as dt
import re
from dataclasses import dataclass, replace

import pandas as pd

from indexbook import __version__
from indexbook.errors import InputError, Notice
from indexbook.functions.cells import EPOCH_1900, CellError
from indexbook.indices.job import Job
from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.daily.changes import COLUMNS, input_changes
from indexbook_workbooks.daily.restating import Restatement, restated_days
from indexbook_workbooks.daily.snapshot import Snapshot
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard.fingerprint import fingerprint
from indexbook_workbooks.standard.notes import FORMAT, read_notes
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.package import Package

_MOVE_NO_LEVEL = ("name", "data_reviewed_to")
_TYPED = "an input that was typed in the workbook since it was last calculated"


@dataclass(frozen=True)
class History:
    """A workbook before an update: its file, the inputs that it holds, and its record if it has one."""

    package: Package
    job: Job
    inputs: LevelInputs
    snapshot: Snapshot | None

    def published(self, inputs: LevelInputs, results: pd.DataFrame) -> pd.DataFrame | None:
        """The recorded results, and any later ones that the workbook shows.

        Without either, what its inputs give; None if they give nothing. `results` are those of `inputs`.
        """
        shown = shown_results(self.package)
        if self.snapshot:
            recorded = self.snapshot.levels()
            if shown is None or shown["date"].iloc[-1] <= recorded["date"].iloc[-1]:
                return recorded
            return pd.concat([recorded, shown[shown["date"] > recorded["date"].iloc[-1]]], ignore_index=True)
        if shown is None:
            return results if inputs is self.inputs else self._calculated(self.inputs)
        return shown

    def restatement(self, published: pd.DataFrame, inputs: LevelInputs, results: pd.DataFrame) -> Restatement | None:
        """How the `results` of the updated `inputs` depart from what was published, if they do."""
        days = restated_days(published, results)
        if days.empty:
            return None
        recorded = self.snapshot.inputs() if self.snapshot else None
        changes = input_changes(self.inputs, inputs).assign(typed=False)
        if recorded:
            changes = _since(recorded, inputs, changes)
        causes = _likeliest_first(changes, days[0], published["date"].iloc[-1])
        other = ""
        if self.snapshot is None:
            if causes.empty or self._departs(self.inputs, published):
                other = self._unrecorded_cause()
        elif causes.empty or (self.snapshot.release != __version__ and self._departs(recorded, self.snapshot.levels())):
            other = _corrections(self.snapshot.release)
        old, new = (side.set_index("date").reindex(days) for side in (published, results))
        return Restatement(old, new, causes, other)

    def unrecorded_edits(self) -> list[Notice]:
        """The first release kept no record, but its Notes tell whether more was typed than new rows."""
        if self.snapshot or self.package.properties.get("indexbook_format") != "1" or self._is_as_built(self.inputs):
            return []
        counts = {
            topic.removeprefix("Input: "): int(found[1].replace(",", ""))
            for topic, text in read_notes(self.package).items()
            if topic.startswith("Input: ") and (found := re.match(r"([\d,]+) rows", text))
        }
        tables = {name: frame[: counts.get(name)] for name, frame in self.inputs.tables.items()}
        cut = replace(self.inputs, tables=tables)
        if self._is_as_built(cut) or self._is_as_built(cut.with_parameters(data_reviewed_to=None)):
            return []
        message = (
            "Inputs that the workbook was built with have been edited since, and the first release kept no record of "
            "the levels before that. Run indexbook diff with an earlier copy to see whether a published level moved."
        )
        return [Notice(message)]

    def _is_as_built(self, inputs: LevelInputs) -> bool:
        return fingerprint(inputs) in read_notes(self.package).values()

    def _calculated(self, inputs: LevelInputs) -> pd.DataFrame | None:
        try:
            return self.job.run(inputs).results
        except InputError:
            return None

    def _departs(self, inputs: LevelInputs | None, published: pd.DataFrame) -> bool:
        """Whether this release gets other levels from the old inputs."""
        results = self._calculated(inputs) if inputs else None
        return results is None or not restated_days(published, results).empty

    def _unrecorded_cause(self) -> str:
        package = self.package
        release = package.properties.get("indexbook_version", "")
        if (release, package.properties.get("indexbook_format")) == (__version__, str(FORMAT)):
            return _TYPED
        if self._is_as_built(self.inputs):
            return _corrections(release)
        return f"either {_corrections(release)}, or {_TYPED}"


def shown_results(package: Package) -> pd.DataFrame | None:
    """What Results holds. None if that is errors or nothing, as after saving without the add-in."""
    area = package.area(RESULTS_NAME)
    if area is None:
        return None
    header, *cells = package.values(area)
    rows = [row for row in cells if row[0] not in ("", None)]
    kind = float if header[0] == "date" else str
    if not rows or any(type(row[0]) is not kind or CellError in map(type, row) for row in rows):
        return None
    shown = pd.DataFrame(rows, columns=header)
    shown[header[1:]] = shown[header[1:]].apply(pd.to_numeric, errors="coerce").astype(float)
    if header[0] == "date":
        shown["date"] = (EPOCH_1900 + shown["date"].to_numpy(int).astype("timedelta64[D]")).astype("datetime64[s]")
    return shown


def calculated_copy(package: Package) -> Package:
    """The workbook with its values, which some programs do not save."""
    if shown_results(package) is not None:
        return package
    return recalculate(package.copy()).package


def _corrections(release: str) -> str:
    return f"the corrections that Indexbook {__version__} makes to the calculation of {release}"


def _since(recorded: LevelInputs, updated: LevelInputs, loaded: pd.DataFrame) -> pd.DataFrame:
    """All that differs from the recorded inputs. What the data did not bring was typed."""
    changes = input_changes(recorded, updated)
    places, loaded_places = (pd.MultiIndex.from_frame(side[COLUMNS[:3]]) for side in (changes, loaded))
    typed = changes[~places.isin(loaded_places)].assign(typed=True)
    return pd.concat([loaded[loaded_places.isin(places)], typed], ignore_index=True)


def _likeliest_first(changes: pd.DataFrame, first: pd.Timestamp, last: pd.Timestamp) -> pd.DataFrame:
    """Leaves out what cannot reach a published level. A changed value comes before an added one."""
    texts = changes["row"].astype(str).str.extract(r"(\d{4}-\d\d-\d\d)", expand=False)
    dates = pd.to_datetime(texts, format="%Y-%m-%d", errors="coerce")
    is_inert = (changes["table"] == "parameters") & (
        changes["row"].isin(_MOVE_NO_LEVEL)
        | ((changes["row"] == "markets_closed_on") & changes["new"].map(lambda day: _is_after(day, last)))
    )
    # A later holiday or expiry can move a past rebalance or roll, so it counts if nothing else does.
    is_later = dates > last
    if (is_inert | is_later).all():
        is_later &= ~changes["table"].isin(["holidays", "calendar_days", "contracts"])
    order = pd.DataFrame({"late": dates > first, "added": changes["old"].isna(), "gap": (dates - first).abs()})
    order = order[~(is_inert | is_later)].sort_values(list(order), kind="stable", na_position="first")
    return changes.loc[order.index]


def _is_after(day: object, last: pd.Timestamp) -> bool:
    return isinstance(day, dt.date) and day > last.date()
