"""Prove that a workbook is what its own inputs would build, and that its stored values are its formulas'."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from indexbook import __version__
from indexbook.errors import InputError
from indexbook.functions.cells import EPOCH_1900, CellError
from indexbook.indices.job import Job
from indexbook.indices.registry import load
from indexbook.inputs.bundle import Inputs
from indexbook.progress import report
from indexbook_workbooks import building
from indexbook_workbooks.audit.alterations import Finding, alterations, formula_cells, in_runs
from indexbook_workbooks.audit.comparing import same_value, shown
from indexbook_workbooks.model.sheets import Edition
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard.checks import findings
from indexbook_workbooks.standard.fingerprint import fingerprint
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.standard.notes import FINGERPRINT_TOPIC
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package

# Another program sums in another order, and a solver's weights differ a little between machines.
_ALLOWED = {"levels": {"relative": 1e-9, "absolute": 1e-9}, "selection": {"relative": 1e-6, "absolute": 1e-8}}
_EDITION_NAMES = {"addin": "add-in", "plain": "plain"}


@dataclass
class Verification:
    findings: list[Finding] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def verify(path: Path, *, compare_editions: bool = True) -> Verification:
    book, result = Package.open(path), Verification()
    manifest = read_manifest(book)
    job, inputs = load(path)
    report("rebuilding")
    planned = building.plan(job, inputs, manifest.edition, manifest.sizes)
    fresh = building.write(planned)
    result.findings += alterations(book, fresh, planned)
    if result.findings and (built_by := book.properties.get("indexbook_version")) != __version__:
        result.remarks.append(f"Indexbook {built_by} built it, and its formulas may differ. Verify with that version.")

    current = recalculate(Package.open(path)).package
    tabs = [tab for tab in fresh.sheet_parts if tab in book.sheet_parts]
    result.findings += _stale_values(book, current, tabs, _ALLOWED[job.purpose], result)
    result.findings += [Finding("Checks", "check failed", found.message) for found in findings(current) if found.stops]
    if compare_editions:
        _compare_editions(job, inputs, manifest.edition, current, result)

    now = fingerprint(planned.layout.inputs)
    notes = planned.placement.sheets["notes"]
    rows = book.values(Area(notes.tab, notes.top, 1, notes.bottom, 2)) if notes.tab in book.sheet_parts else []
    state = "as when it was built" if [FINGERPRINT_TOPIC, now] in rows else "which has CHANGED since it was built"
    result.remarks.append(f"The inputs' fingerprint is {now}, {state}.")
    return result


def _stale_values(
    book: Package, current: Package, tabs: list[str], allowed: dict[str, float], result: Verification
) -> Iterator[Finding]:
    cells = {tab: formula_cells(book.sheet(tab)) for tab in filter(book.has_formulas, tabs)}
    stored = {tab: {cell: book.sheet(tab).value(*cell) for cell in cells[tab]} for tab in cells}
    # A program without the add-in stores #NAME? for the IX_ formulas, and nonsense for whatever counts their cells.
    unbound = any(CellError("#NAME?") in values.values() for values in stored.values())
    results = book.area(RESULTS_NAME)
    absent = 0
    for tab, values in stored.items():
        stale = []
        for (row, column), value in values.items():
            now = current.sheet(tab).value(row, column)
            if same_value(value, now, **allowed):
                continue
            if value is None or (unbound and not (results and tab == results.sheet and isinstance(value, float))):
                absent += 1
            else:
                detail = f"It shows {shown(value)}, but its formula gives {shown(now)}."
                stale.append(Finding(cell_area(tab, row, column), "stale value", detail))
        yield from in_runs(stale)
    if absent:
        why = "the program that last saved it could not calculate them"
        result.remarks.append(f"{absent:,} formulas have no usable stored value: {why}. Run indexbook recalc.")


def _compare_editions(job: Job, inputs: Inputs[Any], edition: Edition, current: Package, result: Verification) -> None:
    other: Edition = "plain" if edition == "addin" else "addin"
    name, area = _EDITION_NAMES[other], current.area(RESULTS_NAME)
    report(f"building the {name} edition")
    try:
        theirs = building.build(job, inputs, other)[1].package
    except InputError as error:
        result.remarks.append(f"The editions were not compared, since {error.why}.")
        return
    their_area = theirs.area(RESULTS_NAME)
    if area is None or their_area is None:
        return
    ours, others = (
        [row for row in book.values(cells) if row[0] not in ("", None)]
        for book, cells in ((current, area), (theirs, their_area))
    )
    differing = []
    if len(ours) != len(others):
        differing.append(
            Finding(area, "editions differ", f"It has {len(ours) - 1} rows, and the {name} edition {len(others) - 1}.")
        )
    for row, (mine, its) in enumerate(zip(ours, others, strict=False), area.top):
        for column, (one, another) in enumerate(zip(mine, its, strict=False), area.left):
            if not same_value(one, another, **_ALLOWED[job.purpose]):
                label = EPOCH_1900 + int(its[0]) if isinstance(its[0], float) else its[0]
                detail = f"For {label} it gives {shown(one)}, and the {name} edition {shown(another)}."
                differing.append(Finding(cell_area(area.sheet, row, column), "editions differ", detail))
    result.findings += in_runs(differing)
    result.remarks.append(
        f"The two editions {'do NOT agree' if differing else f'agree on all {len(ours) - 1:,} rows'}."
    )
