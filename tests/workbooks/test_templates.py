"""The committed templates. If one fails, rebuild them: indexbook demo workbooks/templates --overwrite."""

import re
from pathlib import Path

import pytest

from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import CellError
from indexbook.indices.registry import all_jobs, load
from indexbook_workbooks import building
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.standard.checks import findings
from indexbook_workbooks.standard.fingerprint import fingerprint
from indexbook_workbooks.standard.notes import FINGERPRINT_TOPIC, read_notes
from indexbook_workbooks.standard.trace import universe_ids
from indexbook_workbooks.templates import Template, all_templates, templates
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.tokens import tokenize
from support import books
from support.formula_shapes import distinct_formulas, nesting

FOLDER = Path(__file__).parents[2] / "workbooks" / "templates"
RELEASED = Path(__file__).parents[1] / "released" / "format_2"
EXCEL_2016 = """
    ABS AND AVERAGE AVERAGEIF AVERAGEIFS CEILING CHAR CHOOSE COLUMN COLUMNS COUNT COUNTA COUNTBLANK COUNTIF COUNTIFS
    DATE DAY EDATE EOMONTH EXACT EXP FIND FIXED FLOOR IF IFERROR INDEX INT ISBLANK ISERROR ISLOGICAL ISNA ISNUMBER
    ISTEXT LARGE LEFT LEN LN LOG10 LOOKUP LOWER MATCH MAX MEDIAN MID MIN MMULT MOD MONTH N NA NOT OR PERCENTILE
    PRODUCT RANK REPT RIGHT ROUND ROUNDDOWN ROUNDUP ROW ROWS SEARCH SIGN SMALL SQRT STDEV SUBSTITUTE SUM SUMIF SUMIFS
    SUMPRODUCT SUMSQ TEXT TRIM UPPER VALUE WEEKDAY WORKDAY YEAR
"""
each_template = pytest.mark.parametrize("template", templates(), ids=lambda template: template.name)


def test_there_is_a_file_for_each_template_and_no_other():
    assert sorted(path.name for path in FOLDER.iterdir()) == sorted(template.file_name for template in all_templates())


@each_template
def test_it_is_what_the_code_builds_from_the_sample(template):
    path, released = FOLDER / template.file_name, RELEASED / template.file_name
    if not (released.exists() and released.read_bytes() == path.read_bytes()):  # that one is verified as released
        assert verify(path, compare_editions=False).findings[:5] == []
    sample = building.plan(*load(template.job.sample(), template.job.purpose), template.edition).layout.inputs
    assert read_notes(Package.open(path))[FINGERPRINT_TOPIC] == fingerprint(sample)


@each_template
def test_it_keeps_the_rules_for_workbooks(template):
    package = Package.open(FOLDER / template.file_name)
    assert package.properties["indexbook_format"] == "2"
    assert not [part for part in package.parts if "vba" in part.lower() or "externalLink" in part]
    everything = b"".join(part for name, part in package.parts.items() if name.endswith(".xml")).decode()
    assert not re.search(r'hidden="1"|state="hidden"| t="e"', everything)
    formulas = {re.sub(r"\d+", "1", formula) for formula in re.findall(r"<f[^>]*>([^<]*)</f>", everything)}
    tokens = {token for formula in formulas for token in tokenize(formula)}
    called = {token.text[:-1] for token in tokens if token.kind == "call"}
    allowed = {*EXCEL_2016.replace("LOG10", "LOG1").split(), *(catalogue() if template.edition == "addin" else ())}
    assert called - allowed == set()
    assert max(len(token.text) for token in tokens if token.kind == "text") <= 257
    assert [finding for finding in findings(package) if finding.stops or template.job.purpose == "levels"] == []
    assert not any(isinstance(cell, CellError) for row in package.values(package.area("results")) for cell in row)


@pytest.mark.parametrize("template", all_templates(), ids=lambda template: template.name)
def test_a_person_can_follow_it(template):
    formulas = sorted(distinct_formulas(FOLDER / template.file_name), key=len)
    assert [formula for formula in formulas if len(formula) > 255 or nesting(formula) > 5] == []
    assert len(formulas[len(formulas) * 9 // 10]) <= 130
    package = Package.open(FOLDER / template.file_name)
    assert len(package.sheet_parts) <= 30
    if contents := package.area("contents"):
        workings = {tab for tab, kind, *_ in package.values(contents) if kind == "Workings"}
        assert {re.search(r'ySplit="(\d+)"', package.sheet(tab).head)[1] for tab in workings} == {"7"}


def test_together_they_are_small_enough_to_keep_in_the_history():
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) <= 5_000_000


@pytest.mark.parametrize("job", all_jobs(), ids=lambda job: f"{job.methodology} {job.purpose}")
def test_both_editions_show_the_engines_results(job):
    expected = job.run(load(job.sample(), job.purpose)[1]).results
    for edition in books.EDITIONS:
        stored = books.results(Package.open(FOLDER / Template(job, edition).file_name))
        books.assert_same_results(stored, expected)


@pytest.mark.parametrize(
    "job", [job for job in all_jobs() if job.purpose == "selection"], ids=lambda job: job.methodology
)
def test_trace_agrees_for_names_that_are_in_and_out(job):
    names = job.run(load(job.sample(), job.purpose)[1]).details()
    chosen = universe_ids(names.sample(frac=1, random_state=3).groupby("reason").head(2))
    books.assert_trace_agrees(Package.open(FOLDER / Template(job, "addin").file_name), chosen)
