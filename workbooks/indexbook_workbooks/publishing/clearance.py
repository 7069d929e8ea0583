"""Whether a workbook's levels may go to clients."""

from indexbook.errors import InputError, listing
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import LevelInputs
from indexbook.progress import report
from indexbook_workbooks.daily.changes import label, moved_results
from indexbook_workbooks.daily.history import History, shown_results
from indexbook_workbooks.daily.record import WHY_DAMAGED, broken_links, read_record
from indexbook_workbooks.daily.snapshot import Snapshot
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard.checks import CHECKS_NAME, Finding, findings
from indexbook_workbooks.xlsx.package import Package

_SEE_WHAT_CHANGED = "Run indexbook verify to see what was changed, and indexbook update to rebuild the workbook"


def cleared(book: Package, job: Job, inputs: LevelInputs, outcome: Outcome) -> tuple[list[Finding], Snapshot | None]:
    """The checks that are not OK once `book` has been calculated afresh, and what its record last published.

    Unless a check fails, raises if `outcome` departs from the levels published so far or from the workbook's own.
    """
    record = read_record(book)
    if record.is_damaged:
        raise InputError(book.origin, WHY_DAMAGED, "Go back to the backup, or run indexbook update with --restate")
    if book.area(CHECKS_NAME) is None:
        raise InputError(book.origin, "its checks were removed", _SEE_WHAT_CHANGED)
    report("running the workbook's checks")
    current = recalculate(book.copy()).package
    found = findings(current)
    if not any(finding.stops for finding in found):
        _refuse_restatement(History(book, job, inputs, record.snapshot), outcome)
        _refuse_disagreement(current, outcome)
    found += [Finding(False, f'"The record is whole": {place}. {what}') for place, what in broken_links(book)[:1]]
    return found, record.snapshot


def _refuse_restatement(history: History, outcome: Outcome) -> None:
    published = history.published(history.inputs, outcome.results)
    restated = None if published is None else history.restatement(published, history.inputs, outcome.results)
    if restated:
        why = f"its inputs would now change {restated.summary()}. The cause: {restated.cause()}"
        remedy = "Undo the change or, if it is right, run indexbook update with --restate and --reason first"
        raise InputError(history.package.origin, why, remedy)


def _refuse_disagreement(current: Package, outcome: Outcome) -> None:
    """The files hold the engine's figures, and the checks speak only for the workbook's."""
    shown = shown_results(current)
    if shown is None:
        raise InputError(current.origin, "its formulas give errors instead of levels", _SEE_WHAT_CHANGED)
    if len(days := moved_results(shown, outcome.results)):
        why = f"its formulas differ from Indexbook's own calculation on {listing(map(label, days), 3)}"
        raise InputError(current.origin, why, _SEE_WHAT_CHANGED)
