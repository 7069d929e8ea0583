"""The clients' files: what they hold, and when they are not written."""

import hashlib
import json
from pathlib import Path

import pandas as pd
import pytest

from indexbook.indices.registry import find_job
from indexbook_workbooks.daily.record import read_record
from indexbook_workbooks.xlsx.package import Package
from support import daily, equity
from support.cli import run, table, write_folder
from support.funds import small_funds
from support.overlay import small_overlay

pytestmark = pytest.mark.usefixtures("little_room")

USUAL = {"levels.csv", "close.csv", "open.csv", "actions.csv", "manifest.json"}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def book(tmp_path):
    (tmp_path / "index.xlsx").write_bytes(daily.recorded_book())
    return tmp_path / "index.xlsx"


@pytest.fixture
def source(tmp_path):
    """A at 100 and B at 50, half each. A rises to 110 on the 4th and splits on the 5th; C comes in on the 10th."""
    moves = [("2025-06-04", "A", 110), ("2025-06-05", "A", 55)]
    tables = equity.flat("custom", "2025-06-05,A,split,,2", "2025-06-09,B,dividend,1", moves=moves, base="shares")
    tables["weights"] = equity.weights(d2025_06_02={"A": 0.5, "B": 0.5}, d2025_06_10={"A": 0.2, "C": 0.8})
    tables["actions"]["notes"] = "Ask the custodian"
    return write_folder(tmp_path / "index", tables)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def read(path):
    return pd.read_csv(path, keep_default_na=False, na_values=[""], dtype={"id": str})


def published(source, out, *options):
    result = run("publish", source, "-o", out, *options)
    assert result.exit_code == 0, result.output
    return contents(out)


def refused(source, out, *options, code=2):
    """The message, once it is clear that nothing beside or in the folder has changed."""
    before = sorted(out.parent.iterdir()), out.is_dir() and contents(out)
    result = run("publish", source, "-o", out, *options)
    assert result.exit_code == code, result.output
    assert (sorted(out.parent.iterdir()), out.is_dir() and contents(out)) == before
    return result.stderr


def test_the_files_on_the_eve_of_a_split(source, out):
    files = published(source, out, "--date", "2025-06-04")
    assert set(files) == {*USUAL, "pro-forma.csv"}
    levels, close, opening, actions, coming = (
        read(out / f"{name}.csv") for name in ("levels", "close", "open", "actions", "pro-forma")
    )
    assert levels["version"].tolist() == ["level", "price_return", "net_return", "gross_return"]
    assert levels.loc[0, "published":"change_percent"].tolist() == [105, 100, 5, 5]  # 0.5 x 110 + 1 x 50
    columns = ["date", "id", "price", "shares", "divisor"]
    assert close[columns].to_numpy().tolist() == [["2025-06-04", "A", 110, 0.5, 1], ["2025-06-04", "B", 50, 1, 1]]
    assert opening[columns].to_numpy().tolist() == [["2025-06-05", "A", 55, 1, 1], ["2025-06-05", "B", 50, 1, 1]]
    assert opening["weight"].tolist() == pytest.approx([55 / 105, 50 / 105])
    assert ",".join(actions) == f"{equity.ACTION_COLUMNS},effective_date,shares_before,shares_after"
    assert actions.loc[0, ["id", "shares_before", "shares_after"]].tolist() == ["A", 0.5, 1]
    assert actions["id"].tolist() == ["A", "B"]
    assert coming["shares"].tolist() == pytest.approx([0.2 * 105 / 110, 0.8 * 105 / 20])
    manifest = json.loads(files.pop("manifest.json"))
    assert manifest["files"] == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}


@pytest.mark.parametrize(
    "make",
    [small_funds, small_overlay, *(lambda name=name: equity.eventful(name) for name in equity.METHODOLOGIES)],
    ids=["funds", "supplied", *equity.METHODOLOGIES],
)
def test_the_close_adds_up_to_the_level(make, tmp_path, out):
    source = write_folder(tmp_path / "index", make())
    published(source, out)
    close = read(out / "close.csv")
    level = (close["shares"] * close["price"] * close["fx"] / close["divisor"]).sum()
    assert level == pytest.approx(table(run("calc", source))["level"].iloc[-1], rel=1e-12)
    assert close["weight"].sum() == pytest.approx(1)


def test_a_folder_and_its_workbook_give_the_same_bytes(book, tmp_path, out):
    tables = daily.three_etfs()
    tables["fx"]["USD"] = tables["fx"]["USD"].round(3)  # a workbook keeps 15 digits
    files = published(write_folder(tmp_path / "index", tables), tmp_path / "other")
    assert published(book, out) == files
    assert json.loads(files["manifest.json"])["fingerprint"] in read_record(Package.open(book)).rows[-1]
    assert book.read_bytes() == daily.recorded_book()


def test_text_stays_text(tmp_path, out):
    tables, names = equity.flat("custom", "2025-07-01,=1+1,split,,2", base="shares", name="@Zoë"), {"A": "=1+1"}
    names["B"] = "0700"
    tables["prices"] = tables["prices"].rename(columns=names)
    for name in ("securities", "weights"):
        tables[name]["id"] = tables[name]["id"].replace(names)
    published(write_folder(tmp_path / "index", tables), out)
    assert read(out / "close.csv")["id"].tolist() == ["0700", "'=1+1"]
    assert read(out / "actions.csv")["id"].tolist() == ["'=1+1"]
    assert read(out / "levels.csv")["index"][0] == "'@Zoë"


def test_no_file_is_left_from_an_earlier_day(source, out):
    assert "pro-forma.csv" in published(source, out, "--date", "2025-06-09")
    out.chmod(0o750)
    mode = out.stat().st_mode
    assert set(published(source, out)) == USUAL
    assert ({path.name for path in out.parent.iterdir()}, out.stat().st_mode) == ({"index", "out"}, mode)


def test_a_folder_of_the_users_is_never_replaced(source, out, monkeypatch):
    assert "which publish did not write" in refused(source, source)
    out.mkdir()
    monkeypatch.chdir(out)
    assert "current folder" in refused(source, out)
    monkeypatch.undo()
    (out / "levels.csv").write_text("mine")
    assert "levels.csv" in refused(source, out)
    (out / "levels.csv").unlink()
    published(source, out)
    (out / "letter.txt").write_text("mine")
    assert "letter.txt" in refused(source, out)
    assert "it is a file" in refused(source, out / "letter.txt")


@pytest.mark.parametrize("failing", ["the old folder", "the new folder"])
def test_a_failure_on_the_way_leaves_the_earlier_files(source, out, monkeypatch, failing):
    published(source, out, "--date", "2025-06-04")
    rename, calls = Path.rename, []

    def flaky(path, target):
        calls.append(path)
        if len(calls) == (1 if failing == "the old folder" else 2):
            raise PermissionError
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", flaky)
    assert "still holds the earlier files of 2025-06-04" in refused(source, out)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--date", "2025-06-07"], "The nearest are for 2025-06-06 and 2025-06-09"),
        (["--date", "2025-05-30"], "Its first is for 2025-06-02"),
        (["--date", "today"], "Its last is for 2025-06-13"),
        (["--date", "4/6/2025"], "is not a date"),
        (["--version", "gross"], "gross_return"),
    ],
)
def test_a_bad_option_gets_one_message(source, out, options, words):
    assert words in refused(source, out, *options)


def test_a_proposal_has_nothing_to_publish(out):
    source = write_folder(out.parent / "proposal", find_job("sustainability-vc", "selection").sample())
    assert "Nothing was written" in refused(source, out)


def test_a_warning_stops_only_a_strict_run(tmp_path, out):
    source = write_folder(tmp_path / "index", small_overlay())
    assert "no price at all on 2025-04-22" in refused(source, out, "--strict", code=1)
    assert set(published(source, out)) == USUAL


def typed(book, tab, row, left, *values):
    """Change cells and leave every stored value, as a program that does not calculate would."""
    package = Package.open(book)
    for column, value in enumerate(values, left):
        package.sheet(tab).put(row, column, value)
    book.write_bytes(package.content())


def test_a_failed_check_stops_it_although_the_stored_values_pass(book, out):
    typed(book, "securities", 2, 2, "USD")  # the workbook was built for pounds
    assert "Failed check" in refused(book, out, code=1)


def test_a_level_other_than_the_recorded_one_needs_a_restatement(book, out):
    typed(book, "prices", 9, 2, 108.0)
    assert "prices 2025-04-16 AAA from 107 to 108 (typed in the workbook)" in refused(book, out)
    assert run("update", book, "--restate").exit_code == 0
    published(book, out)
    assert read(out / "levels.csv")["published"][0] == 1036.5  # 1000 x (0.5 x 1.08 + 0.3 x 0.93 + 0.2 x 1.0875)


def test_a_typed_day_goes_into_the_record_first(book, out):
    typed(book, "prices", 10, 1, 45764.0, 108.0, 46.0, 22.0)  # 17 April 2025
    assert "Run indexbook update" in refused(book, out)
    run("update", book)
    published(book, out)
    assert read(out / "levels.csv")["published"][0] == 1036


def test_an_overwritten_level_or_an_altered_record_stops_it(book, out):
    typed(book, "Results", 4, 2, 999.0)
    assert "differ from Indexbook's own calculation on 2025-04-09" in refused(book, out)
    typed(book, "Record data", 2, 2, "altered")
    assert "its record" in refused(book, out)


def test_one_bad_index_stops_no_other(source, book, tmp_path, out):
    published(source, out / "retired")
    other = write_folder(tmp_path / "other", daily.three_etfs())
    result = run("publish", tmp_path / "missing.xlsx", source, other, "-o", out, "--jobs", 1)
    assert result.exit_code == 2
    assert table(result)[["fit_to_publish", "published"]].fillna(0).to_numpy().tolist() == [
        ["no", 0],
        ["yes", read(out / "index" / "levels.csv")["published"][0]],
        ["yes", 1031.5],
    ]
    assert "retired (2025-06-13)" in result.stderr
    assert "Rename one of them" in run("publish", source, book, "-o", out).stderr
    assert "one index's files" in run("publish", source, other, "-o", out / "retired").stderr


def test_a_folder_of_workbooks_is_published_in_parallel(tmp_path, out):
    (tmp_path / "books").mkdir()
    for name in ("one.xlsx", "two.xlsx", "one.backup.xlsx"):
        (tmp_path / "books" / name).write_bytes(daily.recorded_book())
    assert run("publish", tmp_path / "books", "-o", out, "--jobs", 2).exit_code == 0
    assert sorted(path.name for path in out.iterdir()) == ["one", "two"]
    assert contents(out / "one") == contents(out / "two")
