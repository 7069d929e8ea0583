"""The selected names, the held ones, and the largest changes between the two."""

from collections.abc import Mapping, Sequence

from indexbook.indices.proposals import NOT_IN_UNIVERSE, TOTAL_WITHIN
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    REASON,
    copied,
    listed_once,
    offending,
    row_in,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Entry, Sheet

LISTED_CHANGES = 25
_MOST_BARS = 12

RUNNING_COUNT = Column(
    "running_count",
    "Names selected so far",
    units.COUNT,
    words="Numbers the selected names, so that Results can list them without gaps.",
    plain="N({running_count[-1]})+({weight}>0)",
    plain_only=True,
)


def picked(name: str, heading: str, unit: units.Unit, source: str) -> Column:
    return Column(name, heading, unit, plain=f"INDEX({{{source}[:]}},{{position}})")


def selected_sheet(rows: int, group: str, extra: Sequence[Column] = (), ids: str = "names.id") -> Sheet:
    """`group` is the column of `names` that is shown beside an id."""
    position = 'IF({#}>{count},"",COUNTIF({names.running_count[:]},"<"&{#})+1)'
    columns = [
        Column("position", "Row in Names", units.ROW, plain=position, addin="IX_SELECTED_ROWS({names.weight[:]})"),
        picked("id", "Id", units.TEXT, ids),
        picked("group", group.capitalize(), LABEL, f"names.{group}"),
        picked("current", "Current weight", FINE_WEIGHT, "names.current"),
        picked("weight", "Proposed weight", FINE_WEIGHT, "names.weight"),
        Column("added", "Added", FINE_WEIGHT, plain='IF({current}=0,{weight},"")'),
        Column("moved", "Moved, either way", FINE_WEIGHT, plain='IF({current}=0,"",ABS({weight}-{current}))'),
        *extra,
    ]
    cells = [
        Cell("count", "Names", units.COUNT, 'COUNTIF({names.weight[:]},">0")'),
        Cell("total", "Total", FINE_WEIGHT, "SUM({weight[:]})"),
    ]
    return Sheet("selected", "Selected", "Selected names", "The names with a weight.", rows, columns, cells, "position")


def held_sheet(position: Column, stays: str = "N(INDEX({names.weight[:]},{position}))>0") -> Sheet:
    """`position` finds a held id in `names`, or gives 0. `stays` tests whether that same id is selected."""
    reason = "INDEX({names.reason[:]},{position})"
    columns = [
        copied("id", "Id", "current.id"),
        row_in("own_row", "First row with this id", "current.id", "current.id"),
        position,
        Column("weight", "Current weight", FINE_WEIGHT, words="From current.", plain="N({current.weight})"),
        Column(
            "deleted",
            "Deleted",
            FINE_WEIGHT,
            words="The weight of a held name that is not selected.",
            plain=f'IF({{weight}}=0,"",IF({{position}}=0,{{weight}},IF({stays},"",{{weight}})))',
        ),
        Column(
            "reason",
            "Why",
            REASON,
            words="The reason on Names.",
            plain=f'IF({{deleted}}="","",IF({{position}}=0,"{NOT_IN_UNIVERSE}",'
            f'IF({reason}="Selected","Other listing",{reason})))',
        ),
    ]
    turnover = "SUM({selected.added[:]})+SUM({selected.moved[:]})+SUM({deleted[:]})"
    cells = [
        Cell("count", "Names", units.COUNT, 'COUNTIF({weight[:]},">0")'),
        Cell("total", "Total", FINE_WEIGHT, "SUM({weight[:]})"),
        Cell("turnover", "Two-way turnover", units.WEIGHT, f'IF({{count}}=0,"",{turnover})'),
        Cell("tolerance", "Total may be off by", units.WEIGHT, value=TOTAL_WITHIN),
    ]
    return Sheet("held", "Held", "Names held now", "A row for each row of current.", "current", columns, cells, "id")


def _largest(name: str, heading: str, measure: str) -> list[Column]:
    """The measure's largest values, and their rows. Equal values are taken from the top down."""
    values, size, row = f"{{{measure}[:]}}", f"{{{name}}}", f"{name}_row"
    rows = f"ROW({values})-ROW({{{measure}[first]}})+1"
    find = f'MIN(IF(({values}={size})*({rows}>IF({size}={{{name}[-1]}},{{{row}[-1]}},0)),{rows},""))'
    return [
        Column(name, heading, FINE_WEIGHT, plain=f'IF({{#}}>COUNT({values}),"",LARGE({values},{{#}}))'),
        Column(row, "Its row", units.ROW, plain=f'IF({size}="","",{find})', is_array=True),
    ]


def _beside(owner: str, name: str, heading: str, unit: units.Unit, source: str) -> Column:
    formula = f'IF({{{owner}}}="","",INDEX({{{source}[:]}},{{{owner}_row}}))'
    return Column(f"{owner}_{name}", heading, unit, plain=formula)


def changes_sheet() -> Sheet:
    columns = [
        *_largest("added", "Added", "selected.added"),
        _beside("added", "id", "Id", units.TEXT, "selected.id"),
        _beside("added", "group", "Group", LABEL, "selected.group"),
        *_largest("deleted", "Deleted", "held.deleted"),
        _beside("deleted", "id", "Id", units.TEXT, "held.id"),
        _beside("deleted", "reason", "Why", REASON, "held.reason"),
        *_largest("moved", "Moved", "selected.moved"),
        _beside("moved", "id", "Id", units.TEXT, "selected.id"),
        _beside("moved", "from", "From", FINE_WEIGHT, "selected.current"),
        _beside("moved", "to", "To", FINE_WEIGHT, "selected.weight"),
    ]
    note = "The largest additions, deletions and moves. Selected and Held have them all."
    return Sheet("changes", "Changes", "Largest changes", note, LISTED_CHANGES, columns, role="report")


def bars_sheet(sheet: str, label: str, count: int, series: Mapping[str, str], by: str) -> Sheet:
    """The largest of a sheet's `count` groups, for a chart. `series` maps its columns to their headings."""
    columns = [
        *_largest("bar", "Ordered by", f"{sheet}.{by}"),
        _beside("bar", "label", label.capitalize(), LABEL, f"{sheet}.{label}"),
        *(_beside("bar", name, heading, units.WEIGHT, f"{sheet}.{name}") for name, heading in series.items()),
    ]
    title, note = f"Chart by {label}", "The bars drawn on the first sheet. No result depends on them."
    return Sheet(f"{sheet}_bars", title, title, note, min(count, _MOST_BARS), columns, role="report")


def funnel_sheet(stages: Sequence[tuple[str, str]], held: str = "names.current") -> Sheet:
    """`stages` are the reasons for leaving, in order, each with its explanation. One that ends in * is a prefix."""
    reasons = "{names.reason[:]}"

    def formulas(first: str, each: str) -> list[Entry | None]:
        return [Entry(formula=first) if first else None, *(Entry(formula=each.replace("@", r)) for r, _ in stages)]

    labels = ["Universe", *(reason.rstrip("*: ") for reason, _ in stages)]
    columns = [
        Column("stage", "Reason", REASON, values=labels),
        Column("out", "Names out", units.COUNT, values=formulas("", f'COUNTIF({reasons},"@")')),
        Column(
            "left", "Names left", units.COUNT, values=formulas('SUMPRODUCT(--({names.id[:]}<>""))', "{left[-1]}-{out}")
        ),
        Column(
            "held",
            "Current weight out",
            units.WEIGHT,
            values=formulas("", f'SUMIF({reasons},"@",{{{held}[:]}})'),
        ),
        Column("rule", "Rule", units.LONG_TEXT._replace(width=90), values=["", *(rule for _, rule in stages)]),
    ]
    note = "A name is counted under the first rule that it fails. Names gives the reason for each."
    return Sheet(
        "funnel", "Funnel", "From the universe to the index", note, len(labels), columns, row_keys=labels, role="report"
    )


def change_checks() -> list[Check]:
    return [
        Check(
            "The proposed weights add up to 100%",
            "1*(ROUND({selected.total}-1,8)<>0)",
            "Start with any other failed check. Otherwise too few names are left for the cap, or too many for the "
            "rows of Selected, which indexbook update adds to.",
        ),
        listed_once("current", "held"),
        Check(
            "The current weights add up to 100%",
            "({held.count}>0)*(ABS({held.total}-1)>{held.tolerance})",
            "Look for a missing row in current.",
            stops=False,
        ),
        offending(
            "Every held name is in the universe",
            '({held.position[:]}=0)*({held.deleted[:]}<>"")',
            "held.id",
            "Such a name is deleted. If it should stay, spell its id the same way in both tables.",
            stops=False,
        ),
    ]
