"""Steps 2 to 7 of the weighting, down the ranking (5.3.1)."""

from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, MONEY, RANK, below, call, unless_empty
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

_TERMS = "ratio", "liquidity", "segment", "allocation"


def of_name(column: str) -> str:
    """For a ranked name: its entry in a `sheet.column` that has a row for each row of the universe."""
    return f"INDEX({{{column}[:]}},{{ranking.name_row}})"


def liquidity_cap(name: str, heading: str, adv: str, section: str) -> Column:
    """`adv` is the column of daily value traded."""
    words = "The weight that the fund can trade in the days allowed."
    formula = f"{{{adv}}}*{{$adv_share}}*{{$adv_days}}/{{$fund_size}}"
    addin = call("IX_LIQUIDITY_CAP", adv, "$adv_share", "$adv_days", "$fund_size")
    return Column(name, heading, FINE_WEIGHT, section, words, formula, addin=addin)


def candidate_weight(multiplier: str) -> str:
    """A name's weight in a pass down the ranking."""
    return f"MIN({{$constrained_cap}},{{ranking.ratio}}/{multiplier},{{ranking.liquidity}})"


def taken_so_far(candidates: str) -> str:
    """The total of a column over the better ranked names of the same segment."""
    better = '{ranking.segment[:]},{ranking.segment},{ranking.rank[:]},"<"&{ranking.rank}'
    return f"SUMIFS({{{candidates}[:]}},{better})"


def ranking_sheet(rows: int, multiplier: float) -> Sheet:
    """The plain edition stores the `multiplier`, which only a search can find."""
    rounded = "{$member_multiple}*ROUND({$member_share}*{screens.count}/{$member_multiple},0)"
    counts = "$member_share", "$member_multiple", "$min_members", "$max_members"
    search = call("IX_MULTIPLIER", *(f"{name}[:]" for name in _TERMS), "target", "$constrained_cap", "$multiplier_step")
    cells = [
        Cell(
            "target",
            "Target members",
            units.COUNT,
            f"MIN(MAX({rounded},{{$min_members}}),{{$max_members}},{{screens.count}})",
            call("IX_MEMBER_TARGET", "screens.count", *counts),
            range_name="target_members",
        ),
        Cell("multiplier", "Multiplier", units.RATIO, addin=search, value=multiplier, range_name="multiplier"),
    ]
    note = "The eligible names, best first. The multiplier is the one at which the target number of them fit."
    columns = [*_places(), *_terms(), *_first_pass(), *_scaling()]
    return Sheet("ranking", "Ranking", "Weighting, steps 2 to 7", note, rows, columns, cells, "id")


def _places() -> list[Column]:
    segment = f"({{region_number}}-1)*{{sectors.count}}+{of_name('lookup.sector_number')}"
    return [
        Column("id", "Id", units.TEXT, plain='IFERROR(INDEX({screens.id[:]},MATCH({#},{screens.rank[:]},0)),"")'),
        Column("rank", "Rank", RANK, plain="{#}", relevance="housekeeping"),
        Column("name_row", "Row in Screens", units.ROW, plain="MATCH({rank},{screens.rank[:]},0)"),
        Column("region_number", "Region number", units.ROW, plain=of_name("lookup.region_number")),
        Column("segment", "Segment", units.ROW, words="The number of its sector within its region.", plain=segment),
    ]


def _terms() -> list[Column]:
    return [
        Column(
            "allocation",
            "Benchmark weight of its segment",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "What the names of its sector and region share.",
            "INDEX({segments.benchmark[:]},{segment})",
        ),
        Column(
            "regional",
            "Benchmark weight of its region",
            FINE_WEIGHT,
            "5.3.1 (6)",
            "What the names of its region share.",
            "INDEX({regional.benchmark[:]},{region_number})",
        ),
        Column(
            "ratio",
            "Market cap ratio",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "The name's share of the eligible free float.",
            f"{of_name('screens.cap')}/SUM({{screens.cap[:]}})",
        ),
        Column("adv", "Daily value traded", MONEY, "5.3.1 (4)", "From universe.", of_name("universe.adv")),
        liquidity_cap("liquidity", "Liquidity cap", "adv", "5.3.1 (4)"),
    ]


def _first_pass() -> list[Column]:
    return [
        Column(
            "taken",
            "Taken by better ranked names",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "Their total in the same segment.",
            taken_so_far("candidate"),
        ),
        Column(
            "candidate",
            "Weight if it fits",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "The least of the cap, the ratio over the multiplier, and the liquidity cap.",
            candidate_weight("{multiplier}"),
            addin=call("IX_ALLOCATION_PASS", *_TERMS, "multiplier", "$constrained_cap"),
        ),
        Column(
            "fits",
            "It fits",
            units.FLAG,
            "5.3.1 (4)",
            "Whether the better ranked names leave any of the segment's benchmark weight.",
            f"IF({below('{taken}', '{allocation}')},1,0)",
            addin=SAME_ARRAY,
        ),
        Column(
            "constrained",
            "Constrained weight",
            FINE_WEIGHT,
            "5.3.1 (4)",
            "Its weight, if it fits and the target has not been reached higher up.",
            'IF(AND({fits}=1,SUM({fits[:0]})<={target}),{candidate},"")',
            addin=call("IX_CONSTRAINED_WEIGHTS", "candidate", "fits", "target"),
            chapter="The pass down the ranking",
        ),
    ]


def _scaling() -> list[Column]:
    def weight(name: str, heading: str, step: str, words: str, formula: str, addin: str | None = None) -> Column:
        plain = unless_empty("constrained", formula)
        return Column(name, heading, FINE_WEIGHT, f"5.3.1 ({step})", words, plain, addin=addin)

    def total(column: str, group: str = "region_number") -> str:
        return f"SUMIF({{{group}[:]}},{{{group}}},{{{column}[:]}})"

    regional = "region_number", "regional", "liquidity", "$weight_cap", "$adv_headroom"
    by_segment = "IX_SCALE_TO_BENCHMARK({constrained},{segment},{allocation},{liquidity},{$constrained_cap},1)"
    return [
        weight(
            "adjusted",
            "Adjusted weight",
            "5",
            "Scaled so that the segment has its benchmark weight, within the cap and the liquidity cap.",
            f"MIN({{constrained}}*{{allocation}}/{total('constrained', 'segment')},{{$constrained_cap}},{{liquidity}})",
            by_segment,
        ),
        weight(
            "limit",
            "Its limit from here on",
            "6",
            "The weight cap, or a multiple of the liquidity cap if that is less.",
            "MIN({$weight_cap},{$adv_headroom}*{liquidity})",
        ),
        weight(
            "final",
            "Scaled to its region",
            "6",
            "Scaled so that the region has its benchmark weight, within that limit.",
            f"MIN({{adjusted}}*{{regional}}/{total('adjusted')},{{limit}})",
            call("IX_SCALE_TO_BENCHMARK", "adjusted", *regional),
        ),
        weight(
            "lacking",
            "Its region still lacks",
            "7",
            "What the limits have kept from the region.",
            f"{{regional}}-{total('final')}",
        ),
        weight(
            "uncapped",
            "If under its limit",
            "7",
            "The same weight, for a name that has room for more.",
            f'IF({below("{final}", "{limit}")},{{final}},"")',
            call("IX_FILL_REGIONS", "final", *regional),
        ),
        weight(
            "filled",
            "With its region filled",
            "7",
            "The names that have room make up what their region lacks, within their limits.",
            f'IF({{uncapped}}="",{{final}},MIN({{final}}*(1+{{lacking}}/{total("uncapped")}),{{limit}}))',
            SAME_ARRAY,
        ),
    ]
