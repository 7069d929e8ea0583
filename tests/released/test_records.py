"""verify on the workbooks of earlier releases, and the records that make it possible."""

import io
from pathlib import Path

import openpyxl
import pytest
from openpyxl.packaging.custom import StringProperty

from indexbook_workbooks.audit.earlier.checking import against_record, record_for
from indexbook_workbooks.audit.earlier.record import Record
from indexbook_workbooks.audit.earlier.recording import learn
from indexbook_workbooks.audit.stored_values import check_stored_values
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from released import variants
from support import books
from support.altering import edited, listed, put, reword
from support.cli import run
from support.libreoffice import through_libreoffice
from support.typing_in import retyped

HERE = Path(__file__).parent
PLAIN = HERE / "format_1_small" / "two-etfs-plain.xlsx"
ADD_IN, CORRECTED_PLAIN = (HERE / "format_1_small" / f"dividend-then-split-{name}.xlsx" for name in books.EDITIONS)


def saved(tmp_path, package):
    (tmp_path / "book.xlsx").write_bytes(package.content())
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("path", [*sorted((HERE / "format_1").iterdir()), PLAIN], ids=lambda path: path.stem)
def test_an_unaltered_workbook_passes_under_the_fingerprint_that_it_was_given(path):
    result = verify(path)
    assert (result.findings, result.unproved) == ([], []), "every formula gives its stored value again"
    assert any(remark.endswith("as when it was built.") for remark in result.remarks)


def in_each_row(tab, column, old, new):
    """Change a whole column alike. `old` and `new` may hold {row} and {above}."""

    def change(book):
        for cell in book[tab][column][7:]:
            reword(cell, *(text.format(row=cell.row, above=cell.row - 1) for text in (old, new)))

    return change


def _other_chart_cells(book):
    book["Summary"]._charts[0].series[0].val.numRef.f = "Results!$B$2:$B$11"


def _other_parameter(book):
    book.defined_names["transaction_cost"].attr_text = book.defined_names["adjusted_return_factor"].attr_text


ALTERATIONS = {
    "overwritten": (PLAIN, put("Index", "H12", 101.5), "Index!H12", "formula overwritten"),
    "one cell": (PLAIN, lambda b: reword(b["Index"]["H12"], "$H11", "$H10"), "Index!H12", "formula changed"),
    "a term": (PLAIN, in_each_row("Index", "H", "(1+", "(1.001+"), "Index!H8:H", "formula changed"),
    "other column": (PLAIN, in_each_row("Index", "H", "$G{row}", "$F{row}"), "Index!H8:H", "formula changed"),
    "other row": (PLAIN, in_each_row("Index", "H", "$G{row}", "$G{above}"), "Index!H8:H", "formula changed"),
    "other security": (PLAIN, in_each_row("XLE", "C", "prices!$B", "prices!$C"), "'XLE'!C8:C", "formula changed"),
    "other currency": (PLAIN, in_each_row("Index", "J", "'fx'!$B", "'fx'!$C"), "Index!J8:J", "formula changed"),
    "name": (PLAIN, _other_parameter, "Index!E8:E", "formula changed"),
    "headline": (PLAIN, put("Summary", "H7", 120), "Summary!H7", "formula overwritten"),
    "check": (PLAIN, put("Checks", "B7", "OK"), "Checks!B7", "formula overwritten"),
    "heading": (PLAIN, put("Index", "D6", "Fee"), "Index!D", "constant changed"),
    "chart": (PLAIN, _other_chart_cells, "Summary, the chart of Index", "chart changed"),
    "sheet": (PLAIN, lambda book: book.remove(book["Trace"]), "Trace", "sheet missing"),
    "argument": (ADD_IN, lambda b: reword(b["Index"]["H8"], "$G$8:", "$G$9:"), "Index!H8:H", "formula changed"),
    "array": (ADD_IN, lambda b: setattr(b["Index"]["H8"].value, "ref", "H8:H12"), "Index!H8:H", "array changed"),
}
BEYOND_CELLS = ("name", "chart", "sheet")  # these need openpyxl to open the whole workbook


@pytest.mark.parametrize("name", ALTERATIONS)
def test_an_alteration_is_found_without_the_old_layouts(name):
    path, change, cells, problem = ALTERATIONS[name]
    book = Package(edited(path.read_bytes(), change)) if name in BEYOND_CELLS else retyped(Package.open(path), change)
    findings = listed(against_record(book, record_for(book))[0])
    assert any(place.startswith(cells) and kind == problem for place, kind in findings), findings[:5]


def test_ones_own_work_and_other_programs_raise_no_alarm(tmp_path):
    def own_work(book):
        book["Index"]["L6"], book["Index"]["L9"], book["Index"]["E3"] = "Twice", "=2*H9", "mine"
        book["Checks"].cell(book["Checks"].max_row + 1, 1, "Seen on Monday")
        book["prices"]["D1"], book["prices"]["D2"] = "note", "late"

    assert verify(saved(tmp_path, Package(edited(PLAIN.read_bytes(), own_work)))).findings == []
    assert verify(saved(tmp_path, through_libreoffice(Package.open(ADD_IN)))).findings == []


def test_an_error_among_its_parameters_is_named_as_bad_input(tmp_path):
    def change(book):
        next(row for row in book["parameters"] if row[0].value == "start_level")[1].value = "#N/A"

    result = run("verify", saved(tmp_path, Package(edited(PLAIN.read_bytes(), change))))
    assert (result.exit_code, "the cell holds #N/A" in result.stderr) == (2, True), result.stderr


def test_its_exchange_days_and_number_formats_are_checked(tmp_path):
    def change(book):
        next(row for row in book["calendar_days"] if str(row[0].value).startswith("2025-07-10"))[1].value = 0
        book["Results"]["C4"].number_format = "0"

    findings = listed(verify(saved(tmp_path, Package(edited(PLAIN.read_bytes(), change)))).findings)
    assert findings == [("Results!C4", "format misleads"), ("calendar_days", "calendar changed")]


@pytest.mark.parametrize("path", [ADD_IN, CORRECTED_PLAIN], ids=books.EDITIONS)
def test_a_correction_is_named_and_excuses_nothing_else(path, tmp_path):
    """The first release multiplied Saturday's dividend by Monday's split."""
    result = run("verify", path)
    assert result.exit_code == 0
    assert "other results for 5 days from 2025-07-14" in result.stderr
    assert "ALL-3" in result.stderr
    package = Package.open(path)
    package.sheet("Index").store(18, 8, [104.5])
    assert ("Index!H18", "stale value") in listed(verify(saved(tmp_path, package)).findings)


def test_other_levels_are_not_put_down_to_a_correction_that_cannot_bear_on_the_inputs(tmp_path):
    """The dates on Calendar are stored values, which no record covers."""
    package = Package.open(PLAIN)
    days = package.sheet("Calendar")
    days.put(next(row for row in days.rows if days.value(row, 1) == 45849), 1, 45850.0)  # a Friday, for a Saturday
    findings = verify(saved(tmp_path, recalculate(package).package)).findings
    assert {finding.problem for finding in findings} == {"results differ"}


def test_this_version_can_be_recorded():
    (_, (_, content, told)), record = variants.written("selector", 1), Record()
    learn(record, Package(content), told["rows"], told["words"])
    assert against_record(Package(content), record)[0] == []
    altered = retyped(Package(content), lambda book: reword(book["Results"]["B3"], ">0", ">1"))
    assert listed(against_record(altered, record)[0]) == [("Results!B3", "formula changed")]


@pytest.mark.parametrize(
    ("version", "stored", "is_stale"),
    [("0.1.0", "apart", False), ("0.1.0", "tied", False), ("0.1.0", "other", True), ("0.2.0", "apart", True)],
)
def test_a_tie_may_be_settled_as_the_first_release_settled_it(version, stored, is_stale):
    """Names that one factor has scaled to their limit differ in the 16th digit, which Excel does not compare."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append([0.813359799944596, 0.8133597999445958, '=IF(A1=B1,"tied","apart")'])
    book.custom_doc_props.append(StringProperty(name="indexbook_version", value=version))
    book.save(file)
    package = Package(file.getvalue())
    package.sheet("Sheet").store(1, 3, [stored])
    checked = check_stored_values(package, [Area("Sheet", 1, 1, 1, 3)], {"relative": 1e-9, "absolute": 0})
    assert listed(checked.findings) == [("Sheet!C1", "stale value")] * is_stale
