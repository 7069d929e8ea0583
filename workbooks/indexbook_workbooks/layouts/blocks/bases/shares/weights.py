"""How a share-based basket's rebalances get from a set of weights to the new shares."""

from collections.abc import Sequence
from dataclasses import dataclass

from indexbook_workbooks.layouts.blocks.bases.equity.capping import cap_check, capped_sheets
from indexbook_workbooks.layouts.blocks.bases.equity.days import PROGRESS
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FACTOR, NUMBER, ROW, WEIGHT, gone_ex, growth
from indexbook_workbooks.layouts.blocks.bases.equity.rebalances import kept_sheet, price_on
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check, Column, Sheet


@dataclass(frozen=True, kw_only=True)
class Weighting:
    """The steps between the list of rebalances and their new shares."""

    sheets: Sequence[Sheet]
    weight: str  # in a block: the weight that goes in
    listing: Sequence[Column] = ()  # for the list of rebalances
    ledger: Sequence[Column] = ()
    checks: Sequence[Check] = ()


def capped_weighting(frame: Frame) -> Weighting:
    """For a custom index."""
    counts = 'LN({split}+IF({applied}="rights",{ratio}*({price}<{prior}),0))'
    logs = [Column("count_log", "Logarithm of the company's own change in shares", FACTOR, plain=counts)]
    ledger = logs if frame.sets.weighting == "market_cap" else []
    return Weighting(
        sheets=capped_sheets(frame, "SHR-3"), weight="{capped.weight}", ledger=ledger, checks=[cap_check()]
    )


def stepped_weighting(frame: Frame, given: Sheet, invested: str = "") -> Weighting:
    """For a basket that may move only part of the way to a set, or none of it when the set is missing.

    `invested` is what a new set's weights are scaled to, if that may not be 100%.
    """
    section, is_phased = frame.sections["rebalance"], frame.basket.rules.is_phased
    progress = Column(
        "progress",
        "Share of the way to the set",
        PROGRESS.labelled("0 keeps the shares"),
        section,
        "As on Days.",
        "N(INDEX({days.progress[:]},{row}))",
        "1",
    )
    listing, row, day = [progress], "{rebalance.row}", "{date}"
    if is_phased:
        words = "A phase-in sets out from the close before its first day."
        listing.append(Column("drift_row", "Weights as in row", ROW, "GSS-6", words, "{row}-({set}<>{set[-1]})", "1"))
        row, day = "{rebalance.drift_row}", "INDEX({days.date[:]},{rebalance.drift_row})"
    drifted = f"{{new.shares[-1]}}*{growth(NUMBER, gone_ex('{date[-1]}', day))}*{price_on(row)}"
    words = "The previous rebalance's shares, after the actions since, times the price."
    drift = [
        Column("value", "Value now, per point then", FACTOR, "SHR-1", words, drifted, "0", keys=frame.ids),
        Column("total", "Together", FACTOR, "SHR-1", "Their sum.", "SUM({value[*]})", "1"),
    ]
    sheets = [
        frame.rebalance_sheet("drift", "Weights reached", "Where the previous weights have drifted to.", drift),
        given,
    ]
    wanted = "IF({rebalance.progress}=0,{drift.value}/{drift.total},{given.amount})"
    if is_phased:
        goes_on = "AND({rebalance.set}={rebalance.set[-1]},{rebalance.progress}>0)"
        start = f"IF({goes_on},{{weight[-1]}},{{drift.value}}/{{drift.total}})"
        words = "The closing weight of the day before the adjustment day."
        column = Column("weight", "Weight before the phase-in", WEIGHT, "GSS-6", words, start, "0", keys=frame.ids)
        sheets.insert(1, frame.rebalance_sheet("phase", "Phase-in", "Where each phase-in starts from.", [column]))
        wanted = "{phase.weight}*(1-{rebalance.progress})+{given.amount}*{rebalance.progress}"
    weight = "{kept.amount}/{kept.total}"
    if invested:
        words = "What the set adds up to: 100%, unless rounded weights are left as they are."
        listing.append(Column("invested", "Invested", units.RETURN, "EFS-2", words, f"IF({{progress}}=0,1,{invested})"))
        weight += "*{rebalance.invested}"
    logs = Column("log", "Logarithm of the factor", FACTOR, plain="LN({factor})")
    return Weighting(
        sheets=[*sheets, kept_sheet(frame, "SHR-3", wanted)], weight=weight, listing=listing, ledger=[logs]
    )
