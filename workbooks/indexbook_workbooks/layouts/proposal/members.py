"""The names that are selected, and those that are held now."""

from collections.abc import Sequence

from indexbook.indices.proposals import NOT_IN_UNIVERSE, TOTAL_WITHIN
from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, LABEL, NAME, REASON, ROW, offending, text_input
from indexbook_workbooks.layouts.proposal.lookups import listed_once, row_of, rows_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet

_OTHER_LISTING = "Other listing"


def picked(name: str, heading: str, unit: units.Unit, source: str) -> Column:
    """A column of Selected, from a `sheet.column` that has a row for each name of the universe."""
    return Column(name, heading, unit, plain=f"INDEX({{{source}[:]}},{{names_row}})")


def selected_sheet(rows: int, group: str, extra: Sequence[Column] = (), ids: str = "names.id") -> Sheet:
    """`group` is the column of `names` that is shown beside a name, and `ids` has the ids to hold."""
    position = 'IFERROR(MATCH({#},{lookup.selected_so_far[:]},0),"")'
    columns = [
        Column("names_row", "Row in Names", ROW, plain=position, addin="IX_SELECTED_ROWS({names.weight[:]})"),
        picked("id", "Id", units.TEXT, ids),
        picked("name", "Name", NAME, "names.name"),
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
    note = "The names that have a weight, without gaps. Results reads this table."
    return Sheet("selected", "Selected", "Selected names", note, rows, columns, cells, "names_row")


def held_sheets(receipts: str | None = None) -> list[Sheet]:
    """What becomes of each held name. `receipts` is a `sheet.column` of other ids under which a name may be held."""

    def of_name(column: str) -> str:
        return f"INDEX({{names.{column}[:]}},{{names_row}})"

    found = [row_of("share_row", "Row in Names", "names.id", label="label")]
    position, reason, weight = "{held_rows.share_row}", of_name("reason"), of_name("weight")
    if receipts:
        found.append(row_of("receipt_row", "Row that has it as a receipt", receipts))
        position = f"IF({position}>0,{position},{{held_rows.receipt_row}})"
        reason = f'IF({weight}>0,"{_OTHER_LISTING}",{reason})'
        weight = f"IF({of_name('listed')}={{held_id}},{weight},0)"
    why = f'IF({{deleted}}="","",IF({{names_row}}=0,"{NOT_IN_UNIVERSE}",{reason}))'
    columns = [
        text_input("held_id", "Id", "current.id"),
        Column("names_row", "Row in Names", ROW, plain=position),
        Column("name", "Name", NAME, plain=f'IF({{names_row}}=0,"",{of_name("name")})'),
        Column("weight", "Current weight", FINE_WEIGHT, plain="N({current.weight})"),
        Column("proposed", "Proposed weight", FINE_WEIGHT, plain=f"IF({{names_row}}=0,0,{weight})"),
        Column("deleted", "Deleted", FINE_WEIGHT, plain='IF(AND({weight}>0,{proposed}=0),{weight},"")'),
        Column("reason", "Why", REASON, plain=why),
    ]
    turnover = "SUM({selected.added[:]})+SUM({selected.moved[:]})+SUM({deleted[:]})"
    cells = [
        Cell("count", "Names", units.COUNT, 'COUNTIF({weight[:]},">0")'),
        Cell("total", "Total", FINE_WEIGHT, "SUM({weight[:]})"),
        Cell("turnover", "Two-way turnover", units.WEIGHT, f'IF({{count}}=0,"",{turnover})'),
        Cell("tolerance", "Total may be off by", units.WEIGHT, value=TOTAL_WITHIN),
    ]
    note = "A row for each row of current, with what becomes of it."
    return [
        Sheet("held", "Held", "Names held now", note, "current", columns, cells, "held_id"),
        rows_sheet("held_rows", "current", "held.held_id", found),
    ]


def member_checks() -> list[Check]:
    """That both sets of weights are whole."""
    return [
        Check(
            "The proposed weights add up to 100%",
            "1*(ROUND({selected.total}-1,8)<>0)",
            "Start with any other failed check. Otherwise too few names are left for the cap, or too many for the "
            "rows of Selected, which indexbook update adds to.",
            problem="The proposed weights do not add up to 100%",
        ),
        listed_once("id", "current", "held_rows"),
        Check(
            "The current weights add up to 100%",
            "({held.count}>0)*(ABS({held.total}-1)>{held.tolerance})",
            "Look for a missing row in current.",
            stops=False,
            problem="The current weights do not add up to 100%",
        ),
        offending(
            "Every held name is in the universe",
            '({held.names_row[:]}=0)*({held.deleted[:]}<>"")',
            "held.held_id",
            "Such a name is deleted. If it should stay, spell its id the same way in both tables.",
            "A held name is not in the universe, so it is deleted",
            stops=False,
        ),
    ]
