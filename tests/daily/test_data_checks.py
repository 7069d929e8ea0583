import numpy as np
import pandas as pd
import pytest

from indexbook.indices.registry import all_jobs, load
from indexbook.indices.trend_replicator.sample import sample
from indexbook.inputs.quality import quality_notices
from support import books
from support.cli import rows, run, write_folder
from support.daily import built, changed, two_etfs

pytestmark = pytest.mark.usefixtures("little_room")


def warnings(tables):
    job, inputs = load(tables, "levels")
    return [notice.message for notice in job.run(inputs).notices if notice.serious]


def since(tables, table, day, column, change):
    frame = tables[table].copy()
    frame.loc[frame["date"] >= day, column] = change(frame.loc[frame["date"] >= day, column])
    return {**tables, table: frame}


def halved(tables):
    return since(tables, "prices", "2025-07-10", "XLE", lambda prices: prices / 2)


def with_futures(last):
    """Four chains, with ES and NQ starting their roll on 10 September."""
    tables, ids = sample("2025-08-20", last), ["ES", "NQ", "TY", "JY"]
    return {
        "parameters": tables["parameters"],
        "components": pd.DataFrame({"id": ids}),
        "weights": tables["weights"][["date"]].assign(**dict.fromkeys(ids, 0.25)),
        "futures": tables["futures"][tables["futures"]["id"].isin(ids)].reset_index(drop=True),
        "fx": tables["fx"],
    }


@pytest.mark.parametrize("job", [job for job in all_jobs() if job.purpose == "levels"], ids=lambda job: job.methodology)
def test_no_sample_gets_a_warning(job):
    inputs = load(job.sample(), "levels")[1]
    outcome = job.run(inputs)
    assert quality_notices(inputs, outcome.results, outcome.carries) == []


@pytest.mark.parametrize(
    ("table", "day", "column", "change", "expected"),
    [
        ("prices", "2025-07-10", "XLE", lambda v: v / 2, "a jump with no action: XLE from"),
        ("prices", "2025-07-10", "GLD", lambda v: v * 100, "a hundredfold move: GLD from"),
        ("prices", "2025-07-14", "GLD", lambda v: 250.0, "stale, the same 5 or more times in a row: GLD at 250"),
        ("prices", "2025-07-18", "GLD", lambda v: np.nan, "of 2025-07-18, uses an earlier price for GLD"),
        ("fx", "2025-07-10", "GBP", lambda v: 1 / v, "a rate looks inverted: GBP from"),
        ("fx", "2025-01-01", "GBP", lambda v: 1 / v, "rename it USDGBP"),
        ("fx", "2025-07-10", "GBP", lambda v: v * 100, "a jump: GBP from"),
        ("rates", "2025-07-10", "SOFR", lambda v: v / 100, "percent taken for a decimal"),
        ("rates", "2025-01-01", "SOFR", lambda v: v / 100, "these may be decimals"),
    ],
)
def test_each_fault_gets_its_own_warning(table, day, column, change, expected):
    (message,) = warnings(since(two_etfs(), table, day, column, change))
    assert expected in message


def test_four_equal_prices_or_a_constant_are_not_stale():
    assert warnings(since(two_etfs(), "prices", "2025-07-15", "GLD", lambda v: 250.0)) == []
    assert warnings(since(two_etfs(), "prices", "2025-01-01", "GLD", lambda v: 250.0)) == []


@pytest.mark.parametrize(
    ("action", "count"),
    [
        ("2025-07-10,XLE,split,,2", 0),
        ("2025-07-10,XLE,dividend,40,", 0),
        ("2025-07-10,XLE,dividend,0.5,", 1),
        ("2025-07-09,XLE,split,,2", 1),
        ("2025-07-10,GLD,split,,2", 1),
    ],
)
def test_only_a_large_action_on_that_name_and_day_explains_a_jump(action, count):
    assert len(warnings({**halved(two_etfs()), "actions": rows(f"ex_date,id,type,amount,ratio\n{action}")})) == count


def test_a_jump_is_seen_across_a_missing_price_until_it_has_been_reviewed():
    assert "on 2025-07-10" in warnings(changed(halved(two_etfs()), "prices", "2025-07-09", "XLE", np.nan))[0]
    assert warnings(halved(two_etfs(data_reviewed_to="2025-07-10"))) == []
    assert len(warnings(halved(two_etfs(data_reviewed_to="2025-07-09")))) == 1


def test_an_old_hundredfold_move_is_found_in_a_table_too_large_to_search_whole():
    days = pd.bdate_range("2022-01-03", periods=800)
    values = 50 + np.random.default_rng(1).random((800, 1000))
    values[20:, 7] *= 100
    prices = pd.DataFrame(values).add_prefix("S")
    prices.insert(0, "date", days)
    (notice,) = quality_notices(
        load(two_etfs())[1].with_tables(prices=prices), pd.DataFrame({"date": days, "level": 100.0})
    )
    assert "a hundredfold move: S7" in notice.message


def test_the_sheet_finds_each_fault_and_withholds_nothing():
    assert books.warned_checks(built().package) == []
    tables = since(halved(two_etfs()), "prices", "2025-07-14", "GLD", lambda v: 25000.0)
    tables = since(tables, "fx", "2025-07-10", "GBP", lambda v: 1 / v)
    tables = since(tables, "rates", "2025-01-01", "SOFR", lambda v: v / 100)
    tables["prices"]["Split"] = tables["prices"]["XLE"]
    tables["fx"]["JPY"] = 150.0
    done = books.build(tables, "plain")
    books.assert_matches_engine(done, tables)
    assert [message.split(". ")[0] for message in books.warned_checks(done.package)] == [
        '"No price or FX rate jumps without an action": 2 found (prices: Split)',
        '"No value moves a hundredfold": 1 found (prices: GLD)',
        '"No FX rate looks inverted": 2 found (fx: JPY)',
        '"Rates and weights are in the right unit": 1 found (rates: SOFR)',
        '"No price is stale": 1 found (prices: GLD)',
    ]
    books.assert_libreoffice_agrees(done.package)


def test_futures_faults_are_found_by_the_commands_and_on_the_sheet():
    tables = with_futures("2025-09-08")
    assert warnings(tables) == []
    futures = tables["futures"]
    futures.loc[
        (futures["id"] == "TY") & (futures["date"] >= "2025-09-02") & (futures["contract"] == "2025-12"), "price"
    ] = 111.0
    futures.loc[
        (futures["id"] == "JY") & (futures["date"] == "2025-09-08") & (futures["contract"] == "2025-09"), "price"
    ] *= 100
    tables["futures"] = futures[(futures["id"] != "ES") | (futures["contract"] != "2025-12")]
    hundredfold, stale, roll = warnings(tables)
    assert "a hundredfold move: JY 2025-09" in hundredfold
    assert "stale, the same 5 or more times in a row: TY 2025-12" in stale
    assert "ES rolls into 2025-12 from the close of 2025-09-10" in roll
    assert [message.split(". ")[0] for message in books.warned_checks(books.build(tables, "addin").package)] == [
        '"A roll that is due has the next contract\'s price": 1 found (ES)',
        '"No value moves a hundredfold": 1 found (futures: JY 2025-09)',
        '"No price is stale": 1 found (futures: TY 2025-12)',
    ]


def test_strict_fails_a_run_on_a_warning_and_the_sheet_is_live(tmp_path):
    good, bad = write_folder(tmp_path / "good", two_etfs()), write_folder(tmp_path / "bad", halved(two_etfs()))
    assert [run("calc", *words).exit_code for words in ([good, "--strict"], [bad], [bad, "--strict"])] == [0, 0, 1]
    editing, book = books.Editing(built()), tmp_path / "index.xlsx"
    editing.cell("prices", "XLE", date="2025-07-15").value /= 2
    book.write_bytes(editing.content())
    assert [run("recalc", book, *flags).exit_code for flags in ([], ["--strict"])] == [0, 1]
    editing.append("actions", pd.DataFrame([{"ex_date": "2025-07-15", "id": "XLE", "type": "split", "ratio": 2}]))
    book.write_bytes(editing.content())
    assert run("recalc", book, "--strict").exit_code == 0
