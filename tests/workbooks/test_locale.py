"""A workbook must give the same results, and fail the same checks, where the decimal mark is a comma."""

import re
from pathlib import Path

import pytest

from indexbook.functions.cells import CellError
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.templates import all_templates
from indexbook_workbooks.xlsx.package import Package
from support import books, daily
from support.altering import without_results
from support.libreoffice import through_libreoffice
from support.locales import assert_no_formula_depends_on_the_locale, local_readings
from support.typing_in import Typing

TEMPLATES = Path(__file__).parents[2] / "workbooks" / "templates"


@pytest.mark.parametrize(
    "formula",
    [
        'COUNTIF(A:A,">0.2")',
        'SUMIFS(A:A,B:B,"<=-1.5E-07")',
        'A1*"0.5"',
        'COUNTIF(A:A,">=1/2/2024")',
        'COUNTIF(A:A,"TRUE")',
        'TEXT(MAX(A1,B1),"yyyy-mm-dd")',
        'TEXT(A1,"0.00%")',
        "DATEVALUE(A1)",
    ],
)
def test_the_scan_finds_each_kind(formula):
    assert local_readings(formula)


def test_the_scan_passes_what_is_the_same_everywhere():
    assert local_readings('COUNTIF(A:A,">"&0.2)+COUNTIF(A:A,">0")&TEXT(A1,"00")&"Over 0.2, see 3.1"&FIXED(A1,2)') == []


@pytest.mark.parametrize("template", all_templates(), ids=lambda template: template.name)
def test_no_formula_of_a_template_depends_on_the_locale(template):
    assert_no_formula_depends_on_the_locale(Package.open(TEMPLATES / template.file_name))


def verdicts(package):
    """Each check's title, status and count. Programs name some errors differently."""
    rows = package.values(package.area("checks"))
    return [["error" if isinstance(cell, CellError) else cell for cell in row[:3]] for row in rows]


def test_a_breach_is_found_in_germany_too_and_decimal_commas_pass_verify(tmp_path):
    tables = daily.two_etfs()
    tables["components"] = tables["components"].assign(replication_cost=0.001)
    with books.little_room():
        built = books.build(tables, "plain")
    doubtful, wrong = Typing(built), Typing(built)
    doubtful.cell("prices", "XLE", date="2025-07-10").value *= 1.6
    doubtful.book["Summary"]["AB1"], doubtful.book["Summary"]["AB2"] = 0.5, '=COUNTIF(AB1,">0.2")'
    wrong.cell("components", "replication_cost", id="GLD").value = 0.15  # the limit is 0.1
    ours = [editing.recalculated().package for editing in (doubtful, wrong)]
    assert (books.warned_checks(built.package), books.failed_checks(ours[0])) == ([], [])
    assert books.warned_checks(ours[0])
    assert any("components" in message for message in books.failed_checks(ours[1]))

    theirs = [through_libreoffice(without_results(package), "de-DE") for package in ours]
    assert theirs[0].values(theirs[0].area("Summary!AB2")) == [[0]], "the locale is not in force"
    books.assert_same_results(books.results(theirs[0]), books.results(ours[0]))
    for german, expected in zip(theirs, ours, strict=True):
        assert verdicts(german) == verdicts(expected)

    trace = theirs[0].sheet("Trace").contents().columns.values()
    assert any(re.search("[0-9],[0-9]", str(cell)) for column in trace for cell in column)
    (tmp_path / "german.xlsx").write_bytes(theirs[0].content())
    with books.little_room():
        assert verify(tmp_path / "german.xlsx").findings == []
