"""The Multifactor proposal."""

from indexbook.indices.job import Job, Outcome
from indexbook.indices.multifactor.selecting.calculation import FACTORS
from indexbook.indices.multifactor.selecting.declarations import MultifactorSelection
from indexbook.indices.multifactor.selecting.records import Selection
from indexbook.inputs.bundle import Inputs
from indexbook.steps.selecting.groups import find_rows
from indexbook.steps.selecting.ladder import Limits
from indexbook_workbooks.layouts.multifactor.selecting import listings, measures, report, scores, screens, weights
from indexbook_workbooks.layouts.multifactor.selecting.checks import checks
from indexbook_workbooks.layouts.multifactor.selecting.countries import countries_sheet
from indexbook_workbooks.layouts.multifactor.selecting.factors import factors_sheet
from indexbook_workbooks.layouts.multifactor.selecting.limits import country_limits_sheet
from indexbook_workbooks.layouts.multifactor.selecting.signature import signature_columns
from indexbook_workbooks.layouts.proposal import changes, members, page
from indexbook_workbooks.layouts.proposal.capping import capping_sheet
from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, SCORE, spare_names
from indexbook_workbooks.layouts.proposal.funnel import funnel_listing, funnel_sheet
from indexbook_workbooks.layouts.proposal.limits import limits_listing, limits_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Block, Page
from indexbook_workbooks.model.sheets import Column, Sheet

_SPARE_COUNTRIES = 3


def layout(job: Job, inputs: Inputs[MultifactorSelection], outcome: Outcome) -> Layout:
    """The universe is shown in the order of the results, with each country's names together."""
    selection = outcome.selection(Selection)
    names, p, countries = selection.names, inputs.parameters, inputs.table("gdp")["country"].to_numpy()
    inputs = inputs.with_tables(universe=selection.universe)
    economies = selection.universe["economy"].drop_duplicates().sort_values().to_numpy()
    segments = find_rows(names.country, countries) * len(economies) + find_rows(names.economy, economies) + 1
    segment_rows = (len(countries) + _SPARE_COUNTRIES) * len(economies)
    count, chosen, spare = len(names.id), len(outcome.results), spare_names(len(names.id))
    room = max(min(count, p.target_count * 3 // 2) + spare, chosen)  # for a what-if on the count

    by_country, by_economy = _totals()
    bars = changes.group_bars(by_country, len(countries)), changes.group_bars(by_economy, len(economies))
    funnel = funnel_sheet(report.STAGES)
    workings = [
        listings.listings_sheet(),
        countries_sheet(),
        screens.screens_sheet(),
        screens.economies_sheet(economies.tolist()),
        factors_sheet(),
        scores.statistics_sheet(),
        scores.medians_sheet(segment_rows),
        scores.scores_sheet(),
        weights.weighting_sheet(selection, signature_columns(names, segments)),
        capping_sheet("weighting.company_cut", "company_cap", p.company_cap, "GKM-11", count),
        weights.fallback_sheet(),
        weights.names_sheet(),
        measures.measures_sheet(),
        measures.shares_sheet(segment_rows),
        country_limits_sheet(),
        members.selected_sheet(room, "country", _extra_results()),
        *listings.lookup_sheets(),
        *members.held_sheets(),
        *changes.changes_sheets(count),
        by_country,
        by_economy,
        report.uplifts_sheet(),
        funnel,
        limits_sheet(report.limits(), report.FITTED),
        *bars,
    ]
    spare_current = max(chosen - len(inputs.table("current")), 0) + spare
    return Layout(
        inputs,
        _page(job, funnel, *bars),
        workings,
        {name: f"selected.{name}" for name in outcome.results.columns},
        checks(),
        built_for_in_plain=Limits._fields,
        spare_rows={"universe": spare, "gdp": _SPARE_COUNTRIES, "current": spare_current},
    )


def _extra_results() -> list[Column]:
    return [
        members.picked("refined_weight", "Refined weight", FINE_WEIGHT, "screens.refined"),
        *(members.picked(f"{f}_score", f"{f.capitalize()} score", SCORE, f"scores.{f}") for f in FACTORS),
    ]


def _totals() -> tuple[Sheet, Sheet]:
    def market(formula: str) -> Column:
        return Column("market", "Market", units.WEIGHT, plain=formula)

    of_economy = "SUMIF({lookup.economy_number[:]},{economies.number},{listings.cap[:]})/SUM({listings.cap[:]})"
    return (
        changes.totals_sheet("country", "countries", market("{countries.market}")),
        changes.totals_sheet("economy", "economies", market(of_economy)),
    )


def _page(job: Job, funnel: Sheet, countries: Sheet, economies: Sheet) -> Page:
    added, deleted, moved = page.change_listings("Country", units.WEIGHT._replace(format="0.000%"))
    middle: list[list[Block]] = [
        [added, deleted],
        [moved, report.uplift_listing()],
        [limits_listing(report.limits(), report.FITTED, report.REMARK)],
        [report.outcomes_listing()],
        [page.group_chart("Largest countries", countries), page.group_chart("Largest economies", economies)],
        [funnel_listing(funnel)],
    ]
    return page.proposal_page(job, middle)
