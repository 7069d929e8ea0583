"""The index's calculation days, whether their weights arrived, and the ETFs' rate (2.3 and 3.3)."""

from collections.abc import Sequence

from indexbook.indices.trend_replicator.declarations import TrendParameters
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.common import calendar, daily, market
from indexbook_workbooks.layouts.common.calendar import CALCULATED
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet
from indexbook_workbooks.standard.notes import switch_test


def days_sheet(inputs: Inputs[TrendParameters], ids: Sequence[str], rows: int, has_etfs: bool) -> Sheet:
    """A row for each calculation day, published or not."""
    dates, cells = calendar.days_column(CALCULATED, "{$start_date}", "{end}", "6")
    priced = {"futures": "{futures.price[:]}", "prices": "{prices.value[:,*]}"}
    last_price = f"MAX({','.join(market.last_dated(table, values) for table, values in priced.items())})"
    cells = [
        Cell("last_price", "Last price", units.DATE, last_price),
        Cell("end", "Last day", units.DATE, daily.end_day("{last_price}")),
        *cells,
        Cell("lag", "Rate day offset", units.DAYS, "-{$rate_lag}"),
        Cell("skips_half_days", "TAR-7 as printed", units.NUMBER, switch_test("TAR-7"), range_name="skips_half_days"),
    ]
    if has_etfs:
        cells.append(Cell("last_rate_day", "Last rate day", units.DATE, "MAX({rate_day[:]})"))
    weight = "INDEX({weights.value[:]},MATCH({date},{weights.date[:]},0))"
    columns = [
        dates,
        Column(
            "weight",
            "Weight supplied",
            units.WEIGHT,
            "2.3",
            "The weight dated on this day. Nothing is carried forward.",
            plain=f'IF(ISNUMBER({weight}),{weight},"")',
            addin="IX_ON_DAY({date},{weights.date},{weights.value})",
            keys=ids,
        ),
        Column(
            "complete",
            "Level is published",
            units.FLAG,
            "TAR-4",
            "A day that lacks any weight is an index holiday.",
            plain="1*(COUNT({weight[*]})=COLUMNS({weight[*]}))",
            first="1",
            addin="IX_WEIGHTS_COMPLETE({date},{weight})",
        ),
        Column(
            "count",
            "Published days so far",
            units.COUNT,
            words="The running count of published days.",
            plain="N({count[-1]})+{complete}",
            addin="IX_OPEN_DAY_COUNT({date},{basket.date})",
            relevance="housekeeping",
        ),
        *(_rate_columns(inputs) if has_etfs else []),
    ]
    note = "Every calculation day, whether its weights arrived, and the interest that the ETFs pay."
    return Sheet("days", "Days", "Calculation days", note, rows, columns, cells, guard="date")


def _rate_columns(inputs: Inputs[TrendParameters]) -> list[Column]:
    def fixing(name: str, heading: str, rate: str) -> Column:
        words = "The latest fixing on or before the rate day."
        return Column(
            name, heading, units.YEARLY, "3.3", words, **market.interest_rate(inputs, rate, "{rate_day}", optional=True)
        )

    return [
        daily.day_count_column("3.3"),
        Column(
            "rate_day",
            "Rate day",
            units.DATE,
            "TAR-5",
            "The calculation day that lies the rate lag earlier.",
            plain=calendar.nth_day(CALCULATED, "{before}+{#}-{$rate_lag}"),
            addin=f"IX_SHIFT_DAYS({{date}},{calendar.open_days(CALCULATED)},{{lag}})",
        ),
        fixing("sofr", "SOFR", inputs.parameters.sofr_rate),
        fixing("libor", "LIBOR", inputs.parameters.libor_rate),
        Column(
            "rate",
            "ETF rate",
            units.YEARLY,
            "3.3",
            "SOFR if the rate day is on or after the switch date; before it, LIBOR less the spread.",
            plain='IF({rate_day}>={$rate_switch_date},{sofr},IF({libor}="","",{libor}-{$libor_spread}))',
            addin="IX_ETF_RATE({rate_day},{sofr},{libor},{$rate_switch_date},{$libor_spread})",
        ),
    ]
