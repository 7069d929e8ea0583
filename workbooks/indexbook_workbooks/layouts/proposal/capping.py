"""Scaling to 100% under a cap, without iteration."""

import math

from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

SCALING_TAB = "Scaling"
_ROOM_FOR_A_LOWER_CAP = 2


def capping_sheet(weights: str, parameter: str, cap: float, section: str, names: int) -> Sheet:
    """`weights` is the `sheet.column` with one weight for each thing that is capped. Gives the cell `factor`."""
    values = f"{{{weights}[:]}}"
    columns = [
        Column("at_cap", "Suppose so many are at the cap", units.COUNT, plain='IF({#}>{count},"",{#}-1)'),
        Column("next", "Largest of the others", FINE_WEIGHT, plain=f"LARGE({values},{{at_cap}}+1)"),
        Column("rest", "Total of the others", FINE_WEIGHT, plain="{rest[-1]}-{next[-1]}", first=f"SUM({values})"),
        Column("needed", "Factor they need", units.RATIO, section, plain=f"(1-{{at_cap}}*{{${parameter}}})/{{rest}}"),
    ]
    cells = [
        Cell("count", "With a weight", units.COUNT, f'COUNTIF({values},">0")'),
        Cell("factor", "Scaling factor", units.RATIO, "MAX({needed[:]})", range_name="scaling_factor"),
    ]
    note = (
        "Capping and sharing out the excess, again and again, ends with every weight that is under the cap "
        "multiplied by the largest of these factors."
    )
    rows = min(math.ceil(_ROOM_FOR_A_LOWER_CAP / cap), names)
    return Sheet("capping", SCALING_TAB, "Scaling to 100% under the cap", note, rows, columns, cells, "at_cap")
