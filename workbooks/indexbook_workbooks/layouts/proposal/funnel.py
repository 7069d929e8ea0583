"""How many names each rule removes."""

from collections.abc import Sequence
from typing import NamedTuple

from indexbook_workbooks.layouts.proposal.formulas import LABEL
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Listing
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column, Entry, Sheet

_TITLE = "From the universe to the index"
_ABREAST = 3  # lists on the first page


class Stage(NamedTuple):
    """A reason for leaving, and its rule in words. A reason that ends in * stands for all that begin so."""

    reason: str
    rule: str


def funnel_sheet(stages: Sequence[Stage], held: str = "names.current") -> Sheet:
    """`held` is the `sheet.column` of each name's current weight."""
    reasons = [f'{{names.reason[:]}},"{stage.reason}"' for stage in stages]
    out = [None, *(Entry(formula=f"COUNTIF({reason})") for reason in reasons)]
    left = [Entry(formula='SUMPRODUCT(1*({names.id[:]}<>""))'), *[Entry(formula="{left[-1]}-{out}")] * len(stages)]
    weights = [None, *(Entry(formula=f"SUMIF({reason},{{{held}[:]}})") for reason in reasons)]
    labels = ["Universe", *(stage.reason.rstrip("*: ") for stage in stages)]
    columns = [
        Column("stage", "Reason", LABEL, values=labels),
        Column("out", "Names out", units.COUNT, values=out),
        Column("left", "Names left", units.COUNT, values=left),
        Column("held", "Current weight out", units.WEIGHT, values=weights),
        Column("rule", "Rule", units.LONG_TEXT._replace(width=90), values=["", *(stage.rule for stage in stages)]),
    ]
    note = "A name is counted under the first rule that it fails. Names gives the reason for each."
    return Sheet("funnel", "Funnel", _TITLE, note, len(labels), columns, row_keys=labels, role="report")


def funnel_listing(funnel: Sheet) -> Listing:
    """The funnel across the whole page, read down and then across."""
    stages: list[list[str | Entry | None]] = [
        [key, Entry(formula=f"{{funnel.out{at(key)}}}") if number else None, Entry(formula=f"{{funnel.left{at(key)}}}")]
        for number, key in enumerate(funnel.row_keys)
    ]
    height = -(-len(stages) // _ABREAST)
    stages += [[None] * 3] * (height * _ABREAST - len(stages))
    rows = [[cell for stage in stages[top::height] for cell in (*stage, None)][:-1] for top in range(height)]
    headings, kinds = ("", "Out", "Left", ""), (units.TEXT, units.COUNT, units.COUNT, units.TEXT)
    spans = (3, 2, 2, 1, 3, 2, 2, 1, 4, 2, 2)
    return Listing(_TITLE, (headings * _ABREAST)[:-1], (kinds * _ABREAST)[:-1], spans, rows)
