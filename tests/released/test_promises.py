"""What was released keeps working. The files beside this one are frozen: add to them, and never rebuild them."""

from pathlib import Path

import click
import pytest

import indexbook
from indexbook.functions.catalogue import catalogue
from indexbook.indices.registry import all_jobs, load
from indexbook.inputs import calendars, exchanges
from indexbook_addin.cli import main
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.xlsx.package import Package
from support import books

HERE = Path(__file__).parent


def _commands(group, prefix):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield from (f"{prefix} {name} {spelling}" for parameter in command.params for spelling in parameter.opts)
        yield from _commands(command, f"{prefix} {name}") if isinstance(command, click.Group) else [f"{prefix} {name}"]


def surface():
    """A line for each public name. A function's line gives its arguments in order."""
    yield from (f"python {name}" for name in indexbook.__all__)
    yield from _commands(main, "command")
    yield from (f"function {name} {' '.join(a.name for a in f.arguments)}" for name, f in catalogue().items())
    for job in all_jobs():
        yield from (f"parameter {job.methodology} {job.purpose} {name}" for name in job.parameters.model_fields)
        yield from (f"table {job.methodology} {t.name} {field.name}" for t in job.tables for field in t.fields)


def test_every_released_name_is_still_there():
    """A function may gain arguments at its end."""
    now = [f"{line} " for line in surface()]
    released = (HERE / "surface.txt").read_text().splitlines()
    assert [line for line in released if not any(current.startswith(f"{line} ") for current in now)] == []


@pytest.mark.parametrize("path", sorted((HERE / "format_1").iterdir()), ids=lambda path: path.stem)
def test_a_format_1_workbook_is_still_a_source(path):
    """test_records.py has verify recalculate it too."""
    job, inputs = load(path)
    books.assert_same_results(books.results(Package.open(path)), job.run(inputs).results)


@pytest.mark.parametrize("path", sorted((HERE / "format_2").glob("*.xlsx")), ids=lambda path: path.stem)
def test_a_format_2_workbook_is_still_a_source_and_passes_verify(path):
    """If the formulas differ, raise the version and record the one before, as docs/architecture.md describes."""
    assert verify(path, compare_editions=False).findings[:5] == []


def test_a_newer_calendar_library_does_not_change_a_workbooks_levels(monkeypatch):
    path = HERE / "format_1" / "trend-replicator.xlsx"
    stored = books.results(Package.open(path))
    newly_closed = stored["date"].to_numpy("datetime64[D]")[2]

    def revised(code, dates):
        return exchanges.exchange_status(code, dates) * (dates != newly_closed)

    monkeypatch.setattr(calendars, "exchange_status", revised)
    books.assert_same_results(stored, indexbook.calculate(path))
    job, inputs = load(path)
    without_its_own_days = inputs.with_tables(calendar_days=inputs.table("calendar_days")[:0])
    assert len(job.run(without_its_own_days).results) == len(stored) - 1
