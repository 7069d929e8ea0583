"""The weights: a sheet with a row for each row of the table, and one with a row for each set."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.equity.frame import LABEL, WEIGHT, Frame, position_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet


def lines_sheet(extra: Sequence[Column] = ()) -> Sheet:
    day = "INDEX({sets.day[:]},{set})"
    is_out = f"INDEX({{names.out_date[:]}},{{number}})<=INDEX({{days.date[:]}},{day})"
    columns = [
        Column("set_date", "Date", units.DATE, plain='IF({weights.date}="","",{weights.date})'),
        Column("id", "Id", LABEL, plain='{weights.id}&""'),
        Column("weight", "Weight", WEIGHT, plain="N({weights.weight})"),
        Column("set", "Row on Sets", units.ROW, plain="N({set[-1]})+({set_date}<>{set_date[-1]})"),
        Column("number", "Row in securities", units.ROW, plain=position_of("{id}")),
        Column(
            "unusable",
            "Unknown or repeated",
            units.FLAG,
            plain="1*OR({number}=0,COUNTIFS({set[:]},{set},{number[:]},{number})>1)",
        ),
        Column(
            "live",
            "Weight when the set is first used",
            WEIGHT,
            words="None if the name has had an extraordinary event by then.",
            plain=f'IF(OR({{number}}=0,{{set}}>ROWS({{sets.day[:]}})),0,IF({day}="",0,IF({is_out},0,{{weight}})))',
        ),
        Column(
            "unpriced",
            "Has no price then",
            units.FLAG,
            plain=f"IF({{live}}=0,0,IFERROR(1*(INDEX({{converted.price[:,*]}},{day},{{number}})<=0),0))",
        ),
        Column(
            "stale",
            "Selected after its event",
            units.FLAG,
            plain=f'IF({{weight}}*{{number}}=0,0,IFERROR(1*AND({day}<>"",INDEX({{names.out_date[:]}},{{number}})<{{set_date}}),0))',
        ),
        *extra,
    ]
    note = "A row for each row of the weights sheet."
    return Sheet("lines", "Weight rows", "Weight rows", note, "weights", columns, guard="set_date")


def sets_sheet(frame: Frame, scaled: str = "weight", rounding: Sequence[Column] = ()) -> Sheet:
    """The block `weight` is what the index uses. With `rounding` steps, those lead to it from the block `scaled`."""
    used = "{days.set[:]}" if frame.by_divisor else "{days.in_force[:]}"
    first_row = f'COUNTIF({used},"<"&{{#}})+1'
    columns = [
        Column(
            "set_date",
            "Date",
            units.DATE,
            plain='IF({#}>MAX({lines.set[:]}),"",INDEX({lines.set_date[:]},COUNTIF({lines.set[:]},"<"&{#})+1))',
        ),
        Column("total", "Adds up to", WEIGHT, "SHR-4", plain="SUMIF({lines.set[:]},{#},{lines.weight[:]})"),
        Column(
            "wrong", "Too far from 100%", units.FLAG, "SHR-4", plain="1*(ROUND(ABS({total}-1),12)>{$weight_tolerance})"
        ),
        Column(
            "day",
            "First used: row on Days",
            units.ROW,
            plain=f'IF(OR(COUNTIF({used},{{#}})=0,AND({first_row}=1,{{days.is_fresh}}=0)),"",{first_row})',
        ),
        Column(
            scaled,
            "Weight, scaled to 100%",
            WEIGHT,
            "SHR-4",
            "The weight supplied, over its set's total.",
            "SUMIFS({lines.weight[:]},{lines.set[:]},{#},{lines.number[:]},{names.number@})/{total}",
            addin="IX_WEIGHT_SETS({set_date},{names.id},{lines.set_date},{lines.id},{lines.weight},{$weight_tolerance})",
            keys=frame.ids,
        ),
        *rounding,
    ]
    return Sheet(
        "sets",
        "Sets",
        "Sets of weights",
        "A row for each date on the weights sheet.",
        frame.set_rows,
        columns,
        guard="set_date",
    )
