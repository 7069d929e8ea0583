"""What the first page says of the Multifactor limits, factors and funnel."""

from indexbook.indices.multifactor.selecting.calculation import FACTORS
from indexbook.indices.multifactor.selecting.findings import UPLIFTED
from indexbook.steps.selecting import investable, review
from indexbook_workbooks.layouts.multifactor.selecting.limits import COUNTRY_LIMITS, EMPTY, FALLBACK, UNRELAXED
from indexbook_workbooks.layouts.proposal.changes import COMPARISON_TAB
from indexbook_workbooks.layouts.proposal.formulas import SCORE, SIGNED_WEIGHT, first_that_holds, percent
from indexbook_workbooks.layouts.proposal.funnel import Stage
from indexbook_workbooks.layouts.proposal.limits import (
    BROKEN,
    MET,
    MOVED,
    NOT_APPLIED,
    RELAXED,
    Limit,
    NameLimit,
    limit_by_name,
)
from indexbook_workbooks.layouts.proposal.page import top_rows
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Listing
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column, Entry, Sheet

FITTED = "Optimised"
REMARK = (
    "Relaxed: no weights could meet the rule in a country, so the limit there was eased as the guideline lays down. "
    "Moved: the optimiser kept to the limit, and the guideline's later steps then took the weights past it. Neither is "
    "a fault."
)
STAGES = (
    Stage(investable.SHORTED, "Among the most shorted names (2.1)."),
    Stage(investable.SMALL, "The refined weight is under the cutoff (2.2 I.3)."),
    Stage(investable.IPO, "The price history is too short (2.2 I.4)."),
    Stage(investable.CARBON, "Among the most carbon-intensive companies of its economy (2.2 II)."),
    Stage(investable.CONTROVERSY, "A severe controversy (2.2 II)."),
    Stage(investable.NORMS, "In breach of the UN Global Compact (2.2 II)."),
    Stage(investable.WEAPONS, "Involved in controversial weapons (2.2 II)."),
    Stage(investable.COAL, "Too much revenue from a coal activity (2.2 II)."),
    Stage(review.LAGGING, "In the bottom tail for momentum or investment, and held under the floor or not (2.3 II)."),
    Stage(review.UNHELD, "No rung has a solution in its country, so only held names keep a weight (2.3 II)."),
)
_MULTIPLE = units.Unit("", '0.000" ×"')


def limits() -> list[Limit]:
    """The two limits on names, then those that hold within each country."""
    cap = NameLimit(
        "names", "weighting.company_solved", "names.company_weight", "{$company_cap}", "{rungs.met}", is_firm=True
    )
    floor = NameLimit("names", "weighting.solved", "names.weight", "{$weight_floor}", "{rungs.met}", is_floor=True)
    finest = units.WEIGHT._replace(format="0.000000%")
    return [
        limit_by_name("Largest company", finest._replace(format="0.000%"), f'"At most "&{percent(cap.allowed)}', cap),
        limit_by_name("Smallest weight", finest, f'"At least "&{percent(floor.allowed)}', floor),
        _by_country("Economy deviation", "economy"),
        _by_country("Lowest uplift", "uplift floor"),
        _by_country("Highest uplift", "uplift cap"),
        _by_country("Turnover", "turnover"),
        _by_country("Country floor", "country floor", _MULTIPLE),
        _by_country("Country cap", "country cap", _MULTIPLE),
    ]


def _by_country(name: str, key: str, unit: units.Unit = units.WEIGHT) -> Limit:
    """The gravest status of any country. Among those that have it, the worst is furthest past its limit."""

    def column(block: str) -> str:
        return f"{{rungs.{block}{at(key)}[:]}}"

    def of_worst(values: str) -> str:
        return f'IF({{row}}="","",INDEX({values},{{row}}))'

    limit, statuses = COUNTRY_LIMITS[key], column("status")
    printed = f"{{${limit.parameter}}}"
    rule = f'{printed}&" × market"' if unit is _MULTIPLE else percent(printed)
    possible = (BROKEN, MOVED, RELAXED, MET) if limit.in_force else (BROKEN, MOVED, MET)
    status = first_that_holds({word: f'COUNTIF({statuses},"{word}")' for word in possible}, f'"{NOT_APPLIED}"')
    # A limit that was only relaxed, or met, is compared with the printed one, which is the same everywhere.
    measure = f'IF({{status}}="{BROKEN}",{column("optimised")},{column("proposed")})'
    gaps = f'IF({statuses}={{status}},ROUND({measure}-{{is_past}}*{column("allowed")},12),"")'
    return Limit(
        name,
        unit,
        limit.is_floor,
        f'"At {"least" if limit.is_floor else "most"} "&{rule}',
        status,
        of_worst(column("allowed")),
        of_worst(column("proposed")),
        of_worst(column("optimised")),
        'IF({row}="","Nothing is held yet",INDEX({rungs.label[:]},{row}))',
        f'IF(OR({{row}}="",{{status}}="{MET}"),"",COUNTIF({statuses},{{status}})&" of "&COUNT({column("proposed")}))',
        worst=f"{'MIN' if limit.is_floor else 'MAX'}({gaps})",
        row=f'IFERROR(MATCH({{worst}},{gaps},0),"")',
    )


def outcomes_listing() -> Listing:
    """How the optimisation ended, in one line."""

    def count(outcome: str) -> Entry:
        return Entry(formula=f'COUNTIF({{rungs.outcome[:]}},"{outcome}")')

    rungs = "{rungs.rung[:]}"
    country = f"INDEX({{rungs.label[:]}},MATCH(MAX({rungs}),{rungs},0))"
    furthest = f'IF(MAX({rungs})=0,"none",{country}&", by "&MAX({rungs})&" of "&{{rungs.last}}&" steps")'
    headings = ("Solved as printed", "Solved once relaxed", "No solution: fell back", "No name left", "Relaxed most")
    row = [*map(count, (UNRELAXED, RELAXED, FALLBACK, EMPTY)), Entry(formula=furthest)]
    return Listing("The optimisation, in countries", headings, [units.TEXT] * 5, (4, 4, 4, 4, 8), [row])


def uplifts_sheet() -> Sheet:
    """The whole index's average scores, against those of the investable names."""

    def average(name: str, weights: str) -> Column:
        scores, weights = [f"{{scores.{factor}[:]}}" for factor in FACTORS], f"{{{weights}[:]}}"
        formulas = (f'IFERROR(SUMPRODUCT({weights},{own})/SUMIF({own},">0",{weights}),"")' for own in scores)
        return Column(name, f"Average score: {name}", SCORE, values=[Entry(formula=text) for text in formulas])

    def uplift(name: str) -> Column:
        plain = f'IF({{{name}}}="","",{{{name}}}/{{investable}}-1)'
        return Column(f"{name}_uplift", f"{name.capitalize()} uplift", SIGNED_WEIGHT, plain=plain)

    targets = [Entry(formula="{$target_uplift}" if factor in UPLIFTED else '""') for factor in FACTORS]
    columns = [
        Column("factor", "Factor", units.TEXT, values=[factor.capitalize() for factor in FACTORS]),
        average("investable", "screens.investable"),
        average("current", "names.current"),
        average("proposed", "names.weight"),
        uplift("current"),
        uplift("proposed"),
        Column("target", "Target", SIGNED_WEIGHT, values=targets),
    ]
    return Sheet("uplifts", COMPARISON_TAB, "Factor uplift", "Over the whole index.", len(FACTORS), columns)


def uplift_listing() -> Listing:
    """The table `uplifts`, as the first page shows it."""
    rows = top_rows("uplifts", ("factor", "current_uplift", "proposed_uplift", "target"), len(FACTORS))
    headings, kinds = ("", "Current", "Proposed", "Target"), (units.TEXT, *[SIGNED_WEIGHT] * 3)
    return Listing("Factor uplift over the investable names", headings, kinds, (3, 3, 3, 3), rows)
