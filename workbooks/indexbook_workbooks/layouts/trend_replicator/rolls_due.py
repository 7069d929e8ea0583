"""Warn before a roll starts that the contract to roll into has no prices."""

from collections.abc import Mapping

from indexbook.indices.trend_replicator.rolls_due import ROLL_NOTICE_DAYS
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Check, Column, Entry
from indexbook_workbooks.standard.checks import flagged_rows


def roll_due_column(chains: Mapping[str, str | None]) -> Column:
    """For the Holdings sheet. `chains` gives each component's sheet, or None if it is no futures chain."""
    formulas = [Entry(formula=_is_due(name, sheet) if sheet else "0") for name, sheet in chains.items()]
    return Column("roll_due", "Roll is due without a price", units.FLAG, "App. 1.3", values=formulas)


def roll_due_check() -> Check:
    title = "A roll that is due has the next contract's price"
    advice = f"A roll starts within {ROLL_NOTICE_DAYS} days. Add the next contract to the daily futures prices."
    return flagged_rows(title, "holdings.roll_due", "holdings.id", advice, stops=False, unit=units.TEXT)


def _is_due(name: str, sheet: str) -> str:
    day, start, active, following = (
        last(f"{sheet}.{column}", f"{sheet}.date") for column in ("date", "roll_start", "key@active", "key@next")
    )
    soon = f"AND({{weight{at(name)}}}<>0,{start}>={day},{start}-{day}<={ROLL_NOTICE_DAYS},{active}<>{following})"
    unpriced = f"SUMPRODUCT(({{keys.key[:]}}={following})*({{futures.date[:]}}={day}))=0"
    return f"IFERROR(IF({soon},1*({unpriced}),0),0)"
