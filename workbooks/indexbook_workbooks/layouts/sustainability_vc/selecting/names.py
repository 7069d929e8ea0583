"""Each name's outcome, beside what is held of it now."""

from indexbook.steps.selecting.signatories import SEGMENT_FULL, SELECTED, SURPLUS
from indexbook_workbooks.layouts.proposal.changes import RUNNING_COUNT
from indexbook_workbooks.layouts.proposal.formulas import (
    EQUAL,
    FINE_WEIGHT,
    LABEL,
    REASON,
    copied,
    held_weight,
    match,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet


def names_sheet() -> Sheet:
    def ranked(column: str) -> str:
        return f"INDEX({{ranking.{column}[:]}},{{screens.rank}})"

    late = f'IF({{weight}}>0,"{SELECTED}",IF({ranked("fits")}=1,"{SURPLUS}","{SEGMENT_FULL}"))'
    receipt = match("{universe.adr_id}", "{current.id[:]}")
    columns = [
        copied("id", "Id", "universe.id"),
        copied("region", "Region", "universe.region", LABEL),
        Column(
            "listed",
            "Id to hold",
            units.TEXT,
            section="5.3.1 (10)",
            words="The name's own id, or its receipt's.",
            plain=f'IF({{screens.rank}}="",{{id}},{ranked("listed")})',
        ),
        held_weight("held_locally", "Held as the share", "universe.id"),
        Column(
            "held_receipt",
            "Held as the receipt",
            FINE_WEIGHT,
            words="The weight in the table current under the receipt's id.",
            plain=f'IF({{universe.adr_id}}="",0,IF({receipt}=0,0,INDEX({{current.weight[:]}},{receipt})))',
        ),
        Column(
            "held", "Held either way", FINE_WEIGHT, words="The two together.", plain="{held_locally}+{held_receipt}"
        ),
        Column(
            "current",
            "Current weight of the id to hold",
            FINE_WEIGHT,
            words="What the proposed weight is compared with.",
            plain="IF({listed}={id},{held_locally},{held_receipt})",
        ),
        Column(
            "weight",
            "Proposed weight",
            FINE_WEIGHT,
            "5.3.1",
            "The weight from Ranking, or 0.",
            f'IF({{screens.rank}}="",0,N({ranked("weight")}))',
        ),
        Column(
            "reason",
            "Why it is in or out",
            REASON,
            "5.3.1",
            "The first rule that the name fails, if any.",
            f'IF({{screens.rank}}="",{{screens.reason}},{late})',
        ),
        Column(
            "receipt_repeated",
            "Receipt's id is in use",
            units.FLAG,
            words="Whether another row has that id, for a share or a receipt.",
            plain=f'IF({{universe.adr_id}}="",0,1*OR({match("{universe.adr_id}", "{universe.adr_id[:]}")}<>{{#}},'
            f"{match('{universe.adr_id}', '{universe.id[:]}')}>0))",
        ),
        RUNNING_COUNT,
    ]
    cells = [EQUAL]
    note = "Every name in the universe, with the reason that it is in or out."
    return Sheet("names", "Names", "Weights", note, "universe", columns, cells, "id")
