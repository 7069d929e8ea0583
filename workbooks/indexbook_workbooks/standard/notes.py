"""The Notes sheet: versions, sources and the readings in force."""

from pathlib import PurePath

from indexbook import __version__
from indexbook.blocks.protocol import Reading
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.exchanges import library_version
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.reading.workbook import NEWEST_FORMAT
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Edition, Entry, Sheet
from indexbook_workbooks.standard.fingerprint import CALENDAR_TOPIC, calendar_fingerprint, fingerprint
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package

FORMAT = NEWEST_FORMAT
NOTES_TAB = "Notes"
FINGERPRINT_TOPIC = "Inputs' fingerprint when built"
EDITIONS = {
    "addin": "Add-in edition: IX_ formulas, which need the Indexbook add-in or indexbook recalc",
    "plain": "Plain edition: ordinary formulas, which work in any spreadsheet program",
}


def switch_test(reading: str) -> str:
    """A template that is TRUE when a reading gives way to the printed rule."""
    return f'ISNUMBER(SEARCH("{reading}",{{$as_printed}}))'


def notes_sheet(
    job: Job, outcome: Outcome, inputs: Inputs[Parameters], edition: Edition, shown: Inputs[Parameters]
) -> Sheet:
    """`inputs` are as they were read, and `shown` as the input sheets hold them."""
    rows: list[tuple[str, str, Entry | str | None]] = [
        ("Guideline", job.guideline, None),
        (
            "Standing",
            "An independent calculation. The guideline's owner has not endorsed it, and it is not official.",
            None,
        ),
        ("Edition", EDITIONS[edition], None),
        ("Product", f"Indexbook {__version__}", None),
        ("Format", str(FORMAT), None),
        ("Calendars", library_version(), None),
        (FINGERPRINT_TOPIC, fingerprint(shown), None),
        (CALENDAR_TOPIC, calendar_fingerprint(shown), None),
    ]
    readings = dict.fromkeys([*job.readings, *outcome.readings])
    rows += [(f"Reading {reading.id}", reading.text, _state(reading)) for reading in readings]
    for name in (name for name in inputs.origins if inputs.has(name)):
        origin = "/".join(PurePath(inputs.origins[name]).parts[-2:])
        rows.append((f"Input: {name}", f"{len(inputs.table(name)):,} rows from {origin} when built", None))
    topics, texts, states = zip(*rows, strict=True)
    columns = [
        Column("topic", "Topic", units.TEXT._replace(width=28), values=topics),
        Column("text", "Note", units.LONG_TEXT._replace(width=110), values=texts),
        Column("state", "In force", units.LONG_TEXT._replace(width=22), values=states),
    ]
    note = "A reading says how the guideline is applied where it is silent or cannot be followed as printed."
    return Sheet("notes", NOTES_TAB, "Notes", note, len(rows), columns, role="report")


def read_notes(package: Package) -> dict[str, str]:
    """Each topic's text. The user may write on the sheet too, so a topic's first row counts, and only text does."""
    if NOTES_TAB not in package.sheet_parts:
        return {}
    rows = package.values(Area(NOTES_TAB, 1, 1, max(package.sheet(NOTES_TAB).rows, default=1), 2))
    texts = ([cell.strip() if isinstance(cell, str) else "" for cell in row] for row in reversed(rows))
    return {topic: text for topic, text in texts if topic}


def records_the_build(topic: object) -> bool:
    """Whether a row says how things stood when the workbook was built, so that a rebuilt one may differ."""
    return topic in ("Product", "Calendars", FINGERPRINT_TOPIC, CALENDAR_TOPIC) or str(topic).startswith("Input: ")


def _state(reading: Reading) -> Entry | str:
    if reading.overlay_switch:
        return "Unless the overlay's as_printed lists it"
    if not reading.switch:
        return "Yes"
    return Entry(formula=f'IF({switch_test(reading.id)},"No: as printed","Yes (has a switch)")')
