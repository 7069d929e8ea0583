"""Each country's rung, the limits in force there, and how the weights stand against them."""

from typing import NamedTuple

from indexbook.indices.multifactor.selecting.findings import MET_WITHIN
from indexbook_workbooks.layouts.multifactor.selecting.countries import country_columns
from indexbook_workbooks.layouts.multifactor.selecting.measures import STAGES
from indexbook_workbooks.layouts.multifactor.selecting.weights import RUNG
from indexbook_workbooks.layouts.proposal.formulas import REASON, TOLERANCE, first_that_holds, unless_empty
from indexbook_workbooks.layouts.proposal.limits import BROKEN, MET, MOVED, RELAXED
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

UNRELAXED, FALLBACK, EMPTY = "As printed", "Fallback", "No names"


class CountryLimit(NamedTuple):
    """A limit that holds within each country. In `measured`, STAGE stands for optimised or proposed."""

    parameter: str  # as the guideline prints it
    is_floor: bool
    measured: str
    in_force: str = ""  # on the country's rung, if the limit can be relaxed


def _uplift(function: str) -> str:
    return f'IF({{measures.STAGE}}=0,"",{function}({{measures.STAGE_uplift[*]}}))'


_MULTIPLE = 'IF({countries.market}=0,"",{measures.STAGE}/{countries.market})'
COUNTRY_LIMITS = {
    "economy": CountryLimit(
        "economy_limit",
        False,
        "{measures.STAGE_economy}",
        "MIN({$economy_max},{$economy_limit}+{judged}*{$economy_step})",
    ),
    "uplift floor": CountryLimit(
        "uplift_floor", True, _uplift("MIN"), "{$uplift_floor}+{eased}*({$uplift_min}-{$uplift_floor})"
    ),
    "uplift cap": CountryLimit(
        "target_uplift", False, _uplift("MAX"), "{$target_uplift}+{eased}*({$uplift_max}-{$target_uplift})"
    ),
    "turnover": CountryLimit(
        "turnover_limit",
        False,
        "{measures.STAGE_turnover}",
        "MIN({$turnover_max},{$turnover_limit}+{$turnover_step}*MAX(0,{judged}-{economy_steps}-{$uplift_steps}))",
    ),
    "country floor": CountryLimit("country_floor", True, _MULTIPLE),
    "country cap": CountryLimit("country_cap", False, _MULTIPLE),
}


def country_limits_sheet() -> Sheet:
    """Blocks with a column for each limit: what is allowed, what the weights come to, and the status."""

    def block(name: str, heading: str, section: str, words: str, formulas: list[str]) -> Column:
        plain = dict(zip(COUNTRY_LIMITS, formulas, strict=True))
        unit = units.TEXT._replace(width=12) if name == "status" else units.WEIGHT._replace(width=12)
        return Column(name, heading, unit, section, words, plain, keys=list(plain), range_name=name)

    limits = COUNTRY_LIMITS.values()
    allowed = [limit.in_force or f"{{${limit.parameter}}}" for limit in limits]
    columns = [
        *country_columns("label"),
        *_rung(),
        block("allowed", "Limit in force", "GKM-10", "The limit on the country's rung.", allowed),
        *(
            block(
                stage,
                f"The {stage} weights",
                "GKM-8",
                "What the limit is about. A country's floor and cap are shares of its market weight.",
                [limit.measured.replace("STAGE", stage) for limit in limits],
            )
            for stage in STAGES
        ),
        block("status", "Status", "GKM-11", "Met, relaxed, moved or broken.", [_status(limit) for limit in limits]),
        _binding(),
        Column(
            "unfilled",
            "Solver misses the country's weight",
            units.FLAG,
            "2.3 II",
            "Its weights must add up to the country's.",
            'IF({rung}="",0,1*(ABS({measures.optimised}/{countries.capped}-1)>{met}))',
        ),
    ]
    note = "A country that falls back is judged by the last rung. Its floor and cap are shares of its market weight."
    return Sheet("rungs", "Country limits", "Limits by country", note, "gdp", columns, _cells(), "label")


def _cells() -> list[Cell]:
    def steps(name: str) -> Cell:
        count = f"ROUNDUP(ROUND(({{${name}_max}}-{{${name}_limit}})/{{${name}_step}},9),0)"
        return Cell(f"{name}_steps", f"{name.capitalize()} steps", units.COUNT, count, range_name=f"{name}_steps")

    return [
        steps("economy"),
        steps("turnover"),
        Cell("last", "Last rung", units.COUNT, "{economy_steps}+{$uplift_steps}+{turnover_steps}"),
        Cell("met", "A limit is met within", TOLERANCE, value=MET_WITHIN, range_name="met_within"),
    ]


def _rung() -> list[Column]:
    outcome = {EMPTY: "{fallback.eligible}=0", FALLBACK: '{rung}=""', RELAXED: "{rung}>0"}
    return [
        Column(
            "rung",
            "Rung used",
            RUNG,
            "GKM-10",
            "The first rung with a solution; empty if there is none.",
            'IFERROR(AVERAGEIF({lookup.country_number[:]},{number},{weighting.rung[:]}),"")',
        ),
        Column(
            "outcome",
            "Outcome",
            REASON._replace(width=13),
            "GKM-10",
            "Whether the limits had to be relaxed.",
            'IF({countries.market}=0,"",' + first_that_holds(outcome, f'"{UNRELAXED}"') + ")",
        ),
        Column("judged", "Judged by rung", units.COUNT.labelled(""), plain='IF({rung}="",{last},{rung})'),
        Column(
            "eased",
            "Uplift limits eased by",
            units.WEIGHT,
            "GKM-10",
            "The part of the way to their fully relaxed values.",
            "MEDIAN(0,({judged}-{economy_steps})/{$uplift_steps},1)",
        ),
    ]


def _status(limit: CountryLimit) -> str:
    def is_past(value: str, allowed: str) -> str:
        return f"{value}<{allowed}-{{met}}" if limit.is_floor else f"{value}>{allowed}+{{met}}"

    cases = {
        BROKEN: f'AND({{rung}}<>"",{is_past("{optimised}", "{allowed}")})',
        MOVED: is_past("{proposed}", "{allowed}"),
    }
    if limit.in_force:
        cases[RELAXED] = is_past("{proposed}", f"{{${limit.parameter}}}")
    return unless_empty("proposed", first_that_holds(cases, f'"{MET}"'))


def _binding() -> Column:
    solved = "{lookup.country_number[:]},{number},{weighting.solved[:]}"
    tests = {
        key: f"ABS({{allowed{at(key)}}}-N({{optimised{at(key)}}}))<={{$uplift_band}}+{{met}}"
        for key, limit in COUNTRY_LIMITS.items()
        if limit.in_force
    }
    tests["company cap"] = f'COUNTIFS({solved},">"&{{$company_cap}}-{{$weight_floor}})>0'
    tests["weight floor"] = f'COUNTIFS({solved},"<"&{{$weight_floor}}*(1+{{$uplift_band}}))>0'
    plain = {key: unless_empty("rung", f"1*({test})") for key, test in tests.items()}
    words = "Whether the solver's weights touch the limit."
    return Column("binds", "The limit binds", units.FLAG, "GKM-10", words, plain, keys=list(plain))
