"""A reconciliation in words: how many days match, what kind of break it is, and what happened on the day."""

import numpy as np
import pandas as pd

from indexbook.errors import counted, listing
from indexbook.steps.arrays import Floats, as_days
from indexbook_workbooks.daily.reconcile import (
    BREAK,
    MATCH,
    ON_A_HOLIDAY,
    ONLY_CALCULATED,
    ONLY_PUBLISHED,
    Reconciliation,
)

_STEADY = 0.9  # the share of the gap's variance that a straight line must explain
_STANDS_OUT = 5  # how many times larger than the usual daily change of the gap a jump is
_SAME_SIZE = 0.05
_MOSTLY, _A_STEP_BACK = 0.5, 0.2  # as shares of a jump: what is left of it, and what one day takes back
_PARTS_SHOWN = 4


def findings(done: Reconciliation) -> list[str]:
    """The reconciliation in sentences, the headline first."""
    days = done.days
    counts = days["status"].value_counts()
    span = f"{days['date'].iloc[0]:%Y-%m-%d} to {days['date'].iloc[-1]:%Y-%m-%d}"
    lines = [f"{span}: {counted(counts.get(MATCH, 0), 'day')} matched, {counted(counts.get(BREAK, 0), 'break')}."]
    for status in (ONLY_CALCULATED, ONLY_PUBLISHED, ON_A_HOLIDAY):
        if status in counts:
            dates = listing(days["date"][days["status"] == status].dt.date)
            lines.append(f"{status.capitalize()}: {counted(counts[status], 'day')} ({dates}). Compare the calendars.")
    if BREAK in counts:
        lines += _diagnosis(done, days.dropna(subset="difference").reset_index(drop=True))
    return [*lines, *done.outside, *done.basis]


def _diagnosis(done: Reconciliation, days: pd.DataFrame) -> list[str]:
    broken = (days["status"] == BREAK).to_numpy()
    row, gaps = int(broken.argmax()), days["basis_points"].to_numpy()
    first, worst = days.iloc[row], days.iloc[int(np.abs(gaps).argmax())]
    lines = [
        f"The first break is on {first['date']:%Y-%m-%d}: calculated {first['calculated']:.10g}, "
        f"published {first['published']:.10g} ({gaps[row]:+.3g} bp).",
        f"The largest is {worst['basis_points']:+.3g} bp, on {worst['date']:%Y-%m-%d}.",
    ]
    steps = np.diff(gaps, prepend=gaps[0])
    noise = 2e4 * (days["allowed"] / days["published"]).to_numpy()
    jumps = np.flatnonzero(np.abs(steps) > np.maximum(noise, _STANDS_OUT * np.median(np.abs(steps))))
    if row == 0 and broken[: len(broken) // 2 + 1].all():
        lines.append("They differ from the first day. Check the start level, or compare the returns with --rebase.")
    elif row in jumps:
        lines.append(_jump(days, row))
    elif (drift := _drift(days, gaps)) is not None:
        lines.append(
            f"It is a steady drift of {drift:+.3g} bp a year, as a different fee, rate or day count would cause."
        )
    else:
        lines.append("It is neither one jump nor a steady drift. Compare the sources of prices and FX rates.")
    if later := [f"{days['date'][n]:%Y-%m-%d} ({steps[n]:+.3g} bp)" for n in jumps if n > row and broken[n]]:
        lines.append(f"The gap also jumps on {listing(later)}.")
    return lines + _on_the_day(done, first["date"], steps[row] * first["published"] / 1e4 if row in jumps else 0)


def _jump(days: pd.DataFrame, row: int) -> str:
    """What became of the jump in this row, which tells a wrong price from a missed action."""
    gaps, broken = days["basis_points"].to_numpy(), (days["status"] == BREAK).to_numpy()
    step = gaps[row] - gaps[row - 1]
    jump = f"It is one day's jump of {step:+.3g} bp"
    if row + 1 == len(days):
        return f"{jump}. The next day will show whether it lasts."
    left = (gaps[row + 1 :] - gaps[row - 1]) / step
    # Only a step back undoes it: a gap that melts away over months is a drift on top of the jump.
    undone = ~broken[row + 1 :] | (left < _MOSTLY)
    undone &= np.diff(left, prepend=1) < -_A_STEP_BACK
    if not undone.any():
        if broken[row:].all():
            return f"{jump} that stays, as a missed action, roll or rebalance would cause."
        return f"{jump} that fades. Compare the sources of prices and FX rates."
    back = row + 1 + int(undone.argmax())
    if broken[back]:
        return (
            f"{jump}, mostly undone on {days['date'][back]:%Y-%m-%d}, as a wrong price would cause "
            "if the index traded on it, or an action with a wrong date."
        )
    if back == row + 1:
        return "It is one day's jump, undone the next day, as a wrong or late price for that day would cause."
    return (
        f"{jump}, undone on {days['date'][back]:%Y-%m-%d}, as wrong or stale prices on the "
        f"{back - row} days before that would cause, or an action with a wrong date."
    )


def _drift(days: pd.DataFrame, gaps: Floats) -> float | None:
    """Basis points a year, if the gap follows a straight line from where it begins to open."""
    years = ((days["date"] - days["date"].iloc[0]).dt.days / 365.25).to_numpy()
    opened = int((days["status"] == BREAK).to_numpy().argmax())
    for start in (0, opened):
        x, y = years[start:], gaps[start:]
        if len(x) > 2 and y.std() > 0 and np.corrcoef(x, y)[0, 1] ** 2 >= _STEADY:
            return float(np.polyfit(x, y, 1)[0])
    return None


def _on_the_day(done: Reconciliation, date: pd.Timestamp, jump: float) -> list[str]:
    """`jump` is how far the gap moved that day, in points."""
    outcome, day = done.outcome, np.datetime64(date.date())
    carried = [
        f"{carry.table} has no {carry.id}, so that of {source} stood in"
        for carry in outcome.carries
        for source in carry.sources[carry.days == day]
    ]
    happened = list(dict.fromkeys([*outcome.events(day), *carried]))
    lines = [f"On {day}: {listing(happened, 8) or 'no roll, rebalance or action, and no missing value'}."]
    row = int(np.searchsorted(as_days(outcome.results["date"]), day))
    if outcome.move and row and done.column in ("level", "published"):
        parts = sorted(outcome.move(row).items(), key=lambda part: -abs(part[1]))
        largest = ", ".join(f"{name} {points:+.4f}" for name, points in parts[:_PARTS_SHOWN] if points)
        if largest:
            lines.append(f"The largest parts of that day's move, in points: {largest}.")
        if suspects := [name for name, points in parts if jump and abs(points / jump - 1) < _SAME_SIZE]:
            lines.append(f"The jump is the size of the part {listing(suspects)}, which the published level may lack.")
    return lines
