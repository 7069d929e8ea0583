"""Rows whose dates look wrong: shifted by a time zone, in another year, or making no level."""

from collections.abc import Iterator

import numpy as np

from indexbook.inputs.bundle import Wide
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.closures import sunday_traders
from indexbook.inputs.quality.search import DATED_TABLES, IF_RIGHT, PRICE_TABLES, Doubt, Search
from indexbook.steps.arrays import ONE_DAY, Days, Flags, as_days
from indexbook.steps.days import FRIDAY, weekday
from indexbook.steps.series import on_day

SATURDAY, SUNDAY = FRIDAY + 1, FRIDAY + 2
# For a weekend day: the days, counted from it, that a shifted series leaves empty, and the words.
SHIFTS = {SUNDAY: ((-2, -1), "Sunday", "Friday", "early"), SATURDAY: ((-5, 1), "Saturday", "Monday", "late")}


def doubts(search: Search) -> Iterator[Doubt]:
    """The doubts about each dated table's dates."""
    for table in search.tables(DATED_TABLES):
        yield from _shifted(search, table)
        yield from _strays(search, table)
        if table in PRICE_TABLES:
            yield from _after_the_last_level(search, table)


def _is_quoted(wide: Wide, days: Days) -> Flags:
    return ~np.isnan(on_day(days, wide.dates, wide.values))


def _shifted(search: Search, table: str) -> Iterator[Doubt]:
    """Each stretch of weeks in which a series has a weekend day in place of a Friday or a Monday."""
    wide = search.wide(table)
    for day_of_week, (offsets, has, lacks, way) in SHIFTS.items():
        days = wide.dates[(weekday(wide.dates) == day_of_week) & search.covers(wide.dates)]
        days = days[search.inputs.calendars.status(INDEX, days) == 0] if len(days) else days
        if not len(days):
            continue
        shifted = _is_quoted(wide, days)
        for offset in offsets:
            shifted &= ~_is_quoted(wide, days + offset * ONE_DAY)
        if day_of_week == SUNDAY:
            shifted &= ~np.isin(wide.ids, list(sunday_traders(search.inputs)))
        kind = f"{table}: dates look a day {way}"
        advice = (
            "A change of time zone does this, as when local midnight is saved as UTC. "
            f"Export them again with the exchange's own dates. {IF_RIGHT}"
        )
        for column in np.flatnonzero(shifted.any(axis=0)):
            name, weeks = wide.ids[column], days[shifted[:, column]]
            # A holiday may interrupt a stretch for a week or two.
            for day in weeks[np.r_[True, np.diff(weeks) > 21 * ONE_DAY]]:
                found = f"{name} has a value on {has} {day} and none on the {lacks} before"
                yield Doubt(day, f"{kind}: {found}. {advice}", kind, name)


def _strays(search: Search, table: str) -> Iterator[Doubt]:
    """A first or last row that is far from all the others, and that no level uses."""
    wide, parameters = search.wide(table), search.inputs.parameters
    far = np.diff(wide.dates) > thresholds.STRAY_DAYS * ONE_DAY
    strays = []
    if len(far) and far[0] and wide.dates[1] <= search.first:
        opening = wide.values[1 : np.searchsorted(wide.dates, search.first, side="right")]
        if (np.isnan(wide.values[0]) | ~np.isnan(opening).all(axis=0)).all():
            strays.append(wide.dates[0])
    if len(far) and far[-1] and wide.dates[-1] > search.days[-1] and parameters.end_date is None:
        strays.append(wide.dates[-1])
    for day in as_days(strays)[search.inputs.is_unreviewed(as_days(strays))]:
        why = f"{table}: the row of {day} is months away from every other, and makes no level"
        yield Doubt(day, f"{why}. Its year may be wrong: correct the date, or delete the row.")


def _after_the_last_level(search: Search, table: str) -> Iterator[Doubt]:
    """Rows that are blank or on a weekend. A day that lacks only a NAV or a weight has its own warning."""
    inputs = search.inputs
    dates = search.wide(table).dates
    dates = dates[(dates > search.days[-1]) & inputs.is_unreviewed(dates)]
    dates = dates[~(dates > as_days([inputs.parameters.end_date]))]
    if not len(dates):
        return
    is_open, has_value = inputs.calendars.status(INDEX, dates) > 0, search.has_value(table, dates)
    is_disrupted = np.isin(dates, as_days(inputs.table("disruptions")["date"]))
    blank = dates[is_open & ~is_disrupted & ~has_value]
    if len(blank) and table != "prices":  # for prices, the rule for the last day says so itself
        why = f"{table}: the row of {blank[0]} is blank, and makes no level"
        yield Doubt(blank[0], f"{why}. Supply that day's prices, or delete the row.")
    for day in dates[~is_open & has_value & (weekday(dates) > FRIDAY)]:
        if weekday(day) == SATURDAY or not sunday_traders(inputs):
            why = f"{table}: the row of {day} is on a weekend, and makes no level"
            yield Doubt(day, f"{why}. Its date may be mistyped, or shifted by a time zone. {IF_RIGHT}")
