"""Each name's way from the optimisation to its proposed weight."""

from dataclasses import replace

from indexbook.indices.multifactor.selecting.findings import UPLIFTED
from indexbook.indices.multifactor.selecting.records import Selection
from indexbook.steps.selecting import review
from indexbook_workbooks.layouts.multifactor.selecting.countries import country_columns, held_total, of_country, total
from indexbook_workbooks.layouts.multifactor.selecting.listings import company_total
from indexbook_workbooks.layouts.proposal.capping import SCALING_TAB
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    NAME,
    REASON,
    below,
    call,
    first_that_holds,
    repeated,
    unless_empty,
)
from indexbook_workbooks.layouts.proposal.lookups import current_weight
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

RUNG = units.COUNT.labelled("0 = not relaxed")
_TAILS = "scores.momentum_tail", "scores.investment_tail"

# The parameters that the optimiser is given, in its order. Their own names would make its formula too long to read.
_GIVEN = {
    "company_cap": ("Company cap", "w_cap"),
    "weight_floor": ("Least weight", "w_floor"),
    "target_uplift": ("Target uplift", "up_target"),
    "uplift_band": ("Uplift held within", "up_band"),
    "economy_limit": ("Economy limit", "econ_limit"),
    "economy_max": ("Relaxed up to", "econ_max"),
    "economy_step": ("In steps of", "econ_step"),
    "uplift_floor": ("Uplift floor", "up_floor"),
    "uplift_min": ("Relaxed down to", "up_min"),
    "uplift_max": ("Uplift cap, relaxed", "up_max"),
    "uplift_steps": ("In so many steps", "up_steps"),
    "turnover_limit": ("Turnover limit", "turn_limit"),
    "turnover_max": ("Relaxed up to", "turn_max"),
    "turnover_step": ("In steps of", "turn_step"),
}


def weighting_sheet(selection: Selection, signature: list[Column]) -> Sheet:
    """The optimisation, and the rules on either side of it."""
    held = replace(current_weight(), range_name="held")
    columns = [repeated("id", "Id", "listings.id"), held, *_optimisation(selection), *_rules(), *signature]
    cells = [Cell("review", "This is a review", units.NUMBER, "SUM({current[:]})>0", range_name="is_review")]
    for parameter, (label, name) in _GIVEN.items():
        unit = units.COUNT if parameter == "uplift_steps" else units.WEIGHT._replace(format="0.0##%")
        cells.append(Cell(name, label, unit, f"{{${parameter}}}", range_name=name))
    note = (
        "The limits here come from the sheet parameters. Country limits shows that the solver's weights keep to them."
    )
    return Sheet("weighting", "Weighting", "The optimisation", note, "universe", columns, cells, "id")


def _optimisation(selection: Selection) -> list[Column]:
    lagging = f"MIN({{{_TAILS[0]}}},{{{_TAILS[1]}}})<0"
    labels = "listings.country", "listings.economy", "listings.company"
    stages = "screens.refined", "screens.intermediate", "screens.investable", "eligible", "current"
    scores, limits = [f"scores.{factor}" for factor in UPLIFTED], (name for _, name in _GIVEN.values())
    fallback = f"{{current}}*{of_country('fallback.on_current')}+{{eligible}}*{of_country('fallback.on_refined')}"
    return [
        Column(
            "eligible",
            "Eligible weight",
            FINE_WEIGHT,
            "GKM-7",
            "The investable weight, except at a review for a name in a bottom tail that is held under the floor.",
            f'IF(AND({{review}},{lagging},{below("{current}", "{$weight_floor}")}),"",{{screens.investable}})',
            addin=call("IX_ELIGIBLE_WEIGHTS", "screens.investable", "current", *_TAILS, "$weight_floor"),
            range_name="eligible",
        ),
        Column(
            "rung",
            "Rung",
            RUNG,
            "GKM-10",
            "How many times the country's limits were relaxed before a solution existed.",
            addin=call("IX_OPTIMISED_WEIGHTS", *labels, *stages, *scores, *limits),
            values=selection.rung.tolist(),
        ),
        Column(
            "solved",
            "Solver's weight",
            FINE_WEIGHT,
            "2.3 II",
            "Of the weights with the best uplifts within the limits, those nearest to the refined weights.",
            addin=SAME_ARRAY,
            values=selection.solved.tolist(),
            reads=("weighting.rung", "weighting.eligible", *scores),
        ),
        Column(
            "company_solved",
            "Solver's weight for the company",
            FINE_WEIGHT,
            "2.3 II",
            "The total over its listings in this country, which the solver must keep within the cap.",
            "IF({lookup.listings}=1,N({solved}),SUMIFS({solved[:]},{lookup.company_number[:]},{lookup.company_number},"
            "{lookup.country_number[:]},{lookup.country_number}))",
        ),
        Column(
            "optimised",
            "Optimised weight",
            FINE_WEIGHT,
            "GKM-10",
            "The solver's weight or, where no rung has a solution, the current or refined weight scaled up or down.",
            f'IF({{solved}}<>"",{{solved}},{unless_empty("eligible", fallback)})',
            addin=call("IX_FALLBACK_WEIGHTS", "solved", "listings.country", "screens.refined", "eligible", "current"),
        ),
    ]


def _rules() -> list[Column]:
    leaning = "IF({lean}>0,MAX({optimised},{current}),MIN({optimised},{current}))"
    return [
        Column(
            "lean",
            "Leader or laggard",
            units.Unit("+ or -", "0", 11),
            "GKM-11",
            "The two tails added up, for a name that is held and eligible; otherwise 0.",
            f'IF(AND({{current}}>0,{{eligible}}<>""),{{{_TAILS[0]}}}+{{{_TAILS[1]}}},0)',
        ),
        Column(
            "ruled",
            "After the momentum and investment rule",
            FINE_WEIGHT._replace(width=13),
            "GKM-11",
            "A leader keeps at least its current weight, and a laggard at most.",
            f"IF({{lean}}=0,{{optimised}},{leaning})",
            addin=call("IX_MOMENTUM_RULE", "optimised", "current", *_TAILS),
        ),
        company_total("company_ruled", "Company's weight", "ruled", "GKM-11"),
        Column(
            "cut",
            "Cut to the cap",
            FINE_WEIGHT,
            "GKM-11",
            "A company that is over the cap is scaled down to it.",
            unless_empty("ruled", "{ruled}*{$company_cap}/MAX({company_ruled},{$company_cap})"),
            addin=call("IX_CUT_WEIGHTS", "ruled", "$company_cap", "listings.company"),
        ),
        Column(
            "company_cut",
            "Company's weight, counted once",
            FINE_WEIGHT,
            "GKM-11",
            "The company's weight after the cut, in its first row only. The scaling factor comes from these.",
            'IF({lookup.company_number}={lookup.row},MIN({company_ruled},{$company_cap}),"")',
        ),
    ]


def fallback_sheet() -> Sheet:
    """What a country's weights are multiplied by if no rung has a solution there."""

    def step(name: str, heading: str, unit: units.Unit, words: str, plain: str) -> Column:
        return Column(name, heading, unit, "GKM-10", words, plain, relevance="occasional")

    on_refined = "IF(AND({held}=0,{eligible}>0),{countries.capped}/{eligible},0)"
    columns = [
        *country_columns(),
        step("eligible", "Eligible weight", FINE_WEIGHT, "The country's total.", total("weighting.eligible")),
        step("held", "Held and eligible", FINE_WEIGHT, "The country's total.", held_total("weighting.eligible")),
        step(
            "on_current",
            "Fallback: factor on current weights",
            units.RATIO,
            "Used only if the country has no solution.",
            "IF({held}>0,{countries.capped}/{held},0)",
        ),
        step("on_refined", "Fallback: factor on refined weights", units.RATIO, "If nothing is held.", on_refined),
    ]
    note = "Used only in a country where no rung has a solution. Its current or refined weights then fill its weight."
    return Sheet("fallback", SCALING_TAB, "The fallback", note, "gdp", columns, guard="country")


def names_sheet() -> Sheet:
    """Every name's outcome."""
    late = first_that_holds(
        {review.LAGGING: '{weighting.eligible}=""', review.UNHELD: "{weight}=0"}, f'"{review.SELECTED}"'
    )
    room = "MAX(1,{$company_cap}/{weighting.company_ruled})"
    columns = [
        repeated("id", "Id", "listings.id"),
        repeated("name", "Name", "listings.name", NAME, "From universe."),
        repeated("country", "Country", "listings.country", LABEL),
        repeated("current", "Current weight", "weighting.current", FINE_WEIGHT),
        Column(
            "scaled",
            "Scaled to 100%",
            FINE_WEIGHT,
            "GKM-11",
            "All weights are multiplied by one factor, as far as the company cap allows.",
            unless_empty("weighting.cut", f"IFERROR({{weighting.cut}}*MIN({{capping.factor}},{room}),0)"),
            addin=call("IX_CAP_WEIGHTS", "weighting.cut", "$company_cap", "listings.company"),
        ),
        Column("weight", "Proposed weight", FINE_WEIGHT, "2.3 II", "The scaled weight, or 0.", "N({scaled})"),
        Column(
            "reason",
            "Why it is in or out",
            REASON,
            "2",
            "The first rule that the name fails, if any.",
            f'IF({{screens.investable}}="",{{screens.screened}}&{{screens.excluded}},{late})',
        ),
        company_total("company_weight", "Company's proposed weight", "scaled", "2.3 II"),
    ]
    note = "Every name in the universe, with the reason that it is in or out."
    return Sheet("names", "Names", "Proposed weights", note, "universe", columns, guard="id")
