"""Each country's rung, the limits that bind there, and how the final weights stand against them."""

from indexbook.indices.multifactor.selecting.calculation import FACTORS
from indexbook.indices.multifactor.selecting.findings import UPLIFTED
from indexbook_workbooks.layouts.multifactor.selecting.countries import IS_OWN, stretch, total
from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, LABEL, SCORE, copied, first_that_holds
from indexbook_workbooks.layouts.proposal.page import BROKEN, MET, RELAXED, met_if
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

FALLBACK, EMPTY = "Fallback", "No names"
_STATUS = units.TEXT._replace(width=11)
_STAGES = {"optimised": "Optimised", "scaled": "Final"}


def segments_sheet(rows: int) -> Sheet:
    def of_country(column: str) -> str:
        return f"INDEX({{{column}[:]}},{{country_row}})"

    def share(weights: str, whole: str) -> str:
        own = f"SUMIF({{screens.segment[:]}},{{segment}},{{{weights}[:]}})"
        return f"IF(N({of_country(whole)})=0,0,{own}/{of_country(whole)})"

    def median(factor: str) -> Column:
        own = f'IF({stretch("screens.segment", "")}={{segment}},{stretch(f"scores.z_{factor}", "")},"")'
        return Column(
            f"median_{factor}",
            f"Median {factor} Z",
            SCORE,
            "2.3 I.4",
            "Stands in for a missing Z-score.",
            f'IF({{intermediate}}=0,"",IFERROR(MEDIAN({own}),""))',
            addin=f"IX_GROUP_PERCENTILE({{scores.z_{factor}[:]}},{{screens.segment[:]}},{{segment}})",
            is_array=True,
        )

    country_row = "(INT(({#}-1)/{economies.count})+1)"
    columns = [
        Column("segment", "Segment", units.ROW, plain=f'IF(INDEX({{countries.country[:]}},{country_row})="","",{{#}})'),
        Column(
            "country_row",
            "Row in Countries",
            units.ROW,
            words="Each country has one row here for every economy.",
            plain=country_row[1:-1],
        ),
        Column("country", "Country", LABEL, words="The segment's country.", plain=of_country("countries.country")),
        Column(
            "economy",
            "Economy",
            LABEL,
            words="The segment's economy.",
            plain="INDEX({economies.economy[:]},MOD({#}-1,{economies.count})+1)",
        ),
        Column(
            "first", "The country's first name", units.ROW, words="From Countries.", plain=of_country("countries.first")
        ),
        Column("last", "Its last name", units.ROW, words="From Countries.", plain=of_country("countries.last")),
        Column(
            "intermediate",
            "Intermediate share",
            units.WEIGHT,
            "GKM-8",
            "The economy's share of the country's intermediate names.",
            share("screens.intermediate", "rungs.intermediate"),
        ),
        *map(median, FACTORS),
        *(
            Column(
                f"{stage}_deviation",
                f"{title} deviation",
                units.WEIGHT,
                "GKM-8",
                "How far the economy's share of the country is from that, either way.",
                f"ABS({share(f'names.{stage}', f'rungs.{stage}')}-{{intermediate}})",
            )
            for stage, title in _STAGES.items()
        ),
    ]
    return Sheet("segments", "Segments", "Economies within countries", "", rows, columns, guard="segment")


def rungs_sheet() -> Sheet:
    def summed(name: str, heading: str, formula: str) -> Column:
        return Column(name, heading, FINE_WEIGHT, "GKM-8", "The total over the country's names.", formula)

    def held(stage: str) -> str:
        return f'SUMIFS({{names.current[:]}},{{screens.country_row[:]}},{{#}},{{{stage}[:]}},">0")'

    outcome = {EMPTY: "{eligible}=0", FALLBACK: '{rung}=""', RELAXED: "{rung}>0"}
    columns = [
        copied("country", "Country", "gdp.country", LABEL),
        summed("intermediate", "Intermediate weight", total("screens.intermediate")),
        summed("investable", "Investable weight", total("screens.investable")),
        summed("eligible", "Eligible weight", total("names.eligible")),
        summed("held", "Held in the universe", held("screens.refined")),
        summed("held_eligible", "Held and eligible", held("names.eligible")),
        Column(
            "rung",
            "Rung used",
            units.COUNT.labelled("0 = unrelaxed"),
            "GKM-10",
            "The first rung with a solution; empty if there is none.",
            'IFERROR(AVERAGEIF({screens.country_row[:]},{#},{names.rung[:]}),"")',
        ),
        Column(
            "outcome",
            "Outcome",
            units.TEXT,
            "GKM-10",
            "Whether the limits had to be relaxed.",
            'IF({countries.market}=0,"",' + first_that_holds(outcome, '"Unrelaxed"') + ")",
        ),
        *_in_force(),
        *_measures("optimised"),
        *_binding(),
        *_measures("scaled"),
        *_statuses(),
    ]
    cells = [
        Cell(f"{name}_rungs", f"{name.capitalize()} rungs", units.COUNT, f"ROUNDUP(ROUND({steps},9),0)")
        for name in ("economy", "turnover")
        for steps in [f"({{${name}_max}}-{{${name}_limit}})/{{${name}_step}}"]
    ]
    note = "Deviation, uplift and turnover take the country as 100%. A fallback is judged by the last rung."
    return Sheet("rungs", "Country limits", "Limits by country", note, "gdp", columns, cells, "country")


def _in_force() -> list[Column]:
    rung = 'IF({rung}="",{economy_rungs}+{$uplift_steps}+{turnover_rungs},{rung})'
    eased = f"MEDIAN(0,({rung}-{{economy_rungs}})/{{$uplift_steps}},1)"
    limits = {
        "economy_limit": f"MIN({{$economy_max}},{{$economy_limit}}+{rung}*{{$economy_step}})",
        "uplift_floor": f"{{$uplift_floor}}+{eased}*({{$uplift_min}}-{{$uplift_floor}})",
        "uplift_cap": f"{{$target_uplift}}+{eased}*({{$uplift_max}}-{{$target_uplift}})",
        "turnover_limit": "MIN({$turnover_max},{$turnover_limit}+{$turnover_step}"
        f"*MAX(0,{rung}-{{economy_rungs}}-{{$uplift_steps}}))",
    }
    return [
        Column(name, name.replace("_", " ").capitalize(), units.WEIGHT, "GKM-10", "In force on that rung.", formula)
        for name, formula in limits.items()
    ]


def _measures(stage: str) -> list[Column]:
    title, whole, weights = _STAGES[stage], f"{{{stage}}}", stretch(f"names.{stage}")

    def measure(name: str, heading: str, words: str, formula: str, *, is_array: bool = False) -> Column:
        plain = f'IF({whole}=0,"",{formula})'
        return Column(f"{stage}_{name}", f"{title} {heading}", units.WEIGHT, "GKM-8", words, plain, is_array=is_array)

    def uplift(factor: str) -> Column:
        scores = stretch(f"scores.{factor}")
        base = f"SUMPRODUCT(--{IS_OWN},{stretch('screens.investable')},{scores})/{{investable}}"
        formula = f"SUMPRODUCT(--{IS_OWN},{weights},{scores})/{whole}/({base})-1"
        return measure(factor, f"{factor} uplift", "The average score over the investable names', less 1.", formula)

    deviations = f"{{segments.{stage}_deviation[:]}}"
    economy = f"MAX(INDEX({deviations},({{#}}-1)*{{economies.count}}+1):INDEX({deviations},{{#}}*{{economies.count}}))"
    new, old = f"{weights}/{whole}", f"{stretch('names.current')}/{{held}}"
    kept = f'SUM(IF({IS_OWN}*({weights}<>""),IF({new}<{old},{new},{old}),0))'
    return [
        Column(stage, f"{title} weight", FINE_WEIGHT, "GKM-8", "The country's total.", total(f"names.{stage}")),
        measure("economy", "economy deviation", "The largest over the country's economies.", economy),
        *map(uplift, UPLIFTED),
        measure(
            "turnover",
            "turnover",
            "Twice the share of the country that does not stay where it is.",
            f'IF({{held}}=0,"",2*(1-{kept}))',
            is_array=True,
        ),
    ]


def _uplifts(stage: str) -> str:
    return ",".join(f"{{{stage}_{factor}}}" for factor in UPLIFTED)


def _binding() -> list[Column]:
    slack = {
        "economy": "{economy_limit}-{optimised_economy}",
        "uplift floor": f"MIN({_uplifts('optimised')})-{{uplift_floor}}",
        "uplift cap": f"{{uplift_cap}}-MAX({_uplifts('optimised')})",
        "turnover": "{turnover_limit}-N({optimised_turnover})",
    }
    own = "{screens.country_row[:]},{#},{names.solved[:]}"
    tests = {name: f"{room}<={{$uplift_band}}+{{names.met}}" for name, room in slack.items()} | {
        "company cap": f'COUNTIFS({own},">"&{{$company_cap}}-{{$weight_floor}})>0',
        "weight floor": f'COUNTIFS({own},"<"&{{$weight_floor}}*(1+{{$uplift_band}}))>0',
    }
    binding = "&".join(f'IF({test},", {name}","")' for name, test in tests.items())
    unfit = (
        f"OR(MIN({','.join(slack.values())})<-{{names.met}},ABS({{optimised}}/{{countries.capped}}-1)>{{names.met}})"
    )
    return [
        Column(
            "binding",
            "Limits that bind",
            units.TEXT._replace(width=58),
            "GKM-10",
            "The limits that the solver's weights touch.",
            f'IF({{rung}}="","",MID({binding},3,99))',
        ),
        Column(
            "unfit",
            "Solver's weights break a limit",
            units.FLAG,
            "2.3 II",
            "They must fill the country's weight and keep within the rung's limits.",
            f'IF({{rung}}="",0,1*{unfit})',
        ),
    ]


def _statuses() -> list[Column]:
    def status(name: str, measure: str, excess: str, relaxed_excess: str) -> Column:
        cases = {MET: f"{excess}<={{names.met}}", RELAXED: f"{relaxed_excess}<={{names.met}}"}
        formula = f'IF({measure}="","",' + first_that_holds(cases, f'"{BROKEN}"') + ")"
        words = "Met within the guideline's limit, relaxed within the rung's, otherwise broken."
        return Column(f"{name}_status", f"{name.capitalize()} limit", _STATUS, "GKM-11", words, formula)

    def outside(floor: str, cap: str) -> str:
        return f"MAX({floor}-MIN({_uplifts('scaled')}),MAX({_uplifts('scaled')})-{cap})"

    within = met_if("MAX({$country_floor}-{multiple},{multiple}-{$country_cap})<={names.met}")
    economy, turnover = "{scaled_economy}", "{scaled_turnover}"
    return [
        Column(
            "multiple",
            "Final weight over market weight",
            units.RATIO,
            "2.2 I.1",
            "The country's floor and cap apply to this.",
            'IF({countries.market}=0,"",{scaled}/{countries.market})',
        ),
        Column(
            "country_status", "Country limit", _STATUS, "GKM-11", "Met or broken.", f'IF({{multiple}}="","",{within})'
        ),
        status("economy", economy, f"{economy}-{{$economy_limit}}", f"{economy}-{{economy_limit}}"),
        status(
            "uplift", economy, outside("{$uplift_floor}", "{$target_uplift}"), outside("{uplift_floor}", "{uplift_cap}")
        ),
        status("turnover", turnover, f"{turnover}-{{$turnover_limit}}", f"{turnover}-{{turnover_limit}}"),
    ]
