"""The benchmark's weight in each region, and in each sector of a region."""

from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    MONEY,
    ROW,
    below,
    call,
    field,
    repeated,
    row_number,
    text_input,
)
from indexbook_workbooks.layouts.proposal.lookups import rows_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

STOCKS = "benchmark_universe"
_TAB = "Benchmark weights"


def benchmark_sheets(table: str, segments: int) -> list[Sheet]:
    """`table` is the input that the benchmark comes from, and `segments` is regions times sectors."""
    if table == STOCKS:
        stocks = [_stocks_sheet(), rows_sheet("stock_rows", STOCKS, "stocks.stock")]
        return [*stocks, _segments_sheet(segments, table, "stocks.weight"), _regional_sheet()]
    return [_segments_sheet(segments, table, "benchmark.weight"), _regional_sheet()]


def benchmark_total(group: str) -> str:
    """For a row of `regions` or `sectors`: the benchmark's weight there."""
    return f"SUMIF({{segments.{group}_number[:]}},{{{group}s.number}},{{segments.benchmark[:]}})"


def _stocks_sheet() -> Sheet:
    market, adv = field("market", STOCKS), field("adv", STOCKS)
    fields = (f"{STOCKS}.{name}" for name in ("market", "market_cap", "adv"))
    columns = [
        text_input("stock", "Id", f"{STOCKS}.id"),
        row_number(),
        Column(
            "is_covered",
            "Developed or emerging",
            units.FLAG,
            "5.3.9",
            "Whether its market is one that the benchmark covers.",
            f'1*OR({market}="developed",{market}="emerging")',
        ),
        Column(
            "is_liquid",
            "Liquid enough",
            units.FLAG,
            "5.3.9",
            "Whether enough of it is traded each day.",
            f'IF(OR({adv}="",{below(adv, "{$benchmark_min_adv}")}),0,1)',
        ),
        Column(
            "cap",
            "Market cap that counts",
            MONEY,
            "5.3.9",
            "That of a stock that is both.",
            f"{{is_covered}}*{{is_liquid}}*{field('market_cap', STOCKS)}",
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
    cells = [Cell("total", "Total market cap", MONEY, "SUM({cap[:]})")]
    note = f"A row for each row of {STOCKS}."
    return Sheet("stocks", "Benchmark stocks", "The benchmark's stocks", note, STOCKS, columns, cells, "stock")


def _segments_sheet(rows: int, table: str, weights: str) -> Sheet:
    own = f"({{{table}.region[:]}}={{region}})*({{{table}.sector[:]}}={{sector}})"

    def label(group: str) -> Column:
        plain = f"INDEX({{{group}s.{group}[:]}},{{{group}_number}})"
        return Column(group, group.capitalize(), LABEL, plain=plain, relevance="housekeeping")

    columns = [
        row_number("segment", "Segment"),
        Column("region_number", "Region number", ROW, plain="INT(({segment}-1)/{sectors.count})+1"),
        Column("sector_number", "Sector number", ROW, plain="MOD({segment}-1,{sectors.count})+1"),
        label("region"),
        label("sector"),
        Column(
            "benchmark",
            "Benchmark weight",
            FINE_WEIGHT,
            "5.3.9",
            f"The total in {table} for this sector of this region.",
            f"SUMPRODUCT({own},{{{weights}[:]}})",
        ),
        Column("rows", f"Rows of {table}", units.COUNT, plain=f"SUMPRODUCT({own})", relevance="housekeeping"),
    ]
    note = "A segment is one sector within one region."
    return Sheet("segments", _TAB, "The benchmark by segment", note, rows, columns, guard="segment")


def _regional_sheet() -> Sheet:
    words = "The total over the region's segments."
    columns = [
        repeated("region", "Region", "regions.region", LABEL),
        Column("benchmark", "Benchmark weight", FINE_WEIGHT, "5.3.9", words, benchmark_total("region")),
    ]
    return Sheet("regional", _TAB, "The benchmark by region", words, "regions", columns, guard="region")
