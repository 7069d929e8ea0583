"""A workbook must give the same results, and fail the same checks, where the decimal mark is a comma."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from indexbook.functions.cells import CellError
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.templates import all_templates
from indexbook_workbooks.xlsx.package import Package
from support import books, daily
from support.locales import assert_no_formula_depends_on_the_locale, local_readings

TEMPLATES = Path(__file__).parents[2] / "workbooks" / "templates"
GERMAN_PROFILE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>de-DE</value></prop></item>
</oor:items>
"""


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


def in_german(folder, contents):
    """Each workbook, which has no stored values, as LibreOffice calculates it under de-DE."""
    if shutil.which("soffice") is None:
        pytest.skip("LibreOffice is not installed, so no other locale can be tried")
    (folder / "profile" / "user").mkdir(parents=True)
    (folder / "profile" / "user" / "registrymodifications.xcu").write_text(GERMAN_PROFILE)
    paths = [folder / f"{number}.xlsx" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(books.without_print_titles(Package(content)))
    options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(
        ["soffice", *options, "--outdir", folder / "out", *paths], check=True, capture_output=True, timeout=600
    )
    return [Package.open(folder / "out" / path.name) for path in paths]


def verdicts(package):
    """Each check's title, status and count. Programs name some errors differently."""
    rows = package.values(package.area("checks"))
    return [["error" if isinstance(cell, CellError) else cell for cell in row[:3]] for row in rows]


def test_a_breach_is_found_in_germany_too_and_decimal_commas_pass_verify(tmp_path):
    tables = daily.two_etfs()
    tables["components"] = tables["components"].assign(replication_cost=0.001)
    with books.little_room():
        built = books.build(tables, "plain")
    doubtful, wrong = books.Editing(built), books.Editing(built)
    doubtful.cell("prices", "XLE", date="2025-07-10").value *= 1.6
    control = doubtful.book.create_sheet("Control")
    control["A1"], control["A2"] = 0.5, '=COUNTIF(A1,">0.2")'
    wrong.cell("components", "replication_cost", id="GLD").value = 0.15  # the limit is 0.1
    ours = [editing.recalculated().package for editing in (doubtful, wrong)]
    assert (books.warned_checks(built.package), books.failed_checks(ours[0])) == ([], [])
    assert books.warned_checks(ours[0])
    assert any("components" in message for message in books.failed_checks(ours[1]))

    theirs = in_german(tmp_path, [doubtful.content(), wrong.content()])
    assert theirs[0].values(theirs[0].area("Control!A2")) == [[0]], "the locale is not in force"
    books.assert_same_results(books.results(theirs[0]), books.results(ours[0]))
    for german, expected in zip(theirs, ours, strict=True):
        assert verdicts(german) == verdicts(expected)

    trace = theirs[0].sheet("Trace").contents().columns.values()
    assert any(re.search("[0-9],[0-9]", str(cell)) for column in trace for cell in column)
    with books.little_room():
        assert verify(tmp_path / "out" / "0.xlsx").findings == []
