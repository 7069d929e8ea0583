"""Which futures contracts a chain holds, and when it rolls (Trend Replicator, Appendix 1.2 and 1.3)."""

from typing import NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import ONE_DAY, Days, Floats, Integers
from indexbook.steps.contract_codes import MONTH_NAMES
from indexbook.steps.days import FRIDAY, WEDNESDAY, month_number, month_start, nth_open_day, open_count, weekday


class AnchorRule(NamedTuple):
    """From `day` of the delivery month go on to `weekday` if given, and then back `days_back` calendar days.

    The anchor is the last open day on or before that date, less `open_days_back`.
    """

    day: int
    weekday: int | None
    days_back: int
    open_days_back: int


ANCHOR_RULES = {  # TAR-3
    "third_friday": AnchorRule(15, FRIDAY, 0, 0),
    "end_of_month_before": AnchorRule(1, None, 1, 0),
    "two_before_third_wednesday": AnchorRule(15, WEDNESDAY, 1, 1),
    "before_second_friday": AnchorRule(8, FRIDAY, 1, 0),
    "two_before_tenth": AnchorRule(10, None, 1, 1),
}


def months_ahead(schedule: str) -> Integers:
    """How far ahead the scheduled contract delivers, from January to December. A plus means next year.

    >>> months_ahead("Mar Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec Mar+").tolist()
    [2, 1, 3, 2, 1, 3, 2, 1, 3, 2, 1, 3]
    """
    words = schedule.replace(",", " ").split()
    names = [word.removesuffix("+").title() for word in words]
    if len(words) != len(MONTH_NAMES) or not set(names) <= set(MONTH_NAMES):
        raise StepError("it must be twelve months, such as Mar Mar Mar Jun ... Mar+", "schedule")
    delivery = [MONTH_NAMES.index(name) + 12 * word.endswith("+") for name, word in zip(names, words, strict=True)]
    ahead = np.array(delivery) - np.arange(12)
    if (ahead < 0).any():
        raise StepError(f"in {MONTH_NAMES[ahead.argmin()]} it holds a month that is past; add a plus", "schedule")
    return ahead


def scheduled_contract(days: Days, schedule: str) -> Days:
    """The delivery month, as its first day, of the contract that the schedule gives for each day."""
    return month_start(days, months_ahead(schedule)[month_number(days) - 1])


def rule_anchor(contracts: Days, open_days: Days, rule: str) -> Days:
    """Each contract's expiry or first notice day by the exchange's rule."""
    day, wanted_weekday, days_back, open_days_back = ANCHOR_RULES[rule]
    dates = month_start(contracts) + (day - 1) * ONE_DAY
    if wanted_weekday is not None:
        dates = dates + (wanted_weekday - weekday(dates)) % 7 * ONE_DAY
    return nth_open_day(open_days, _count_within(open_days, dates - days_back * ONE_DAY) - open_days_back)


def roll_start(anchors: Days, open_days: Days, roll_offset: int) -> Days:
    """|offset| + 1 open days before the anchor, or offset - 1 after it if the offset is positive."""
    if roll_offset > 0:
        return nth_open_day(open_days, _count_within(open_days, anchors) + roll_offset - 1)
    return nth_open_day(open_days, _count_within(open_days, anchors - ONE_DAY) + roll_offset)


def active_weight(days: Days, roll_ends: Days, open_days: Days, roll_days: int) -> Floats:
    """The open days left to Roll End over Roll Days: 1 up to Roll Start (TAR-1) and 0 from Roll End."""
    left = open_count(open_days, roll_ends) - open_count(open_days, days)
    return np.clip(left / roll_days, 0.0, 1.0)


def _count_within(open_days: Days, dates: Days) -> Integers:
    """Like open_count, but past the list's end the count is unknown, which nth_open_day then refuses."""
    counts = open_count(open_days, dates)
    return np.where(dates > open_days[-1], -len(open_days) - 10**6, counts) if len(open_days) else counts
