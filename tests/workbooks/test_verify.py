"""verify on workbooks of this release: formulas, names, stored values and fingerprints."""

import io
import re
import zipfile
from functools import cache

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from indexbook import __version__
from indexbook.functions.cells import CellError
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.audit.alterations import against_rebuild
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard.fingerprint import CALENDAR_TOPIC, calendar_fingerprint
from indexbook_workbooks.xlsx.addresses import letters
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.altering import edited, listed, put, reword
from support.cli import run, table, write_folder
from support.libreoffice import through_libreoffice
from support.trend import tiny_trend
from support.typing_in import retyped

pytestmark = pytest.mark.usefixtures("little_room")


@cache
def planned(edition):
    return building.plan(*load(tiny_trend()), edition)


@cache
def content(edition):
    return recalculate(building.write(planned(edition))).package.content()


def cell(edition, sheet, column, row=0):
    """The tab, row and column of a table's cell."""
    area = planned(edition).placement.sheets[sheet].area(column)
    return area.sheet, area.top + row, area.left


def saved(tmp_path, data):
    (tmp_path / "book.xlsx").write_bytes(data.content() if isinstance(data, Package) else data)
    return tmp_path / "book.xlsx"


def found(tmp_path, data):
    return listed(verify(saved(tmp_path, data), compare_editions=False).findings)


def stored(package, where, value):
    package.sheet(where[0]).store(*where[1:], [value])
    return package


def _shorten_array(cell):
    cell.value.ref = f"{cell.coordinate}:{cell.offset(4).coordinate}"


CELL_CHANGES = [
    ("plain", "index", "level", 4, lambda cell: setattr(cell, "value", 101.5), "formula overwritten"),
    ("plain", "index", "adjustment", 4, lambda cell: setattr(cell, "value", None), "formula removed"),
    ("plain", "index", "level", 4, lambda cell: reword(cell, str(cell.row - 1), str(cell.row - 2)), "formula changed"),
    ("plain", "index", "level", 4, lambda cell: cell.parent.delete_rows(cell.row), "formula changed"),
    ("addin", "index", "level", 0, lambda cell: reword(cell, "start_level", "start_level+1"), "formula changed"),
    ("addin", "index", "level", 0, _shorten_array, "array changed"),
    ("addin", "index", "level", 3, lambda cell: setattr(cell, "value", "=100"), "formula added"),
    ("addin", "index", "level", -3, lambda cell: setattr(cell, "value", "Fee"), "constant changed"),
    ("addin", "results", "hedged_level", 3, lambda cell: setattr(cell, "value", 99.99), "constant changed"),
    ("addin", "checks", "status", 0, lambda cell: setattr(cell, "value", "OK"), "formula overwritten"),
]


@pytest.mark.parametrize(("edition", "sheet", "column", "row", "change", "problem"), CELL_CHANGES)
def test_a_changed_cell_is_named(edition, sheet, column, row, change, problem):
    tab, row, column = cell(edition, sheet, column, row)
    book = retyped(Package(content(edition)), lambda book: change(book[tab].cell(row, column)))
    findings, _ = against_rebuild(book, planned(edition))
    assert any(
        place.startswith(f"{tab}!{letters(column)}{row}") and kind == problem for place, kind in listed(findings)
    )


def test_changed_names_links_charts_and_sheets_are_found():
    def change(book):
        names = book.defined_names
        names["transaction_cost"].attr_text = names["adjusted_return_factor"].attr_text
        names["index_date"].attr_text = names["index_level"].attr_text
        book["Results"].defined_names["start_level"] = DefinedName("start_level", attr_text="Results!$Z$1")
        book["Summary"]._charts[0].series[0].val.numRef.f = "Results!$C$2:$C$11"
        next(c for row in book["Summary"] for c in row if c.value == "Results").hyperlink.location = "Notes!A1"
        book.remove(book["Trace"])

    findings = listed(against_rebuild(Package(edited(content("addin"), change)), planned("addin"))[0])
    assert {place for place, problem in findings if problem == "name changed"} >= {
        "transaction_cost",
        "index_date",
        "start_level",
    }
    assert {problem for _, problem in findings} == {"name changed", "chart changed", "link changed", "sheet missing"}


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_a_changed_stored_value_is_found_and_named(edition, tmp_path):
    tab, row, column = where = cell(edition, "index", "level", 4)
    package = Package(content(edition))
    result = run("verify", saved(tmp_path, stored(package, where, package.sheet(tab).value(row, column) + 0.0001)))
    assert result.exit_code == 1
    assert table(result)[["cells", "problem"]].to_numpy().tolist() == [[f"{tab}!{letters(column)}{row}", "stale value"]]
    assert "the engine agree" in result.stderr
    assert ("the plain edition agree" in result.stderr) == (edition == "addin")
    assert "CHANGED" not in result.stderr


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_a_stored_error_does_not_stop_the_search_for_stale_values(edition, tmp_path):
    package = stored(Package(content(edition)), cell(edition, "index", "adjustment", 30), CellError("#NAME?"))
    stored(package, cell(edition, "results", "published", 3), 104.5)
    assert ("Results!C5", "stale value") in found(tmp_path, package)


def test_an_input_changed_without_recalculating_leaves_stale_values_and_another_fingerprint(tmp_path):
    result = run("verify", saved(tmp_path, stored(Package(content("plain")), ("weights", 12, 2), 0.123)))
    assert set(table(result)["problem"]) == {"stale value"}
    assert re.search("inputs' fingerprint is .*has CHANGED since it was built", result.stderr)


def test_a_changed_exchange_day_is_found_and_is_still_named_if_its_fingerprint_is_changed_too(tmp_path):
    package = Package(content("plain"))
    days = package.sheet("calendar_days")
    days.put(next(row for row in days.rows if days.value(row, 1) == 45818), 2, 0.0)  # Tuesday 10 June 2025
    [finding] = verify(path := saved(tmp_path, recalculate(package).package)).findings
    assert (finding.problem, "2025-06-10 XNYS" in finding.detail) == ("calendar changed", True)
    notes = package.sheet("Notes")
    row = next(row for row in notes.rows if notes.value(row, 1) == CALENDAR_TOPIC)
    notes.put(row, 2, calendar_fingerprint(load(path)[1]))
    assert "2025-06-10 XNYS" in verify(saved(tmp_path, package)).unproved[0]


def test_an_error_in_a_cell_of_the_users_under_the_notes_is_passed_over(tmp_path):
    package = Package(content("plain"))
    notes = package.sheet("Notes")
    notes.rows[max(notes.rows) + 3] = {2: (' t="e"', "<v>#N/A</v>")}
    assert found(tmp_path, package) == []


def test_a_tampered_formula_gives_other_results_than_the_engine(tmp_path):
    tab, row, column = cell("plain", "index", "adjustment", 4)
    data = retyped(Package(content("plain")), put(tab, f"{letters(column)}{row}", 0))
    assert "results differ" in {problem for _, problem in found(tmp_path, data)}


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_openpyxl_and_ones_own_work_raise_no_alarm_and_the_verdict_claims_no_more(edition, tmp_path):
    def own_work(book):
        book.create_sheet("Mine")["A1"] = "=Results!B5*2"
        book["Mine"].sheet_state = "hidden"
        book["Trace"]["A4"] = None
        book["Results"]["G9"] = "my note"

    result = run("verify", saved(tmp_path, edited(content(edition), own_work)))
    assert result.exit_code == 0, result.output
    assert "have no stored value to check" in result.stderr
    assert "no stored value that could be checked is stale" in result.stderr


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_libreoffice_raises_no_alarm(edition, tmp_path):
    assert found(tmp_path, through_libreoffice(Package(content(edition)))) == []


def test_excels_way_of_writing_formulas_raises_no_alarm(tmp_path):
    """Calls go behind a link to the add-in, and a filled-down formula is stored once."""
    package = Package(content("addin"))
    sheet = package.sheet("Results")
    for formula in [formula for formula in sheet.formulas() if formula.area.left == 2]:
        row, text = formula.area.top, formula.text.replace(">", "&gt;")
        shared = '<f t="shared" si="0"/>' if row > 2 else f'<f t="shared" ref="B2:B{max(sheet.rows)}" si="0">{text}</f>'
        attributes, inside = sheet.rows[row][2]
        sheet.rows[row][2] = (attributes, re.sub("<f[^>]*/>|<f.*</f>", shared, inside))
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package.content())) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"(?<=[>(])IX_(?=[A-Z_]+\()", b"[1]!IX_", old.read(name)))
    assert found(tmp_path, buffer.getvalue()) == []


def test_a_changed_record_of_updates_is_found(tmp_path):
    source = write_folder(tmp_path / "index", tiny_trend())
    assert run("new", source, "-o", tmp_path / "new.xlsx").exit_code == 0
    package = Package.open(tmp_path / "new.xlsx")
    sheet = package.sheet("Update record")
    sheet.put(max(sheet.rows), 3, "someone else")
    assert {problem for _, problem in found(tmp_path, package)} == {"record changed"}


def test_a_stranger_and_a_later_release_are_refused(tmp_path):
    openpyxl.Workbook().save(tmp_path / "own.xlsx")
    result = run("verify", tmp_path / "own.xlsx")
    assert (result.exit_code, "Indexbook did not build this workbook" in result.stderr) == (2, True)
    later = Package(content("addin"))
    later.parts["docProps/custom.xml"] = later.parts["docProps/custom.xml"].replace(__version__.encode(), b"9.0.0")
    result = run("verify", saved(tmp_path, later))
    assert (result.exit_code, "Indexbook 9.0.0 built it" in result.stderr) == (2, True)
