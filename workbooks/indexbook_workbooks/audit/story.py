"""One level or one weight as text: the Trace sheet's steps, with the numbers put in."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from indexbook.errors import InputError, suggest
from indexbook.functions.cells import EPOCH_1900, Cell
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import as_days
from indexbook_workbooks import building
from indexbook_workbooks.audit.calculator import Calculator
from indexbook_workbooks.audit.substitution import Substitution, written
from indexbook_workbooks.model.placement import Context, PlacedSheet, for_key
from indexbook_workbooks.model.sheets import Column
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.standard.trace.order import traced_sheets, universe_ids
from indexbook_workbooks.xlsx.addresses import Area, cell_area

MOST_KEYS = 15
_THRESHOLD = re.compile(" [<>]=? ")  # other tests, such as for an empty cell, explain nothing
_QUICK_CELLS = 1_000_000  # a larger history is reopened just before the day


class Step(NamedTuple):
    placed: PlacedSheet
    column: Column
    key: str | None


def explain_level(job: Job, inputs: Inputs[Any], day: np.datetime64, name: str | None = None) -> Iterator[str]:
    """`name` narrows the steps that are worked per security or component to that one."""
    outcome = job.run(inputs)
    days = as_days(outcome.results["date"])
    if day not in days:
        nearest = days[np.abs(days - day).argmin()]
        raise InputError("--date", f"no level was published on {day}", f"The nearest day with one is {nearest}")
    row = int(np.searchsorted(days, day))
    planned, note = _plan_around(job, inputs.with_parameters(end_date=day.item()), days[max(row - 2, 0)])
    sheets = [planned.placement.sheets[sheet] for sheet in traced_sheets(planned.placement)]
    keys = {key: None for placed in sheets for column in placed.sheet.columns for key in column.keys}
    if name is not None and name not in keys:
        raise InputError("--id", f"{name} is not part of this index", suggest(name, keys))
    yield f"{inputs.parameters.name or job.title} on {day}"
    yield from _overview(outcome, row, day)
    yield from note
    teller = _Teller(planned)
    for placed in sheets:
        dates = teller.column(placed, "date")
        found = [n for n, date in enumerate(dates) if isinstance(date, float) and EPOCH_1900 + int(date) <= day]
        if found:
            yield from teller.sheet(placed, found[-1], name)


def explain_weight(job: Job, inputs: Inputs[Any], name: str) -> Iterator[str]:
    planned = building.plan(job, inputs, "addin")
    everyone = planned.outcome.details()
    in_universe = universe_ids(everyone)
    if not (found := (everyone["id"] == name) | (in_universe == name)).any():
        raise InputError("--id", f"{name} is not in the universe", suggest(name, everyone["id"]))
    own, name = everyone[found].iloc[0], in_universe[found].iloc[0]
    yield f"{inputs.parameters.name or job.title}: {own['id']}"
    yield from (
        f"  {label}: {value:.10g}" if isinstance(value, float) else f"  {label}: {value}"
        for label, value in own.dropna().items()
        if label != "id"
    )
    teller, sheets = _Teller(planned), planned.placement.sheets
    for sheet, group in traced_sheets(planned.placement).items():
        wanted: Cell = name
        if group and name in (ids := teller.column(sheets[group[0]], "id")):
            wanted = teller.column(sheets[group[0]], group[1])[ids.index(name)]
        if wanted in (keys := teller.column(sheets[sheet], sheets[sheet].sheet.guard or "")):
            yield from teller.sheet(sheets[sheet], keys.index(wanted), None)


def _plan_around(job: Job, inputs: Inputs[Any], earlier: np.datetime64) -> tuple[building.Plan, list[str]]:
    try:
        planned = building.plan(job, inputs, "addin")
        if sum(placed.rows * placed.width for placed in planned.placement.sheets.values()) <= _QUICK_CELLS:
            return planned, []
    except InputError:  # too large for a workbook; any other fault stopped the calculation before
        pass
    note = (
        f"\nThe history is long, so the steps open from the state on {earlier}. Parts may be rebased; returns are not."
    )
    return building.plan(job, building.reopened(job, inputs, earlier), "addin"), [note]


def _overview(outcome: Outcome, row: int, day: np.datetime64) -> Iterator[str]:
    results = outcome.results
    yield f"  Level {results['level'].iloc[row]:.10g}, published as {results['published'].iloc[row]:.10g}"
    if row and outcome.move:
        before = results.iloc[row - 1]
        parts = sorted(outcome.move(row).items(), key=lambda part: -abs(part[1]))
        if len(parts) > 2 * MOST_KEYS:
            rest = parts[2 * MOST_KEYS - 1 :]
            parts[-len(rest) :] = [(f"{len(rest)} smaller parts", sum(points for _, points in rest))]
        yield f"\nThe move since {before['date']:%Y-%m-%d}, in points"
        lines = [("Previous level", before["level"]), *parts, ("Level", before["level"] + sum(p for _, p in parts))]
        width = max(len(label) for label, _ in lines)
        yield from (f"  {label:<{width}} {points:>18.10f}" for label, points in lines)
    carried = {
        f"{carry.table}: {carry.id} has no value for {used}, so that of {source} stands in": None
        for carry in outcome.carries
        for used, source in zip(carry.days, carry.sources, strict=True)
        if (row and as_days(results["date"])[row - 1] <= used <= day) or used == day
    }
    for title, items in (("What happened", outcome.events(day)), ("Carried forward", list(carried))):
        yield f"\n{title}"
        yield from (f"  {item}" for item in items or ["Nothing"])


class _Teller:
    def __init__(self, planned: building.Plan) -> None:
        self._planned, self._calculator = planned, Calculator(building.write(planned))
        self._by_tab = {placed.tab: placed for placed in planned.placement.sheets.values()}

    def column(self, placed: PlacedSheet, name: str) -> list[Cell]:
        return [row[0] for row in self._calculator.read(placed.area(name))]

    def sheet(self, placed: PlacedSheet, number: int, name: str | None) -> Iterator[str]:
        key_cell = cell_area(placed.tab, placed.top + number, placed.left)
        label = self._write(self._calculator.read(key_cell)[0][0], key_cell).strip('"')
        yield f"\n{placed.sheet.title}, {label} (sheet {placed.tab})"
        for step in (Step(placed, c, key) for c in placed.sheet.columns[1:] for key in c.keys or [None]):
            keys = step.column.keys
            shown = [name] if name in keys else keys[:MOST_KEYS]
            if step.key is None or step.key == shown[0]:
                section = f" [{step.column.section}]" if step.column.section else ""
                more = (
                    f" Showing {len(shown)} of {len(keys)}; choose one with --id."
                    if len(keys) > MOST_KEYS and name not in keys
                    else ""
                )
                yield f"  {step.column.heading}{section}. {step.column.words}{more}".rstrip()
            if step.key is None or step.key in shown:
                yield f"      {self._step(step, number)}"

    def _step(self, step: Step, number: int) -> str:
        placed, column, key = step
        home = cell_area(placed.tab, placed.top + number, placed.area(column.name, key).left)
        value = self._calculator.read(home)[0][0]
        result = "does not apply" if value in ("", None) else self._write(value, home)
        line = f"{key}: {result}" if key else result
        template = (for_key(column.first, key) if number == 0 else None) or for_key(column.plain, key)
        if template is None or value in ("", None):
            return line
        substitute = Substitution(self._calculator, home, self._write)
        working = substitute(self._planned.placement.compile(template, Context(placed, key)).at(home.top))
        origin = self._planned.layout.inputs.origin
        places = filter(None, map(self._source, substitute.cells))
        sources = list(dict.fromkeys(place.removeprefix(origin).lstrip(",/\\ ") for place in places))
        if " " in working.strip('"') or "(" in working.removeprefix("(-"):
            line += f" = {working}"
        elif not sources and (thresholds := [reason for reason in substitute.reasons if _THRESHOLD.search(reason)]):
            line += f", as {thresholds[-1]}"
        return line + (f"   <- {'; '.join(sources[:4])}" + " and more" * (len(sources) > 4) if sources else "")

    def _unit(self, area: Area) -> Unit | None:
        placed = self._by_tab[area.sheet]
        if area.top < placed.top:
            return next((cell.unit for cell in placed.sheet.cells if placed.area(cell.name) == area), None)
        column = next(column for column in placed.sheet.columns if placed.area(column.name).right >= area.left)
        return column.values[area.top - placed.top].unit if placed.sheet.name == "parameters" else column.unit

    def _write(self, cell: Cell, area: Area | None) -> str:
        unit = area and self._unit(area)
        if isinstance(cell, float) and unit and "yy" in unit.format and cell > 0:
            return str(EPOCH_1900 + int(cell))[: len(unit.format) if unit.format == "yyyy-mm" else None]
        return written(cell)

    def _source(self, area: Area) -> str | None:
        """Where an input cell came from, in the user's own files."""
        placed, inputs = self._by_tab[area.sheet], self._planned.layout.inputs
        table, position = placed.sheet.name, area.top - placed.top
        if placed.sheet.role != "input" or table == "calendar_days" or position < 0:
            return None
        if table == "parameters":
            name = placed.sheet.row_keys[position]
            return inputs.given.place(name) if name in inputs.given.values else f"parameter {name}, by default"
        if table not in inputs.origins:
            return f"{table}, by default" if inputs.has(table) else None
        frame = inputs.table(table)
        column = str(frame.columns[area.left - 1]) if area.width == 1 and area.left <= frame.shape[1] else None
        return inputs.place(
            table, frame.index[position] if area.height == 1 and position < len(frame) else None, column
        )
