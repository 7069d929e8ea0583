"""One level or one weight as text: the answer, its formula with the numbers put in, and each term in turn."""

from collections.abc import Iterator

import numpy as np

from indexbook.errors import InputError, suggest
from indexbook.functions.cells import Cell, serial_of_day
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.parameters import Parameters
from indexbook.steps.arrays import as_days
from indexbook_workbooks import building
from indexbook_workbooks.audit.steps import Workings
from indexbook_workbooks.audit.terms import Terms
from indexbook_workbooks.standard.trace.order import REASON, WEIGHT, traced_sheets, universe_ids

_MOST_PARTS = 30
_QUICK_CELLS = 400_000  # a larger history is reopened just before the day
_THE_REST = "\nThe other steps, and the housekeeping"


def explain_level(
    job: Job, inputs: LevelInputs, day: np.datetime64, name: str | None = None, *, everything: bool = False
) -> Iterator[str]:
    """`name` narrows the steps that are worked per security or component to that one."""
    outcome = job.run(inputs)
    days = as_days(outcome.results["date"])
    if day not in days:
        nearest = days[np.abs(days - day).argmin()]
        raise InputError("--date", f"no level was published on {day}", f"The nearest day with one is {nearest}")
    row = int(np.searchsorted(days, day))
    planned, note = _plan_around(job, inputs, outcome, days[max(row - 2, 0)], day)
    sheets = [planned.placement.sheets[sheet] for sheet in traced_sheets(planned.placement)]
    keys = {key: None for placed in sheets for column in placed.sheet.columns for key in column.keys}
    if name is not None and name not in keys:
        raise InputError("--id", f"{name} is not part of this index", suggest(name, keys))
    workings, serial = Workings(planned), serial_of_day(day)
    counts = {
        placed.sheet.name: sum(isinstance(date, float) and date <= serial for date in workings.column(placed, "date"))
        for placed in sheets
    }
    terms = Terms(workings, {sheet: count - 1 for sheet, count in counts.items() if count}, name)
    answer = planned.layout.results["level"] or ""
    yield f"{inputs.parameters.name or job.title} on {day}"
    yield from _headline(outcome, row)
    yield f"\nHow the level is made up{note}"
    yield from terms.opened(answer)
    yield from _move(outcome, row)
    yield from _remarks(outcome, days[max(row - 1, 0)], day)
    if everything:
        yield _THE_REST
        yield from terms.the_rest(answer)


def explain_weight(job: Job, inputs: Inputs[Parameters], name: str, *, everything: bool = False) -> Iterator[str]:
    """How a proposal came to a name's weight, or why it is out."""
    planned = building.plan(job, inputs, "addin")
    everyone = planned.outcome.details()
    in_universe = universe_ids(everyone)
    if not (found := (everyone["id"] == name) | (in_universe == name)).any():
        raise InputError("--id", f"{name} is not in the universe", suggest(name, everyone["id"]))
    own, name = everyone[found].iloc[0], in_universe[found].iloc[0]
    known_as = _known_as(planned.layout.inputs, name)
    yield f"{inputs.parameters.name or job.title}: {own['id']}{f', {known_as}' if known_as else ''}"
    for label, value in own.dropna().drop("id").items():
        yield f"  {label}: {value:.10g}" if isinstance(value, float) else f"  {label}: {value}"
    workings, sheets, rows = Workings(planned), planned.placement.sheets, {}
    for sheet, group in traced_sheets(planned.placement).items():
        wanted: Cell = name
        if group and name in (ids := workings.column(sheets[group[0]], "id")):
            wanted = workings.column(sheets[group[0]], group[1])[ids.index(name)]
        if wanted in (keys := workings.column(sheets[sheet], sheets[sheet].sheet.guard or "")):
            rows[sheet] = keys.index(wanted)
    if "names" not in rows:  # it is held, and has left the universe
        return
    terms = Terms(workings, rows)
    yield "\nHow the weight is made up" if own["weight"] > 0 else "\nWhy it is out"
    yield from terms.opened(WEIGHT if own["weight"] > 0 else REASON)
    if everything:
        yield _THE_REST
        yield from terms.the_rest(WEIGHT)


def _known_as(inputs: Inputs[Parameters], own_id: str) -> str:
    listed = inputs.table("universe" if "universe" in inputs.schema else "securities")
    return str(next(iter(listed["name"][listed["id"] == own_id]), ""))


def _plan_around(
    job: Job, inputs: LevelInputs, outcome: Outcome, earlier: np.datetime64, day: np.datetime64
) -> tuple[building.Plan, str]:
    """The index's plain workbook or, if that would be slow, one of the last few days, with a remark that says so."""
    try:
        planned = building.plan(job, inputs, "plain", outcome=outcome)
        if sum(placed.rows * placed.width for placed in planned.placement.sheets.values()) <= _QUICK_CELLS:
            return planned, ""
    except InputError:  # too large for a workbook; any other fault stopped the calculation before
        pass
    recent = building.reopened(job, inputs, earlier, outcome).with_parameters(end_date=day.item())
    note = f"The history is long, so the steps open from the state on {earlier}. Parts may be rebased; returns are not."
    return building.plan(job, recent, "plain"), f"\n  {note}"


def _headline(outcome: Outcome, row: int) -> Iterator[str]:
    today = outcome.results.iloc[row]
    yield f"  Level {today['level']:.10g}, published as {today['published']:.10g}"
    if row:
        before = outcome.results.iloc[row - 1]
        share = f", or {today['level'] / before['level'] - 1:+.4%}," if before["level"] else ""
        change = today["level"] - before["level"]
        yield f"  Change {change:+.6f} points{share} from {before['level']:.10g} on {before['date']:%Y-%m-%d}"


def _move(outcome: Outcome, row: int) -> Iterator[str]:
    if not row or not outcome.move:
        return
    before = outcome.results.iloc[row - 1]
    parts = sorted((part for part in outcome.move(row).items() if part[1]), key=lambda part: -abs(part[1]))
    if len(parts) > _MOST_PARTS:
        rest = parts[_MOST_PARTS - 1 :]
        parts[-len(rest) :] = [(f"{len(rest)} smaller parts", sum(points for _, points in rest))]
    yield f"\nThe move since {before['date']:%Y-%m-%d}, in points"
    lines = [("Previous level", before["level"]), *parts, ("Level", before["level"] + sum(p for _, p in parts))]
    width = max(len(label) for label, _ in lines)
    yield from (f"  {label:<{width}} {points:>18.10f}" for label, points in lines)


def _remarks(outcome: Outcome, previous: np.datetime64, day: np.datetime64) -> Iterator[str]:
    carried = {
        f"{carry.table}: {carry.id} has no value for {used}, so that of {source} stands in": None
        for carry in outcome.carries
        for used, source in zip(carry.days, carry.sources, strict=True)
        if previous <= used <= day
    }
    for title, items in (("What happened", outcome.events(day)), ("Carried forward", list(carried))):
        if items:
            yield f"\n{title}"
            yield from (f"  {item}" for item in items)
