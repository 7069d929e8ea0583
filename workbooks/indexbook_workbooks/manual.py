"""The generated parts of the manual: `python -m indexbook_workbooks.manual docs`.

A methodology's page is written by hand down to the marker. Below it, the tables come from the declarations.
"""

import datetime as dt
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from indexbook.errors import listing
from indexbook.functions.reference import reference_page
from indexbook.indices.job import Job, Reading
from indexbook.indices.registry import all_jobs, load
from indexbook.inputs.parameters import ParameterInfo, describe
from indexbook.inputs.schema import Field, Table
from indexbook_workbooks.building import plan
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column
from indexbook_workbooks.templates import Template
from indexbook_workbooks.xlsx.formula_text import called_functions

MARKER = "<!-- Generated from here on by: python -m indexbook_workbooks.manual docs -->"
_STEPS = """## From the guideline to the workbook

This table lists the template's steps in the order of the calculation, each with its section of the guideline.
Where a reading decides a step, its id stands in place of the section. The function is the one that the
add-in edition uses."""
_READINGS = """## Readings

A reading says what Indexbook does where the rules are silent or cannot be followed as printed. To set
aside one that has a switch, put its id in the parameter `as_printed`."""
_PARAMETERS = """## Parameters

A parameter that you leave empty takes its default."""
_TABLES = """## Tables

A column in brackets may be left out. [Inputs](../inputs.md) has the rules that all tables share."""


def generated_pages(docs: Path) -> dict[Path, str]:
    """The whole text that each page with a generated part should have."""
    pages = {docs / "functions.md": reference_page()}
    for job in all_jobs():
        path = docs / "methodologies" / f"{Template(job, 'addin').name}.md"
        by_hand = path.read_text(encoding="utf-8").split(MARKER)[0].rstrip()
        pages[path] = "\n\n".join([by_hand, MARKER, *_sections(job)]) + "\n"
    return pages


def _sections(job: Job) -> Iterator[str]:
    if job.methodology != "custom":  # which has no guideline, and no one set of columns
        yield _STEPS
        yield f"The guideline is *{job.guideline}*. Its owner has not endorsed Indexbook."
        yield _table(("Sheet", "Column", "What it holds", "Section", "Function"), _steps(job))
    yield _READINGS
    yield _table(("Id", "Reading"), map(_reading, job.readings))
    yield _PARAMETERS
    yield _table(("Name", "Default", "Unit", "Section", "Meaning"), map(_parameter, describe(job.parameters)))
    yield _TABLES
    rows = ((f"`{table.name}`", table.meaning, _columns(table)) for table in job.tables)
    yield _table(("Table", "What it holds", "Columns"), rows)


def _steps(job: Job) -> list[tuple[str, ...]]:
    """In the workbook's order, since a step's words may speak of the one before. A repeated step is listed once."""
    workings = plan(*load(job.sample(), job.purpose), "addin").layout.workings
    steps: dict[tuple[str, str, str], list[tuple[str, str]]] = {}
    for sheet in sorted(workings, key=lambda sheet: sheet.relevance == "housekeeping"):
        functions = ""
        for column in sheet.columns:
            if column.addin != SAME_ARRAY:
                functions = _function_links(column) or "An ordinary formula"
            if column.section and column.words:
                places = steps.setdefault((column.section, functions, column.words), [])
                places.append((sheet.tab, column.heading))
    rows: list[tuple[str, ...]] = []
    for (section, functions, words), places in steps.items():
        tabs, headings = (dict.fromkeys(names) for names in zip(*places, strict=True))
        rows.append((listing(tabs, len(tabs)), listing(headings, 3), words, section, functions))
    return rows


def _function_links(column: Column) -> str:
    formulas = [column.addin] if isinstance(column.addin, str) else (column.addin or {}).values()
    names = dict.fromkeys(name for formula in formulas for name in called_functions(formula))
    return ", ".join(f"[{name}](../functions.md#{name.lower()})" for name in names)


def _reading(reading: Reading) -> tuple[str, str]:
    return f"{reading.id} (has a switch)" if reading.switch else reading.id, reading.text


def _parameter(info: ParameterInfo) -> tuple[str, ...]:
    return f"`{info.field.name}`", _default(info), info.unit, info.section, _meaning(info.field)


def _default(info: ParameterInfo) -> str:
    value = info.default
    if isinstance(value, float):
        return f"{100 * value:g}%" if info.field.kind == "fraction" else f"{value:,.12g}"
    if isinstance(value, str | int | dt.date):
        return str(value)
    return "" if value is None else "It must be given"


def _meaning(field: Field) -> str:
    choices = f"One of: {', '.join(f'`{choice}`' for choice in field.choices)}" if field.choices else ""
    return ". ".join(filter(None, [field.meaning.removesuffix("."), choices]))


def _columns(table: Table) -> str:
    def described(field: Field) -> str:
        name = f"[`{field.name}`]" if field.optional else f"`{field.name}`"
        return f"{name}: {meaning}" if (meaning := _meaning(field)) else name

    lines = [described(field) for field in table.fields]
    if table.series:
        lines.append("a column for each series")
    return ("<br>" if any(": " in line for line in lines) else ", ").join(lines)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    for page, text in generated_pages(Path(sys.argv[1])).items():
        page.write_text(text, encoding="utf-8", newline="\n")
