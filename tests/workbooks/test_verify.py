import io
import re
import zipfile
from functools import cache

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import run, table
from support.trend import tiny_trend

pytestmark = pytest.mark.usefixtures("little_room")


@cache
def content(edition):
    return books.build(tiny_trend(), edition).package.content()


def edited(edition, change):
    book = openpyxl.load_workbook(io.BytesIO(content(edition)))
    change(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def found(tmp_path, data):
    (tmp_path / "book.xlsx").write_bytes(data)
    findings = verify(tmp_path / "book.xlsx", compare_editions=False).findings
    return [(place if isinstance(place, str) else place.address(), problem) for place, problem, _ in findings]


def _put(sheet, address, value):
    return lambda book: book[sheet].__setitem__(address, value)


def _reword(sheet, address, old, new):
    def change(book):
        cell = book[sheet][address]
        array = cell.value if isinstance(cell.value, ArrayFormula) else None
        text = array.text if array else cell.value
        assert old in text
        cell.value = ArrayFormula(array.ref, text.replace(old, new)) if array else text.replace(old, new)

    return change


def _shorten_array(book):
    book["Index"]["H8"].value.ref = "H8:H12"


def _repoint_name(book):
    book.defined_names["transaction_cost"].attr_text = book.defined_names["adjusted_return_factor"].attr_text


ALTERATIONS = [
    ("plain", _put("Index", "H12", 101.5), "Index!H12", "formula overwritten"),
    ("plain", _put("Index", "E12", None), "Index!E12", "formula removed"),
    ("plain", _reword("Index", "H12", "$H11", "$H10"), "Index!H12", "formula changed"),
    ("plain", lambda book: book["Index"].delete_rows(12), "Index!H12:H", "formula changed"),
    ("addin", _reword("Index", "H8", "$G$8:", "$G$9:"), "Index!H8:H", "formula changed"),
    ("addin", _shorten_array, "Index!H8:H", "array changed"),
    ("addin", _put("Results", "C5", 99.99), "Results!C5", "formula overwritten"),
    ("addin", _put("Checks", "B7", "OK"), "Checks!B7", "formula overwritten"),
    ("addin", _put("Summary", "H7", 120), "Summary!H7", "formula overwritten"),
    ("addin", _put("Index", "H6", "Fee"), "Index!H6", "constant changed"),
    ("addin", _put("ES", "A4", "=DATE(2025,5,1)"), "'ES'!A4", "formula added"),
    ("addin", _repoint_name, "transaction_cost", "name changed"),
    ("addin", lambda book: book.remove(book["Trace"]), "Trace", "sheet missing"),
]


@pytest.mark.parametrize(("edition", "change", "cells", "problem"), ALTERATIONS)
def test_every_alteration_is_found(edition, change, cells, problem, tmp_path):
    assert any(place.startswith(cells) and kind == problem for place, kind in found(tmp_path, edited(edition, change)))


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_a_changed_stored_value_is_found_and_named(edition, tmp_path):
    package = Package(content(edition))
    package.sheet("Index").store(12, 8, [package.sheet("Index").value(12, 8) + 0.0001])
    (tmp_path / "book.xlsx").write_bytes(package.content())
    result = run("verify", tmp_path / "book.xlsx")
    assert result.exit_code == 1
    assert table(result)[["cells", "problem"]].to_numpy().tolist() == [["Index!H12", "stale value"]]
    assert "The two editions agree" in result.stderr
    assert "as when it was built" in result.stderr


def test_an_input_changed_without_recalculating_leaves_stale_values_and_another_fingerprint(tmp_path):
    package = Package(content("addin"))
    package.sheet("weights").store(12, 2, [0.123])
    (tmp_path / "book.xlsx").write_bytes(package.content())
    result = run("verify", tmp_path / "book.xlsx")
    assert set(table(result)["problem"]) == {"stale value"}
    assert "has CHANGED since it was built" in result.stderr


def test_a_tampered_formula_makes_the_editions_differ(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(edited("plain", _put("Index", "E12", 0)))
    assert "editions differ" in set(table(run("verify", tmp_path / "book.xlsx"))["problem"])


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_openpyxl_a_sheet_of_ones_own_and_another_traced_day_raise_no_alarm(edition, tmp_path):
    def own_work(book):
        book.create_sheet("Mine")["A1"] = "=Results!B5*2"
        book["Trace"]["A4"] = None
        book["Index"]["Z9"] = "my note"

    assert found(tmp_path, edited(edition, own_work)) == []


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_libreoffice_raises_no_alarm(edition, tmp_path):
    assert found(tmp_path, books.through_libreoffice(content(edition)).content()) == []


def test_excels_way_of_writing_formulas_raises_no_alarm(tmp_path):
    """Calls go behind a link to the add-in, and a filled-down formula is stored once."""
    package = Package(content("addin"))
    cells = package.sheet("Results").rows
    for row in range(2, 9):
        shared = '<f t="shared" si="0"/>' if row > 2 else r'<f t="shared" ref="B2:B8" si="0">\1</f>'
        cells[row][2] = (cells[row][2][0], re.sub("<f>(.*)</f>", shared, cells[row][2][1]))
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package.content())) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"(?<=[>(])IX_(?=[A-Z_]+\()", b"[1]!IX_", old.read(name)))
    assert found(tmp_path, buffer.getvalue()) == []


def test_a_stranger_is_refused(tmp_path):
    openpyxl.Workbook().save(tmp_path / "own.xlsx")
    result = run("verify", tmp_path / "own.xlsx")
    assert (result.exit_code, "Indexbook did not build this workbook" in result.stderr) == (2, True)
