"""The readings that every methodology shares."""

from indexbook.blocks.protocol import Reading

ROUNDING = Reading(
    "ALL-1",
    "Each level builds on the previous one at full precision; only the published figure is rounded. "
    "Halves round away from zero, as in Excel: 1.005 becomes 1.01.",
)
CARRYING = Reading(
    "ALL-2",
    "Where a price, interest rate or FX rate is absent, the most recent earlier one stands in, whatever day it is "
    "dated, and this is reported. Having none is an error, unless the weight is zero. A fund's NAV never stands in: "
    "a weekday without every NAV is not a calculation day.",
)
ACTION_TIMING = Reading(
    "ALL-3",
    "An action takes effect on the first calculation day on or after its ex date. Actions are applied in the order "
    "of their ex dates, however many fall into one return, so a later split does not multiply a dividend. On one ex "
    "date, changes to the number of shares go first, and cash is per share after them. A carried price is moved to "
    "its theoretical ex price, using gross cash. Adjustment formulas use the last price before the ex date.",
)
COMPARISONS = Reading(
    "ALL-4",
    "Percentiles are those of PERCENTILE.INC, over the values present. Above and below exclude equality, and two "
    "numbers that agree to 12 significant digits are equal.",
)
CALENDARS = Reading(
    "ALL-5",
    "Exchange days come from the exchange_calendars library. A+B is open when both are. XCME and XCBT follow XNYS, "
    "overrides included, because the library treats US holidays without a settlement as CME trading days. The "
    "library lists an unscheduled closure as a holiday, and a half day counts as open. A row in holidays overrules "
    "all of this, and is the remedy where a guideline counts scheduled days or leaves out half days.",
)
SUCCESSORS = Reading(
    "ALL-6",
    "From the date given in rate_successors, a discontinued rate is its successor plus a spread. A rate that is "
    "more than 10 days old when used raises a warning.",
)
DISRUPTIONS = Reading(
    "ALL-7",
    "A day in disruptions has no level, and the next return covers the gap. Windows, and the lags of weights and "
    "volatility, do not count it. Rebalancing days are found as if there were no disruption, and one that is "
    "disrupted waits for the next published day, so no earlier level changes. Cash and futures chains run through "
    "it. Eight in a row raise a warning for the committee, whose decisions enter as input rows with a note.",
)

LEVEL_READINGS = (ROUNDING, CARRYING, ACTION_TIMING, CALENDARS, SUCCESSORS, DISRUPTIONS)
