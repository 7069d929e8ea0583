"""Knowing that today is done: the expected level, dry runs, closed markets and data that makes no level."""

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks.daily import new_days
from indexbook_workbooks.daily.incoming import read_incoming
from indexbook_workbooks.daily.many import run_many
from indexbook_workbooks.daily.merging import merged
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import rows, run, table
from support.daily import THURSDAY, data, recorded_book, three_etfs

pytestmark = pytest.mark.usefixtures("little_room")


def calculated(folder, tables, **texts):
    """The last day with a level and the warnings on the data, without a workbook."""
    job, before = load(tables)
    incoming = read_incoming(data(folder, **texts), job, before)
    after = new_days.with_closed_markets(merged(job, before, incoming), incoming.tables, None)
    results = job.run(after).results
    notices = new_days.rows_without_levels(before, after, incoming.tables, results)
    return f"{results['date'].iloc[-1]:%Y-%m-%d}", " ".join(notice.message for notice in notices if notice.serious)


def test_yesterdays_file_fails_when_today_is_expected(book, tmp_path, monkeypatch):
    monkeypatch.setattr(new_days, "today", lambda: np.datetime64("2025-04-17"))
    stale = run("update", book, data(tmp_path / "old", prices="date,AAA\n2025-04-16,107"), "--expect", "today")
    assert (stale.exit_code, "no level for 2025-04-17" in stale.stderr) == (2, True)
    assert book.read_bytes() == recorded_book()
    fresh = run("update", book, data(tmp_path / "new", prices=THURSDAY), "--expect", "today")
    assert (fresh.exit_code, fresh.stderr.splitlines()[0]) == (0, "New level: 1036 on 2025-04-17 (+0.44%).")


def test_today_is_the_latest_calculation_day(monkeypatch):
    monkeypatch.setattr(new_days, "today", lambda: np.datetime64("2025-04-21"))
    assert str(new_days.expected_day("today", load(three_etfs(calendar="XLON"))[1])) == "2025-04-17"


def test_a_dry_run_shows_a_restatement_and_writes_nothing_even_while_the_workbook_is_open(book, tmp_path):
    folder = data(tmp_path / "data", prices=f"{THURSDAY}\n2025-04-10,105,,")
    (tmp_path / "~$index.xlsx").touch()
    files = set(tmp_path.iterdir())
    result = run("update", book, folder, "--dry-run")
    assert (table(result)["published"].tolist(), "needs --restate" in result.stderr) == ([1023.5, 1036], True)
    assert (book.read_bytes(), set(tmp_path.iterdir())) == (recorded_book(), files)


def test_good_friday_gets_its_level_in_the_workbook_too(book, tmp_path):
    result = run("update", book, data(tmp_path / "day", prices=f"{THURSDAY}\n2025-04-18,,,"), "--strict")
    assert (result.exit_code, table(result)["published"].tolist()) == (0, [1036, 1036])
    assert books.results(Package.open(book))["date"].iloc[-1] == pd.Timestamp("2025-04-18")


@pytest.mark.parametrize(
    ("exchange", "fx", "last", "warning"),
    [
        ("", {"fx": "date,USD\n2025-04-17,0.79"}, "2025-04-17", ""),
        ("", {}, "2025-04-16", "no price for 2025-04-17"),
        ("XNYS", {"fx": "date,USD\n2025-04-17,0.79"}, "2025-04-16", "no price for 2025-04-17"),
    ],
)
def test_an_empty_row_makes_a_level_only_if_the_markets_were_closed(tmp_path, exchange, fx, last, warning):
    day, warnings = calculated(tmp_path, three_etfs(exchange, "USD"), prices="date,AAA\n2025-04-17,", **fx)
    assert (day, warning in warnings, bool(warnings)) == (last, True, bool(warning))


def test_dates_filled_in_ahead_make_no_levels_and_are_named():
    tables = three_etfs()
    tables["prices"] = pd.concat([tables["prices"], pd.DataFrame({"date": pd.to_datetime(["2025-04-17"])})])
    with pytest.warns(indexbook.IndexbookWarning, match="2025-04-17, so there is no level"):
        assert len(indexbook.calculate(tables)) == 8


@pytest.mark.parametrize(
    ("texts", "named"),
    [
        ({"prices": "date,AAA\n2024-04-17,108"}, "2024-04-17"),
        ({"prices": "date,AAA\n2025-04-19,108"}, "2025-04-19"),
        ({"prices": f"{THURSDAY}\n2024-04-18,109,45,22"}, "2024-04-18"),
        ({"prices": THURSDAY, "fx": "date,USD\n2052-04-17,0.79"}, "2052-04-17"),
        ({"prices": "date,AAA\n2024-04-17,"}, "2024-04-17"),
    ],
)
def test_data_that_makes_no_level_is_a_warning(tmp_path, texts, named):
    assert named in calculated(tmp_path, three_etfs(), **texts)[1]


def test_prices_on_a_holiday_of_the_index_are_no_warning(tmp_path):
    tables = three_etfs() | {"holidays": rows("calendar,date\nindex,2025-04-17")}
    assert calculated(tmp_path, tables, prices=THURSDAY) == ("2025-04-16", "")


def test_one_bad_index_of_many_stops_no_other(book, tmp_path):
    for name in ("late", "index.backup"):
        (tmp_path / f"{name}.xlsx").write_bytes(recorded_book())
    (tmp_path / "broken.xlsx").write_text("not a workbook")
    data(tmp_path / "day" / "index", prices=THURSDAY)
    data(tmp_path / "day" / "late", prices="date,AAA\n2025-04-16,107")
    result = run("update", tmp_path, tmp_path / "day", "--expect", "2025-04-17", "--jobs", 1)
    closing = table(result)
    assert (result.exit_code, closing["fit_to_publish"].tolist()) == (2, ["no", "yes", "no"])
    assert (closing["published"][1], "no level for 2025-04-17" in closing["remark"][2]) == (1036, True)


def test_a_panic_in_a_library_costs_only_its_own_index(tmp_path):
    class Panic(BaseException):
        pass

    def task(source):
        if source.name == "first":
            raise Panic
        return source.name

    first, second = (result for _, result in run_many(task, [tmp_path / "first", tmp_path / "second"], workers=1))
    assert ("Panic" in first.message, first.is_bad_input, second) == (True, False, "second")


def test_a_warning_leads_once_and_then_stands_back(book, tmp_path):
    first = run("update", book, data(tmp_path / "jump", prices="date,AAA,BBB,CCC\n2025-04-17,216,46,22"), "--strict")
    second = run("update", book, data(tmp_path / "next", prices="date,AAA,BBB,CCC\n2025-04-18,217,45,23"), "--strict")
    warning = next(line for line in first.stderr.splitlines() if "AAA" in line).removeprefix("Warning: ")
    assert (first.exit_code, second.exit_code, second.stderr.startswith("New level")) == (1, 1, True)
    assert f"Warning: as before, {warning}" in second.stderr.splitlines()
