"""The index universe, its ranking, and the benchmark by region and sector."""

from collections.abc import Sequence

from indexbook.indices.sustainability_vc.selecting.declarations import YEARS
from indexbook.steps.selecting import signatories as reasons
from indexbook.steps.selecting.signatories import MISSING
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    MONEY,
    REASON,
    above,
    below,
    call,
    copied,
    first_that_holds,
    match,
    row_in,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

ESG = units.Unit("score", "0.0#", 9)
_CONDUCT = ("signatory", "tobacco", "ungc_breach", "controversy", "public", "sector")


def screens_sheet() -> Sheet:
    def row_of(group: str) -> Column:
        heading = f"Row in {group.capitalize()}s"
        formula = f'IF({{{group}}}="","",{match(f"{{{group}}}", f"{{{group}s.{group}[:]}}")})'
        return Column(
            f"{group}_row",
            heading,
            units.ROW,
            words="Its place on that sheet; empty if the name has none.",
            plain=formula,
        )

    columns = [
        copied("id", "Id", "universe.id"),
        copied("region", "Region", "universe.region", LABEL),
        copied("sector", "Sector", "universe.sector", LABEL),
        row_in("own_row", "First row with this id", "universe.id", "universe.id"),
        row_of("region"),
        row_of("sector"),
        *_starting(),
        *_eligible(),
        *_ranking(),
    ]
    cells = [Cell("count", "Eligible", units.COUNT, "COUNT({score[:]})")]
    return Sheet("screens", "Screens", "Screens", "A row for each row of universe.", "universe", columns, cells, "id")


def _lacks(field: str) -> dict[str, str]:
    return {MISSING + field: f'{{universe.{field}}}=""'}


def _starting() -> list[Column]:
    failures = (
        {reasons.UNSIGNED: "{universe.signatory}=FALSE"},
        {reasons.TOBACCO: "{universe.tobacco}=TRUE"},
        {reasons.BREACH: "{universe.ungc_breach}=TRUE"},
        {reasons.CONTROVERSY: "{universe.controversy}>={$controversy_limit}"},
        {reasons.PRIVATE: "{universe.public}=FALSE"},
        {reasons.ENERGY: "{sector}={$excluded_sector}"},
    )
    tests: dict[str, str] = {}
    for field, failure in zip(_CONDUCT, failures, strict=True):
        tests |= _lacks(field) | failure
    fields = (f"universe.{name}" for name in ("esg_score", *_CONDUCT))
    return [
        Column(
            "start",
            "Out at the start",
            REASON,
            "5.3.9",
            "The first test of conduct, listing or sector that the name fails.",
            first_that_holds(tests),
            addin=call("IX_STARTING_UNIVERSE", *fields, "$controversy_limit", "$excluded_sector"),
        ),
        Column(
            "pooled",
            "Score in the percentiles",
            ESG,
            "GSS-5",
            "The ESG score of a name that passes them.",
            'IF(AND({start}="",ISNUMBER({universe.esg_score})),{universe.esg_score},"")',
            addin=SAME_ARRAY,
        ),
    ]


def _eligible() -> list[Column]:
    def mean(kind: str) -> str:
        cells = ",".join(f"{{universe.{kind}_{year}}}" for year in YEARS)
        return f'IF(COUNT({cells})={len(YEARS)},AVERAGE({cells}),"")'

    def fails_percentile(group: str) -> str:
        return f"NOT({above('{pooled}', f'INDEX({{{group}s.limit[:]}},{{{group}_row}})')})"

    tests = {
        **_lacks("adv"),
        reasons.ILLIQUID: below("{universe.adv}", "{$min_adv}"),
        **_lacks("free_float_cap"),
        reasons.SMALL: below("{universe.free_float_cap}", "{$min_free_float}"),
        MISSING + "earnings": '{earnings}=""',
        reasons.LOSSES: "{earnings}<=0",
        **_lacks("esg_score"),
        reasons.SECTOR_SCORE: fails_percentile("sector"),
        **_lacks("region"),
        reasons.REGION_SCORE: fails_percentile("region"),
    }
    years = (f"universe.{kind}_{year}" for kind in ("ebit", "ebt") for year in YEARS)
    fields = (f"universe.{name}" for name in ("sector", "region", "adv", "free_float_cap"))
    limits = "$min_adv", "$min_free_float", "$sector_percentile", "$region_percentile"
    return [
        Column(
            "earnings",
            "Average earnings",
            MONEY.labelled(""),
            "5.3.9",
            "The mean of three years' EBIT, or EBT in finance.",
            f"IF({{sector}}={{$finance_sector}},{mean('ebt')},{mean('ebit')})",
            addin=call("IX_AVERAGE_EARNINGS", "universe.sector", *years, "$finance_sector"),
        ),
        Column(
            "reason",
            "Screened out",
            REASON,
            "5.3.9",
            "That reason, or else the first test of liquidity, size, earnings or ESG score that the name fails.",
            f'IF({{start}}<>"",{{start}},{first_that_holds(tests)})',
            addin=call("IX_INDEX_UNIVERSE", "start", "pooled", *fields, "earnings", *limits),
        ),
        Column("score", "ESG score", ESG, "5.3.9", "If eligible.", 'IF({reason}="",{pooled},"")', addin=SAME_ARRAY),
        Column(
            "cap",
            "Free float",
            MONEY,
            "5.3.9",
            "If eligible.",
            'IF({reason}="",{universe.free_float_cap},"")',
            addin=SAME_ARRAY,
        ),
    ]


def _ranking() -> list[Column]:
    earlier_ids = "IF(COUNTIF({order[:]},{order})=1,0,SUMPRODUCT(({order[:]}={order})*({id[:]}<{id})))"
    return [
        Column(
            "order",
            "Sort key",
            units.COUNT._replace(width=12),
            "GSS-3",
            "Orders by score and, within a score, by free float.",
            'IF({score}="","",RANK({score},{score[:]})*{count}+RANK({cap},{cap[:]}))',
        ),
        Column(
            "rank",
            "Rank",
            units.COUNT.labelled("1 = best"),
            "5.3.1 (1)",
            "The place in that order. The id settles any tie.",
            f'IF({{order}}="","",RANK({{order}},{{order[:]}},1)+{earlier_ids})',
            addin=call("IX_RANKING", "universe.id", "score", "cap"),
        ),
    ]


def groups_sheet(group: str, labels: Sequence[str]) -> Sheet:
    """`group` is region or sector."""
    rows = f"{{screens.{group}_row[:]}}"
    columns = [
        Column(group, group.capitalize(), LABEL, values=labels),
        Column(
            "limit",
            "ESG score to beat",
            ESG,
            "5.3.9",
            f"The percentile over the {group}'s names that pass the first screens.",
            f'IFERROR(PERCENTILE(IF({rows}={{#}},{{screens.pooled[:]}},""),{{${group}_percentile}}),"")',
            is_array=True,
        ),
        Column(
            "benchmark",
            "Benchmark weight",
            FINE_WEIGHT,
            "5.3.9",
            "The total over its segments.",
            f"SUMIF({{segments.{group}_row[:]}},{{#}},{{segments.benchmark[:]}})",
        ),
        Column(
            "current",
            "Current weight",
            FINE_WEIGHT,
            words="The total that is held now.",
            plain=f"SUMIF({rows},{{#}},{{names.held[:]}})",
        ),
        Column(
            "proposed",
            "Proposed weight",
            FINE_WEIGHT,
            words="The total that is proposed.",
            plain=f"SUMIF({rows},{{#}},{{names.weight[:]}})",
        ),
    ]
    cells = [Cell("count", "Count", units.COUNT, f"ROWS({{{group}[:]}})")]
    title, note = f"{group.capitalize()}s", "Those that the inputs had when the workbook was built."
    return Sheet(f"{group}s", title, title, note, len(labels), columns, cells, group)


def segments_sheet(rows: int, table: str, weights: str) -> Sheet:
    """`table` has the benchmark's regions and sectors, and the `sheet.column` `weights` its weights."""
    own = f"({{{table}.region[:]}}={{region}})*({{{table}.sector[:]}}={{sector}})"
    columns = [
        Column("segment", "Segment", units.ROW, plain="{#}"),
        Column("region_row", "Row in Regions", units.ROW, plain="INT(({#}-1)/{sectors.count})+1"),
        Column("sector_row", "Row in Sectors", units.ROW, plain="MOD({#}-1,{sectors.count})+1"),
        Column("region", "Region", LABEL, plain="INDEX({regions.region[:]},{region_row})"),
        Column("sector", "Sector", LABEL, plain="INDEX({sectors.sector[:]},{sector_row})"),
        Column(
            "benchmark",
            "Benchmark weight",
            FINE_WEIGHT,
            "5.3.9",
            "The benchmark's allocation to the sector within the region.",
            f"SUMPRODUCT({own},{{{weights}[:]}})",
        ),
        Column("rows", "Rows in the table", units.COUNT, plain=f"SUMPRODUCT({own})"),
    ]
    return Sheet("segments", "Segments", "Sectors within regions", "", rows, columns, guard="segment")


def stocks_sheet() -> Sheet:
    adv, market = "{benchmark_universe.adv}", "{benchmark_universe.market}"
    illiquid = below(f"N({adv})", "{$benchmark_min_adv}")
    counts = f'AND(OR({market}="developed",{market}="emerging"),ISNUMBER({adv}),NOT({illiquid}))'
    fields = (f"benchmark_universe.{name}" for name in ("market", "market_cap", "adv"))
    columns = [
        copied("stock", "Id", "benchmark_universe.id"),
        row_in("own_row", "First row with this id", "benchmark_universe.id", "benchmark_universe.id"),
        Column(
            "cap",
            "Market cap that counts",
            MONEY,
            "5.3.9",
            "That of a liquid stock in a developed or emerging market.",
            f"IF({counts},{{benchmark_universe.market_cap}},0)",
        ),
        Column(
            "weight",
            "Weight",
            FINE_WEIGHT,
            "5.3.9",
            "Its share of the total.",
            "{cap}/{total}",
            addin=call("IX_BENCHMARK_WEIGHTS", *fields, "$benchmark_min_adv"),
        ),
    ]
    cells = [Cell("total", "Total", MONEY._replace(format="0.000E+00"), "SUM({cap[:]})")]
    note = "A row for each row of benchmark_universe."
    return Sheet("stocks", "Benchmark stocks", "The benchmark", note, "benchmark_universe", columns, cells, "stock")
