"""Find a methodology's jobs, and load a source for one.

A methodology is a package here, named like it, whose `levels` and `selection` modules each hold a `JOB`.
"""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from indexbook.blocks.overlay_table import OVERLAYS, in_plain_text
from indexbook.errors import InputError, suggest
from indexbook.indices.job import Job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX, calendar_name
from indexbook.inputs.parameters import GivenParameters, Parameters, given_parameters, switched_readings, validated
from indexbook.inputs.reading.raw import tidy_name
from indexbook.inputs.schema import Table
from indexbook.inputs.source import RawSource, Source, open_source
from indexbook.inputs.spelling import with_one_spelling
from indexbook.inputs.table_names import check_table_names
from indexbook.inputs.table_reading import ReadTables, read_tables

PURPOSES = ("levels", "selection")
_HERE = Path(__file__).parent


def methodologies() -> list[str]:
    """Every name that the parameter `methodology` may have."""
    found = {path.parent.name for purpose in PURPOSES for path in _HERE.glob(f"*/{purpose}.py")}
    return sorted(name.replace("_", "-") for name in found)


def purposes_of(methodology: str) -> list[str]:
    """Which jobs a methodology has: levels, selection or both."""
    return [purpose for purpose in PURPOSES if (_HERE / tidy_name(methodology) / f"{purpose}.py").exists()]


def find_job(methodology: str, purpose: str, place: str = "methodology") -> Job:
    """One job. `place` says where the name was written, in case it is wrong."""
    if tidy_name(methodology) not in map(tidy_name, methodologies()):
        raise InputError(place, f"{methodology!r} is not a methodology", suggest(methodology, methodologies()))
    if purpose not in purposes_of(methodology):
        raise InputError(place, f"{methodology} has no {purpose}", "Use calc for levels and select for weights")
    job: Job = import_module(f"indexbook.indices.{tidy_name(methodology)}.{purpose}").JOB
    return job


def all_jobs() -> list[Job]:
    """Every job of every methodology."""
    return [find_job(name, purpose) for name in methodologies() for purpose in purposes_of(name)]


def load(source: Source, purpose: str | None = None) -> tuple[Job, Inputs[Any]]:
    """Read and validate a source. Without a purpose, one that has a `selection_date` is a selection.

    The type of its parameters is the job's own, which only the source tells.
    """
    raw = open_source(source)
    if "parameters" not in raw.tables:
        raise InputError(raw.origin, "the table parameters is missing", "Run indexbook init to see a complete folder")
    given = given_parameters(raw.tables["parameters"]())
    if "methodology" not in given.values:
        raise InputError(given.place("methodology"), "it is missing", f"Set it to one of: {', '.join(methodologies())}")
    purpose = purpose or ("selection" if "selection_date" in given.values else "levels")
    job = find_job(str(given.values["methodology"]), purpose, given.place("methodology"))
    inputs = _read(raw, given, job)
    _check_names(inputs, job)
    return job, inputs


def siblings(job: Job) -> list[Job]:
    """All the jobs of its methodology. One folder can serve them all."""
    return [find_job(job.methodology, purpose) for purpose in purposes_of(job.methodology)]


def switches_of(job: Job) -> list[str]:
    """What `as_printed` may list. One folder can serve both of a methodology's jobs, so both jobs' switches count."""
    return list(dict.fromkeys(r.id for sibling in siblings(job) for r in sibling.readings if r.switch))


def read_job_tables(
    source: RawSource, schema: Mapping[str, Table], index: Inputs[Parameters] | None = None
) -> ReadTables:
    """A job's tables, typed. The values in `overlays` are of every kind, so that one takes a further step."""
    return read_tables(source, schema, index, further={OVERLAYS.name: in_plain_text})


def _read(raw: RawSource, given: GivenParameters, job: Job) -> Inputs[Parameters]:
    given = replace(given, values={**given.values, "methodology": job.methodology})
    foreign = given.values.keys() - job.parameters.model_fields.keys()
    elsewhere = [name for sibling in siblings(job) for name in sibling.parameters.model_fields] if foreign else []
    parameters = validated(given, job.parameters, elsewhere)
    schema = {table.name: table for table in job.tables}
    notices = check_table_names(raw, schema, lambda: [t.name for sibling in siblings(job) for t in sibling.tables])
    notices += given.raw.notices if given.raw else ()
    read = read_job_tables(raw, schema)
    tables, origins, notices = read.frames, read.origins, notices + read.notices
    tables, respellings = with_one_spelling(tables, schema, parameters)
    return Inputs(raw.origin, parameters, given, schema, tables, origins, (*notices, *respellings))


def _check_names(inputs: Inputs[Parameters], job: Job) -> None:
    """Refuse reading ids and calendars that do not exist."""
    for word in switched_readings(inputs.parameters.as_printed):
        if word not in (switches := switches_of(job)):
            remedy = f"Use any of: {', '.join(switches)}" if switches else "Leave it empty: this methodology has none"
            if inputs.has(OVERLAYS.name):
                remedy += ". An overlay has an as_printed of its own, as a row of overlays"
            raise inputs.parameter_error("as_printed", f"{word} is not a reading with a switch", remedy)
    if "calendar" in inputs.given.values and hasattr(inputs.parameters, "calendar"):
        if INDEX in calendar_name(inputs.parameters.calendar).split("+"):
            raise inputs.parameter_error("calendar", "it cannot refer to itself", "Name an exchange, or weekdays")
        if problem := inputs.calendars.problem(inputs.parameters.calendar):
            raise inputs.parameter_error("calendar", *problem)
    if inputs.has("holidays"):
        for row, name in inputs.table("holidays")["calendar"].drop_duplicates().items():
            if problem := inputs.calendars.problem(name):
                raise InputError(inputs.place("holidays", row, "calendar"), *problem)
