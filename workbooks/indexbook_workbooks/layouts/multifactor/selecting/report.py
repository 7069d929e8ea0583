"""What the first page says of the Multifactor limits, factors and funnel."""

from indexbook.indices.multifactor.selecting.calculation import FACTORS
from indexbook.indices.multifactor.selecting.findings import UPLIFTED
from indexbook.steps.selecting import investable, review
from indexbook_workbooks.layouts.multifactor.selecting.limits import EMPTY, FALLBACK
from indexbook_workbooks.layouts.proposal.formulas import first_that_holds, percent
from indexbook_workbooks.layouts.proposal.page import BROKEN, MET, NOT_APPLIED, RELAXED, Limit, met_if, shown
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Listing

REMARK = (
    "The optimiser keeps each country within its limits, relaxing them if it must. The momentum and investment rule "
    "and the scaling to 100% come afterwards, and can break them. Each example is the largest country with that "
    "status, not the worst case. Country limits has them all."
)
STAGES = (
    (investable.SHORTED, "Among the most shorted names (2.1)."),
    (investable.SMALL, "The refined weight is under the cutoff (2.2 I.3)."),
    (investable.IPO, "The price history is too short (2.2 I.4)."),
    (investable.CARBON, "Among the most carbon-intensive companies of its economy (2.2 II)."),
    (investable.CONTROVERSY, "A severe controversy (2.2 II)."),
    (investable.NORMS, "In breach of the UN Global Compact (2.2 II)."),
    (investable.WEAPONS, "Involved in controversial weapons (2.2 II)."),
    (investable.COAL, "Too much revenue from a coal activity (2.2 II)."),
    (review.LAGGING, "In the bottom tail for momentum or investment, and held under the floor or not at all (2.3 II)."),
    (review.UNHELD, "Its country has no feasible rung, so only held names keep a weight (2.3 II)."),
)


def _example(column: str) -> str:
    return f"INDEX({{rungs.{column}[:]}},{{example}})"


def _by_country(name: str, rule: str, column: str, value: str) -> Limit:
    """The worst status of any country, the count of each, and the largest country with that status."""
    statuses, sizes = f"{{rungs.{column}_status[:]}}", "{countries.capped[:]}"
    counts = {word: f'COUNTIF({statuses},"{word}")' for word in (BROKEN, RELAXED, MET)}
    status = first_that_holds({word: f"{count}>0" for word, count in counts.items()}, f'"{NOT_APPLIED}"')
    largest = f"({statuses}={{status}})*({sizes}=MAX(IF({statuses}={{status}},{sizes},0)))"
    row = f"MAX({largest}*(ROW({sizes})-ROW({{countries.capped[first]}})+1))"
    tally = f'{counts[MET]}&" met, "&{counts[RELAXED]}&" relaxed, "&{counts[BROKEN]}&" broken. "'
    case = f'"Example: "&{_example("country")}&", "&{value}'
    return Limit(name, rule, status, f'IF({{example}}=0,"Nothing is held yet",{tally}&{case})', row)


def limits() -> list[Limit]:
    uplifts = ",".join(_example(f"scaled_{factor}") for factor in UPLIFTED)
    largest, smallest = "MAX({names.company_weight[:]})", "MIN({selected.weight[:]})"
    under = 'COUNTIF({selected.weight[:]},"<"&{$weight_floor}*(1-{names.met}))'
    outcomes = {word: f'COUNTIF({{rungs.outcome[:]}},"{word}")' for word in ("Unrelaxed", RELAXED, FALLBACK, EMPTY)}
    return [
        Limit(
            "Optimisation",
            '"A solution in each country"',
            first_that_holds(
                {BROKEN: f"{outcomes[FALLBACK]}+{outcomes[EMPTY]}>0", RELAXED: f"{outcomes[RELAXED]}>0"}, f'"{MET}"'
            ),
            f'"Countries: "&{outcomes["Unrelaxed"]}&" solved as printed, "&{outcomes[RELAXED]}&" after relaxing, "&'
            f'{outcomes[FALLBACK]}&" fell back, "&{outcomes[EMPTY]}&" without names"',
        ),
        Limit(
            "Company weight",
            f'"At most "&{percent("{$company_cap}")}',
            met_if(f"{largest}<={{$company_cap}}*(1+{{names.met}})"),
            f'"The largest is "&{percent(largest, 3)}',
        ),
        Limit(
            "Smallest weight",
            f'"At least "&{percent("{$weight_floor}")}',
            met_if(f"{under}=0"),
            f'"The smallest is "&{percent(smallest, 6)}&IF({under}=0,"","; "&{under}&" names are under the floor")',
        ),
        _by_country(
            "Country weight",
            '{$country_floor}&" to "&{$country_cap}&" × market weight"',
            "country",
            f'FIXED({_example("multiple")},3)&" ×"',
        ),
        _by_country(
            "Economy deviation",
            f'{percent("{$economy_limit}")}&" within a country"',
            "economy",
            percent(_example("scaled_economy"), 2),
        ),
        _by_country(
            "Factor uplift",
            f'{percent("{$uplift_floor}")}&" to "&{percent("{$target_uplift}")}&" in a country"',
            "uplift",
            f'{percent(f"MIN({uplifts})", 2)}&" to "&{percent(f"MAX({uplifts})", 2)}',
        ),
        _by_country(
            "Turnover",
            f'{percent("{$turnover_limit}")}&" within a country"',
            "turnover",
            percent(_example("scaled_turnover"), 2),
        ),
    ]


def uplift_listing() -> Listing:
    def average(weights: str, factor: str) -> str:
        scores = f"{{scores.{factor}[:]}}"
        return f'SUMPRODUCT({{{weights}[:]}},{scores})/SUMIF({scores},">0",{{{weights}[:]}})'

    def uplift(weights: str, factor: str) -> str:
        return f"{average(weights, factor)}/({average('screens.investable', factor)})-1"

    rows = [
        [
            factor.capitalize(),
            *shown(
                f'IF({{names.review}},{uplift("names.current", factor)},"")',
                uplift("names.weight", factor),
                "{$target_uplift}" if factor in UPLIFTED else '""',
            ),
        ]
        for factor in FACTORS
    ]
    signed = units.WEIGHT._replace(format="+0.0%;-0.0%;0.0%")
    note = "The whole index's average score, against that of the investable names at their refined weights."
    return Listing(
        "Factor uplift",
        ("", "Current", "Proposed", "Target"),
        (units.TEXT, *[signed] * 3),
        (3, 3, 3, 2),
        rows,
        note=note,
    )
