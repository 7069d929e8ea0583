"""Calculate an update's results, and decide whether they may be written."""

from typing import NamedTuple

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.parameters import Parameters
from indexbook_workbooks.daily import new_days
from indexbook_workbooks.daily.changes import in_words, input_changes, moved_results
from indexbook_workbooks.daily.history import History, calculated_copy, shown_results
from indexbook_workbooks.daily.incoming import Incoming
from indexbook_workbooks.daily.restating import Restatement
from indexbook_workbooks.xlsx.package import Package

_ADD_RESTATE = "Nothing was written. If that is right, add --restate, and the workbook will log it"


class Options(NamedTuple):
    """What the command's options of the same names ask for."""

    restate: bool = False
    reason: str = ""
    expect: new_days.Expected | None = None
    dry_run: bool = False


class Calculated(NamedTuple):
    """`changed` has the results to print, and `notices` are about this run's data."""

    inputs: Inputs[Parameters]
    outcome: Outcome
    changed: pd.DataFrame
    new_levels: int
    restated: Restatement | None
    notices: list[Notice]


def new_levels(history: History, inputs: LevelInputs, incoming: Incoming, options: Options, source: str) -> Calculated:
    """Raises if the expected level is missing, or a published one would change unasked."""
    expected = new_days.expected_day(options.expect, inputs) if options.expect else None
    inputs = new_days.with_closed_markets(inputs, incoming.tables, expected)
    outcome = history.job.run(inputs)
    results = outcome.results
    notices = list(new_days.rows_without_levels(history.inputs, inputs, incoming.tables, results))
    if expected is not None:
        new_days.refuse_without_level(expected, inputs, results, [*notices, *outcome.notices])
    notices += history.unrecorded_edits()
    published = history.published(inputs, results)
    if published is None:
        changes = input_changes(history.inputs, inputs)
        if (overwritten := in_words(changes[changes["old"].notna()])) and not options.restate:
            why = f"it changes {overwritten}, and the workbook has no levels to compare with"
            raise InputError(source, why, _ADD_RESTATE)
        return Calculated(inputs, outcome, results, len(results), None, notices)
    restated = history.restatement(published, inputs, results)
    if restated and not options.restate:
        if not options.dry_run:
            raise InputError(
                source, f"it would change {restated.summary()}. The cause: {restated.cause()}", _ADD_RESTATE
            )
        notices.append(Notice("Past levels would change, so the real update needs --restate."))
    is_new = results["date"] > published["date"].iloc[-1]
    if expected is not None and is_new.any() and (last := results["date"].iloc[-1]) > expected:
        notices.append(Notice(f"The new levels run to {last:%Y-%m-%d}, past the expected {expected}. Check the dates."))
    changed = results[is_new | results["date"].isin(restated.new.index if restated else [])]
    return Calculated(inputs, outcome, changed, int(is_new.sum()), restated, notices)


def new_proposal(old: Package, job: Job, inputs: Inputs[Parameters]) -> Calculated:
    """All of its weights count as changed, or none."""
    outcome, shown = job.run(inputs), shown_results(calculated_copy(old))
    is_same = shown is not None and moved_results(shown, outcome.results).empty
    return Calculated(inputs, outcome, outcome.results[:0] if is_same else outcome.results, 0, None, [])
