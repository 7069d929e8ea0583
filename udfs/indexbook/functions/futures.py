"""IX_ functions for rolling futures."""

import numpy as np

from indexbook.errors import StepError
from indexbook.functions.calendars import OPEN_DAYS
from indexbook.functions.cells import cell_text, day_of_serial
from indexbook.functions.dated import DAYS
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.steps import futures, roll_schedule, series
from indexbook.steps.arrays import NO_DAY, Days, Flags, Floats, Integers, Strings, as_days, refuse, refuse_unsorted
from indexbook.steps.contract_codes import delivery_month
from indexbook.steps.days import month_start

CATEGORY = "Futures"
HELD = column(
    "held", "FALSE on days when the index has no weight here, so that a gap is no error", "flag", default=True
)
_CODE = "The delivery month: 2024-03, H24, ESH4, Mar24 or a date"


def _months(codes: Strings, dates: Days, argument: str, rows: Integers | None = None) -> Days:
    """Delivery months from codes or dates. `rows` gives each code's row in the user's range, for messages."""
    years = [None if day is None else day.year for day in dates.tolist()]
    months = []
    for row, (code, year) in enumerate(zip(codes.tolist(), years, strict=True)):
        is_date = isinstance(code, float) and code < 100_000  # 202403 is a month, not a serial number
        try:
            months.append(delivery_month(str(day_of_serial(code)) if is_date else cell_text(code), year))
        except ValueError as error:
            raise StepError(str(error), argument, row if rows is None else int(rows[row])) from None
    return as_days(months)


def _roll_anchor(
    contracts: Days,
    open_days: Days,
    rule: str,
    chain: str,
    ids: Strings | None,
    codes: Strings | None,
    dates: Days | None,
) -> Days:
    refuse_unsorted(open_days, "open_days")
    anchors: Days = roll_schedule.rule_anchor(contracts, open_days, rule) if rule else np.full(len(contracts), NO_DAY)
    if ids is not None and codes is not None and dates is not None:
        own = np.flatnonzero((ids == chain) & ~np.isnat(dates))
        for month, date in zip(_months(codes[own], dates[own], "listed_contracts", own), dates[own], strict=True):
            anchors[month_start(contracts) == month] = date
    refuse(np.isnat(anchors), "this contract is not listed, and there is no rule", "contracts")
    return anchors


def _contract_prices(
    days: Days,
    contracts: Days,
    weights: Floats,
    chain: str,
    dates: Days,
    ids: Strings,
    codes: Strings,
    prices: Floats,
    held: Flags,
) -> tuple[Floats, ...]:
    refuse_unsorted(days, "days")
    refuse_unsorted(dates, "price_dates", repeats=True)
    if contracts.shape != weights.shape:
        raise StepError("it needs a column for each column of contracts", "weights")
    own = np.flatnonzero((ids == chain) & ~np.isnan(prices))
    months = _months(codes[own], dates[own], "price_contracts", own)
    order = np.lexsort((months, dates[own]))
    same = (np.diff(months[order]).astype(int) == 0) & (np.diff(dates[own][order]).astype(int) == 0)
    if (clash := same & (np.diff(prices[own][order]) != 0)).any():
        raise StepError("this contract has two prices on one date", "prices", int(own[order][1:][clash][0]))
    wanted = np.where((weights != 0) & (np.arange(len(days)) > 0)[:, None], month_start(contracts), NO_DAY)
    found = []
    for when in (series.lagged(days), days):
        rows = futures.contract_price_rows(when, wanted, dates[own], months, prices[own])
        if (absent := ~np.isnat(wanted) & (rows < 0) & held[:, None]).any():
            row, leg = np.argwhere(absent)[0]
            why = (
                f"{chain} {wanted[row, leg].astype('datetime64[M]')} has weight, but no price on or before {when[row]}"
            )
            raise StepError(why, "contracts", int(row))
        found.append(rows)
    positions = [series.take(own + 1.0, rows) for rows in found]
    return (*positions, *(series.take(prices[own], rows) for rows in found))


def _settlement_prices(
    days: Days,
    contracts: Days,
    weights: Floats,
    chain: str,
    dates: Days,
    ids: Strings,
    codes: Strings,
    prices: Floats,
    held: Flags,
) -> tuple[Floats, Floats, Days]:
    _, positions, prior, current = _contract_prices(days, contracts, weights, chain, dates, ids, codes, prices, held)
    return prior, current, series.take(dates, np.nan_to_num(positions).astype(int) - 1)


_PRICE_ARGUMENTS = (
    DAYS,
    block("contracts", "A date in the delivery month; a column per leg", "date"),
    block("weights", "Each leg's weight"),
    single("chain", "The chain's id", "text"),
    column("price_dates", "The futures table's dates, oldest first", "date", rows="table"),
    column("price_ids", "The futures table's chains", "text", rows="table"),
    column("price_contracts", _CODE, "any", rows="table"),
    column("prices", "The settlement prices", rows="table", blanks=True, above=0),
    HELD,
)
_MARCH = ["2024-03-05", "2024-03-06", "2024-03-07", "2024-03-08", *(f"2024-03-{day}" for day in range(11, 16))]
_SCHEDULE = "Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec Mar+ Mar+"

FUNCTIONS = (
    Function(
        "IX_SCHEDULED_CONTRACT",
        "The delivery month, as its first day, of the contract that a schedule of twelve months gives for each day.",
        CATEGORY,
        "Trend Replicator, Appendix 1.2",
        roll_schedule.scheduled_contract,
        (DAYS, single("schedule", "Twelve months, January's contract first; a plus means next year", "text")),
        Example([["2023-10-31", "2023-11-01"], _SCHEDULE], ["2023-12-01", "2024-03-01"]),
    ),
    Function(
        "IX_CONTRACT_KEY",
        "Names a contract by its chain and delivery month, as in ES 2024-03.",
        CATEGORY,
        "Trend Replicator, Appendix 1.2",
        lambda chain, contracts: np.char.add(f"{chain} ", np.datetime_as_string(contracts, "M")),
        (single("chain", "The chain's id", "text"), block("contracts", "A date in each delivery month", "date")),
        Example(["ES", "2024-03-01"], "ES 2024-03"),
    ),
    Function(
        "IX_ROLL_ANCHOR",
        "Each contract's expiry or first notice day: the listed date if there is one, else by the exchange's rule.",
        CATEGORY,
        "Trend Replicator, Appendix 1.3; reading TAR-3",
        _roll_anchor,
        (
            column("contracts", "A date in each contract's delivery month", "date"),
            OPEN_DAYS,
            single("rule", "The exchange's rule", "text", default="", choices=tuple(roll_schedule.ANCHOR_RULES)),
            single("chain", "The chain's id in the list", "text", default=""),
            column("listed_ids", "The list's chains", "text", rows="listed", default=None),
            column("listed_contracts", _CODE, "any", rows="listed", default=None),
            column("listed_dates", "The announced dates", "date", rows="listed", default=None, blanks=True),
        ),
        Example(["2024-03-01", _MARCH, "third_friday"], "2024-03-15"),
    ),
    Function(
        "IX_ROLL_START",
        "The day on which a roll starts: one more than a negative offset before the anchor, in open days.",
        CATEGORY,
        "Trend Replicator, Appendix 1.3",
        roll_schedule.roll_start,
        (
            column("anchors", "The roll anchors", "date"),
            OPEN_DAYS,
            single("roll_offset", "Roll Offset", "whole", default=-6),
        ),
        Example(["2024-03-15", _MARCH, -6], "2024-03-06"),
    ),
    Function(
        "IX_ACTIVE_WEIGHT",
        "The active and the next contract's weights, in two columns. The active one falls evenly to 0 at Roll End.",
        CATEGORY,
        "Trend Replicator, Appendix 1.3; reading TAR-1",
        lambda *arguments: ((active := roll_schedule.active_weight(*arguments)), 1 - active),
        (
            DAYS,
            column("roll_ends", "Roll End for each day", "date"),
            OPEN_DAYS,
            single("roll_days", "Roll Days", "whole", default=5, at_least=1),
        ),
        Example([["2024-03-06", "2024-03-07", "2024-03-13"], "2024-03-13", _MARCH], [[1, 0], [0.8, 0.2], [0, 1]]),
    ),
    Function(
        "IX_CONTRACT_PRICES",
        "For each contract with weight: the table rows of its previous and its current price, then those two prices.",
        CATEGORY,
        "Trend Replicator, Appendix 2.1.2; reading ALL-2",
        _contract_prices,
        _PRICE_ARGUMENTS,
        Example(
            [_MARCH[:2], "2024-03-01", 1, "ES", _MARCH[:2], "ES", "H24", [5085.75, 5111.75]],
            [["", "", "", ""], [1, 2, 5085.75, 5111.75]],
        ),
    ),
    Function(
        "IX_SETTLEMENT_PRICES",
        "For each contract with weight: its price on the previous day, its latest price, and the date of that.",
        CATEGORY,
        "Trend Replicator, Appendix 2.1.2; reading ALL-2",
        _settlement_prices,
        _PRICE_ARGUMENTS,
        Example(
            [_MARCH[:3], "2024-03-01", 1, "ES", _MARCH[:2], "ES", "H24", [5085.75, 5111.75]],
            [["", "", ""], [5085.75, 5111.75, _MARCH[1]], [5111.75, 5111.75, _MARCH[1]]],
        ),
    ),
    Function(
        "IX_FX_CONVERSION",
        "Today's FX rate over the previous day's; 1 on the first row.",
        CATEGORY,
        "Trend Replicator, Appendix 2.1.3",
        lambda days, rates: futures.fx_conversion(rates),
        (DAYS, column("fx_rates", "Index currency per unit of the futures currency", blanks=True, above=0)),
        Example([_MARCH[:2], [1.25, 1.3]], [1, 1.04]),
    ),
    Function(
        "IX_FUTURES_RETURN",
        "The weighted return of the active and the next contract, times the FX conversion.",
        CATEGORY,
        "Trend Replicator, Appendix 2.1.1",
        futures.futures_return,
        (
            block("weights", "Each leg's weight"),
            block("prices", "Each leg's price", blanks=True, above=0),
            block("prior_prices", "The same contracts' prices on the previous day", blanks=True, above=0),
            column("fx_conversion", "From IX_FX_CONVERSION; 1 in the index currency", blanks=True, above=0),
            HELD,
        ),
        Example([[[0.8, 0.2]], [[102, 105]], [[100, 100]], 1.5], (0.8 * 0.02 + 0.2 * 0.05) * 1.5),
    ),
    Function(
        "IX_ROLLING_FUTURE_LEVEL",
        "The level of a rolling futures position: the previous level times one plus the futures return.",
        CATEGORY,
        "Trend Replicator, Appendix 2.1",
        series.chain,
        (
            column(
                "returns",
                "From IX_FUTURES_RETURN. The first row is the start date, whose return is not used.",
                blanks=True,
            ),
            single("start_level", "The level on the start date", default=100.0, above=0),
        ),
        Example([[0, 0.02, -0.01]], [100, 102, 100.98]),
    ),
)
