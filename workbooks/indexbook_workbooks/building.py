"""From inputs to a finished workbook: lay it out, write it, and calculate its own formulas."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from indexbook import __version__
from indexbook.errors import InputError
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.source import tidy_name
from indexbook.steps.arrays import as_days
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.model.sheets import Edition
from indexbook_workbooks.recalc.recalculation import Recalculation, recalculate
from indexbook_workbooks.standard.built_for import built_for
from indexbook_workbooks.standard.chart_data import chart_data_sheet
from indexbook_workbooks.standard.checks import CHECKS_NAME, checks_sheet
from indexbook_workbooks.standard.data_checks import data_checks
from indexbook_workbooks.standard.fingerprint import fingerprint
from indexbook_workbooks.standard.input_checks import input_checks
from indexbook_workbooks.standard.input_sheets import input_sheets
from indexbook_workbooks.standard.manifest import CONTENTS_NAME, CONTENTS_TAB, contents_sheet
from indexbook_workbooks.standard.notes import FORMAT, notes_sheet
from indexbook_workbooks.standard.results import RESULTS_NAME, results_sheet
from indexbook_workbooks.standard.trace import TRACE_TABS, trace_sheets, universe_ids
from indexbook_workbooks.writing.book import write_book
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package

MOST_CELLS = 5_000_000
_MEANINGS = {"parameters": "The index's settings", "results": "The levels or weights"}


@dataclass(frozen=True)
class Plan:
    """A workbook with every address settled, not yet written."""

    job: Job
    outcome: Outcome
    layout: Layout
    placement: Placement
    edition: Edition


def layout_of(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    module = import_module(f"indexbook_workbooks.layouts.{tidy_name(job.methodology)}.{job.purpose}")
    layout: Layout = module.layout(job, inputs.with_parameters(**outcome.settled), outcome)
    return layout


def plan(job: Job, inputs: Inputs[Any], edition: Edition, sizes: Mapping[str, int] | None = None) -> Plan:
    outcome = job.run(inputs)
    layout = layout_of(job, inputs, outcome).for_edition(edition)
    tables = input_sheets(layout)
    rules, input_rules = input_checks(job, tables)
    structure, unchanged = built_for(layout, tables, edition)
    doubts, doubt_checks = data_checks(layout, tables)
    charts = layout.summary.line_charts
    sheets = [
        *tables,
        *layout.workings,
        results_sheet(layout),
        checks_sheet([unchanged, *input_rules, *layout.checks, *doubt_checks]),
    ]
    back = [rules, *doubts, structure, *([chart_data_sheet(charts)] if charts else [])]
    # Trace and Contents speak of the other sheets' addresses, so those are settled first.
    page = layout.summary.tab
    placement = Placement([*sheets, *back], [page, *TRACE_TABS, CONTENTS_TAB], sizes)
    _refuse_oversized(inputs, placement)
    example = outcome.results["date"].iloc[-1] if job.purpose == "levels" else universe_ids(outcome.details()).iloc[0]
    trace, *trace_rows = trace_sheets(placement, next(iter(layout.results.values())) or "", example)
    sheets += [trace, notes_sheet(job, inputs, edition, fingerprint(layout.inputs))]
    meanings = {table.name: table.meaning for table in job.tables} | _MEANINGS
    contents = contents_sheet(Placement([*sheets, *back, *trace_rows], [page, CONTENTS_TAB], sizes), page, meanings)
    placement = Placement([*sheets, contents, *back, *trace_rows], [page], sizes)
    return Plan(job, outcome, layout, placement, edition)


def write(planned: Plan) -> Package:
    """The workbook's formulas, without values."""
    sheets = planned.placement.sheets
    parameters, results = sheets["parameters"], sheets["results"]
    names = {name: parameters.area("value", name) for name in parameters.sheet.row_keys}
    names[RESULTS_NAME] = Area(results.tab, 1, 1, results.bottom, results.width)
    for name in (CHECKS_NAME, CONTENTS_NAME):
        names[name] = Area(sheets[name].tab, sheets[name].top, 1, sheets[name].bottom, sheets[name].width)
    stamps = {"indexbook_format": str(FORMAT), "indexbook_edition": planned.edition, "indexbook_version": __version__}
    title = planned.layout.inputs.parameters.name or planned.job.title
    return Package(write_book(title, planned.layout.summary, planned.placement, planned.edition, names, stamps))


def build(job: Job, inputs: Inputs[Any], edition: Edition) -> tuple[Outcome, Recalculation]:
    planned = plan(job, inputs, edition)
    return planned.outcome, recalculate(write(planned))


def reopened(job: Job, inputs: Inputs[Any], since: np.datetime64) -> Inputs[Any]:
    """Inputs that start on the last published day on or before `since`, and give the same levels from there."""
    if job.reopen is None:
        raise InputError("--from", "a proposal has no history to cut", "Leave the option out")
    results = job.run(inputs).results
    days = as_days(results["date"])
    if not days[0] <= since <= days[-1]:
        raise InputError(
            "--from", f"{since} is outside the index's history", f"Choose a day from {days[0]} to {days[-1]}"
        )
    row = int(np.searchsorted(days, since, side="right")) - 1
    if results["level"].iloc[row] <= 0:
        raise InputError("--from", f"the level on {days[row]} is zero, and stays so", "Choose an earlier day")
    return job.reopen(inputs, days[row])


def _refuse_oversized(inputs: Inputs[Any], placement: Placement) -> None:
    sheets = placement.sheets.values()
    cells = sum(sheet.rows * sheet.width for sheet in sheets)
    if cells > MOST_CELLS or any(sheet.bottom > LAST_ROW or sheet.width > LAST_COLUMN for sheet in sheets):
        why = f"its workbook would have {cells:,} cells, and the limit is {MOST_CELLS:,}"
        raise InputError(inputs.origin, why, "Build a recent period with --from DATE; it gives the same levels")
