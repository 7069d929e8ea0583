"""From inputs to a finished workbook: lay it out, write it, and calculate its own formulas."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module

import numpy as np

from indexbook import __version__
from indexbook.errors import InputError
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.reading.raw import tidy_name
from indexbook.steps.arrays import as_days
from indexbook_workbooks.layouts.common.latest import latest_sheets
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Page, SheetMap
from indexbook_workbooks.model.placement import Placement, rows_of
from indexbook_workbooks.model.sheets import Edition, Sheet
from indexbook_workbooks.recalc.recalculation import Recalculation, recalculate
from indexbook_workbooks.standard.built_for import NO_INVENTED_ROWS, built_for
from indexbook_workbooks.standard.chart_data import chart_data_sheet, points_for
from indexbook_workbooks.standard.checks import CHECKS_NAME, DETAILS_TAB, checks_sheet, problems_sheet
from indexbook_workbooks.standard.data_checks import data_checks
from indexbook_workbooks.standard.factsheet import factsheet
from indexbook_workbooks.standard.headline import headline_sheet
from indexbook_workbooks.standard.input_checks import input_checks
from indexbook_workbooks.standard.input_sheets import input_sheets
from indexbook_workbooks.standard.manifest import CONTENTS_NAME, contents_sheet
from indexbook_workbooks.standard.notes import FORMAT, notes_sheet
from indexbook_workbooks.standard.results import RESULTS_NAME, results_sheet
from indexbook_workbooks.standard.trace import TRACE_TAB, trace_sheets, universe_ids
from indexbook_workbooks.writing.book import written_book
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
    pages: tuple[Page, ...]  # the generated sheets that are not tables, Summary first


def layout_of(job: Job, inputs: Inputs[Parameters], outcome: Outcome) -> Layout:
    """The methodology's own layout, with the parameters that the data settled."""
    module = import_module(f"indexbook_workbooks.layouts.{tidy_name(job.methodology)}.{job.purpose}")
    layout: Layout = module.layout(job, inputs.with_parameters(**outcome.settled), outcome)
    return layout


def plan(
    job: Job,
    inputs: Inputs[Parameters],
    edition: Edition,
    sizes: Mapping[str, int] | None = None,
    outcome: Outcome | None = None,
) -> Plan:
    """Lay a workbook out. `sizes` are those of one to be built again, and `outcome` saves running the job again."""
    outcome = outcome or job.run(inputs)
    stored = (sizes or {}).get("calendar_days")  # its calendar ends where it did, and so do its holidays
    if stored and len(held := inputs.table("calendar_days")) >= stored:  # which spares loading the library
        inputs = replace(inputs, room_until=as_days(held["date"])[stored - 1])
    layout = layout_of(job, inputs, outcome).for_edition(edition)
    if stored:
        days = layout.inputs.table("calendar_days")[:stored]
        layout = replace(layout, inputs=layout.inputs.with_tables(calendar_days=days))
    layout = replace(layout, summary=replace(layout.summary, rows=[*layout.summary.rows, [SheetMap()]]))
    pages, figures = [layout.summary], list[Sheet]()
    if outcome.stack:
        page, figures = factsheet(job, layout, outcome.stack)
        pages.append(page)
    front, back = _calculation(job, layout, edition, outcome)
    if charts := [chart for page in pages for chart in page.line_charts]:
        rows = rows_of("results", {sheet.name: sheet for sheet in (*front, *back)}, sizes)
        figures.append(chart_data_sheet(charts, points_for(rows)))
    back += figures
    # Trace and Contents speak of the other sheets' addresses, so those are settled first.
    tabs = [page.tab for page in pages]
    placement = Placement([*front, *back], [*tabs, TRACE_TAB], sizes)
    _refuse_oversized(inputs, placement)
    if job.purpose == "levels":
        example = outcome.results["date"].iloc[-1]
    else:
        example = universe_ids(outcome.details().nlargest(1, "weight")).iloc[0]
    trace, *trace_rows = trace_sheets(placement, layout.results, example)
    sheets = [*front, trace, notes_sheet(job, outcome, inputs, edition, layout.inputs), *back, *trace_rows]
    meanings = {table.name: table.meaning for table in job.tables} | _MEANINGS
    contents = contents_sheet(Placement(sheets, tabs, sizes), pages, meanings)
    on_pages = (template for page in pages for template in page.templates())
    return Plan(job, outcome, layout, Placement([*sheets, contents], tabs, sizes, on_pages), edition, tuple(pages))


def _calculation(job: Job, layout: Layout, edition: Edition, outcome: Outcome) -> tuple[list[Sheet], list[Sheet]]:
    """The sheets from the inputs to the checks, and the housekeeping that goes at the back."""
    tables = input_sheets(layout)
    rules, input_rules = input_checks(job, tables)
    structure, unchanged = built_for(layout, tables, edition, outcome.invented_in)
    doubts, doubt_checks = data_checks(layout, tables)
    checks = [unchanged, *input_rules, *layout.checks, NO_INVENTED_ROWS, *doubt_checks]
    reports = [results_sheet(layout), checks_sheet(checks)]
    details = [replace(sheet, tab=DETAILS_TAB, relevance="housekeeping") for sheet in (*doubts, rules, structure)]
    read = (template for sheet in (*layout.workings, *reports, *details) for template, _ in sheet.templates())
    workings = [*latest_sheets(layout.inputs, read), *layout.workings]
    front = [*tables, *(sheet for sheet in workings if sheet.relevance != "housekeeping"), *reports]
    back = [*details, problems_sheet(checks), *(sheet for sheet in workings if sheet.relevance == "housekeeping")]
    if job.purpose == "levels":
        back.append(headline_sheet())
    return front, back


def defined_names(placement: Placement) -> dict[str, Area]:
    """The parameters, the tables that commands read back, and the ranges that formulas call by name."""
    sheets = placement.sheets
    names = placement.parameter_names | {RESULTS_NAME: sheets["results"].whole()._replace(top=1)}
    names |= {name: sheets[name].whole() for name in (CHECKS_NAME, CONTENTS_NAME)}
    return names | {name: placement.named_area(named) for named, name in placement.range_names.items()}


def write(planned: Plan) -> Package:
    """The workbook's formulas, without values."""
    names = defined_names(planned.placement)
    stamps = {"indexbook_format": str(FORMAT), "indexbook_edition": planned.edition, "indexbook_version": __version__}
    title = planned.layout.inputs.parameters.name or planned.job.title
    return written_book(title, planned.pages, planned.placement, planned.edition, names, stamps)


def build(
    job: Job, inputs: Inputs[Parameters], edition: Edition, outcome: Outcome | None = None
) -> tuple[Outcome, Recalculation]:
    """A finished workbook, with the engine's own outcome."""
    planned = plan(job, inputs, edition, outcome=outcome)
    return planned.outcome, recalculate(write(planned))


def reopened(job: Job, inputs: Inputs[Parameters], since: np.datetime64, outcome: Outcome | None = None) -> LevelInputs:
    """Inputs that start on the last published day on or before `since`, and give the same levels from there."""
    outcome = outcome or job.run(inputs)
    if outcome.reopen is None:
        raise InputError("--from", "a proposal has no history to cut", "Leave the option out")
    results = outcome.results
    days = as_days(results["date"])
    if not days[0] <= since <= days[-1]:
        raise InputError(
            "--from", f"{since} is outside the index's history", f"Choose a day from {days[0]} to {days[-1]}"
        )
    row = int(np.searchsorted(days, since, side="right")) - 1
    if results["level"].iloc[row] <= 0:
        raise InputError("--from", f"the level on {days[row]} is zero, and stays so", "Choose an earlier day")
    return outcome.reopen(days[row])


def _refuse_oversized(inputs: Inputs[Parameters], placement: Placement) -> None:
    sheets = placement.sheets.values()
    cells = sum(sheet.rows * sheet.width for sheet in sheets)
    if cells > MOST_CELLS or any(sheet.bottom > LAST_ROW or sheet.right > LAST_COLUMN for sheet in sheets):
        why = f"its workbook would have {cells:,} cells, and the limit is {MOST_CELLS:,}"
        raise InputError(inputs.origin, why, "Build a recent period with --from DATE; it gives the same levels")
