"""Bring a workbook's sheets up to date with its new inputs."""

from math import inf
from typing import Any, NamedTuple

from indexbook.errors import Notice
from indexbook.functions.cells import EPOCH_1900
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.progress import report
from indexbook.steps.arrays import as_days
from indexbook_workbooks import building
from indexbook_workbooks.building import Plan
from indexbook_workbooks.daily.rebuilding import Rebuild
from indexbook_workbooks.daily.restating import Restatement
from indexbook_workbooks.recalc.causes import ErrorCells
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard.manifest import Manifest
from indexbook_workbooks.xlsx.formula_text import with_bare_calls
from indexbook_workbooks.xlsx.package import Package


class Revision(NamedTuple):
    """The workbook as it should now be, calculated."""

    package: Package
    planned: Plan
    errors: list[ErrorCells]  # in generated cells
    notices: list[Notice]
    is_changed: bool = True
    loses_sheets: bool = False
    migration: str = ""


def revised(
    old: Package,
    manifest: Manifest,
    job: Job,
    inputs: Inputs[Any],
    outcome: Outcome,
    restated: Restatement | None,
    *,
    keep_entries: bool,
) -> Revision:
    """`old` is left as it is. `keep_entries` keeps what was filled in on the first page."""
    planned = building.plan(job, inputs, manifest.edition, outcome=outcome)
    notices = _not_stored(planned)
    done = recalculate(building.write(planned))
    fresh = done.package
    if _is_current(old, manifest, fresh, planned):
        return Revision(old, planned, done.errors, notices, is_changed=False)
    report("keeping your own sheets and notes")
    restated_from = float((as_days(restated.new.index)[0] - EPOCH_1900).astype(int)) if restated else inf
    rebuild = Rebuild(old, Package(fresh.content()), planned, restated_from)
    package = rebuild.run(keep_entries=keep_entries)
    notices += rebuild.notices
    if rebuild.has_own_formulas:
        package = recalculate(package).package
        package = Package(package.content())
    migration = f"from {_release(old)} to {_release(fresh)}" if rebuild.moves.is_migration else ""
    loses_sheets = bool(migration) or not set(manifest.tabs) <= set(fresh.sheet_parts)
    return Revision(package, planned, done.errors, notices, True, loses_sheets, migration)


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
        was, now = old.sheet(tab), fresh.sheet(tab)
        for row, cells in now.rows.items():
            for column, (_, content) in cells.items():
                if (content or tab in inputs) and was.value(row, column) != now.value(row, column):
                    return False
        formulas = {formula.area: formula.text for formula in was.formulas()}
        for formula in now.formulas():
            if formula.text != (text := formulas.get(formula.area, "")) and formula.text != with_bare_calls(text):
                return False
    return True
