"""The readings that all five methodologies share."""

from indexbook.indices.job import Reading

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
    "An action takes effect on the first calculation day on or after its ex date. Changes to the number of shares "
    "go first, and cash is per share after them. A carried price is moved to its theoretical ex price, using gross "
    "cash. Adjustment formulas use the last price before the ex date.",
)
COMPARISONS = Reading(
    "ALL-4",
    "Percentiles are those of PERCENTILE.INC, over the values present. Above and below exclude equality, and two "
    "numbers that agree to 12 significant digits are equal.",
)
CALENDARS = Reading(
    "ALL-5",
    "Exchange days come from the exchange_calendars library. A+B is open when both are. XCME and XCBT follow XNYS, "
    "overrides included, because the library treats US holidays without a settlement as CME trading days. A row in "
    "holidays overrules all of this.",
)
SUCCESSORS = Reading(
    "ALL-6",
    "From the date given in rate_successors, a discontinued rate is its successor plus a spread. A rate that is "
    "more than 10 days old when used raises a warning.",
)
DISRUPTIONS = Reading(
    "ALL-7",
    "A day in disruptions has no level, and the next return covers the gap. Lags and windows do not count it, a "
    "rebalance due on it waits for the next published day, and cash and futures chains run through it. Eight in a "
    "row raise a warning for the committee, whose decisions enter as input rows with a note.",
)

LEVEL_READINGS = (ROUNDING, CARRYING, ACTION_TIMING, CALENDARS, SUCCESSORS, DISRUPTIONS)
