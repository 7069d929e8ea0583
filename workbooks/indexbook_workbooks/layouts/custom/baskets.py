"""The sheets of a custom index whose base is a basket of shares."""

from dataclasses import replace

from indexbook.blocks.bases.divisor import START_DIVISOR
from indexbook.blocks.bases.equity.holdings import Basket
from indexbook.indices.custom.declarations import CustomParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook_workbooks.layouts.blocks.bases.divisor.levels import divisor_layout
from indexbook_workbooks.layouts.blocks.bases.equity.assembly import Planning
from indexbook_workbooks.layouts.blocks.bases.equity.days import latest_set, progress_column
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import ROW
from indexbook_workbooks.layouts.blocks.bases.shares.levels import shares_layout
from indexbook_workbooks.layouts.blocks.bases.shares.weights import capped_weighting
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.layouts.common.calendar import count_to, nth_day
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column

_A_YEAR = {"none": 0, "weekly": 53, "monthly": 12, "quarterly": 4, "semiannually": 2, "annually": 1}
_SETS_A_YEAR = 12


def basket_layout(inputs: Inputs[CustomParameters], base: Basket[CustomParameters]) -> BaseLayout:
    """The cap and the schedule are live. The base, the weighting and the return type decide the columns."""
    p, section = inputs.parameters, "GKM-14" if inputs.parameters.base == "divisor" else "SHR-2"
    level = "GKM-12" if p.base == "divisor" else "SHR-2"
    frame = Frame(
        inputs=inputs,
        basket=base,
        sections={"prices": "ALL-2", "dividends": section, "actions": section, "level": level, "rebalance": "CUS-1"},
        sets_a_year=_SETS_A_YEAR,
        rebalances_a_year=_SETS_A_YEAR + _A_YEAR[p.rebalance],
    )
    planning = Planning(days=_plan(frame), day_cells=[_months()], built_for=["weighting", "return_type"])
    if p.base == "divisor":
        layout = divisor_layout(frame, planning, f"{START_DIVISOR:.0f}")
    else:
        layout = shares_layout(frame, planning, capped_weighting(frame), p.return_type, "Basket level")
    return replace(layout, rounding_section="ALL-1")


def _months() -> Cell:
    names = [name for name, count in _A_YEAR.items() if 0 < count <= 12]
    listed = "{" + ",".join(f'"{name}"' for name in names) + "}"
    months = ",".join(str(12 // _A_YEAR[name]) for name in names)
    return Cell(
        "months", "Months in a period", units.COUNT, f"IFERROR(CHOOSE(MATCH({{$rebalance}},{listed},0),{months}),0)"
    )


def _plan(frame: Frame) -> list[Column]:
    following = nth_day(INDEX, f"{count_to(INDEX, '{date}')}+1")
    month = "DATE(YEAR({counts_as}),MONTH({counts_as})-{months_gone},1)"
    start = f'IF({{$rebalance}}="weekly",{{counts_as}}-WEEKDAY({{counts_as}},3),IF({{months}}=0,0,{month}))'
    return [
        latest_set("in_force", "CUS-1"),
        Column(
            "counts_as",
            "Day that decides the period",
            units.DATE,
            "CUS-1",
            "This one or, to rebalance on a period's last day, the index's next.",
            f'IF({{$rebalance_day}}="last",{following},{{date}})',
            relevance="occasional",
        ),
        Column("months_gone", "Its period's earlier months", ROW, plain="MOD(MONTH({counts_as})-1,MAX({months},1))"),
        Column(
            "period",
            "Its period begins on",
            units.DATE._replace(format='[=0]"–";yyyy-mm-dd'),
            "CUS-1",
            "Weeks begin on Monday, and longer periods count from January.",
            start,
            relevance="occasional",
        ),
        progress_column(
            frame,
            "CUS-1",
            "1 if there is a new set, or a new period.",
            'IF(OR({in_force}>{in_force[-1]},{period}>{period[-1]}),1,"")',
            units.FLAG,
        ),
    ]
