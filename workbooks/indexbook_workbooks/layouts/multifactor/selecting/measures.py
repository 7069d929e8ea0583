"""What each country's limits are measured on: its economies' shares, its uplifts and its turnover.

Everything is measured twice, on the optimised weights and on the proposed ones.
"""

from indexbook.indices.multifactor.selecting.findings import UPLIFTED
from indexbook_workbooks.layouts.multifactor.selecting.countries import IS_OWN, country_columns, held_total, total
from indexbook_workbooks.layouts.multifactor.selecting.listings import segment_columns
from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, SCORE
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

STAGES = {"optimised": "weighting.optimised", "proposed": "names.scaled"}
_TAB = "Measures"


def measures_sheet() -> Sheet:
    """A row for each country."""

    def summed(name: str, heading: str, formula: str) -> Column:
        return Column(name, heading, FINE_WEIGHT, "GKM-8", "The total over the country's names.", formula)

    columns = [
        *country_columns("label"),
        summed("intermediate", "Intermediate weight", total("screens.intermediate")),
        summed("investable", "Investable weight", total("screens.investable")),
        summed("held", "Held in the universe", held_total("screens.refined")),
        Column(
            "exits",
            "Held, but not eligible",
            units.WEIGHT,
            "GKM-8",
            "The share of what is held there that must be sold.",
            'IF({held}=0,"",1-{fallback.held}/{held})',
        ),
        Column(
            "average",
            "Average score of the investable names",
            SCORE,
            "GKM-8",
            "At their refined weights. The uplifts are measured against this.",
            {f: f'IF({{investable}}=0,"",{_weighted("screens.investable", f)}/{{investable}})' for f in UPLIFTED},
            keys=UPLIFTED,
        ),
    ]
    for stage, weights in STAGES.items():
        columns += [summed(stage, f"{stage.capitalize()} weight", total(weights)), *_measured(stage, weights)]
    note = "Deviation, uplift and turnover take the country as 100%."
    return Sheet("measures", _TAB, "Measures by country", note, "gdp", columns, guard="label")


def _weighted(weights: str, factor: str) -> str:
    return f"SUMPRODUCT(1*({IS_OWN}),{{{weights}[:]}},{{scores.{factor}[:]}})"


def _measured(stage: str, weights: str) -> list[Column]:
    title, whole = stage.capitalize(), f"{{{stage}}}"
    deviations = f'IF({{shares.country_number[:]}}={{number}},{{shares.{stage}_deviation[:]}},"")'
    change = f"ABS({{{weights}[:]}}/{whole}-{{weighting.current[:]}}/{{held}})"
    changes = f'SUM(IF(({IS_OWN})*({{{weights}[:]}}<>""),{change},0))'
    return [
        Column(
            f"{stage}_economy",
            f"{title} economy deviation",
            units.WEIGHT,
            "GKM-8",
            "The largest over the country's economies.",
            f'IF({whole}=0,"",MAX({deviations}))',
            is_array=True,
        ),
        Column(
            f"{stage}_uplift",
            f"{title} uplift",
            units.WEIGHT,
            "GKM-8",
            "The average score over that of the investable names, less 1.",
            {f: f'IF({whole}=0,"",{_weighted(weights, f)}/{whole}/{{average}}-1)' for f in UPLIFTED},
            keys=UPLIFTED,
        ),
        Column(
            f"{stage}_turnover",
            f"{title} turnover",
            units.WEIGHT,
            "GKM-8",
            "The exits, and every change in an eligible name's share of the country.",
            f'IF({whole}*{{held}}=0,"",{{exits}}+{changes})',
            is_array=True,
        ),
    ]


def shares_sheet(rows: int) -> Sheet:
    """A row for each economy in each country."""

    def share(name: str, weights: str) -> Column:
        whole = f"INDEX({{measures.{name}[:]}},{{country_number}})"
        formula = f"IFERROR(SUMIF({{lookup.segment[:]}},{{number}},{{{weights}[:]}})/{whole},0)"
        words = "The economy's share of the country."
        return Column(name, f"{name.capitalize()} share", units.WEIGHT, "GKM-8", words, formula)

    columns = [*segment_columns("number"), share("intermediate", "screens.intermediate")]
    for stage, weights in STAGES.items():
        words, deviation = "How far that is from the intermediate share.", f"ABS({{{stage}}}-{{intermediate}})"
        heading = f"{stage.capitalize()} deviation"
        columns += [
            share(stage, weights),
            Column(f"{stage}_deviation", heading, units.WEIGHT, "GKM-8", words, deviation),
        ]
    note = "Each economy's share of its country is compared with its share of the country's intermediate names."
    return Sheet("shares", _TAB, "Economies within countries", note, rows, columns, guard="number")
