"""The live checks of the inputs, and the same faults from the command line for each kind of index."""

import re

import numpy as np
import pandas as pd
import pytest

from indexbook.indices.registry import load
from indexbook.indices.trend_replicator.sample import sample
from indexbook_workbooks import building
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import run, write_folder
from support.daily import edited, two_etfs
from support.doubts import (
    CLEAN,
    DAY,
    LAST,
    acted,
    ecb,
    resent,
    scaled,
    shifted,
    since,
    two_shares,
    warnings,
    with_fx,
    with_row,
    without,
)
from support.libreoffice import assert_libreoffice_agrees
from support.typing_in import Typing

pytestmark = pytest.mark.usefixtures("little_room")


def places(package):
    """Where each warning of the sheet points, with the start of its cause."""
    found = (re.search(r"found \((.*?)\)\. ", message) for message in books.warned_checks(package))
    return [match[1] for match in found if match]


def assert_found(package, *starts):
    for start in starts:
        assert any(place.startswith(start) for place in places(package)), (start, places(package))


def test_the_sheet_finds_faults_in_shares_as_libreoffice_does_and_withholds_nothing():
    tables = without(resent(scaled(shifted(CLEAN, "BBB", 1), 1 / 2, "2024-03-07")), "fx", "2024-03-12")
    tables = with_fx(tables, USD=lambda rate: rate, GBPUSD=lambda rate: 1.04 / rate, JPY=lambda _: 190.0)
    tables = acted(tables, f"{DAY},AAA,split,,2", "2024-03-06,BBB,dividend,20", "2024-03-20,BBB,dividend,20")
    done = books.build(tables, "plain")
    books.assert_matches_engine(done, tables)
    assert_found(
        done.package,
        f"actions: AAA on {DAY}: an action that the price does not show",
        "actions: BBB on 2024-03-20: an equal payment",
        "prices: AAA on 2024-03-07: a jump",
        "fx: JPY: a whole column inverted",
        f"fx: USD on {LAST}: USD differs from GBPUSD",
        "prices: BBB on 2024-03-16: a weekend day",
        "fx on 2024-03-12: a day with nothing",
        f"prices on {LAST}: every value",
    )
    assert_libreoffice_agrees(done.package)


def test_right_actions_raise_nothing_and_a_typed_fault_is_live_until_reviewed():
    tables = scaled(scaled(CLEAN, 0.4), 0.6, "2024-03-19")
    tables = acted(tables, f"{DAY},AAA,split,,2", f"{DAY},AAA,dividend,10", "2024-03-19,AAA,rights,,1,8")
    done = books.build(tables, "addin")
    assert books.warned_checks(done.package) == warnings(tables) == []
    editing = Typing(done)
    editing.cell("actions", "ratio", type="split").value = 0.5
    editing.cell("prices", "BBB", date=LAST).value *= 100
    editing.cell("fx", "USD", date=LAST).value = None
    assert_found(
        editing.recalculated().package,
        f"actions: AAA on {DAY}",
        f"prices: BBB on {LAST}: a hundredfold move",
        f"the level on {LAST}",
        f"fx: USD on {LAST}: an earlier FX rate",
    )
    editing.set_parameter("data_reviewed_to", pd.Timestamp(LAST))
    assert books.warned_checks(editing.recalculated().package) == []


def test_the_sheet_excuses_a_day_only_when_the_markets_are_closed():
    days = pd.bdate_range("2024-03-18", "2024-04-05")
    tables = without(ecb(two_shares(days, calendar="weekdays")), "prices", "2024-03-26", "2024-03-29")
    tables = since(with_row(tables, "fx", "2025-04-08", USD=1.08), "prices", "2024-04-01", "AAA", lambda _: 99.0)
    package = books.build(tables, "addin").package
    assert_found(package, "prices on 2024-03-26", "fx: GBP: a whole", "fx on 2025-04-08", "prices: AAA on 2024-04-05")
    assert '"Every day has prices and FX rates": 1 found' in " ".join(books.warned_checks(package))


def test_faults_in_futures_and_rates_are_found_by_the_commands_and_on_the_sheet():
    whole, ids = sample("2025-08-20", "2025-09-08"), ["TY", "JY"]
    futures = whole["futures"][whole["futures"]["id"].isin(ids) & (whole["futures"]["date"] != "2025-08-26")].copy()

    def rows(chain, contract, first):
        return (futures["id"] == chain) & (futures["contract"] == contract) & (futures["date"] >= first)

    futures.loc[rows("TY", "2025-12", "2025-09-02"), "price"] = 111.0
    futures.loc[rows("JY", "2025-09", "2025-09-08"), "price"] *= 100
    tables = {
        "parameters": whole["parameters"],
        "components": pd.DataFrame({"id": ids}),
        "weights": whole["weights"][["date"]].assign(**dict.fromkeys(ids, 0.25)),
        "futures": futures.reset_index(drop=True),
        "fx": whole["fx"],
        "rates": whole["rates"][["date"]].assign(SOFR=0.043),
    }
    unit, hundredfold, stale, gap = warnings(tables)
    assert "these may be decimals" in unit
    assert "a hundredfold move: JY 2025-09" in hundredfold
    assert "TY 2025-12 at 111 from 2025-09-02" in stale
    assert "no price at all on 2025-08-26" in gap
    assert_found(
        books.build(tables, "addin").package,
        "futures: JY 2025-09 on 2025-09-08: a hundredfold",
        "futures: TY 2025-12 on 2025-09-08",
        "futures on 2025-08-26",
        "rates: SOFR",
    )


def test_a_week_without_navs_is_found_but_a_day_is_not():
    shares = two_shares(pd.bdate_range("2024-03-04", "2024-03-28"))
    terms = {"index_type": "Excess Return Basket", "cash_rate": "SOFR", "target_volatility": 0.1, "max_exposure": 1}
    methods = {"volatility_method": "Unbiased No-Mean", "return_method": "Log-Return Basket"}
    tables = {
        "parameters": {"methodology": "fund-risk-control", **terms, **methods},
        "funds": pd.DataFrame({"id": ["AAA"], "currency": "USD", "weight": 1.0}),
        "windows": pd.DataFrame({"id": ["short"], "period": 2}),
        "prices": shares["prices"][["date", "AAA"]],
        "rates": shares["prices"][["date"]].assign(SOFR=5.3),
    }
    tables = without(tables, "prices", "2024-03-12", *pd.bdate_range("2024-03-18", "2024-03-21"))
    (message,) = warnings(tables)
    assert "no price at all on the 4 days from 2024-03-18 to 2024-03-21, and so no level" in message
    assert places(books.build(tables, "addin").package) == [
        f"prices on {LAST}: about a week without NAVs, before this day"
    ]


def test_faults_in_a_supplied_basket_are_found_by_the_commands_and_on_the_sheet():
    days = pd.bdate_range("2024-01-02", "2024-04-30")
    levels = 1000 * np.exp(np.random.default_rng(3).normal(0, 0.004, len(days)).cumsum())
    levels[10:] *= 2  # in the history that comes before the index's first day
    levels[-1] = levels[-2]
    tables = {
        "parameters": {"methodology": "sustainability-vc", "overnight_rate": "ON", "excess_return_rate": "ON"},
        "basket": pd.DataFrame({"date": days, "level": levels}),
        "rates": pd.DataFrame({"date": days, "ON": 5.3}),
    }
    tables = without(tables, "basket", "2024-04-23")
    repeated, gap, jump = warnings(tables)
    assert "on 2024-04-30 equals the one before" in repeated
    assert "no price at all on 2024-04-23" in gap
    assert "a jump with no action: level" in jump
    package = books.build(tables, "addin").package
    assert_found(package, "basket on 2024-01-16: a jump", "basket on 2024-04-23", "basket on 2024-04-30: every")


def test_each_rule_for_inputs_counts_its_breach_and_gives_the_row():
    tables = acted(CLEAN, f"{DAY},AAA,dividend,0.5", f"{DAY},BBB,dividend,9")
    editing = Typing(books.build(tables, "plain"))
    editing.cell("actions", "type", id="AAA").value = "Dividend"
    editing.cell("actions", "type", id="BBB").value = "div"
    editing.cell("securities", "withholding_tax", id="BBB").value = 1.5
    editing.cell("prices", "BBB", date="2024-03-06").value = "n/a"
    editing.cell("prices", "AAA", date="2024-03-07").value = 0
    editing.cell("fx", "date", date="2024-03-08").value = pd.Timestamp("2024-03-07")
    editing.book["prices"]["B19"], editing.book["prices"]["D1"] = 100, "Notes"
    editing.book["fx"]["C1"], editing.book["fx"]["D1"] = "ignore this", "EUR"
    editing.set_parameter("level_decimals", 2.5)
    editing.set_parameter("as_printed", "efs-1, EFS-9")
    package = editing.recalculated().package
    area = building.plan(*load(tables), "plain").placement.sheets["input_checks"].whole()

    def broken(book):
        rows = book.values(Area(area.sheet, area.top, area.left, area.bottom, area.left + 3))
        return {(sheet, rule.split(",")[0]): sheet == "parameters" or row for sheet, rule, count, row in rows if count}

    expected = {
        ("parameters", "level_decimals must be a whole number"): True,
        ("parameters", "as_printed may list only readings that have a switch"): True,
        ("securities", "withholding_tax must be at most 1"): 3,
        ("prices", "price must be a number"): 4,
        ("prices", "price must be above 0"): 5,
        ("prices", "date must not be empty in a row that is in use"): 19,
        ("actions", "type must be one of its choices"): 3,
        ("fx", "dates must run from oldest to newest"): 6,
        ("fx", "columns may be added or removed only by indexbook update"): 1,
    }
    assert broken(package) == expected


def test_no_formula_of_these_tables_depends_on_the_locale():
    sheets = building.plan(*load(two_etfs()), "plain").placement.sheets
    own = [placed.sheet for name, placed in sheets.items() if name.startswith(("doubt", "input_checks"))]
    formulas = " ".join(template for sheet in own for template, _ in sheet.templates())
    assert '">"&0.1' in formulas
    assert not re.search(r'"[<>=]+-?\d|\b(TEXT|VALUE|DATEVALUE)\(', formulas)


def test_strict_fails_a_run_on_a_warning(tmp_path):
    halved = since(two_etfs(), "prices", "2025-07-10", "XLE", lambda prices: prices / 2)
    good, bad = write_folder(tmp_path / "good", two_etfs()), write_folder(tmp_path / "bad", halved)
    assert [run("calc", *words).exit_code for words in ([good, "--strict"], [bad], [bad, "--strict"])] == [0, 0, 1]


@pytest.mark.parametrize(
    ("until", "words"),
    [("2024-03-19", "undone the next day"), ("2024-03-21", f"undone on {LAST}"), (LAST, "that stays")],
)
def test_reconcile_says_that_a_jump_stays_only_if_it_does(tmp_path, until, words):
    job, inputs = load(CLEAN)
    job.run(inputs).results[["date", "published"]].to_csv(tmp_path / "published.csv", index=False)
    index = write_folder(tmp_path / "index", scaled(CLEAN, 1.05, "2024-03-19", until))
    assert words in run("reconcile", index, tmp_path / "published.csv").stderr


def test_the_band_is_not_green_while_invented_rows_remain_among_real_ones(tmp_path):
    """The user has replaced the sample's prices and rates, and forgotten its actions and weights."""
    index, book = tmp_path / "index", tmp_path / "index.xlsx"
    run("init", "factor-selector", index)
    for name in ("prices", "fx"):
        (pd.read_csv(index / f"{name}.csv", index_col="date") * 1.001).to_csv(index / f"{name}.csv")
    run("new", index, "-o", book, "--plain")
    package = Package.open(book)
    assert places(package) == ["actions, weights"]
    assert "REVIEW. Invented sample rows remain beside real data" in str(package.values(Area("Summary", 1, 1, 6, 2)))

    with edited(book) as sheets:
        sheets["actions"].delete_rows(2, 7)
        for row in sheets["weights"].iter_rows(min_row=2, max_row=7):
            row[2].value = (0.5, 0.3, 0.2)[(row[0].row - 2) % 3]
    run("update", book, "--restate", "--reason", "The sample's rows were left in")
    assert places(Package.open(book)) == ["prices: VALUE on 2025-11-21: a jump with no action, perhaps a missed split"]
