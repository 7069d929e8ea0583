"""The days of a fund index: which count, which are published, and which reset or rebalance."""

from dataclasses import dataclass

import numpy as np

from indexbook.blocks import timeline
from indexbook.blocks.overlays.volatility_control.interest import DAYS_BEFORE
from indexbook.errors import InputError, Notice, listing
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX, every_day
from indexbook.steps import fund_schedule as schedule
from indexbook.steps.arrays import ONE_DAY, Days, Flags, Floats, as_days
from indexbook.steps.series import on_day

DAYS_AFTER = 100  # calendar days after the NAVs, enough for the longest rebalancing lag


@dataclass(frozen=True)
class FundDays:
    """The days, with the NAVs and the flags of the published ones."""

    own: Days  # the index's days, disrupted or not, reaching beyond the NAVs at both ends
    published: Days  # from the basket's start to the end, without disruptions
    navs: Floats  # published days by funds
    resets: Flags
    rebalances: Flags
    notices: list[Notice]


def fund_days(inputs: Inputs[FundParameters]) -> FundDays:
    """Which days count (ALL-2, ALL-7), and which of them reset or rebalance (FRC-8)."""
    p, prices = inputs.parameters, inputs.wide("prices")
    table = np.column_stack([prices.column(name) for name in inputs.table("funds")["id"]])
    dates = every_day(prices.dates[0] - DAYS_BEFORE * ONE_DAY, prices.dates[-1] + DAYS_AFTER * ONE_DAY)
    is_open, navs = inputs.calendars.status(INDEX, dates) > 0, on_day(dates, prices.dates, table)
    complete, disrupted = schedule.has_every_nav(navs), np.isin(dates, as_days(inputs.table("disruptions")["date"]))
    priced, own = dates[is_open & complete], dates[schedule.index_days(is_open, complete, disrupted)]
    published = _published(inputs, priced)
    first, last = published[0], published[-1]

    rebalancing = _rebalancing_days(inputs, own[own >= first])
    notices = _moved_rebalances(inputs, dates[is_open & (dates >= first)], published, rebalancing)
    in_span = is_open & (dates >= first) & (dates <= (np.datetime64(p.end_date, "D") if p.end_date else dates[-1]))
    if len(partial := dates[in_span & ~complete & ~disrupted & np.isfinite(navs).any(axis=1)]):
        message = f"prices: a NAV is missing, so no level is published, on {listing(partial[::-1])}."
        notices.append(Notice(message, serious=bool(partial[-1] > last)))
    notices += timeline.timeline_notices(inputs, first, last, days=dates[in_span & (complete | disrupted)])
    return FundDays(
        own,
        published,
        on_day(published, dates, navs),
        schedule.first_of_period(published, p.reset),
        np.isin(published, rebalancing) | (published == first),
        notices,
    )


def _published(inputs: Inputs[FundParameters], priced: Days) -> Days:
    p, days = inputs.parameters, timeline.undisrupted(inputs, priced)
    if not len(days):
        why = "no calculation day has a NAV for every fund"
        raise InputError(inputs.place("prices"), why, "Add the missing NAVs")
    first = np.datetime64(p.basket_start_date, "D") if p.basket_start_date else days[0]
    timeline.refuse_closed_start(inputs, days, first, "basket_start_date")
    end = timeline.end_day(inputs, max(first, np.datetime64(p.start_date, "D")) if p.start_date else first, priced[-1])
    return days[(days >= first) & (days <= end)]


def _rebalancing_days(inputs: Inputs[FundParameters], days: Days) -> Days:
    p = inputs.parameters
    is_anchor = schedule.anchors(days, p.rebalance, p.rebalance_day, p.rebalance_adjust)
    found = schedule.rebalancing_days(days, is_anchor, as_days(inputs.table("disruptions")["date"]), p.rebalance_lag)
    return found[~np.isnat(found)]


def _moved_rebalances(inputs: Inputs[FundParameters], open_days: Days, published: Days, actual: Days) -> list[Notice]:
    """Rebalances that a missing NAV brought forward, to a day that had passed when it was found missing (FRC-8)."""
    if inputs.parameters.rebalance == "daily":
        return []
    expected_rows = np.searchsorted(published, _rebalancing_days(inputs, open_days))
    moved = published[np.setdiff1d(np.flatnonzero(np.isin(published, actual)), [0, *expected_rows])]
    message = (
        f"prices: a missing NAV moved a rebalance back to {listing(moved[::-1])}, so levels published after that "
        "day may have changed. List the funds' closed days in holidays beforehand."
    )
    return [Notice(message)] if len(moved) else []
