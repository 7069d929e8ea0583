"""IX_ functions for an equity index's sets of weights, and the days on which they go in."""

import numpy as np

from indexbook.functions.calendars import CATEGORY as CALENDARS
from indexbook.functions.calendars import OPEN_DAYS
from indexbook.functions.dated import refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.equity_prices import CATEGORY, IDS, columns_of
from indexbook.steps import rebalance_days, weight_sets
from indexbook.steps.arrays import Days, Floats, Strings, refuse, refuse_unsorted


def _weight_sets(
    set_dates: Days, ids: Strings, dates: Days, weight_ids: Strings, weights: Floats, tolerance: float
) -> Floats:
    refuse_unsorted(set_dates, "set_dates")
    refuse(~np.isin(set_dates, dates), "there are no weights of this date", "set_dates")
    refuse(~np.isin(dates, set_dates), "the date is not among set_dates", "dates")
    columns, shape = columns_of(weight_ids, ids, "weight_ids"), (len(set_dates), len(ids))
    return weight_sets.weight_sets(np.searchsorted(set_dates, dates), columns, weights, shape, tolerance)


def _first_open_day(dates: Days, open_days: Days, nth: int) -> Days:
    refuse_unsorted(open_days, "open_days")
    return rebalance_days.first_open_day(dates, open_days, nth)


def _last_open_day(months: Days, open_days: Days) -> Days:
    refuse_unsorted(open_days, "open_days")
    days = rebalance_days.last_open_day(months, open_days)
    refuse(days.astype("datetime64[M]") != months.astype("datetime64[M]"), "no day of this month is open", "months")
    return days


def _common_days(
    days: Days,
    status: Floats,
    exchanges: Strings,
    dates: Days,
    listings: Strings,
    out_dates: Days,
    start: np.datetime64,
    opening_set: int,
    adjustment_quarter: int,
    phase_in_days: int,
) -> Floats:
    refuse_unsorted(days, "days")
    refuse_unnamed_columns(status, exchanges, "exchanges")
    set_dates, sets = np.unique(dates, return_inverse=True)
    refuse(opening_set > len(set_dates), "there are not so many sets", "opening_set")
    columns = columns_of(listings, exchanges, "listings", "exchanges")
    own, shape = columns >= 0, (len(set_dates), len(exchanges))
    until = rebalance_days.last_listed(sets[own], columns[own], out_dates[own], shape)
    plan = (start, opening_set - 1, adjustment_quarter, phase_in_days)
    return rebalance_days.common_days(days, status > 0, set_dates, until, *plan)[0].astype(float)


_OPEN = ["2024-05-30", "2024-05-31", "2024-06-03", "2024-06-04"]

FUNCTIONS = (
    Function(
        "IX_WEIGHT_SETS",
        "Dated weights as a block with a row per set and a column per security, each row scaled to 100%.",
        CATEGORY,
        "Reading SHR-4",
        _weight_sets,
        (
            column("set_dates", "Each set's date, oldest first", "date"),
            IDS,
            column("dates", "The weights table's dates", "date", rows="weights"),
            column("weight_ids", "The weights table's ids", "text", rows="weights"),
            column("weights", "The weights", rows="weights", at_least=0),
            single("tolerance", "How far from 100% a set may add up", default=0.001, at_least=0),
        ),
        Example([_OPEN[1], ["A", "B", "C"], _OPEN[1], ["C", "A"], [0.4998, 0.4998]], [[0.5, 0, 0.5]]),
    ),
    Function(
        "IX_ROUND_WEIGHTS",
        "Rounds the percentages in each row of weights, and scales the row back to 100% unless told not to.",
        CATEGORY,
        "Factor Selector 3.2; reading EFS-2",
        weight_sets.rounded_weights,
        (
            block("weights", "A row per set", at_least=0),
            single("places", "Decimal places of a percentage", "whole", default=2, at_least=0, at_most=10),
            single("rescale", "FALSE leaves the rounded weights as they are", "flag", default=True),
        ),
        Example([[[0.33334, 0.33333, 0.33333]], 2, False], [[0.3333, 0.3333, 0.3333]]),
    ),
    Function(
        "IX_FIRST_OPEN_DAY",
        "The first open day on or after each date, or the nth. From the first of a month, its adjustment or reset day.",
        CALENDARS,
        "Factor Selector 2.2; Sustainability 5.3.9",
        _first_open_day,
        (
            column("dates", "The dates to count from", "date"),
            OPEN_DAYS,
            single("nth", "Which open day", "whole", default=1, at_least=1),
        ),
        Example(["2024-06-01", _OPEN], "2024-06-03"),
    ),
    Function(
        "IX_LAST_OPEN_DAY",
        "The last open day of each month, such as a rebalance day. IX_SHIFT_DAYS counts back to its selection day.",
        CALENDARS,
        "Factor Selector 2.2; Multifactor 6",
        _last_open_day,
        (column("months", "Any date in each month", "date"), OPEN_DAYS),
        Example(["2024-05-01", _OPEN], "2024-05-31"),
    ),
    Function(
        "IX_COMMON_DAYS",
        "1 on each day on which the first exchange is open, and those of all names that are held or about to be added.",
        CALENDARS,
        "Sustainability 5.3.9; reading GSS-6",
        _common_days,
        (
            column("days", "The calculation days, from the beginning of a quarter", "date"),
            block("status", "Above 0 where an exchange is open, a column for each", at_least=0),
            column("exchanges", "The code above each of those columns", "text", rows="exchanges"),
            column("dates", "The weights table's dates", "date", rows="weights"),
            column("listings", "Each name's exchange; empty if it has no weight", "text", rows="weights", blanks=True),
            column("out_dates", "From when it gets no weight", "date", rows="weights", blanks=True),
            single("start_day", "The basket's first day", "date"),
            single("opening_set", "The set in force then, counted from 1", "whole", default=1, at_least=1),
            single("adjustment_quarter", "When new sets go in", "whole", default=4, at_least=1, at_most=4),
            single("phase_in_days", "How many common days that takes", "whole", default=5, at_least=1),
        ),
        Example(
            [
                ["2024-04-01", "2024-04-02"],
                [[1, 0], [1, 1]],
                [["XNYS", "XLON"]],
                "2024-03-01",
                "XLON",
                None,
                "2024-03-01",
            ],
            [0, 1],
        ),
    ),
)
