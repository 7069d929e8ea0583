"""No published level changes unasked, each change is logged with its cause, and the log cannot be edited unseen."""

import hashlib
import io
import re
from dataclasses import replace

import openpyxl
import pytest

import indexbook
from indexbook import __version__
from indexbook.indices.registry import all_jobs, load
from indexbook_workbooks.daily.changes import input_changes
from indexbook_workbooks.daily.record import RECORD, Entry, broken_links, read_record, with_entry
from indexbook_workbooks.daily.snapshot import Snapshot
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.editing import Editor
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import run, table
from support.daily import THURSDAY, data, recorded_book, three_etfs
from support.libreoffice import through_libreoffice

pytestmark = pytest.mark.usefixtures("little_room")

# On 10 April AAA closed at 103, and the level was 1000 x (0.5 x 1.03 + 0.3 x 0.97 + 0.2 x 1.0375) = 1013.5.
CORRECTED = "date,AAA\n2025-04-10,105"  # makes it 1023.5


@pytest.fixture(scope="module")
def restated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("restated")
    (book := folder / "index.xlsx").write_bytes(recorded_book())
    assert run("update", book, data(folder / "day", prices=THURSDAY)).exit_code == 0
    result = run("update", book, data(folder / "fix", prices=CORRECTED), "--restate", "--reason", "=Wrong close")
    assert result.exit_code == 0
    return book


def test_each_run_is_recorded_with_its_files_levels_and_reason(restated):
    package = Package.open(restated)
    built, day, fix = (cells for _, cells in RECORD.rows(package))
    digest = hashlib.sha256((restated.parent / "day" / "prices.csv").read_bytes()).hexdigest()
    assert (built[3], day[4], day[6]) == ("Built.", "1036 on 2025-04-17", f"day/prices.csv {digest}")
    assert "prices 2025-04-10 AAA from 103 to 105" in fix[3]
    assert fix[5] == "=Wrong close"
    assert broken_links(package) == []


def test_clients_get_the_levels_before_and_after(restated):
    (notice,) = restated.parent.glob("index.correction-*.csv")
    cells = notice.read_text().splitlines()[1].split(",")
    assert cells[-6:] == ["2025-04-10", "level", "1013.5", "1023.5", f"{1e4 * 10 / 1013.5:.2f}", "'=Wrong close"]


def test_update_and_diff_give_the_same_basis_points(restated):
    (backup,) = restated.parent.glob("index.before-*.xlsx")
    logged = Package.open(restated).sheet("Restatements").value(2, 6)
    assert table(run("diff", backup, restated))["basis_points"].dropna().tolist() == [pytest.approx(logged, abs=1e-3)]


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (lambda sheet: sheet(RECORD.tab).rows.pop(3), "Number 2 should stand here"),
        (lambda sheet: sheet(RECORD.tab).rows.pop(4), "not the last row"),
        (lambda sheet: sheet(RECORD.tab).rows.clear(), "removed"),
        (lambda sheet: sheet("Restatements").put(2, 4, 1023.5), "A row was changed"),
        (lambda sheet: sheet("Record data").put(2, 2, "AAAA"), "not what the last row"),
    ],
)
def test_a_changed_or_removed_row_is_found(restated, change, found):
    package = Package.open(restated)
    change(package.sheet)
    assert found in broken_links(package.copy())[0][1]


def test_a_change_to_any_cell_of_the_record_is_found(restated):
    original = Package.open(restated)
    for row, cells in RECORD.rows(original):
        for column, cell in enumerate(cells, 1):
            package = original.copy()
            package.sheet(RECORD.tab).put(row, column, f"{cell or ''}1")
            assert broken_links(package)[0][0] == f"'{RECORD.tab}'!A{row}"


def test_the_record_survives_saving_in_other_programs(restated):
    openpyxl.load_workbook(restated).save(saved := io.BytesIO())
    assert broken_links(Package(saved.getvalue())) == []
    package = through_libreoffice(Package.open(restated))
    assert (broken_links(package), len(read_record(package).rows)) == ([], 3)


def test_a_typed_and_recalculated_change_needs_restating_and_is_named(book):
    package = Package.open(book)
    package.sheet("prices").put(5, 2, 105.0)
    book.write_bytes(recalculate(package).package.content())
    refused = run("update", book)
    assert refused.exit_code == 2
    assert "prices 2025-04-10 AAA from 103 to 105 (typed in the workbook)" in refused.stderr
    assert run("update", book, "--restate").exit_code == 0
    assert [Package.open(book).sheet("Restatements").value(2, column) for column in (4, 5)] == [1013.5, 1023.5]


@pytest.mark.parametrize(("name", "value"), [("level_decimals", 0), ("end_date", "2025-04-15")])
def test_other_rounding_and_a_withdrawn_day_are_restatements(book, tmp_path, name, value):
    refused = run("update", book, data(tmp_path / "data", parameters=f"name,value\n{name},{value}"))
    assert (refused.exit_code, f"The cause: parameters {name}" in refused.stderr) == (2, True)


def test_a_correction_in_a_release_is_named_as_the_cause(book, tmp_path):
    package = Package.open(book)
    snapshot = read_record(package).snapshot
    results = snapshot.results | {"level": [*snapshot.results["level"][:-1], 1030.0]}
    earlier = replace(snapshot, release="0.1.9", results=results)
    book.write_bytes(with_entry(package, Entry("", "", "", {}, "", ""), earlier)[0].content())
    refused = run("update", book, data(tmp_path / "day", prices=THURSDAY))
    assert refused.exit_code == 2
    assert (
        f"The cause: the corrections that Indexbook {__version__} makes to the calculation of 0.1.9" in refused.stderr
    )


def test_removing_the_record_is_no_way_round_it(book):
    editor = Editor(Package.open(book))
    editor.remove_sheet("Record data")
    book.write_bytes(editor.finished().content())
    assert run("update", book).exit_code == 2
    assert run("update", book, "--restate").exit_code == 0
    assert "found altered" in read_record(Package.open(book)).rows[-1][3]


def test_a_workbook_saved_without_the_add_in_still_updates(book, tmp_path):
    package = Package.open(book)
    for part in package.sheet_parts.values():
        formula = rb'(<c r="\w+"(?: s="\d+")?)[^>]*>(<f[^>]*>[^<]*</f>)<v>[^<]*</v>'
        package.parts[part] = re.sub(formula, rb'\1 t="e">\2<v>#NAME?</v>', package.parts[part])
    book.write_bytes(package.content())
    result = run("update", book, data(tmp_path / "day", prices=THURSDAY), "--strict")
    assert (result.exit_code, table(result)["published"].tolist()) == (0, [1036])
    assert books.results(Package.open(book))["published"].iloc[-1] == 1036


@pytest.mark.parametrize("job", [job for job in all_jobs() if job.purpose == "levels"], ids=lambda job: job.methodology)
def test_a_snapshot_gives_back_every_input(job):
    inputs, results = load(job.sample(), "levels")[1], indexbook.calculate(three_etfs())
    again = Snapshot.unpacked(Snapshot.of(inputs, results, [], "").packed())
    assert input_changes(inputs, again.inputs()).empty
    books.assert_same_results(again.levels(), results, tolerance=0)
