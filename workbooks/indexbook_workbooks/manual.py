"""The generated parts of the manual: `python -m indexbook_workbooks.manual docs`.

A methodology's page is written by hand down to the marker. Below it, the tables come from the declarations.
"""

import datetime as dt
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from indexbook.functions.reference import reference_page
from indexbook.indices.job import Job
from indexbook.indices.registry import all_jobs, load
from indexbook.inputs.parameters import ParameterInfo, describe
from indexbook.inputs.schema import Field, Table
from indexbook_workbooks.building import plan
from indexbook_workbooks.model.sheets import SAME_ARRAY
from indexbook_workbooks.templates import Template
from indexbook_workbooks.xlsx.formula_text import called_functions

MARKER = "<!-- Generated from here on by: python -m indexbook_workbooks.manual docs -->"


def generated_pages(docs: Path) -> dict[Path, str]:
    pages = {docs / "functions.md": reference_page()}
    for job in all_jobs():
        path = docs / "methodologies" / f"{Template(job, 'addin').name}.md"
        by_hand = path.read_text(encoding="utf-8").split(MARKER)[0].rstrip()
        pages[path] = "\n\n".join([by_hand, MARKER, *_sections(job)]) + "\n"
    return pages


def _sections(job: Job) -> Iterator[str]:
    yield f"Guideline: {job.guideline}. Its owner has not endorsed Indexbook."
    yield "## From the guideline to the workbook"
    yield "The columns are those of the template, in the guideline's order. An id such as ALL-2 is a reading, below."
    yield _table(("Section", "Sheet", "Column", "Function", "What it does"), _steps(job))
    yield "## Readings"
    yield "A reading with a switch gives way to the printed rule when its id is in the parameter `as_printed`."
    yield _table(("Id", "Reading"), ((r.id + " (switch)" * r.switch, r.text) for r in job.readings))
    yield "## Parameters"
    rows = ((f"`{i.field.name}`", _default(i), i.unit, i.section, _meaning(i.field)) for i in describe(job.parameters))
    yield _table(("Name", "Default", "Unit", "Section", "Meaning"), rows)
    yield "## Tables"
    yield "A column in brackets may be left out. [Inputs](../inputs.md) has the rules that all tables share."
    yield _table(("Table", "Holds", "Columns"), ((f"`{t.name}`", t.meaning, _columns(t)) for t in job.tables))


def _steps(job: Job) -> list[tuple[str, ...]]:
    """A step that several sheets repeat, one per component, is listed once."""
    steps: dict[tuple[str, str, str], tuple[list[str], str]] = {}
    for sheet in plan(*load(job.sample(), job.purpose), "addin").layout.workings:
        functions = ""
        for column in sheet.columns:
            if column.addin != SAME_ARRAY:
                formulas = [column.addin] if isinstance(column.addin, str) else (column.addin or {}).values()
                names = dict.fromkeys(name for formula in formulas for name in called_functions(formula))
                functions = ", ".join(f"[{name}](../functions.md#{name.lower()})" for name in names)
            if column.section and column.words:
                key = column.section, column.heading, functions or "an ordinary formula"
                steps.setdefault(key, ([], column.words))[0].append(sheet.tab)
    rows = [
        (section, tabs[0] + " and the like" * (len(tabs) > 1), heading, functions, words)
        for (section, heading, functions), (tabs, words) in steps.items()
    ]
    return sorted(rows, key=lambda row: [part.zfill(3) for part in re.findall(r"\d+|[A-Za-z]+", row[0])])


def _default(info: ParameterInfo) -> str:
    value: Any = info.default
    if isinstance(value, float):
        return f"{100 * value:g}%" if info.field.kind == "fraction" else f"{value:,.12g}"
    return str(value) if isinstance(value, str | int | dt.date) else "" if value is None else "required"


def _meaning(field: Field) -> str:
    choices = f"One of: {', '.join(field.choices)}" if field.choices else ""
    return ". ".join(filter(None, [field.meaning.removesuffix("."), choices]))


def _columns(table: Table) -> str:
    def described(field: Field) -> str:
        name = f"[`{field.name}`]" if field.optional else f"`{field.name}`"
        return f"{name}: {meaning}" if (meaning := _meaning(field)) else name

    lines = [described(field) for field in table.fields] + ["a column for each series"] * bool(table.series)
    return ("<br>" if any(": " in line for line in lines) else ", ").join(lines)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    for page, text in generated_pages(Path(sys.argv[1])).items():
        page.write_text(text, encoding="utf-8", newline="\n")
