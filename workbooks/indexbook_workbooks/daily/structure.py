"""A digest of all in a workbook that new rows of data do not change.

If a plan for the new inputs has the digest that was recorded, and the file still has the formulas that
were recorded, then typing the new rows gives the workbook that a rebuild of that size would.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace

import numpy as np

from indexbook import __version__
from indexbook_workbooks.building import Plan, defined_names
from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.standard.notes import FINGERPRINT_TOPIC, records_the_build
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.formula_text import with_bare_calls
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml

_PARTS = ("columns", "cells", "rows")  # of a Sheet; the rows that it asks for grow with the data


def structure_digest(package: Package, planned: Plan) -> str:
    """SHA-256 of what `planned` declares, and of the formulas and names that `package` has for it."""
    return f"{_of_the_plan(planned)} {_of_the_file(package, planned)}"


def has_structure(package: Package, planned: Plan, digest: str) -> bool:
    """Whether `structure_digest` would give this. The file is read only if the plan agrees."""
    plan_part, _, file_part = digest.partition(" ")
    return _of_the_plan(planned) == plan_part and _of_the_file(package, planned) == file_part


def _of_the_plan(planned: Plan) -> str:
    digest = hashlib.sha256(f"{__version__} {planned.edition} {planned.pages!r}".encode())
    for placed in planned.placement.sheets.values():
        digest.update(repr(list(_declared(placed))).encode())
    return digest.hexdigest()


def _of_the_file(package: Package, planned: Plan) -> str:
    digest = hashlib.sha256(repr([(name, package.area(name)) for name in defined_names(planned.placement)]).encode())
    inputs = {placed.tab for placed in planned.placement.sheets.values() if placed.sheet.role == "input"}
    for tab in (*(page.tab for page in planned.pages), *planned.placement.tabs):
        if tab in package.sheet_parts and tab not in inputs:
            digest.update(repr(formula_texts(package.sheet(tab))).encode())
    return digest.hexdigest()


def formula_texts(sheet: SheetXml) -> list[tuple[Area, bool, str]]:
    """Each run of one formula: its cells, whether it is an array formula, and its first cell's text."""
    return sorted((run.area, run.is_array, _one_spelling(run.shape.at(run.area.top))) for run in sheet.formula_runs())


def planned_fingerprint(planned: Plan) -> str:
    """The inputs' fingerprint, which the plan has worked out already."""
    topics, texts, *_ = (list(column.values) for column in planned.placement.sheets["notes"].sheet.columns)
    return str(texts[topics.index(FINGERPRINT_TOPIC)])


def _declared(placed: PlacedSheet) -> Iterator[object]:
    """Without what an update types: the inputs, Trace's choice and the notes on the build."""
    sheet = placed.sheet
    if sheet.name == "notes":
        rows = zip(*(column.values for column in sheet.columns), strict=True)
        yield [row for row in rows if not records_the_build(row[0])]
        return
    yield placed.whole(), [getattr(sheet, item.name) for item in fields(sheet) if item.name not in _PARTS]
    yield [replace(cell, value=None) if cell.editable else cell for cell in sheet.cells]
    for column in sheet.columns:
        yield replace(column, values=None)
        if column.values is not None and sheet.role != "input":
            yield _listed(column.values[: placed.rows])


def _listed(values: Iterable[object]) -> list[object]:
    """NumPy would leave the middle of a long array out of its text."""
    return [_listed(value) if isinstance(value, np.ndarray | list) else value for value in values]


def _one_spelling(formula: str) -> str:
    """Excel saves calls behind a link, and quotes fewer sheet names than we do."""
    return (with_bare_calls(formula) if "IX_" in formula else formula).replace("'", "")
