"""Compare a workbook of an earlier release with that release's record."""

from collections.abc import Iterator, Mapping, Sequence

from indexbook import __version__
from indexbook.errors import InputError, listing
from indexbook.indices.job import Job
from indexbook.indices.registry import find_job
from indexbook_workbooks.audit.comparing import shown
from indexbook_workbooks.audit.display.generated import Generated
from indexbook_workbooks.audit.earlier.labels import Labels
from indexbook_workbooks.audit.earlier.record import Record, read_record, releases
from indexbook_workbooks.audit.earlier.survey import ARRAY, CHART, IN_ARRAY, NAME, PAGE, SEPARATOR, VALUE, Part, Survey
from indexbook_workbooks.audit.earlier.tables import Tables
from indexbook_workbooks.audit.findings import Finding, in_runs
from indexbook_workbooks.daily.changes import shown_text
from indexbook_workbooks.daily.found_tables import merged_areas
from indexbook_workbooks.model import units
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.standard.results import purpose_of
from indexbook_workbooks.xlsx.addresses import LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package

PUBLISHED = "published"  # stands for the number format that follows the parameter level_decimals
_FREE_TEXT = (PAGE, "notes")  # where the user may write, and where a build records its own circumstances


def record_for(book: Package) -> Record:
    """The record of the release that built a workbook."""
    version = book.properties.get("indexbook_version", "")
    record = read_record(version, kind_of(book))
    if record is None:
        known = listing(dict.fromkeys([*releases(), __version__]))
        why = (
            f"Indexbook {version or 'of an unknown version'} built it, and this one knows only the formulas of {known}"
        )
        raise InputError(book.origin, why, "Verify it with the version that built it, or a later one")
    return record


def against_record(book: Package, record: Record) -> tuple[list[Finding], Generated]:
    """What the release would not have written, and which cells it generated in which number formats."""
    tables = tables_of(book, Labels(record.labels), record.rows)
    survey, generated = Survey(tables), _extent(tables)
    published = published_format(survey)
    listed = read_manifest(book).tabs
    findings = [
        Finding(tab, "sheet missing", "It was deleted or renamed.") for tab in listed if tab not in book.sheet_parts
    ]
    seen = set()
    for part in survey.parts():
        seen.add(part.place)
        findings += _faults(book, record, part)
        if isinstance(part.where, Area) and (codes := record.formats.get(part.place)):
            column = part.where._replace(right=part.where.left)  # an array's other columns are parts too
            generated.formats.append((column, published if PUBLISHED in codes else codes[0]))
    tabs = {table.name: table.tab for table in tables.by_name.values()} | dict.fromkeys((PAGE, CHART), tables.pages[0])
    for name, places in record.always.items():
        if name in tabs and (missing := [place for place in places if place not in seen]):
            labels = (part for place in missing for part in place.split(SEPARATOR)[1:] if part and not part.isdigit())
            detail = f"Something was deleted or renamed among: {listing(dict.fromkeys(labels), 6)}."
            findings.append(Finding(tabs[name], "chart changed" if name == CHART else "formula removed", detail))
    return in_runs(findings), generated


def tables_of(book: Package, labels: Labels, rows: Mapping[str, Sequence[Sequence[int]]]) -> Tables:
    """A workbook's generated tables."""
    return Tables(book, labels, rows, read_manifest(book).sizes, {table.name: table for table in _job(book).tables})


def kind_of(book: Package) -> str:
    """Its methodology, purpose and edition."""
    job = _job(book)
    return f"{job.methodology} {job.purpose} {read_manifest(book).edition}"


def published_format(survey: Survey) -> str:
    """The number format of the workbook's published levels."""
    places = survey.reader.relations.parameters.get("level_decimals", "")
    return units.published(int(places) if places.isdigit() else 0).format


def _job(book: Package) -> Job:
    area = book.area("methodology")
    methodology = shown_text(book.sheet(area.sheet).value(area.top, area.left)) if area else ""
    return find_job(methodology, purpose_of(book), book.origin)


def _faults(book: Package, record: Record, part: Part) -> Iterator[Finding]:
    group, first = part.place.split(SEPARATOR)[0], part.pieces[0].text
    release = f"Indexbook {book.properties['indexbook_version']}"
    if part.place not in record.patterns:
        if group != CHART and not (first == VALUE and group in _FREE_TEXT):
            labels = listing(filter(None, part.place.split(SEPARATOR)[1:]))
            yield Finding(part.where, "constant changed", f"{release} writes nothing under these labels: {labels}.")
    elif fault := record.fault(part.place, part.pieces):
        holds_values = VALUE in record.patterns[part.place]
        if first == VALUE and isinstance(part.where, Area):
            value = book.sheet(part.where.sheet).value(part.where.top, part.where.left)
            problem = (
                "constant changed" if holds_values else "formula removed" if value is None else "formula overwritten"
            )
            yield Finding(part.where, problem, f"It holds {shown(value)}, which {release} does not write here.")
            return
        is_array = fault is part.pieces[0] and first.startswith((ARRAY, IN_ARRAY))
        problems = {CHART: "chart changed", NAME: "name changed"}
        problem = problems.get(group) or (
            "formula added" if holds_values else "array changed" if is_array else "formula changed"
        )
        hint = f" Look at {fault.written}." if fault.written and fault is not part.pieces[0] else ""
        yield Finding(part.where, problem, f"It is ={part.formula}, which {release} does not write here.{hint}")


def _extent(tables: Tables) -> Generated:
    areas = {
        tab: Area(tab, 1, 1, LAST_ROW if beside[0].role == "Input" else max(t.bottom for t in beside), beside[-1].right)
        for tab, beside in tables.on_tab.items()
    }
    for page in tables.pages:
        if page in tables.book.sheet_parts and (merged := merged_areas(tables.book.sheet(page))):
            areas[page] = Area(page, 1, 1, max(a.bottom for a in merged), max(a.right for a in merged))
    return Generated(areas, [], tables.pages)
