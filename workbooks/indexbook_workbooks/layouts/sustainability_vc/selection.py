"""The Sustainability proposal."""

from typing import Any

from indexbook.indices.job import Job, Outcome
from indexbook.indices.sustainability_vc.selecting.calculation import benchmark_table
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.proposal import changes, page
from indexbook_workbooks.layouts.proposal.capping import capping_sheet
from indexbook_workbooks.layouts.proposal.formulas import SPARE_NAMES, listed_once, match, offending
from indexbook_workbooks.layouts.sustainability_vc.selecting import report, screens
from indexbook_workbooks.layouts.sustainability_vc.selecting.names import names_sheet
from indexbook_workbooks.layouts.sustainability_vc.selecting.ranking import (
    MULTIPLIER_PROVEN,
    ranking_sheet,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Check, Column

_SERIES = {"benchmark": "Benchmark", "current": "Current", "proposed": "Proposed"}
_GROUPS = ("region", "sector")


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    selection, table = outcome.workings, benchmark_table(inputs)
    is_built = table == "benchmark_universe"
    labels = {group: sorted({*selection.names[group], *selection.benchmark[group]} - {""}) for group in _GROUPS}
    # Room for a what-if that makes many more names eligible.
    ranks = min(2 * len(selection.ranking), len(selection.names)) + SPARE_NAMES
    share, receipt = (match("{id}", f"{{universe.{column}[:]}}") for column in ("id", "adr_id"))
    position = Column("position", "Row in Names", units.ROW, plain=f"IF({share}>0,{share},{receipt})")
    stays = "AND(INDEX({names.weight[:]},{position})>0,INDEX({names.listed[:]},{position})={id})"
    funnel = changes.funnel_sheet(report.STAGES, held="names.held")
    limits, unbroken = page.limits_sheet(report.limits())
    charts = [page.bar_chart(f"Largest {group}s", f"{group}s", _SERIES) for group in _GROUPS]
    weights = "stocks.weight" if is_built else "benchmark.weight"
    return Layout(
        inputs,
        page.proposal_page(job, limits, charts, [report.score_listing(), page.funnel_listing(funnel)], report.REMARK),
        [
            screens.screens_sheet(),
            *([screens.stocks_sheet()] if is_built else []),
            *(screens.groups_sheet(group, labels[group]) for group in _GROUPS),
            screens.segments_sheet(len(labels["region"]) * len(labels["sector"]), table, weights),
            ranking_sheet(ranks, selection.multiplier),
            capping_sheet("ranking.filled", "weight_cap", inputs.parameters.weight_cap, "5.3.1 (9)", ranks),
            names_sheet(),
            changes.selected_sheet(ranks, "region", ids="names.listed"),
            changes.held_sheet(position, stays),
            funnel,
            limits,
            changes.changes_sheet(),
            *(changes.bars_sheet(f"{g}s", g, len(labels[g]), _SERIES, "benchmark") for g in _GROUPS),
        ],
        {"id": "selected.id", "weight": "selected.weight"},
        [*_checks(table), MULTIPLIER_PROVEN, *changes.change_checks(), unbroken],
        spare_rows={"universe": SPARE_NAMES, "current": inputs.parameters.max_members},
        unused_tables=["benchmark" if is_built else "benchmark_universe"],
    )


def _checks(table: str) -> list[Check]:
    rebuild = "Correct the spelling, or run indexbook update to add it."
    return [
        listed_once("universe", "screens"),
        offending(
            "Each receipt has an id of its own", "({names.receipt_repeated[:]}=1)", "names.id", "Correct adr_id."
        ),
        *(
            offending(
                f"Every name's {group} is on the sheet {group.capitalize()}s",
                f"({{screens.{group}_row[:]}}=0)",
                "screens.id",
                rebuild,
            )
            for group in _GROUPS
        ),
        Check(
            "The benchmark's regions and sectors are on those sheets",
            f"ABS(COUNTA({{{table}.region[:]}})-SUM({{segments.rows[:]}}))",
            rebuild,
        ),
        listed_once(table, "stocks", "stock")
        if table == "benchmark_universe"
        else offending("Each segment is in benchmark once", "({segments.rows[:]}>1)", "segments.sector", "Clear one."),
        Check(
            "The benchmark's weights add up to 100%",
            "1*(ABS(SUM({segments.benchmark[:]})-1)>{held.tolerance})",
            "Correct the weights.",
        ),
        Check("min_members is not above max_members", "1*({$min_members}>{$max_members})", "Change one of the two."),
        Check(
            "Ranking has a row for every eligible name",
            "MAX(0,{screens.count}-ROWS({ranking.id[:]}))",
            "Run indexbook update, which makes room.",
        ),
        Check(
            "There are enough eligible names",
            "MAX(0,{$min_members}-{screens.count})",
            "All of them are selected. The committee should know that the index is under its minimum size.",
            stops=False,
        ),
        offending(
            "The benchmark has a weight for every eligible name's segment",
            "({ranking.allocation[:]}=0)",
            "ranking.id",
            "Such a name cannot be selected. Check that the benchmark is complete.",
            stops=False,
        ),
    ]
