"""How the proposal differs from the current index: the largest changes, and the totals by group."""

from collections.abc import Mapping

from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, LABEL, NAME, REASON, ROW, repeated
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Sheet

COMPARISON_TAB = "Comparison"
_LISTED_CHANGES, _MOST_BARS = 25, 12

_Shown = Mapping[str, tuple[str, units.Unit]]  # a column's heading and unit, by its name


def _largest(source: str, measure: str, heading: str, unit: units.Unit, shown: _Shown) -> list[Column]:
    """The largest values of a table's column, and what stands beside each. Equal ones come from the top down."""
    values = f"{{{source}.{measure}[:]}}"
    rows = f'IF({values}={{amount}},ROW({values})-ROW({{{source}.{measure}[key]}}),"")'
    position = f"SMALL({rows},SUMPRODUCT(1*({{amount[:0]}}={{amount}})))"
    return [
        Column("amount", heading, unit, plain=f'IF({{#}}>COUNT({values}),"",LARGE({values},{{#}}))'),
        Column("row", "Its row", ROW, plain=position, is_array=True),
        *(Column(name, *look, plain=f"INDEX({{{source}.{name}[:]}},{{row}})") for name, look in shown.items()),
    ]


def changes_sheets(names: int) -> list[Sheet]:
    """The tables `additions`, `deletions` and `moves`, for a universe of so many names."""

    def largest(name: str, source: str, measure: str, shown: _Shown) -> Sheet:
        columns = _largest(source, measure, measure.capitalize(), FINE_WEIGHT, shown)
        note = f"The sheet {source.capitalize()} has them all."
        return Sheet(name, "Changes", f"Largest {name}", note, min(names, _LISTED_CHANGES), columns, guard="amount")

    an_id, name = ("Id", units.TEXT), ("Name", NAME)
    weights = {"current": ("From", FINE_WEIGHT), "weight": ("To", FINE_WEIGHT)}
    return [
        largest("additions", "selected", "added", {"id": an_id, "name": name, "group": ("Group", LABEL)}),
        largest("deletions", "held", "deleted", {"held_id": an_id, "name": name, "reason": ("Why", REASON)}),
        largest("moves", "selected", "moved", {"id": an_id, "name": name, **weights}),
    ]


def totals_sheet(group: str, table: str, reference: Column, held: str = "names.current") -> Sheet:
    """`by_<group>`: the weights of each row of `table`. `reference` is the market's or the benchmark's."""

    def total(weights: str) -> str:
        return f"SUMIF({{lookup.{group}_number[:]}},{{{table}.number}},{{{weights}[:]}})"

    columns = [
        repeated("label", group.capitalize(), f"{table}.{group}", LABEL),
        reference,
        Column("current", "Current", units.WEIGHT, plain=total(held)),
        Column("proposed", "Proposed", units.WEIGHT, plain=total("names.weight")),
    ]
    note = "Held names that have left the universe are not counted."
    return Sheet(f"by_{group}", COMPARISON_TAB, f"By {group}", note, table, columns, guard="label")


def bars_sheet(source: str, count: int, by: str, shown: _Shown) -> Sheet:
    """`<source>_bars`: the table's largest `count` rows, in order, for a chart."""
    columns = _largest(source, by, "Ordered by", units.RATIO, shown)
    note = "The bars drawn on the first sheet. No result depends on them."
    rows = min(count, _MOST_BARS)
    return Sheet(
        f"{source}_bars", LOOKUPS_TAB, "Chart data", note, rows, columns, guard="amount", relevance="housekeeping"
    )


def group_bars(totals: Sheet, count: int) -> Sheet:
    """The bars of a `totals_sheet`, the largest by its reference weight first."""
    shown = {column.name: (column.heading, column.unit) for column in totals.columns}
    return bars_sheet(totals.name, count, totals.columns[1].name, shown)
