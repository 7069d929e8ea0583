import openpyxl
import pytest

import indexbook
from indexbook.indices.registry import find_job
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import run, table, write_folder
from support.daily import LAST_BUILT, arriving, built, changed, two_etfs
from support.methodology import until

pytestmark = pytest.mark.usefixtures("little_room")


@pytest.fixture
def book(tmp_path):
    (tmp_path / "index.xlsx").write_bytes(built().package.content())
    return tmp_path / "index.xlsx"


def test_new_days_are_added_and_printed_and_a_second_run_changes_nothing(book, tmp_path):
    original, full = book.read_bytes(), indexbook.calculate(two_etfs())
    first = run("update", book, write_folder(tmp_path / "day", arriving(two_etfs(), LAST_BUILT, "2025-07-16")))
    assert table(first)[["date", "level"]].to_numpy().tolist() == [["2025-07-16", full["level"].iloc[-3]]]
    assert (tmp_path / "index.backup.xlsx").read_bytes() == original

    history = write_folder(tmp_path / "history", two_etfs())
    second = run("update", book, history, "--strict")
    assert (second.exit_code, list(table(second)["date"])) == (0, ["2025-07-17", "2025-07-18"])
    books.assert_same_results(books.results(Package.open(book)), full)

    files = {path: path.read_bytes() for path in tmp_path.glob("*.xlsx")}
    third = run("update", book, history)
    assert (third.exit_code, len(table(third))) == (0, 0)
    assert {path: path.read_bytes() for path in tmp_path.glob("*.xlsx")} == files


def test_a_restatement_is_refused_until_asked_for_and_its_log_survives(book, tmp_path):
    original, early = book.read_bytes(), until(two_etfs(), LAST_BUILT)
    corrected = changed(early, "prices", "2025-07-14", "XLE", 95.0)
    prices = write_folder(tmp_path / "fix", corrected) / "prices.csv"
    refused = run("update", book, prices)
    assert refused.exit_code == 2
    assert "2 past levels from 2025-07-14" in refused.stderr
    assert "XLE from" in refused.stderr
    assert "--restate" in refused.stderr
    assert (book.read_bytes(), list(tmp_path.glob("*.xlsx"))) == (original, [book])

    assert run("update", book, prices, "--restate").exit_code == 0
    again = changed(two_etfs(), "prices", "2025-07-14", "XLE", 95.0)
    again = changed(again, "weights", "2025-07-15", "GLD", 0.2)
    assert run("update", book, write_folder(tmp_path / "later", again), "--restate").exit_code == 0
    log = list(openpyxl.load_workbook(book, read_only=True)["Restatements"].values)[1:]
    was, between, now = (indexbook.calculate(t).set_index("date")["published"] for t in (early, corrected, again))
    expected = [("2025-07-14", was, between), ("2025-07-15", was, between), ("2025-07-15", between, now)]
    assert [(f"{row[2]:%Y-%m-%d}", *row[3:5]) for row in log] == [(day, a[day], b[day]) for day, a, b in expected]
    assert log[2][6] == "weights 2025-07-15 GLD from 0.4 to 0.2"
    assert (tmp_path / log[0][7]).read_bytes() == original
    assert (tmp_path / log[2][7]).read_bytes() != original


def test_without_data_it_rebuilds_for_what_was_typed_in_the_same_edition(book):
    editing = books.Editing(built("plain"))
    editing.set_parameter("hedge_currency", "none")
    editing.set_parameter("end_date", "2025-07-14")
    book.write_bytes(editing.content())
    result = run("update", book, "--strict")
    assert result.exit_code == 1
    assert "end_date stops the levels on 2025-07-14" in result.stderr
    package = Package.open(book)
    assert (books.failed_checks(package), package.properties["indexbook_edition"]) == ([], "plain")
    expected = indexbook.calculate(two_etfs(hedge_currency="none", end_date="2025-07-14"))
    books.assert_same_results(books.results(package), expected)


def test_a_workbook_that_is_open_or_not_ours_is_left_alone(book, tmp_path):
    (tmp_path / "~$index.xlsx").touch()
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    for path, message in ((book, "is open"), (tmp_path / "other.xlsx", "did not build")):
        result = run("update", path)
        assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_proposal_keeps_its_signature_only_while_its_weights_stand(book, tmp_path):
    tables = dict(find_job("factor-selector", "selection").sample())
    proposal = books.build(tables, "addin")
    editing = books.Editing(proposal)
    page = editing.book.worksheets[0]
    signature = next(cell for row in page.iter_rows() for cell in row if cell.fill.fgColor.rgb == "FFFFFBE6")
    signature.value = "Approved"
    book.write_bytes(editing.content())

    def signed():
        return Package.open(book).sheet(page.title).value(signature.row, signature.column)

    assert len(table(run("update", book))) == 0
    assert signed() == "Approved"
    tables["parameters"] = {**tables["parameters"], "top_count": 2}
    result = run("update", book, write_folder(tmp_path / "data", tables) / "parameters.csv")
    assert list(table(result)["id"]) == list(indexbook.select(tables)["id"])
    assert signed() != "Approved"
    assert Package.open(book).sheet("Kept notes").value(2, 2) == "Approved"
