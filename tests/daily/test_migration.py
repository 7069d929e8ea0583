"""Update turns a workbook of format 1 into one of today's format, and loses nothing of the user's."""

import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName

from indexbook.indices.registry import load
from indexbook_workbooks.daily.history import History
from indexbook_workbooks.daily.rebuilding import KEPT_NOTES
from indexbook_workbooks.daily.restating import RESTATEMENTS
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.standard.notes import FORMAT
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import run
from support.daily import edited

pytestmark = pytest.mark.usefixtures("little_room")

RELEASED = Path(__file__).parents[1] / "released" / "format_1"


def copy_of(name, folder):
    return Path(shutil.copyfile(RELEASED / f"{name}.xlsx", folder / "index.xlsx"))


@pytest.mark.parametrize("name", ["fund-risk-control", "factor-selector-proposal"])
def test_the_results_stay_and_the_old_workbook_is_kept_for_good(name, tmp_path):
    book = copy_of(name, tmp_path)
    result = run("update", book)
    old, new = Package.open(RELEASED / f"{name}.xlsx"), Package.open(book)
    assert (result.exit_code, "Migrated from format 1" in result.stderr) == (0, True)
    assert new.properties["indexbook_format"] == str(FORMAT)
    assert books.results(new).to_numpy().tolist() == books.approximately(books.results(old).to_numpy().tolist())
    assert set(new.sheet_parts) - set(read_manifest(new).tabs) <= {"Update record", "Record data"}
    (backup,) = tmp_path.glob("index.before-*.xlsx")
    assert backup.read_bytes() == (RELEASED / f"{name}.xlsx").read_bytes()


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    """The user's sheet reads one cell of every column of every sheet, and some ranges."""
    book = copy_of("factor-selector", tmp_path_factory.mktemp("migrating"))
    tabs = read_manifest(Package.open(book)).tabs
    with edited(book) as opened:
        mine = opened.create_sheet("Mine", 1)
        for tab in tabs:
            for row in (4, 12):
                for cell in (cell for cell in opened[tab][row] if cell.value is not None):
                    mine.append([f"='{tab}'!{cell.coordinate}"])
        for formula in ("SUM(Closes!B6:B20)", "INDEX(Index!B:B,9)", "VLOOKUP(Results!A9,Days!A:D,4,0)", "2*my_cell"):
            mine.append([f"={formula}"])
        mine.append(['=INDIRECT("Index!B9")'])
        opened.defined_names["my_cell"] = DefinedName("my_cell", attr_text="Days!$B$12")
        opened["Results"]["F6"], opened["Days"]["Z12"] = "Checked", "Queried"
        opened["Closes"]["B12"].comment = Comment("A late close", "Operations")
        log = opened.create_sheet("Restatements")
        log.append(list(RESTATEMENTS.columns))
        log.append([45000.5, "operations", 44990, 100.0, 100.5, 50.0, "A late dividend", "index.before.xlsx"])
    run("recalc", book)
    before = Package.open(book)
    return before, run("update", book), book


def test_each_formula_follows_its_cell_or_keeps_its_value_and_is_named(migrated):
    before, result, book = migrated
    after = Package.open(book)
    was, now = before.sheet("Mine"), after.sheet("Mine")
    live = {formula.area.top: formula.text for formula in now.formulas()}
    named = {cells[0]: cells[1] for _, cells in KEPT_NOTES.rows(after)}
    for formula in was.formulas():
        row = formula.area.top
        assert row in live or named[f"Mine!A{row}"] == f"={formula.text}"
        is_revised = formula.text.startswith(("'Notes'", "'parameters'", "'Checks'"))
        if was.value(row, 1) != "" and not is_revised:  # a spare row may have come into use
            assert [[now.value(row, 1)]] == books.approximately([[was.value(row, 1)]]), (formula.text, live.get(row))
    assert any(text.startswith("'Results'") for text in live.values())
    assert any(text.startswith("'Days'") for text in live.values())
    assert not any("INDIRECT" in text for text in live.values())
    assert "Your formulas in Mine!A" in result.stderr


def test_sheets_notes_and_restatements_are_kept(migrated):
    book = openpyxl.load_workbook(migrated[2])
    assert (book.sheetnames[:2], book["Results"]["F6"].value) == (["Summary", "Mine"], "Checked")
    assert book["Restatements"]["G2"].value == "A late dividend"
    cells = [cell for sheet in book for row in sheet.iter_rows(max_row=400) for cell in row]
    texts = {cell.value for cell in cells if isinstance(cell.value, str)}
    assert {"Queried", "A late close"} <= texts | {cell.comment.text for cell in cells if cell.comment}


def test_an_edit_from_before_there_was_a_record_is_told_from_a_pasted_day():
    path = RELEASED / "factor-selector.xlsx"
    (job, inputs), package = load(path), Package.open(path)
    prices = inputs.table("prices")
    pasted = pd.concat([prices, prices[-1:].assign(date=prices["date"].iloc[-1] + pd.Timedelta(days=1))])
    corrected = pasted.copy()
    corrected.iloc[5, 1] += 1
    found = [History(package, job, inputs.with_tables(prices=frame), None) for frame in (pasted, corrected)]
    assert [len(history.unrecorded_edits()) for history in found] == [0, 1]
