"""The recipe IX_ROLLED_FUTURES: from a sheet of settlement prices to a rolled level."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import StepError, listing
from indexbook.functions import ranges
from indexbook.functions.declaration import Example, Function, block, single
from indexbook.functions.ranges import Cells
from indexbook.functions.settlements import chain_settlements
from indexbook.indices.trend_replicator.chains import MONTHS_BEFORE
from indexbook.indices.trend_replicator.components import GUIDELINE_COMPONENTS
from indexbook.inputs.calendars import Calendars
from indexbook.inputs.tables import CALENDAR_DAYS, HOLIDAYS
from indexbook.inputs.validation import empty_table
from indexbook.steps import futures, roll_schedule, series
from indexbook.steps.arrays import NO_DAY, Days, Floats, Strings, as_days
from indexbook.steps.days import month_start, shift_open_days

_CHAINS = {name: terms for name, terms in GUIDELINE_COMPONENTS.items() if terms["type"] == "future"}
_MONTHS_AFTER = 8  # a roll may end this long after its contract's delivery month begins


class _Terms(NamedTuple):
    calendar: str
    active_months: str
    next_months: str
    anchor_rule: str


def _rolled_futures(
    cells: Cells,
    chain: str,
    roll_offset: int,
    roll_days: int,
    start_level: float,
    start_date: np.datetime64 | None,
    *own_terms: str,
    epoch: np.datetime64,
) -> Cells:
    terms = _terms(chain, _Terms(*own_terms))
    table = chain_settlements(cells, chain, epoch)
    days, open_days = _days(terms, as_days(table["date"]), start_date)

    schedules = (terms.active_months, terms.next_months)
    contracts = np.column_stack([roll_schedule.scheduled_contract(days, months) for months in schedules])
    try:
        anchors = roll_schedule.rule_anchor(contracts[:, 0], open_days, terms.anchor_rule)
        roll_ends = shift_open_days(roll_schedule.roll_start(anchors, open_days, roll_offset), open_days, roll_days)
    except StepError:
        raise StepError("with roll_days, it puts the roll months away from its anchor", "roll_offset") from None
    active = roll_schedule.active_weight(days, roll_ends, open_days, roll_days)
    returns, notes = _returns(table, days, contracts, np.column_stack([active, 1 - active]))
    columns = {
        "date": days,
        "active_contract": np.datetime_as_string(contracts[:, 0], "M"),
        "next_contract": np.datetime_as_string(contracts[:, 1], "M"),
        "active_weight": active,
        "level": series.chain(returns, start_level),
        "note": notes,
    }
    return ranges.with_headers(columns, epoch)


def _returns(table: pd.DataFrame, days: Days, contracts: Days, weights: Floats) -> tuple[Floats, Strings]:
    """Each day's return on its two contracts, and a note where it rests on a carried price (ALL-2)."""
    dates, quoted, prices = as_days(table["date"]), as_days(table["contract"].tolist()), table["price"].to_numpy(float)
    has_return = np.arange(len(days)) > 0
    held = np.where((weights != 0) & has_return[:, None], contracts, NO_DAY)
    found, notes = [], np.full(len(days), "", dtype=object)
    for when in (series.lagged(days), days):
        rows = futures.contract_price_rows(when, held, dates, quoted, prices)
        for day, leg in np.argwhere(~np.isnat(held) & (series.take(dates, rows) != when[:, None])):
            contract = held[day, leg].astype("datetime64[M]")
            if rows[day, leg] < 0:
                why = f"{contract} is held, but has no price on or before {when[day]}"
                raise StepError(f"{why}. Add its prices, or give a later start_date", "settlements")
            notes[day] = f"{contract} price carried from {dates[rows[day, leg]]}"
        found.append(series.take(prices, rows))
    before, now = found
    return futures.futures_return(weights, now, before, np.ones(len(days)), has_return), notes


def _terms(chain: str, own: _Terms) -> _Terms:
    """What the formula gives, and otherwise the guideline's terms for a chain of that name."""
    known = _CHAINS.get(chain.upper(), {})
    terms = _Terms(*(value or str(known.get(name, "")) for name, value in own._asdict().items()))
    if missing := [name for name, value in terms._asdict().items() if not value]:
        raise StepError(f"{chain} is not one of {listing(_CHAINS, 12)}, so give its {listing(missing)}", "chain")
    for name in ("active_months", "next_months"):
        try:
            roll_schedule.months_ahead(getattr(terms, name))
        except StepError as error:
            raise StepError(error.why, name) from None
    return terms


def _days(terms: _Terms, dates: Days, start_date: np.datetime64 | None) -> tuple[Days, Days]:
    """The days that get a level, and the exchange's days around them, among which the rolls are placed."""
    calendars = Calendars("weekdays", empty_table(HOLIDAYS), empty_table(CALENDAR_DAYS))
    if problem := calendars.problem(terms.calendar):
        raise StepError(". ".join(problem), "calendar")
    first, last = dates[0] if start_date is None else start_date, dates[-1]
    if not dates[0] <= first <= last:
        raise StepError(f"it is {first}, but the prices run from {dates[0]} to {last}", "start_date")
    after = int(roll_schedule.months_ahead(terms.active_months).max()) + _MONTHS_AFTER
    open_days = calendars.days(terms.calendar, *month_start(np.array([first, last]), np.array([-MONTHS_BEFORE, after])))
    days = open_days[(open_days >= first) & (open_days <= last)]
    if not len(days) or (start_date is not None and days[0] != start_date):
        raise StepError(f"{terms.calendar} is closed on {first}", "settlements" if start_date is None else "start_date")
    return days, open_days


_BY_CHAIN = "Default: the guideline's for the chain"

FUNCTIONS = (
    Function(
        "IX_ROLLED_FUTURES",
        "From settlement prices to a rolled futures level, in the contract's own currency. Gives a table of each "
        "exchange day, its two contracts, the active one's weight, the level, and a note where a price was carried.",
        ranges.CATEGORY,
        "Trend Replicator, Appendix 1 and 2; readings ALL-2, TAR-1 and TAR-3",
        _rolled_futures,
        (
            block(
                "settlements",
                "The prices with their headers: date, contract, price and perhaps id; or date and a column for each "
                "contract. A contract is written as 2024-03, H24 or ESH4",
                "any",
                blanks=True,
            ),
            single("chain", f"The chain's name. These need no further terms: {', '.join(_CHAINS)}", "text"),
            single(
                "roll_offset", "Roll Offset: with -6, the roll starts 7 days before its anchor", "whole", default=-6
            ),
            single("roll_days", "Roll Days: how many days the roll takes", "whole", default=5, at_least=1),
            single("start_level", "The level on the first day", default=100.0, above=0),
            single("start_date", "The first day. Default: the first with a price", "date", default=None),
            single("calendar", f"An exchange's code, such as XEUR, or weekdays. {_BY_CHAIN}", "text", default=""),
            single(
                "active_months",
                f"The contract held in each month, as Mar Mar Mar Jun ... {_BY_CHAIN}",
                "text",
                default="",
            ),
            single(
                "next_months", f"The contract rolled into, with a plus for next year. {_BY_CHAIN}", "text", default=""
            ),
            single(
                "anchor_rule",
                f"Gives the expiry or first notice day. {_BY_CHAIN}",
                "text",
                default="",
                choices=tuple(roll_schedule.ANCHOR_RULES),
            ),
        ),
        # March expires on the 15th, so its weight is 80% on the 7th: 0.8 x 1% + 0.2 x 2% is 1.2%.
        Example(
            [[["date", "ESH4", "ESM4"], ["2024-03-06", 5000, 5050], ["2024-03-07", 5050, 5151]], "ES"],
            [
                ["date", "active_contract", "next_contract", "active_weight", "level", "note"],
                ["2024-03-06", "2024-03", "2024-06", 1, 100, ""],
                ["2024-03-07", "2024-03", "2024-06", 0.8, 101.2, ""],
            ],
        ),
        takes_epoch=True,
    ),
)
