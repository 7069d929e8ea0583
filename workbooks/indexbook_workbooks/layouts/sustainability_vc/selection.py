"""The Sustainability proposal."""

from indexbook.indices.job import Job, Outcome
from indexbook.indices.sustainability_vc.selecting.calculation import Selection, benchmark_table
from indexbook.indices.sustainability_vc.selecting.declarations import SustainabilitySelection
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.proposal import changes, members, page
from indexbook_workbooks.layouts.proposal.capping import capping_sheet
from indexbook_workbooks.layouts.proposal.formulas import spare_names
from indexbook_workbooks.layouts.proposal.funnel import funnel_listing, funnel_sheet
from indexbook_workbooks.layouts.proposal.limits import limits_listing, limits_sheet
from indexbook_workbooks.layouts.sustainability_vc.selecting import names, report, screens
from indexbook_workbooks.layouts.sustainability_vc.selecting.benchmark import STOCKS, benchmark_sheets, benchmark_total
from indexbook_workbooks.layouts.sustainability_vc.selecting.checks import checks
from indexbook_workbooks.layouts.sustainability_vc.selecting.proof import proof_sheet
from indexbook_workbooks.layouts.sustainability_vc.selecting.ranking import ranking_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Block, Page
from indexbook_workbooks.model.sheets import Column, Sheet

_GROUPS = ("region", "sector")


def layout(job: Job, inputs: Inputs[SustainabilitySelection], outcome: Outcome) -> Layout:
    """Of `benchmark` and `benchmark_universe`, only the one that is used gets a sheet."""
    selection = outcome.selection(Selection)
    table, spare = benchmark_table(inputs), spare_names(len(selection.names))
    labels = {group: sorted({*selection.names[group], *selection.benchmark[group]} - {""}) for group in _GROUPS}
    # Room for a what-if that makes many more names eligible.
    ranks = min(2 * len(selection.ranking), len(selection.names)) + spare

    totals = [_totals(group) for group in _GROUPS]
    bars = [changes.group_bars(sheet, len(labels[group])) for sheet, group in zip(totals, _GROUPS, strict=True)]
    funnel = funnel_sheet(report.STAGES, held="names.held")
    workings = [
        screens.starting_sheet(),
        *(screens.percentiles_sheet(group, labels[group]) for group in _GROUPS),
        screens.screens_sheet(),
        names.names_lookup(),
        *benchmark_sheets(table, len(labels["region"]) * len(labels["sector"])),
        ranking_sheet(ranks, selection.multiplier),
        proof_sheet(),
        capping_sheet("ranking.filled", "weight_cap", inputs.parameters.weight_cap, "5.3.1 (9)", ranks),
        names.final_sheet(),
        names.names_sheet(),
        members.selected_sheet(ranks, "region", ids="names.listed"),
        *members.held_sheets(receipts="universe.adr_id"),
        *changes.changes_sheets(ranks),
        *totals,
        report.averages_sheet(),
        funnel,
        limits_sheet(report.limits(), report.FITTED),
        *bars,
    ]
    return Layout(
        inputs,
        _page(job, funnel, *bars),
        workings,
        {"id": "selected.id", "weight": "selected.weight"},
        checks(table),
        spare_rows={"universe": spare, "current": max(len(outcome.results) - len(inputs.table("current")), 0) + spare},
        unused_tables=["benchmark" if table == STOCKS else STOCKS],
    )


def _totals(group: str) -> Sheet:
    benchmark = Column("benchmark", "Benchmark", units.WEIGHT, plain=benchmark_total(group))
    return changes.totals_sheet(group, f"{group}s", benchmark, held="names.held")


def _page(job: Job, funnel: Sheet, regions: Sheet, sectors: Sheet) -> Page:
    added, deleted, moved = page.change_listings("Region", units.WEIGHT)
    middle: list[list[Block]] = [
        [added, deleted],
        [moved, report.score_listing()],
        [limits_listing(report.limits(), report.FITTED, report.REMARK)],
        [page.group_chart("Regions", regions), page.group_chart("Sectors", sectors)],
        [funnel_listing(funnel)],
    ]
    return page.proposal_page(job, middle)
