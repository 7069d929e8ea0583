"""The Multifactor proposal's own checks."""

from indexbook.indices.multifactor.selecting.declarations import ORDERED
from indexbook_workbooks.layouts.multifactor.selecting.limits import EMPTY, FALLBACK
from indexbook_workbooks.layouts.proposal.formulas import offending
from indexbook_workbooks.layouts.proposal.limits import UNMOVED, unbroken
from indexbook_workbooks.layouts.proposal.lookups import listed_once
from indexbook_workbooks.layouts.proposal.members import member_checks
from indexbook_workbooks.model.sheets import Check


def checks() -> list[Check]:
    """Causes come before their effects, since the band names the first that is not met."""
    return [*_of_inputs(), *_of_solver(), *member_checks(), *_for_review()]


def _of_inputs() -> list[Check]:
    disordered = [f"({{${lower}}}>{{${higher}}})" for lower, higher in ORDERED]
    return [
        listed_once("id", "universe", "lookup"),
        listed_once("country", "gdp", "gdp_rows"),
        offending(
            "Every name's country is in gdp",
            "({lookup.country_number[:]}=0)",
            "lookup.id",
            "Add the country there, spelt the same way.",
            "A name's country is not on the sheet gdp",
        ),
        offending(
            "Every country with names has a GDP",
            "({countries.market_cap[:]}<>0)*({countries.gdp[:]}=0)",
            "countries.country",
            "Fill it in on the sheet gdp.",
            "A country has no GDP",
        ),
        offending(
            "Every name's economy is on the sheet Economies",
            "({lookup.economy_number[:]}=0)",
            "lookup.id",
            "Correct the spelling, or run indexbook update to add the economy.",
            "A name is in an economy that this workbook was not built for",
        ),
        offending(
            "A company's listings are in one economy",
            "({lookup.split[:]}=1)",
            "lookup.id",
            "Give them all the same economy.",
            "A company's listings are in different economies",
        ),
        Check(
            "No limit is beyond its relaxed form",
            "+".join(disordered),
            "Correct the parameters, so that none of these is above the next: "
            + "; ".join(", ".join(pair) for pair in ORDERED)
            + ".",
            problem="Two limits on the sheet parameters contradict each other",
        ),
        Check(
            "The current weights are for names of the universe",
            "({held.count}>0)*(1-{weighting.review})",
            "Use the same ids in current and in universe.",
            problem="No id on the sheet current is in the universe",
        ),
    ]


def _of_solver() -> list[Check]:
    return [
        offending(
            "The stored weights were solved for these inputs",
            "({weighting.stale[:]}=1)",
            "weighting.id",
            "Undo the change, or run indexbook update to solve again.",
            "An input has changed since the stored weights were solved",
            plain_only=True,
        ),
        unbroken("The optimiser"),
        offending(
            "The optimiser's weights add up to each country's weight",
            "({rungs.unfilled[:]}=1)",
            "rungs.label",
            "Start with any other failed check. Then run indexbook update to solve again.",
            "The optimiser's weights do not add up to a country's weight",
        ),
    ]


def _for_review() -> list[Check]:
    return [
        offending(
            "The optimiser found a solution in every country",
            f'({{rungs.outcome[:]}}="{FALLBACK}")',
            "rungs.label",
            "The guideline then keeps the current weights there, scaled to the country's. See Country limits.",
            "A country has no solution even with its limits relaxed, so it falls back",
            stops=False,
        ),
        offending(
            "Every country has a name left",
            f'({{rungs.outcome[:]}}="{EMPTY}")',
            "rungs.label",
            "Its weight goes to the other countries. Names says why each of its names is out.",
            "A country has no name left, so its weight goes to the others",
            stops=False,
        ),
        UNMOVED,
    ]
