"""How the plain edition proves its stored multiplier (GSS-3).

The number of names that fit never falls as the multiplier rises, so the numbers one step either
side of it settle whether it is the right one.
"""

from dataclasses import replace

from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, below, repeated
from indexbook_workbooks.layouts.sustainability_vc.selecting.ranking import candidate_weight, taken_so_far
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet

MULTIPLIER_PROVEN = Check(
    "The stored multiplier is the one that the search gives",
    "1-{proof.on_grid}*{proof.is_right}",
    "It is for other inputs. Undo the change, or run indexbook update to search again.",
    plain_only=True,
    problem="An input has changed, and the stored multiplier no longer fits",
)


def proof_sheet() -> Sheet:
    """The pass down the ranking again, with the multiplier one step lower and one step higher."""
    columns, cells = [repeated("ranked", "Id", "ranking.id")], []
    for side, sign in (("lower", "-"), ("higher", "+")):
        multiplier, weight, title = f"{{{side}}}", f"{side}_weight", f"One step {side}"
        candidate = f"IF({multiplier}<=0,0,{candidate_weight(multiplier)})"
        fits = f"IF(AND({multiplier}>0,{below(f'{{{side}_taken}}', '{ranking.allocation}')}),1,0)"
        columns += [
            Column(weight, f"{title}: weight if it fits", FINE_WEIGHT, "GSS-3", plain=candidate),
            Column(f"{side}_taken", f"{title}: already taken", FINE_WEIGHT, "GSS-3", plain=taken_so_far(weight)),
            Column(f"{side}_fits", f"{title}: it fits", units.FLAG, "GSS-3", plain=fits),
        ]
        cells += [
            Cell(side, title, units.RATIO, f"ROUND({{ranking.multiplier}}{sign}{{$multiplier_step}},12)"),
            Cell(f"{side}_count", "Names that fit there", units.COUNT, f"SUM({{{side}_fits[:]}})"),
        ]
    steps = "({ranking.multiplier}-1)/{$multiplier_step}"
    is_highest = "OR({ranking.multiplier}=1,{higher_count}>{ranking.target})"
    is_lowest = "AND({count}>={ranking.target},{lower_count}<{ranking.target})"
    cells += [
        Cell("count", "Names that fit at the stored one", units.COUNT, "SUM({ranking.fits[:]})"),
        Cell("on_grid", "It is whole steps from 1", units.FLAG, f"1*(ROUND({steps},6)=ROUND({steps},0))"),
        Cell(
            "from_above", "On target at 1 or under", units.FLAG, "({count}={ranking.target})*({ranking.multiplier}<=1)"
        ),
        Cell("is_right", "The search stops there", units.FLAG, f"1*IF({{from_above}}=1,{is_highest},{is_lowest})"),
    ]
    note = (
        "Coming down from 1, the search stops at the first multiplier that is on target. Otherwise it stops where "
        "one step lower would leave too few names."
    )
    columns = [replace(column, plain_only=True) for column in columns]
    return Sheet("proof", "Multiplier", "Proof of the stored multiplier", note, "ranking", columns, cells, "ranked")
