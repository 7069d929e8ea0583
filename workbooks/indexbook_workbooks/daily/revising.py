"""Bring a workbook's sheets up to date with its new inputs."""

from contextlib import nullcontext
from dataclasses import dataclass
from itertools import zip_longest
from math import inf
from typing import NamedTuple

from indexbook.errors import Notice, listing
from indexbook.functions.cells import serial_of_day
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.progress import report
from indexbook.steps.arrays import as_days
from indexbook_workbooks import building
from indexbook_workbooks.building import Plan
from indexbook_workbooks.daily import in_place
from indexbook_workbooks.daily.changes import label, moved_results
from indexbook_workbooks.daily.history import shown_results
from indexbook_workbooks.daily.rebuilding import Rebuild
from indexbook_workbooks.daily.restating import Restatement
from indexbook_workbooks.daily.structure import formula_texts, has_structure
from indexbook_workbooks.recalc.causes import ErrorCells
from indexbook_workbooks.recalc.recalculation import Recalculation, recalculate
from indexbook_workbooks.recalc.second_process import SecondProcess
from indexbook_workbooks.standard.checks import CHECKS_NAME, DETAILS_TAB, findings
from indexbook_workbooks.standard.manifest import Manifest
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package

_LARGE_BLOCK = 20_000  # cells


class Revision(NamedTuple):
    """The workbook as it should now be, calculated."""

    package: Package
    planned: Plan
    errors: list[ErrorCells]  # in generated cells
    notices: list[Notice]
    is_changed: bool = True
    loses_sheets: bool = False
    migration: str = ""
    structure: str = ""  # its digest, if that is still the recorded one


@dataclass(frozen=True)
class Reviser:
    """`old` is the user's workbook, which is left as it is, and `outcome` that of the new `inputs`."""

    old: Package
    manifest: Manifest
    job: Job
    inputs: Inputs[Parameters]
    outcome: Outcome
    restated: Restatement | None

    def in_place(self, structure: str, second: SecondProcess | None = None) -> Revision | None:
        """The quick way. None unless it is sure to give what a rebuild would; `structure` is the recorded digest."""
        if self.restated and (self.restated.old["level"].isna() | self.restated.new["level"].isna()).any():
            return None  # days come or go, so the user's notes must move with the rows
        package = self.old.copy()
        with second.scanning(package) if second else nullcontext():
            planned = building.plan(self.job, self.inputs, self.manifest.edition, self.manifest.sizes, self.outcome)
            report("checking the formulas")
        if not has_structure(package, planned, structure):
            return None
        if (typed := in_place.typed_in(package, planned)) is None:
            return None
        changed = [*typed, *in_place.note_inputs(package, planned)]
        elsewhere = second.calculating(DETAILS_TAB, _costly_tabs(planned), package, changed) if second else None
        done = recalculate(package, changed=changed, elsewhere=elsewhere)
        wants_rebuild = any(found.stops or "indexbook update" in found.message for found in findings(package))
        if wants_rebuild or _generated_errors(done, planned) or _disagreement(package, planned):
            return None
        package.calculate_on_opening()
        notices = [*_not_stored(planned), *_about_own_formulas(done, planned)]
        return Revision(package, planned, [], notices, bool(typed or done.rewritten), structure=structure)

    def rebuilt(self, *, keep_entries: bool) -> Revision:
        """With room for another year. `keep_entries` keeps what was filled in on the first page."""
        old, planned = self.old, building.plan(self.job, self.inputs, self.manifest.edition, outcome=self.outcome)
        done = recalculate(building.write(planned))
        fresh, notices = done.package, [*_not_stored(planned), *_disagreement(done.package, planned)]
        if _is_current(old, self.manifest, fresh, planned):
            return Revision(old, planned, done.errors, notices, is_changed=False)
        report("keeping your own sheets and notes")
        first = serial_of_day(as_days(self.restated.new.index)[0]) if self.restated else inf
        rebuild = Rebuild(old, fresh, planned, first)
        package = rebuild.run(keep_entries=keep_entries)
        notices += rebuild.notices
        if rebuild.has_own_formulas:
            generated = [Area(tab, 1, 1, LAST_ROW, LAST_COLUMN) for tab in fresh.sheet_parts]
            notices += _about_own_formulas(recalculate(package, changed=generated), planned)
        migration = f"from {_release(old)} to {_release(fresh)}" if rebuild.moves.is_migration else ""
        loses_sheets = bool(migration) or not set(self.manifest.tabs) <= set(fresh.sheet_parts)
        return Revision(package, planned, done.errors, notices, True, loses_sheets, migration)


def _costly_tabs(planned: Plan) -> list[str]:
    """What two processes should not both calculate: blocks such as days by securities, and Checks, which reads all."""
    sheets = planned.placement.sheets
    large = [s.tab for s in sheets.values() if any(s.rows * column.width > _LARGE_BLOCK for column in s.sheet.columns)]
    return [*large, sheets[CHECKS_NAME].tab]


def _disagreement(package: Package, planned: Plan) -> list[Notice]:
    """The levels that are printed and recorded are the engine's, so the workbook must show the same."""
    shown = shown_results(package) if planned.job.purpose == "levels" else None
    days = [] if shown is None else moved_results(shown, planned.outcome.results)
    message = f"Results differs from Indexbook's own calculation on {listing(map(label, days), 3)}."
    return [Notice(f"{message} Do not publish; run indexbook verify.")] if len(days) else []


def _generated_errors(done: Recalculation, planned: Plan) -> list[ErrorCells]:
    tables = [placed.whole()._replace(top=1) for placed in planned.placement.sheets.values()]
    tables += [Area(page.tab, 1, 1, LAST_ROW, LAST_COLUMN) for page in planned.pages]
    return [cells for cells in done.errors if any(map(cells.area.overlaps, tables))]


def _about_own_formulas(done: Recalculation, planned: Plan) -> list[Notice]:
    generated = _generated_errors(done, planned)
    own = listing((f"{cells.area.address()} ({cells.code})" for cells in done.errors if cells not in generated), 3)
    return [*done.notices, Notice(f"Your own formulas give errors: {own}.", serious=False)] if own else done.notices


def _release(package: Package) -> str:
    stamps = package.properties
    return f"format {stamps.get('indexbook_format')} (Indexbook {stamps.get('indexbook_version')})"


def _not_stored(planned: Plan) -> list[Notice]:
    unused = filter(planned.layout.inputs.has, planned.layout.unused_tables)
    return [Notice(f"{name}: this index does not use the table, so it was not stored.", False) for name in unused]


def _is_current(old: Package, manifest: Manifest, fresh: Package, planned: Plan) -> bool:
    """Whether the file already has every generated formula and value. Notes says only where the data came from."""
    sheets = planned.placement.sheets
    if _release(old) != _release(fresh) or not set(manifest.tabs) == set(fresh.sheet_parts) <= set(old.sheet_parts):
        return False
    if any(old.area(name) != fresh.area(name) for scope, name in fresh.names if not scope):
        return False
    inputs = {placed.tab for placed in sheets.values() if placed.sheet.role == "input"}
    for tab in sorted(set(manifest.tabs) - {sheets["notes"].tab}, key=lambda tab: tab not in inputs):
        was, now = old.sheet(tab).contents().columns, fresh.sheet(tab).contents().columns
        for column, values in now.items():
            pairs = zip_longest(was.get(column, []), values)
            if any(held != value and (value is not None or tab in inputs) for held, value in pairs):
                return False
        if not set(formula_texts(fresh.sheet(tab))) <= set(formula_texts(old.sheet(tab))):
            return False
    return True
