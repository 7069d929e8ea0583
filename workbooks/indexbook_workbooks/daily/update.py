"""Add data to a workbook, rebuild it round whatever is the user's, and replace the file."""

import datetime as dt
import shutil
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from indexbook.errors import InputError, Notice, listing
from indexbook.functions.cells import cell_text
from indexbook.indices import timeline
from indexbook.indices.registry import load
from indexbook.inputs.bundle import Inputs
from indexbook.progress import report
from indexbook_workbooks import building
from indexbook_workbooks.daily.changes import in_words, input_changes, moved_results
from indexbook_workbooks.daily.grafting import Graft
from indexbook_workbooks.daily.incoming import read_incoming
from indexbook_workbooks.daily.merging import merged
from indexbook_workbooks.daily.restating import Restatement, restatement, results_so_far
from indexbook_workbooks.files import refuse_if_open, replace_file
from indexbook_workbooks.recalc.engine import UNSUPPORTED
from indexbook_workbooks.recalc.recalculation import Recalculation, recalculate
from indexbook_workbooks.standard.manifest import Manifest, read_manifest
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.formula_text import with_bare_calls
from indexbook_workbooks.xlsx.package import Package


@dataclass(frozen=True)
class Update:
    done: Recalculation  # the workbook as it now is
    results: pd.DataFrame  # the new and the restated days; all of a proposal that changed
    latest: pd.DataFrame  # the last row of results
    notices: list[Notice]
    restated: Restatement | None
    backup: Path | None  # None if there was nothing to change


def update(book: Path, data: Path | None = None, *, restate: bool = False) -> Update:
    """Nothing is written until all has succeeded, and then the backup comes first."""
    refuse_if_open(book)
    old = Package.open(book)
    original, manifest = book.read_bytes(), read_manifest(old)
    report("reading")
    job, before = load(book, "levels" if _first_result(old) == "date" else "selection")
    inputs = merged(job, before, read_incoming(data, job, before)) if data else before
    report("calculating")
    planned = building.plan(job, inputs, manifest.edition)
    shown, results = results_so_far(old, job, before), planned.outcome.results
    notices = [*planned.outcome.notices, *_beyond_the_end(inputs), *_not_kept(planned)]
    restated = None
    if job.purpose == "levels":
        restated = None if shown is None else restatement(shown, results, before, inputs)
        if not restate:
            _refuse_restating(data or book, restated, _overwritten(before, inputs) if shown is None else "")
    done = recalculate(building.write(planned))
    changed = results if shown is None else results[results.iloc[:, 0].isin(moved_results(shown, results))]
    if job.purpose == "selection" and (shown is None or len(moved_results(shown, results))):
        changed = results
    if _is_current(old, manifest, done.package, planned):
        return Update(replace(done, package=old), results[:0], results[-1:], notices, None, None)

    report("keeping your own sheets and notes")
    now = dt.datetime.now().replace(microsecond=0)
    loses_sheets = not set(manifest.tabs) <= set(done.package.sheet_parts)
    backup = _dated_backup(book, now) if restated or loses_sheets else book.with_suffix(f".backup{book.suffix}")
    graft = Graft(old, manifest, done.package, planned)
    notices += graft.run(keep_entries=job.purpose == "levels" or changed.empty)
    if restated:
        restated.log(graft.editor, backup.name, now)
    package = graft.editor.finished()
    if graft.needs_recalculation:
        package, remarks = _with_own_formulas(package, done)
        notices += remarks
    done = replace(done, package=package)
    content = done.package.content()
    if book.read_bytes() != original:
        raise InputError(str(book), "someone saved it while the update ran", "Run the update again")
    replace_file(backup, original)
    shutil.copymode(book, backup)
    replace_file(book, content)
    return Update(done, changed, results[-1:], notices, restated, backup)


def _with_own_formulas(package: Package, generated: Recalculation) -> tuple[Package, list[Notice]]:
    """Bring the user's formulas up to date, unless that needs something only Excel has, such as a vendor's add-in."""
    done = recalculate(Package(package.content({}), package.origin))
    errors = [cells for cells in done.errors if cells not in generated.errors]
    unknown = [cells.area.address() for cells in errors if cells.code in ("#NAME?", UNSUPPORTED)]
    results = package.area(RESULTS_NAME)
    if unknown or (results and done.package.values(results) != generated.package.values(results)):
        why = f"{listing(unknown, 3)} cannot be calculated without Excel" if unknown else "they would change the inputs"
        return package, [Notice(f"Your own formulas keep their old values until Excel opens the file: {why}.", False)]
    shown = listing((f"{cells.area.address()} ({cells.code})" for cells in errors), 3)
    return done.package, [Notice(f"Your own formulas give errors: {shown}.", serious=False)] * bool(errors)


def _first_result(package: Package) -> str:
    area = package.area(RESULTS_NAME)
    return cell_text(package.sheet(area.sheet).value(area.top, area.left)) if area else "date"


def _overwritten(before: Inputs[Any], after: Inputs[Any]) -> str:
    changes = input_changes(before, after)
    return in_words(changes[changes["old"].notna()])


def _refuse_restating(source: Path, restated: Restatement | None, overwritten: str) -> None:
    remedy = "Nothing was written. If that is right, add --restate, and the workbook will log it"
    if restated:
        raise InputError(str(source), f"it would change {restated.summary()}. The cause: {restated.cause()}", remedy)
    if overwritten:
        why = f"it changes {overwritten}, and the workbook has no levels to compare with"
        raise InputError(str(source), why, "Nothing was written. If that is right, add --restate")


def _beyond_the_end(inputs: Inputs[Any]) -> list[Notice]:
    end = getattr(inputs.parameters, "end_date", None)
    last = timeline.last_dated(inputs, "prices", "futures", "basket") if end else None
    if last is None or last <= pd.Timestamp(end):
        return []
    return [
        Notice(f"The data runs to {last}, but end_date stops the levels on {end}. Clear it on parameters to go on.")
    ]


def _not_kept(planned: building.Plan) -> list[Notice]:
    unused = filter(planned.layout.inputs.has, planned.layout.unused_tables)
    return [
        Notice(f"{name}: this index does not use the table, so it was not stored.", serious=False) for name in unused
    ]


def _dated_backup(book: Path, now: dt.datetime) -> Path:
    """A version that is kept for good, under a name that no later update takes."""
    names = (f".before-{now:%Y-%m-%d}{f'-{number}' * (number > 1)}{book.suffix}" for number in count(1))
    return next(path for name in names if not (path := book.with_suffix(name)).exists())


def _is_current(old: Package, manifest: Manifest, fresh: Package, planned: building.Plan) -> bool:
    """Whether the file already has every generated formula and value. Notes says only where the data came from."""
    sheets = planned.placement.sheets
    if set(manifest.tabs) != set(fresh.sheet_parts) or not set(manifest.tabs) <= set(old.sheet_parts):
        return False
    inputs = {placed.tab for placed in sheets.values() if placed.sheet.role == "input"}
    for tab in sorted(set(manifest.tabs) - {sheets["notes"].tab}, key=lambda tab: tab not in inputs):
        was, now = old.sheet(tab), fresh.sheet(tab)
        for row, cells in now.rows.items():
            kept = was.rows.get(row, {})
            for column, (_, content) in cells.items():
                same_text = content == kept.get(column, ("", ""))[1] and ' t="s"' not in cells[column][0]
                if content and not same_text and was.value(row, column) != now.value(row, column):
                    return False
        formulas = {formula.area: formula.text for formula in was.formulas()}
        for formula in now.formulas():
            if formula.text != (text := formulas.get(formula.area, "")) and formula.text != with_bare_calls(text):
                return False
    return True
