"""Columns whose values as a whole are not of the size that their heading and unit say."""

from collections.abc import Iterator
from typing import NamedTuple

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.search import FX_TABLES
from indexbook.inputs.units import PLAUSIBLE_RATE, PLAUSIBLE_WEIGHT
from indexbook.inputs.usual_fx import usual_range
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column
from indexbook_workbooks.standard.data_checks.dates import of_table
from indexbook_workbooks.standard.data_checks.parts import (
    FINDING,
    Book,
    Part,
    Source,
    by_row,
    count_of,
    last_of,
    or_blank,
    span,
    table,
)

_CAUSES = {
    "inverted": "a whole column inverted, or quoted against another currency",
    "unit": "percent taken for a decimal, or the reverse",
}


class _Row(NamedTuple):
    place: str
    check: str
    size: str
    finding: str
    low: float | None = None
    high: float | None = None


def parts(book: Book) -> Iterator[Part]:
    """The table, if the index has FX rates, interest rates or daily weights."""
    rows = list(_rows(book))
    if not rows:
        return
    columns = [
        Column("place", "Series", units.TEXT._replace(width=22), values=[row.place for row in rows]),
        by_row("size", "Its size", units.NUMBER, [or_blank(row.size) for row in rows]),
        Column("low", "Usual, from", units.NUMBER, values=[row.low for row in rows]),
        Column("high", "Usual, to", units.NUMBER, values=[row.high for row in rows]),
        by_row("finding", "Finding", FINDING, [f'IF(N({{size}})=0,"",IF({r.finding},"{r.check}",""))' for r in rows]),
    ]
    cells = [Cell("far", "Far from usual", units.NUMBER, value=thresholds.FAR_FROM_USUAL, range_name="far_from_usual")]
    note = "The median FX rate, and the largest rate or weight."
    column = "doubt_sizes.finding"
    sources = [
        Source(check, _CAUSES[check], count_of(column, check), last_of(column, check, "place"))
        for check in dict.fromkeys(row.check for row in rows)
    ]
    yield Part(table("doubt_sizes", "Sizes", note, len(rows), columns, cells), sources)


def _rows(book: Book) -> Iterator[_Row]:
    for name in FX_TABLES:
        first, last = of_table(name, "first"), of_table(name, "last")
        for key, values in book.series(name).items():
            if usual := usual_range(key, book.layout.inputs.parameters.currency):
                median = f'IF({last}>{first},MEDIAN({span(values, f"{first}+1", last)}),"")'
                odd = "OR({size}<{low},{size}>{high})"
                if usual[0] < usual[1]:
                    inverse = "AND(1/{size}>={low},1/{size}<={high})"
                    odd = f"OR({odd}*{inverse},{{size}}<{{low}}/{{far}},{{size}}>{{high}}*{{far}})"
                low, high = (float(f"{edge:.3g}") for edge in usual)
                yield _Row(f"{name}: {key}", "inverted", median, odd, low, high)
    for key, values in book.series("rates").items():
        odd = 'IF({$rate_unit}="percent",{size}<{low},{size}>{high})'
        yield _Row(f"rates: {key}", "unit", _largest(values), odd, PLAUSIBLE_RATE, PLAUSIBLE_RATE)
    if book.series("weights"):
        yield _Row("weights", "unit", _largest("{weights.value[:,*]}"), "{size}>{high}", high=PLAUSIBLE_WEIGHT)


def _largest(cells: str) -> str:
    return f"MAX(MAX({cells}),-MIN({cells}))"
