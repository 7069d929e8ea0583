"""The Ledger: a row per action, with the shares and the price before and after it."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.equity.frame import LABEL, PRICE, SHARES, TYPE
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

IS_IN_HISTORY = "AND({adjustments.day}>1,{adjustments.day}<={days.length},{adjustments.number}>0)"


def at_previous_close(block: str, number: str = "{adjustments.number}") -> str:
    return f"INDEX({{{block}[:,*]}},{{adjustments.day}}-1,{number})"


def ledger_sheet(extra: Sequence[Column] = ()) -> Sheet:
    def when_due(column: str) -> str:
        return f'IF({{adjustments.day}}>{{days.length}},"",{column})'

    outcomes = {
        "{adjustments.day}>{days.length}": "not due yet",
        '{adjustments.applied}=""': "not applied",
        "{adjustments.day}=1": "before the start",
        "{before}=0": "not held",
    }
    state = "".join(f'IF({test},"{words}",' for test, words in outcomes.items()) + '"applied"' + ")" * len(outcomes)
    shares = SHARES._replace(width=19)
    columns = [
        Column("ex_date", "Ex date", units.DATE, plain="{adjustments.ex_date}"),
        Column(
            "effective", "Takes effect", units.DATE, "ALL-3", plain=when_due("INDEX({days.date[:]},{adjustments.day})")
        ),
        Column("id", "Id", LABEL._replace(width=12), plain="{adjustments.id}"),
        Column("type", "Type", TYPE, plain="{adjustments.type}"),
        Column("state", "Outcome", LABEL._replace(width=15), plain=state),
        Column(
            "before",
            "Shares before",
            shares,
            plain=f"IF({IS_IN_HISTORY},{at_previous_close('next.shares')}*{{adjustments.earlier}},0)",
        ),
        Column("after", "Shares after", shares, plain="{before}*{adjustments.factor}"),
        Column("prior", "Price before", PRICE.labelled("as quoted"), plain=when_due("{adjustments.prior}")),
        Column("ex_price", "Price after", PRICE.labelled("theoretical"), plain=when_due("{adjustments.ex_price}")),
        *extra,
    ]
    note = "Every action on the actions sheet, oldest first. Adjustments has the working."
    return Sheet("ledger", "Ledger", "Ledger", note, "actions", columns, guard="ex_date")
