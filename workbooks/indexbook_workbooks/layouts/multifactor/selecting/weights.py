"""Each name's way from the optimisation to its final weight."""

import numpy as np
import pandas as pd

from indexbook.indices.multifactor.selecting.findings import MET_WITHIN, UPLIFTED
from indexbook.steps.selecting import review
from indexbook.steps.selecting.groups import find_rows
from indexbook.steps.selecting.ladder import Limits
from indexbook_workbooks.layouts.multifactor.selecting.countries import of_country
from indexbook_workbooks.layouts.multifactor.selecting.screens import company_total
from indexbook_workbooks.layouts.proposal.changes import RUNNING_COUNT
from indexbook_workbooks.layouts.proposal.formulas import (
    EQUAL,
    FINE_WEIGHT,
    LABEL,
    REASON,
    below,
    call,
    copied,
    first_that_holds,
    held_weight,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

_TAILS = "scores.momentum_tail", "scores.investment_tail"
_SIGNATURE = units.Unit("", "0.000000000", 15)


def names_sheet(names: pd.DataFrame, segments: np.ndarray) -> Sheet:
    """`names` are the calculation's, in the workbook's order, and `segments` their rows on that sheet."""
    late = {review.LAGGING: '{eligible}=""', review.UNHELD: "{weight}=0"}
    columns = [
        copied("id", "Id", "universe.id"),
        copied("country", "Country", "universe.country", LABEL),
        held_weight("current", "Current weight", "universe.id"),
        *_optimisation(names),
        *_last_steps(),
        Column(
            "reason",
            "Why it is in or out",
            REASON,
            "2",
            "The first rule that the name fails, if any.",
            'IF({screens.investable}="",{screens.screened}&{screens.excluded},'
            + first_that_holds(late, f'"{review.SELECTED}"')
            + ")",
        ),
        RUNNING_COUNT,
        *_proof(names, segments),
    ]
    cells = [
        Cell("review", "A review", units.NUMBER, "SUM({current[:]})>0"),
        EQUAL,
        Cell("met", "Limit met within", units.Unit("", "0E+00"), value=MET_WITHIN),
    ]
    note = "Every name in the universe, with the reason that it is in or out."
    return Sheet("names", "Names", "Weights", note, "universe", columns, cells, "id")


def _optimisation(names: pd.DataFrame) -> list[Column]:
    lagging = f"MIN({{{_TAILS[0]}}},{{{_TAILS[1]}}})<0"
    labels = "universe.country", "universe.economy", "universe.company"
    stages = "screens.refined", "screens.intermediate", "screens.investable", "eligible", "current"
    scores, limits = (f"scores.{factor}" for factor in UPLIFTED), (f"${name}" for name in Limits._fields)
    held, eligible = of_country("rungs.held_eligible"), of_country("rungs.eligible")
    fallback = f"{of_country('countries.capped')}*IF({held}>0,{{current}}/{held},{{eligible}}/{eligible})"
    return [
        Column(
            "eligible",
            "Eligible weight",
            FINE_WEIGHT,
            "GKM-7",
            "The investable weight, except at a review for a name in a bottom tail that is held under the floor.",
            f'IF(AND({{review}},{lagging},{below("{current}", "{$weight_floor}")}),"",{{screens.investable}})',
            addin=call("IX_ELIGIBLE_WEIGHTS", "screens.investable", "current", *_TAILS, "$weight_floor"),
        ),
        Column(
            "rung",
            "Rung",
            units.COUNT.labelled("0 = unrelaxed"),
            "GKM-10",
            "How many times the country's limits were relaxed before a solution existed.",
            addin=call("IX_OPTIMISED_WEIGHTS", *labels, *stages, *scores, *limits),
            values=names["rung"].tolist(),
        ),
        Column(
            "solved",
            "Solver's weight",
            FINE_WEIGHT,
            "2.3 II",
            "Of the weights with the best uplifts within the limits, those nearest to the refined weights.",
            addin=SAME_ARRAY,
            values=names["solved"].tolist(),
        ),
        Column(
            "optimised",
            "Optimised weight",
            FINE_WEIGHT,
            "GKM-10",
            "The solver's weight or, where no rung is feasible, the current or refined weight scaled to the country's.",
            f'IF({{eligible}}="","",IF(ISNUMBER({{solved}}),{{solved}},{fallback}))',
            addin=call("IX_FALLBACK_WEIGHTS", "solved", "universe.country", "screens.refined", "eligible", "current"),
        ),
    ]


def _last_steps() -> list[Column]:
    lean = f"{{{_TAILS[0]}}}+{{{_TAILS[1]}}}"
    return [
        Column(
            "ruled",
            "After the momentum and investment rule",
            FINE_WEIGHT,
            "GKM-11",
            "A held name in a top tail keeps at least its current weight, and one in a bottom tail at most.",
            f'IF({{optimised}}="","",IF({{current}}*({lean})=0,{{optimised}},'
            f"IF({lean}>0,MAX({{optimised}},{{current}}),MIN({{optimised}},{{current}}))))",
            addin=call("IX_MOMENTUM_RULE", "optimised", "current", *_TAILS),
        ),
        company_total("company_ruled", "The company's weight", "ruled", "GKM-11"),
        Column(
            "cut",
            "Cut to the cap",
            FINE_WEIGHT,
            "GKM-11",
            "A company over the cap is scaled down to it.",
            'IF({ruled}="","",{ruled}*{$company_cap}/MAX({company_ruled},{$company_cap}))',
            addin=call("IX_CUT_WEIGHTS", "ruled", "$company_cap", "universe.company"),
        ),
        Column(
            "company_cut",
            "The company's, counted once",
            FINE_WEIGHT,
            "GKM-11",
            "Its weight after the cut, in its first row only.",
            'IF({screens.company_row}={#},MIN({company_ruled},{$company_cap}),"")',
        ),
        Column(
            "scaled",
            "Scaled to 100%",
            FINE_WEIGHT,
            "GKM-11",
            "All weights are scaled by one factor, as far as the company cap allows.",
            'IF({cut}="","",IF({cut}=0,0,{cut}*MIN({capping.factor},MAX(1,{$company_cap}/{company_ruled}))))',
            addin=call("IX_CAP_WEIGHTS", "cut", "$company_cap", "universe.company"),
        ),
        Column("weight", "Proposed weight", FINE_WEIGHT, "2.3 II", "That weight, or 0.", "N({scaled})"),
        company_total("company_weight", "The company's proposed weight", "scaled", "2.3 II"),
    ]


def _proof(names: pd.DataFrame, segments: np.ndarray) -> list[Column]:
    """One number per name sums up all that the solver was told. If it moves, the stored weights are out of date."""
    companies = find_rows(names["company"].to_numpy(), names["company"].to_numpy()) + 1
    stages = names[["intermediate", "investable", "eligible"]].count(axis=1)
    scores = sum(names[factor].fillna(0) ** power for power, factor in enumerate(UPLIFTED, 1))
    signature = np.log(names["refined"]) + np.sqrt(names["current"]) + np.log(segments) + np.sqrt(companies)
    live = (
        "LN({screens.refined})+SQRT({current})+LN({screens.segment})+SQRT({screens.company_row})"
        "+COUNT({screens.intermediate},{screens.investable},{eligible})"
        + "".join(f"+N({{scores.{factor}}})^{power}" for power, factor in enumerate(UPLIFTED, 1))
    )
    return [
        Column(
            "solved_for",
            "Signature when solved",
            _SIGNATURE,
            words="A mix of everything that the solver was told about the name.",
            values=(signature + stages + scores).tolist(),
            plain_only=True,
        ),
        Column(
            "stale",
            "Changed since",
            units.FLAG,
            words="Whether that mix is different now.",
            plain=f'IFERROR(1*(ROUND(IF({{screens.refined}}="",0,{live})-N({{solved_for}}),9)<>0),1)',
            plain_only=True,
        ),
        Column(
            "unfit",
            "Outside the floor or cap",
            units.FLAG,
            "2.3 II",
            "Whether the solver's weight is under the floor, or the company's over the cap.",
            "IF(ISNUMBER({solved}),1*OR({solved}<{$weight_floor}*(1-{met}),IF({screens.listings}=1,{solved},"
            "SUMIFS({solved[:]},{screens.company_row[:]},{screens.company_row},{screens.country_row[:]},"
            "{screens.country_row}))>{$company_cap}*(1+{met})),0)",
            plain_only=True,
        ),
    ]
