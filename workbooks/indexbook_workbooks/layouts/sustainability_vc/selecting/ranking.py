"""Steps 2 to 10 of the weighting, down the ranking."""

from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    MONEY,
    above,
    below,
    call,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Check, Column, Sheet

_TERMS = "ratio", "liquidity", "segment", "allocation"
_FUND = "$adv_share", "$adv_days", "$fund_size"
_LIMIT = "MIN({$weight_cap},{$adv_headroom}*{liquidity})"

# The count never falls as the multiplier rises, so the counts one step either side settle whether it is right.
MULTIPLIER_PROVEN = Check(
    "The stored multiplier is the one that the search gives",
    "1-AND(SUM({ranking.fits[:]})>={ranking.target},ROUND(({ranking.multiplier}-1)/{$multiplier_step},6)"
    "=ROUND(({ranking.multiplier}-1)/{$multiplier_step},0),IF(AND(SUM({ranking.fits[:]})={ranking.target},"
    "{ranking.multiplier}<=1),OR({ranking.multiplier}=1,SUM({ranking.fits_higher[:]})>{ranking.target}),"
    "SUM({ranking.fits_lower[:]})<{ranking.target}))",
    "It is for other inputs. Undo the change, or run indexbook update to search again.",
    plain_only=True,
)


def _of_name(column: str) -> str:
    return f"INDEX({{{column}[:]}},{{name_row}})"


def ranking_sheet(rows: int, multiplier: float) -> Sheet:
    members = "{$member_multiple}*ROUND({$member_share}*{screens.count}/{$member_multiple},0)"
    counts = "$member_share", "$member_multiple", "$min_members", "$max_members"
    cells = [
        Cell(
            "target",
            "Target members",
            units.COUNT,
            f"MIN(MAX({members},{{$min_members}}),{{$max_members}},{{screens.count}})",
            call("IX_MEMBER_TARGET", "screens.count", *counts),
        ),
        Cell(
            "multiplier",
            "Multiplier",
            units.RATIO,
            addin=call(
                "IX_MULTIPLIER", *(f"{name}[:]" for name in _TERMS), "target", "$constrained_cap", "$multiplier_step"
            ),
            value=multiplier,
        ),
    ]
    columns = [*_terms(), *_first_pass(), *_scaling(), *_receipts(), *_neighbours()]
    return Sheet("ranking", "Ranking", "Weighting", "The eligible names, best first.", rows, columns, cells, "id")


def _terms() -> list[Column]:
    name_row = "SUMIF({screens.rank[:]},{#},{screens.own_row[:]})"
    return [
        Column("id", "Id", units.TEXT, plain=f'IF({{#}}>{{screens.count}},"",INDEX({{screens.id[:]}},{name_row}))'),
        Column(
            "name_row",
            "Row in Screens",
            units.ROW,
            section="5.3.1 (1)",
            words="The row of the name with this rank.",
            plain=name_row,
        ),
        Column("region_row", "Row in Regions", units.ROW, words="From Screens.", plain=_of_name("screens.region_row")),
        Column(
            "segment",
            "Row in Segments",
            units.ROW,
            words="The row for its sector within its region.",
            plain=f"({{region_row}}-1)*{{sectors.count}}+{_of_name('screens.sector_row')}",
        ),
        Column(
            "allocation",
            "Benchmark: segment",
            FINE_WEIGHT,
            section="5.3.1 (4)",
            words="The benchmark's weight in that segment.",
            plain="INDEX({segments.benchmark[:]},{segment})",
        ),
        Column(
            "regional",
            "Benchmark: region",
            FINE_WEIGHT,
            section="5.3.1 (6)",
            words="The benchmark's weight in its region.",
            plain="INDEX({regions.benchmark[:]},{region_row})",
        ),
        Column(
            "ratio",
            "Market cap ratio",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "The name's share of the eligible free float.",
            f"{_of_name('screens.cap')}/SUM({{screens.cap[:]}})",
        ),
        Column(
            "adv",
            "Daily value traded",
            MONEY,
            section="5.3.1 (4)",
            words="From the universe.",
            plain=_of_name("universe.adv"),
        ),
        _liquidity("liquidity", "Liquidity cap", "adv", "5.3.1 (4)"),
    ]


def _liquidity(name: str, heading: str, adv: str, section: str) -> Column:
    words = "The weight that the fund can trade in the days allowed."
    formula = f"{{{adv}}}*{{$adv_share}}*{{$adv_days}}/{{$fund_size}}"
    return Column(name, heading, FINE_WEIGHT, section, words, formula, addin=call("IX_LIQUIDITY_CAP", adv, *_FUND))


def _candidate(multiplier: str) -> str:
    return f"MIN({{$constrained_cap}},{{ratio}}/{multiplier},{{liquidity}})"


def _fits(candidate: str) -> str:
    used = f"(SUMIF({{segment[:0]}},{{segment}},{{{candidate}[:0]}})-{{{candidate}}})"
    return f"1*({below(used, '{allocation}')})"


def _first_pass() -> list[Column]:
    return [
        Column(
            "candidate",
            "Weight if it fits",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "The least of the cap, the ratio over the multiplier, and the liquidity cap.",
            _candidate("{multiplier}"),
            addin=call("IX_ALLOCATION_PASS", *_TERMS, "multiplier", "$constrained_cap"),
        ),
        Column(
            "fits",
            "Allocation left",
            units.FLAG,
            "5.3.1 (4)",
            "Whether the segment's better ranked names leave any of its benchmark weight.",
            _fits("candidate"),
            addin=SAME_ARRAY,
        ),
        Column(
            "constrained",
            "Constrained weight",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "That weight, if the name fits and the target has not been reached.",
            'IF(AND({fits}=1,SUM({fits[:0]})<={target}),{candidate},"")',
            addin=call("IX_CONSTRAINED_WEIGHTS", "candidate", "fits", "target"),
        ),
    ]


def _scaling() -> list[Column]:
    def weight(name: str, heading: str, step: str, words: str, formula: str, addin: str) -> Column:
        plain = f'IF({{constrained}}="","",{formula})'
        return Column(name, heading, FINE_WEIGHT, f"5.3.1 ({step})", words, plain, addin=addin)

    def total(column: str, group: str = "region_row") -> str:
        return f"SUMIF({{{group}[:]}},{{{group}}},{{{column}[:]}})"

    regional = "region_row", "regional", "liquidity", "$weight_cap", "$adv_headroom"
    by_segment = call("IX_SCALE_TO_BENCHMARK", "constrained", "segment", "allocation", "liquidity", "$constrained_cap")
    return [
        weight(
            "adjusted",
            "Adjusted weight",
            "5",
            "Scaled so that the segment has its benchmark weight, within the cap and the liquidity cap.",
            f"MIN({{$constrained_cap}},{{liquidity}},{{constrained}}*{{allocation}}/{total('constrained', 'segment')})",
            by_segment[:-1] + ",1)",
        ),
        weight(
            "final",
            "Final weight",
            "6",
            "Scaled so that the region has its benchmark weight, within the wider limits.",
            f"MIN({_LIMIT},{{adjusted}}*{{regional}}/{total('adjusted')})",
            call("IX_SCALE_TO_BENCHMARK", "adjusted", *regional),
        ),
        weight(
            "uncapped",
            "If under its limits",
            "7",
            "The same weight, for a name that is not at a limit.",
            f'IF({below("{final}", _LIMIT)},{{final}},"")',
            call("IX_FILL_REGIONS", "final", *regional),
        ),
        weight(
            "filled",
            "Index weight",
            "7",
            "The uncapped names make up what their region still lacks, within their limits.",
            f'IF({{uncapped}}="",{{final}},MIN({_LIMIT},'
            f"{{final}}*(1+({{regional}}-{total('final')})/{total('uncapped')})))",
            SAME_ARRAY,
        ),
        weight(
            "weight",
            "Scaled to 100%",
            "8, 9",
            "All weights are scaled by one factor, as far as the cap allows.",
            "MIN({$weight_cap},{filled}*{capping.factor})",
            call("IX_CAP_WEIGHTS", "filled", "$weight_cap"),
        ),
    ]


def _receipts() -> list[Column]:
    currency = 'SUBSTITUTE(UPPER({currency}),"GBX","GBP")'
    replaced = (
        f'AND(ISERROR(SEARCH({currency},{{$developed_currencies}})),{{adr_id}}<>"",'
        f"{above('{$adv_headroom}*{adr_liquidity}', '{weight}')})"
    )
    receipt = "currency", "adr_id", "adr_liquidity", "$developed_currencies", "$adv_headroom"
    return [
        Column(
            "currency",
            "Currency",
            units.TEXT._replace(width=10),
            section="5.3.9",
            words="From the universe.",
            plain=_of_name("universe.currency") + '&""',
        ),
        Column(
            "adr_id",
            "Receipt",
            units.TEXT._replace(width=17),
            section="5.3.1 (10)",
            words="From the universe.",
            plain=_of_name("universe.adr_id") + '&""',
        ),
        Column(
            "adr_adv",
            "Its daily value traded",
            MONEY,
            section="5.3.1 (10)",
            words="From the universe; 0 if there is none.",
            plain=f"N({_of_name('universe.adr_adv')})",
        ),
        _liquidity("adr_liquidity", "Its liquidity cap", "adr_adv", "5.3.1 (10)"),
        Column(
            "listed",
            "Id to hold",
            units.TEXT._replace(width=17),
            "5.3.1 (10)",
            "An emerging market name gives way to its receipt, if that can carry the weight.",
            f'IF({{weight}}="",{{id}},IF({replaced},{{adr_id}},{{id}}))',
            addin=call("IX_ADR_REPLACEMENT", "id", "weight", *receipt),
        ),
        Column(
            "strain",
            "Weight over its liquidity limit",
            units.RATIO,
            "5.3.1 (8)",
            "Above 1 where scaling to 100% has passed the limit.",
            'IF({weight}="","",{weight}/({$adv_headroom}*IF({listed}={id},{liquidity},{adr_liquidity})))',
        ),
    ]


def _neighbours() -> list[Column]:
    columns = []
    for side, sign in (("lower", "-"), ("higher", "+")):
        multiplier = f"ROUND({{multiplier}}{sign}{{$multiplier_step}},12)"
        words = f"The same pass with the multiplier one step {side}, to prove the stored one."
        steps = {
            "candidate": ("weight", FINE_WEIGHT, f"IF({multiplier}<=0,0,{_candidate(multiplier)})"),
            "fits": ("fits", units.FLAG, f"({multiplier}>0)*{_fits(f'candidate_{side}')}"),
        }
        columns += [
            Column(f"{name}_{side}", f"One step {side}: {what}", unit, "GSS-3", words, formula, plain_only=True)
            for name, (what, unit, formula) in steps.items()
        ]
    return columns
