"""The Multifactor proposal."""

from typing import Any

from indexbook.indices.job import Job, Outcome
from indexbook.indices.multifactor.selecting.calculation import FACTORS
from indexbook.indices.multifactor.selecting.declarations import ORDERED
from indexbook.inputs.bundle import Inputs
from indexbook.steps.selecting.groups import find_rows
from indexbook.steps.selecting.ladder import Limits
from indexbook_workbooks.layouts.multifactor.selecting import report
from indexbook_workbooks.layouts.multifactor.selecting.countries import countries_sheet
from indexbook_workbooks.layouts.multifactor.selecting.limits import rungs_sheet, segments_sheet
from indexbook_workbooks.layouts.multifactor.selecting.scores import scores_sheet, statistics_sheet
from indexbook_workbooks.layouts.multifactor.selecting.screens import economies_sheet, screens_sheet
from indexbook_workbooks.layouts.multifactor.selecting.weights import names_sheet
from indexbook_workbooks.layouts.proposal import changes, page
from indexbook_workbooks.layouts.proposal.capping import capping_sheet
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    SCORE,
    SPARE_NAMES,
    listed_once,
    offending,
    row_in,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Check

_SPARE_COUNTRIES = 5
_SERIES = {"market": "Market", "current": "Current", "proposed": "Proposed"}
_REBUILD = "The stored weights are for other inputs. Undo the change, or run indexbook update to solve again."


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    names, gdp = outcome.workings, inputs.table("gdp")
    inputs = inputs.with_tables(universe=inputs.table("universe").loc[names.index])
    economies = names["economy"].drop_duplicates().sort_values().to_numpy()
    country_rows = find_rows(names["country"].to_numpy(), gdp["country"].to_numpy())
    segments = country_rows * len(economies) + find_rows(names["economy"].to_numpy(), economies) + 1
    extra = [
        changes.picked("refined_weight", "Refined weight", FINE_WEIGHT, "screens.refined"),
        *(changes.picked(f"{f}_score", f"{f.capitalize()} score", SCORE, f"scores.{f}") for f in FACTORS),
    ]
    room = min(len(names), inputs.parameters.target_count * 3 // 2) + SPARE_NAMES  # for a what-if on the count
    room = max(room, len(outcome.results))
    funnel = changes.funnel_sheet(report.STAGES)
    limits, unbroken = page.limits_sheet(report.limits())
    charts = [page.bar_chart(f"Largest {sheet}", sheet, _SERIES) for sheet in ("countries", "economies")]
    evidence = [report.uplift_listing(), page.funnel_listing(funnel)]
    return Layout(
        inputs,
        page.proposal_page(job, limits, charts, evidence, report.REMARK, weight=units.WEIGHT._replace(format="0.000%")),
        [
            screens_sheet(),
            countries_sheet(),
            economies_sheet(economies.tolist()),
            scores_sheet(),
            statistics_sheet(),
            segments_sheet((len(gdp) + _SPARE_COUNTRIES) * len(economies)),
            names_sheet(names, segments),
            capping_sheet("names.company_cut", "company_cap", inputs.parameters.company_cap, "GKM-11", len(names)),
            rungs_sheet(),
            changes.selected_sheet(room, "country", extra),
            changes.held_sheet(row_in("position", "Row in Names", "current.id", "universe.id")),
            funnel,
            limits,
            changes.changes_sheet(),
            changes.bars_sheet("countries", "country", len(gdp), _SERIES, "capped"),
            changes.bars_sheet("economies", "economy", len(economies), _SERIES, "market"),
        ],
        {name: f"selected.{name}" for name in outcome.results.columns},
        [*_checks(), *changes.change_checks(), unbroken],
        built_for_in_plain=Limits._fields,
        spare_rows={
            "universe": SPARE_NAMES,
            "gdp": _SPARE_COUNTRIES,
            "current": max(len(outcome.results) - len(inputs.table("current")), 0) + SPARE_NAMES,
        },
    )


def _checks() -> list[Check]:
    first_economy = "{screens.economy_row[:]}"
    return [
        listed_once("universe", "screens"),
        listed_once("gdp", "countries", "country"),
        offending("Every name's country is in gdp", "({screens.country_row[:]}=0)", "screens.id", "Add it there."),
        offending(
            "Every country with names has a GDP",
            '({countries.market_cap[:]}<>0)*({gdp.gdp[:]}="")',
            "countries.country",
            "Fill it in on the sheet gdp.",
        ),
        offending(
            "Every name's economy is on the sheet Economies",
            f"({first_economy}=0)",
            "screens.id",
            "Correct the spelling, or run indexbook update to add the economy.",
        ),
        offending(
            "A company's listings are in one economy",
            "({screens.split[:]}=1)",
            "screens.id",
            "Give them all the same economy.",
        ),
        Check(
            "No limit is beyond its relaxed form",
            "+".join(f"({{${lower}}}>{{${higher}}})" for lower, higher in ORDERED),
            "Correct the parameter that is named.",
            "TRIM(" + "&".join(f'IF({{${lower}}}>{{${higher}}},"{lower} ","")' for lower, higher in ORDERED) + ")",
        ),
        Check(
            "The current weights are for names of the universe",
            "({held.count}>0)*(1-{names.review})",
            "Use the same ids in current and in universe.",
        ),
        offending(
            "The stored weights were solved for these inputs",
            "({names.stale[:]}=1)",
            "names.id",
            _REBUILD,
            plain_only=True,
        ),
        offending(
            "The stored weights keep to the floor and the company cap",
            "({names.unfit[:]}=1)",
            "names.id",
            _REBUILD,
            plain_only=True,
        ),
        offending(
            "The solver's weights keep to each country's rung", "({rungs.unfit[:]}=1)", "rungs.country", _REBUILD
        ),
    ]
