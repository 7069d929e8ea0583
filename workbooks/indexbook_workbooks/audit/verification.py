"""Prove that a workbook's formulas are Indexbook's, that its values are theirs, and that a reader sees them."""

from pathlib import Path

import pandas as pd

from indexbook import __version__
from indexbook.errors import InputError, counted, listing
from indexbook.indices.job import Job, Outcome
from indexbook.indices.registry import load
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.progress import report
from indexbook_workbooks import building
from indexbook_workbooks.audit.alterations import against_rebuild
from indexbook_workbooks.audit.comparing import Tolerance, shown
from indexbook_workbooks.audit.disagreements import Disagreement, disagreements
from indexbook_workbooks.audit.display.checking import changed_settings, display_findings
from indexbook_workbooks.audit.display.generated import Generated
from indexbook_workbooks.audit.earlier.checking import against_record, record_for
from indexbook_workbooks.audit.earlier.corrections import Correction, corrections_since
from indexbook_workbooks.audit.exchange_days import check_exchange_days
from indexbook_workbooks.audit.findings import Finding, Verification, in_runs
from indexbook_workbooks.audit.stored_values import check_stored_values
from indexbook_workbooks.daily.changes import label
from indexbook_workbooks.daily.history import shown_results
from indexbook_workbooks.daily.record import broken_links
from indexbook_workbooks.getting_started.book import is_getting_started
from indexbook_workbooks.getting_started.changes import LIMITS, changes
from indexbook_workbooks.standard import checks
from indexbook_workbooks.standard.fingerprint import fingerprint
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.standard.notes import FINGERPRINT_TOPIC, read_notes
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package

# Another program sums in another order, and a solver's weights differ a little between machines.
_ALLOWED = {"levels": Tolerance(relative=1e-9, absolute=1e-9), "selection": Tolerance(relative=1e-6, absolute=1e-8)}


def verify(path: Path, *, compare_editions: bool = True) -> Verification:
    """With `compare_editions`, an add-in workbook is also compared with the plain edition of the same inputs."""
    book = Package.open(path)
    if is_getting_started(book):
        return Verification([Finding(*change) for change in changes(book)], unproved=[LIMITS])
    verifier = _Verifier(book)
    try:
        verifier.run(*load(path), compare_editions)
    except InputError as error:
        if not verifier.result.findings:
            raise
        verifier.result.unproved.append(f"The rest could not be checked. {error}")
    return verifier.result


class _Verifier:
    """Begins with what needs no inputs, so that it is reported even if they cannot be read."""

    def __init__(self, book: Package) -> None:
        self.book, self.manifest = book, read_manifest(book)
        self.result = Verification(findings=list(changed_settings(book)))
        self.generated = Generated({}, [], [])
        self.corrections: dict[Correction, pd.Timestamp] = {}
        if (version := book.properties.get("indexbook_version", "")) != __version__:
            report(f"comparing with the formulas of {version}")
            findings, self.generated = against_record(book, record_for(book))
            self.result.findings += findings
            self.result.release = version

    def run(self, job: Job, inputs: Inputs[Parameters], compare_editions: bool) -> None:
        book, result, outcome, as_built = self.book, self.result, None, inputs
        if result.release:
            self.corrections = corrections_since(result.release, inputs)
        else:
            report("rebuilding")
            planned = building.plan(job, inputs, self.manifest.edition, self.manifest.sizes)
            findings, self.generated = against_rebuild(book, planned)
            result.findings += findings
            outcome, as_built = planned.outcome, planned.layout.inputs
        report("looking at what a reader sees")
        result.findings += display_findings(book, self.generated)
        calculated = self._stored_values(_ALLOWED[job.purpose])
        failed = [found.message for found in checks.findings(calculated) if found.stops]
        result.findings += [Finding("Checks", "check failed", message) for message in failed]
        if not failed:
            self._results(job, inputs, outcome, calculated, compare_editions)
        self._record(inputs, as_built)

    def _stored_values(self, tolerance: Tolerance) -> Package:
        corrected = {name for correction in self.corrections for name in correction.functions.split()}
        stored = check_stored_values(self.book, self.generated.areas.values(), tolerance, corrected)
        self.result.findings += stored.findings
        if stored.missing:
            why = "the program that last saved it could not calculate them. indexbook recalc stores them"
            self.result.unproved.append(f"{stored.missing:,} formulas have no stored value to check: {why}.")
        if stored.not_calculated:
            cells = listing(area.address() for area in stored.not_calculated)
            self.result.unproved.append(f"Only Excel can calculate {cells}, so the stored values were taken as given.")
        if stored.corrected:
            why = f"this release corrects {listing(stored.corrected)} for inputs such as these"
            self.result.unproved.append(f"Some stored results differ and were taken as given, since {why}.")
        return stored.calculated

    def _results(
        self, job: Job, inputs: Inputs[Parameters], outcome: Outcome | None, calculated: Package, both: bool
    ) -> None:
        """Compare with the engine, and the add-in edition, whose functions share the engine's steps, with the plain."""
        area, ours = calculated.area(RESULTS_NAME), shown_results(calculated)
        if area is None or ours is None:
            self.result.findings.append(Finding(RESULTS_NAME, "results differ", "The formulas give no usable results."))
            return
        try:
            outcome = outcome or job.run(inputs)
            self._compare(area, ours, outcome.results, "the engine", _ALLOWED[job.purpose])
            if both and self.manifest.edition == "addin" and not self.result.release:
                report("building the plain edition")
                plain = shown_results(building.build(job, inputs, "plain", outcome)[1].package)
                self._compare(
                    area, ours, ours[:0] if plain is None else plain, "the plain edition", _ALLOWED[job.purpose]
                )
        except InputError as error:
            other = "the plain edition" if outcome else "the engine, which now refuses these inputs"
            self.result.unproved.append(f"The results were not compared with {other}: {error.why}.")

    def _compare(self, area: Area, ours: pd.DataFrame, theirs: pd.DataFrame, other: str, tolerance: Tolerance) -> None:
        if self.result.release and "date" in ours:  # a later release may find a level for a day without prices
            theirs = theirs[theirs["date"] <= ours["date"].iloc[-1]]
        found = list(disagreements(area, ours, theirs, tolerance))
        corrected = [one for one in found if self._may_be_corrected(one)]
        self.result.findings += in_runs(
            Finding(cells, "results differ", f"For {label(key)} it gives {shown(one)}, and {other} {shown(another)}.")
            for cells, key, one, another in _without_repeats([one for one in found if not self._may_be_corrected(one)])
        )
        if corrected:
            self.result.unproved.append(self._correction_notice(corrected, ours, theirs))
        elif not found:
            self.result.remarks.append(f"The workbook and {other} agree on all {counted(len(ours), 'row')}.")

    def _may_be_corrected(self, found: Disagreement) -> bool:
        return any(isinstance(found.key, str) or found.key >= day for day in self.corrections.values())

    def _correction_notice(self, corrected: list[Disagreement], ours: pd.DataFrame, theirs: pd.DataFrame) -> str:
        keys = sorted({found.key for found in corrected})
        key, number = ours.columns[:2]
        was, now = (results.set_index(key)[number] for results in (ours, theirs))
        size = 1e4 * (now / was[was != 0] - 1 if key == "date" else now.sub(was, fill_value=0)).abs().max()
        moved = f"{counted(len(keys), 'day')} from {label(keys[0])}" if key == "date" else counted(len(keys), "name")
        causes = "; ".join(f"{correction.subject} ({correction.readings})" for correction in self.corrections)
        return (
            f"Indexbook {__version__} gives other results for {moved}, and the {number} moves by up to {size:.2f} "
            f"basis points. This release corrects how it treats {causes}, and these inputs have such a case. "
            "To take the corrected results, run indexbook update on the workbook with --restate."
        )

    def _record(self, inputs: Inputs[Parameters], as_built: Inputs[Parameters]) -> None:
        """What the workbook says of its own past: its fingerprints and its record of updates."""
        notes = read_notes(self.book)
        now = fingerprint(as_built)
        state = (
            "as when it was built" if notes.get(FINGERPRINT_TOPIC) == now else "which has CHANGED since it was built"
        )
        self.result.remarks.append(f"The inputs' fingerprint is {now}, {state}.")
        check_exchange_days(inputs, notes, self.result)
        self.result.findings += [Finding(place, "record changed", why) for place, why in broken_links(self.book)]


def _without_repeats(found: list[Disagreement]) -> list[Disagreement]:
    """Rows that Results lacks are all reported at the whole table, so the first stands for the others."""
    return list({one.cells: one for one in reversed(found)}.values())
