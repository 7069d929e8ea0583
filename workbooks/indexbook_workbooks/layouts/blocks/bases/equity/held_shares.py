"""The shares that make each day's level, and beside them the reasons why they may differ from the day before's."""

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import COUNT, NUMBER, ROW, SHARES
from indexbook_workbooks.model.sheets import Column

NOTE = "The shares that make each day's level. None are held before the first close."


def reason_columns(frame: Frame, gains: str = "") -> list[Column]:
    """For the table `held`. `gains` counts the day's events that bring shares to another security."""
    changes = "({rebalance}>0)+SUMIF({action.day[:]},{date},{action.changes_shares[:]})"
    return [
        Column(
            "rebalance",
            "Rebalance at the previous close",
            ROW._replace(width=11),
            frame.sections["rebalance"],
            "Its row on Rebalances.",
            "N({days.rebalance[-1]})",
        ),
        Column(
            "changes",
            "Reasons for a change",
            COUNT,
            "ALL-3",
            "That rebalance, and the actions of this day that change a number of shares.",
            f"{changes}+{gains}" if gains else changes,
            "0",
            relevance="occasional",
        ),
    ]


def shares_column(frame: Frame, scale: str, addin: str, suffix: str = "", gained: str = "", new: str = "new") -> Column:
    """A rebalance's shares, in the table `new`, are multiplied by `scale`, if that is not empty.

    `gained` are shares that other names' actions bring, and `suffix` ends the name of the Ledger's column of changes.
    """
    times = f"*{scale}" if scale else ""
    before = f"IF({{held.rebalance}}=0,{{shares[-1]}},INDEX({{{new}.shares[:,*]}},{{held.rebalance}},{NUMBER}){times})"
    if gained:
        before = f"({before}+{gained}{times})"
    change = f"SUMIFS({{action.change{suffix}[:]}},{{action.day[:]}},{{date}},{{action.number[:]}},{NUMBER})"
    words = "The shares of the day before, or those that its rebalance set, adjusted for today's actions."
    plain = f"IF({{held.changes}}=0,N({{shares[-1]}}),{before}*(1+{change}))"
    return Column("shares", "Shares", SHARES, frame.sections["actions"], words, plain, addin=addin, keys=frame.ids)
