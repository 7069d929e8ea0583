"""IX_ functions for the days of a fund index."""

import numpy as np

from indexbook.functions.dated import DATES, DAYS
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.steps import fund_schedule as steps
from indexbook.steps.arrays import Days, Flags, Floats, as_days, refuse_unsorted
from indexbook.steps.series import on_day

CATEGORY = "Fund Risk Control"
FLAGS = column("flags", "1 on each reset day, or on each rebalancing day", "flag")
_FREQUENCY = single("frequency", "The length of a period", "text", choices=steps.FREQUENCIES)
_ANCHOR_DAY = single("anchor_day", "first, last, or 1 to 31", "text", default="first", choices=steps.ANCHOR_DAYS)
_ADJUSTMENT = single("adjustment", "Where a closed day moves", "text", default="forward", choices=steps.ADJUSTMENTS)
_LAG = single("lag", "Days before the anchor, disrupted or not", "whole", default=0, at_least=0)
_DISRUPTIONS = column("disruptions", "Days on which no level is published", "date", rows="disruptions", default=None)


def _nav_days(days: Days, status: Floats, dates: Days, navs: Floats, disruptions: Days | None) -> tuple[Floats, ...]:
    refuse_unsorted(dates, "dates")
    complete = steps.has_every_nav(on_day(days, dates, navs)) & (status > 0)
    disrupted = np.isin(days, as_days([]) if disruptions is None else disruptions)
    own = steps.index_days(status > 0, complete, disrupted)
    return tuple(flags.astype(float) for flags in (complete, own, own & ~disrupted))


def _accrual_days(
    dates: Days, weekdays: Floats, own: Floats, calendar: str, first: np.datetime64, last: np.datetime64, offset: int
) -> tuple[Days, Days]:
    refuse_unsorted(dates, "dates")
    return steps.accrual_days(dates[(own if calendar == "index" else weekdays) > 0], first, last, offset)


def _reset_days(days: Days, frequency: str) -> Floats:
    refuse_unsorted(days, "days")
    return steps.first_of_period(days, frequency).astype(float)


def _anchors(days: Days, frequency: str, day: str, adjustment: str) -> Floats:
    refuse_unsorted(days, "days")
    return steps.anchors(days, frequency, day, adjustment).astype(float)


def _rebalancing_day(days: Days, anchors: Flags, lag: int, disruptions: Days | None) -> Days:
    refuse_unsorted(days, "days")
    return steps.rebalancing_days(days, anchors, as_days([]) if disruptions is None else disruptions, lag)


def _rebalances(days: Days, index_days: Days, frequency: str, day: str, adjustment: str, lag: int) -> Floats:
    refuse_unsorted(days, "days")
    refuse_unsorted(index_days, "index_days")
    own = index_days[index_days >= days[0]]
    disrupted = np.setdiff1d(own[own <= days[-1]], days)
    found = steps.rebalancing_days(own, steps.anchors(own, frequency, day, adjustment), disrupted, lag)
    return (np.isin(days, found) | (days == days[0])).astype(float)


_TURN = ["2024-05-30", "2024-05-31", "2024-06-03", "2024-06-04"]
_WEEK = ["2024-07-02", "2024-07-03", "2024-07-04", "2024-07-05", "2024-07-08"]

FUNCTIONS = (
    Function(
        "IX_NAV_DAYS",
        "Three columns of ones and zeros: open with every NAV; a day of the index, as disrupted days and all open "
        "days beyond the NAVs are too; and the same without disruptions.",
        CATEGORY,
        "Readings ALL-2, ALL-7 and FRC-8",
        _nav_days,
        (
            DAYS,
            column("status", "Above 0 where the calendar is open", at_least=0),
            DATES,
            block("navs", "The table's NAVs, with a column per fund", rows="table", blanks=True, above=0),
            _DISRUPTIONS,
        ),
        Example(
            [_TURN, 1, _TURN[:3], [[10, 20], [10, None], [11, 21]], "2024-06-03"],
            [[1, 1, 1], [0, 0, 0], [1, 1, 0], [0, 1, 1]],
        ),
    ),
    Function(
        "IX_ACCRUAL_DAYS",
        "Two columns: the days on which cash or funding accrues, and the day whose rate each one earns.",
        CATEGORY,
        "Fund Risk Control 3.1.7 and 3.1.8",
        _accrual_days,
        (
            column("dates", "Candidate dates, oldest first", "date"),
            column("weekdays", "Above 0 on an open weekday", at_least=0),
            column("index_days", "Above 0 on a day of the index", at_least=0),
            single("calendar", "Which of the two counts", "text", choices=("weekdays", "index")),
            single("first_day", "The day on which the level starts", "date"),
            single("last_day", "The last day to list", "date"),
            single("offset", "How many accrual days old the rate is", "whole", default=1, at_least=0),
        ),
        Example(
            [_WEEK, 1, [1, 1, 0, 1, 1], "index", "2024-07-03", "2024-07-05", 2],
            [["2024-07-03", "2024-07-03"], ["2024-07-05", "2024-07-02"], ["", ""], ["", ""], ["", ""]],
        ),
    ),
    Function(
        "IX_RESET_DAYS",
        "1 on the first row and on the first day of each period.",
        CATEGORY,
        "Fund Risk Control 7.1; reading FRC-8",
        _reset_days,
        (DAYS, _FREQUENCY),
        Example([_TURN, "monthly"], [1, 0, 1, 0]),
    ),
    Function(
        "IX_REBALANCE_ANCHORS",
        "1 on the first row and on each period's anchor: its first or last day, or an adjusted day of its first month.",
        CATEGORY,
        "Fund Risk Control 7.1; reading FRC-8",
        _anchors,
        (
            DAYS,
            _FREQUENCY,
            _ANCHOR_DAY,
            _ADJUSTMENT,
        ),
        Example([_TURN, "monthly", 2, "backward"], [1, 1, 0, 0]),
    ),
    Function(
        "IX_REBALANCING_DAY",
        "Beside each anchor, the day that rebalances: a number of days earlier or, if that is disrupted, the next one.",
        CATEGORY,
        "Fund Risk Control 7.1; reading ALL-7",
        _rebalancing_day,
        (
            DAYS,
            column("anchors", "From IX_REBALANCE_ANCHORS", "flag"),
            _LAG,
            _DISRUPTIONS,
        ),
        Example([_TURN, [0, 0, 1, 0], 1, "2024-05-31"], ["", "", "2024-06-03", ""]),
    ),
    Function(
        "IX_REBALANCE_FLAGS",
        "1 on the first row and on each listed rebalancing day.",
        CATEGORY,
        "Reading FRC-7",
        lambda days, listed: (np.isin(days, listed) | (days == days[0])).astype(float),
        (DAYS, column("rebalancing_days", "From IX_REBALANCING_DAY", "date", rows="listed", blanks=True)),
        Example([_TURN, "2024-06-03"], [1, 0, 1, 0]),
    ),
    Function(
        "IX_FUND_REBALANCES",
        "1 on the first row and on each rebalancing day: the anchor less the lag, or the next published day.",
        CATEGORY,
        "Fund Risk Control 7.1; readings FRC-8 and ALL-7",
        _rebalances,
        (
            DAYS,
            column("index_days", "The same with the disrupted days and those to come", "date", rows="index"),
            _FREQUENCY,
            _ANCHOR_DAY,
            _ADJUSTMENT,
            _LAG,
        ),
        Example([[_TURN[0], *_TURN[2:]], _TURN, "monthly", "first", "forward", 1], [1, 1, 0]),
    ),
    Function(
        "IX_BASE_ROW",
        "The number of the latest reset or rebalancing row strictly before each row; 1 on the first.",
        CATEGORY,
        "Reading FRC-7",
        lambda flags: steps.base_rows(flags) + 1,
        (FLAGS,),
        Example([[1, 0, 1, 0]], [1, 1, 1, 3]),
    ),
)
