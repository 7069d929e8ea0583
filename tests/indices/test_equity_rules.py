"""Single rules of the equity indices with their arithmetic, and bad input."""

import numpy as np
import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks import building
from support.cli import rows, run, write_folder
from support.equity import METHODOLOGIES, flat, weights

SELECTOR, MULTIFACTOR, SUSTAINABILITY = METHODOLOGIES
HALVES = {"A": 0.5, "B": 0.5}


def outcome(tables):
    job, inputs = load(tables)
    return job.run(inputs)


def level(tables, column="level"):
    return indexbook.calculate(tables)[column].iloc[-1]


def warnings_of(tables):
    return " ".join(notice.message for notice in outcome(tables).notices if notice.serious)


def held(tables, day):
    return outcome(tables).composition(np.datetime64(day))


def test_payments_with_one_ex_date_are_reinvested_as_one_after_the_split():
    lines = ("2025-06-04,A,special_dividend,10,,,,,50%", "2025-06-04,A,dividend,5", "2025-06-04,A,split,,2")
    tables = flat(SELECTOR, *lines, moves=[("2025-06-04", "A", 35)])
    assert level(tables) == pytest.approx(50 + 0.5 * 2 * 50 / (50 - 10 * 0.5 - 5 * 0.8) * 35)


def test_a_dividend_disadvantage_lowers_the_value_of_a_right():
    right = (100 - 60 - 5) / (4 + 1)
    assert level(flat(SELECTOR, "2025-06-04,A,rights,,0.25,60,5")) == pytest.approx(50 + 50 * 100 / (100 - right))


@pytest.mark.parametrize(("version", "reinvested"), [("price", 8), ("net", 12), ("gross", 15)])
def test_the_baskets_three_versions(version, reinvested):
    lines = ("2025-06-05,A,dividend,5", "2025-06-05,A,special_dividend,10")
    tables = flat(SUSTAINABILITY, *lines, moves=[("2025-06-05", "A", 85)], basket_return_type=version)
    assert level(tables, "basket_level") == pytest.approx(50 + 0.5 * 100 / (100 - reinvested) * 85)


def test_the_divisors_three_versions():
    lines = ("2025-06-05,A,dividend,5", "2025-06-05,A,special_dividend,10")
    tables = flat(MULTIFACTOR, *lines, moves=[("2025-06-05", "A", 85)])
    for column, paid in {"price_return": 8, "level": 12, "gross_return": 15}.items():
        assert level(tables, column) == pytest.approx(92.5 * 100 / (100 - 0.5 * paid))


def test_a_frozen_price_ignores_later_quotes_and_actions_until_the_name_leaves():
    moves = [("2025-06-05", "A", 120), ("2025-06-06", "A", 30)]
    tables = flat(SELECTOR, "2025-06-05,A,ungc_breach", "2025-06-06,A,split,,4", last="2025-07-02", moves=moves)
    assert level(tables) == pytest.approx(110)
    assert held(tables, "2025-06-30") == pytest.approx({"A": 60 / 110, "B": 50 / 110})
    assert held(tables, "2025-07-01") == {"B": 1}
    assert "A split of 2025-06-06" in warnings_of(tables)


def test_an_insolvent_name_is_worth_nothing_on_a_day_without_a_price():
    moves = [("2025-06-05", "A", None), ("2025-06-06", "A", 10)]
    levels = indexbook.calculate(flat(SELECTOR, "2025-06-04,A,insolvency", moves=moves))["level"]
    assert levels[2:5].tolist() == pytest.approx([100, 50, 55])


def test_an_acquirers_new_shares_are_valued_after_its_own_split():
    lines = ("2025-06-04,A,merger,,4,,,B", "2025-06-04,B,split,,2")
    tables = flat(MULTIFACTOR, *lines, moves=[("2025-06-04", "B", 25)])
    assert level(tables) == pytest.approx(100)
    assert indexbook.calculate(tables, steps=True)["B_shares"].iloc[-1] == pytest.approx(2e6 + 4 * 0.5e6)


def test_shares_are_fixed_on_the_sets_date_and_drift_until_the_rebalance():
    tables = flat(MULTIFACTOR, last="2025-08-01", moves=[("2025-07-15", "C", 60)])
    tables["weights"] = weights(d2025_06_02=HALVES, d2025_07_03={"A": 0.5, "C": 0.5})
    assert held(tables, "2025-07-30") == pytest.approx(HALVES)
    assert held(tables, "2025-07-31") == pytest.approx({"A": 0.25, "C": 0.75})


def test_the_phase_in_takes_five_days_on_which_the_new_names_exchange_is_open():
    tables = flat(SUSTAINABILITY, last="2025-10-10")
    tables["weights"] = weights(d2025_06_02=HALVES, d2025_09_24={"A": 0.5, "C": 0.5})
    tables["holidays"] = rows("calendar,date\nXLON,2025-07-01\nXLON,2025-10-01\nXLON,2025-10-06")
    found = outcome(tables)
    added = [found.composition(np.datetime64(f"2025-10-0{day}")).get("C", 0) for day in (1, 2, 3, 6, 7, 8, 9)]
    assert added == pytest.approx([0, 0.1, 0.2, 0.2, 0.3, 0.4, 0.5])
    # London does not matter in July, when nothing listed there is held.
    assert "Rebalance after the close: to the weights of 2025-06-02" in found.events(np.datetime64("2025-07-01"))


def test_as_printed_the_selector_adjusts_quarterly():
    tables = flat(SELECTOR, last="2025-10-02", as_printed="EFS-1")
    tables["weights"] = weights(d2025_06_02=HALVES, d2025_07_31={"C": 1})
    assert (held(tables, "2025-09-30"), held(tables, "2025-10-01")) == (pytest.approx(HALVES), {"C": 1})


@pytest.mark.parametrize(("as_printed", "expected"), [("", 100), ("EFS-2", 99.99)])
def test_three_rounded_thirds(as_printed, expected):
    tables = flat(SELECTOR, as_printed=as_printed) | {"weights": weights(d2025_06_02=dict.fromkeys("ABC", 1 / 3))}
    found = outcome(tables)
    assert found.results["level"].iloc[-1] == pytest.approx(expected)
    assert sum(found.move(1).values()) == pytest.approx(expected - 100)


def test_the_price_and_the_fx_rate_are_rounded_before_they_are_multiplied():
    tables = flat(SELECTOR, moves=[("2025-06-04", "A", 100.00005)])
    tables["securities"].loc[0, "currency"] = "JPY"
    tables["fx"] = rows("date,JPY\n2025-06-02,0.00654\n2025-06-13,0.00655")
    assert level(tables) == pytest.approx(50 + 50 * 100.0001 * 0.0066 / (100 * 0.0065), rel=1e-13)
    assert "rounding moves the JPY rate by up to 0.76%" in warnings_of(tables)


@pytest.mark.parametrize(("methodology", "day"), list(zip(METHODOLOGIES, ("07-01", "07-31", "10-01"), strict=True)))
def test_a_rebalance_without_its_weights_keeps_the_shares_and_warns(methodology, day):
    tables = flat(methodology, last=f"2025-{day}", moves=[(f"2025-{day}", "A", 120)])
    assert held(tables, f"2025-{day}") == pytest.approx({"A": 60 / 110, "B": 50 / 110})
    assert f"a rebalance is due without its weights on 2025-{day}" in warnings_of(tables)
    tables["parameters"]["data_reviewed_to"] = f"2025-{day}"
    assert "due without its weights" not in warnings_of(tables)


def test_no_action_is_dropped_in_silence():
    lines = ("2025-06-02,A,dividend,1", "2025-06-04,C,split,,2", "2025-06-05,B,ungc_breach", "2025-09-01,A,dividend,1")
    said = " ".join(notice.message for notice in outcome(flat(MULTIFACTOR, *lines)).notices)
    for line in lines:
        date, name, kind = line.split(",")[:3]
        assert f"{name} {kind} of {date}" in said


def test_a_days_events_give_the_shares_and_the_price_before_and_after():
    found = outcome(flat(SELECTOR, "2025-06-07,A,split,,4", moves=[("2025-06-09", "A", 25)]))
    assert found.events(np.datetime64("2025-06-09")) == ["A split: price 100 to 25, shares 0.5 to 2"]


@pytest.mark.parametrize("methodology", METHODOLOGIES)
@pytest.mark.parametrize(
    ("lines", "tables", "message"),
    [
        (["2025-06-04,AA,dividend,1"], {}, "actions.*row 1, column id: AA is not in securities"),
        (["2025-06-04,A,split,,2", "2025-06-04,A,dividend,50"], {}, "row 2, column amount: A's dividend.* 50"),
        (["2025-06-04,A,dividend,1"] * 2, {}, "rows 1 and 2: 2025-06-04 A dividend appears twice"),
        (["2025-06-04,A,rights,,0.5"], {}, "row 1, column price: A rights: this action needs its price"),
        (["2025-06-02,A,delisting", "2025-06-02,B,merger"], {}, "no security is left"),
        ([], {"weights": weights(d2025_06_02={"A": 0.5, "B": 0.498})}, "2025-06-02 add up to 99.8%"),
        ([], {"weights": weights(d2025_06_02={"A": 0.5, "D": 0.5})}, "weights.*row 2, column id: D is not in"),
        ([], {"weights": weights(d2025_06_03=HALVES)}, "no set is dated on or before 2025-06-02"),
        ([], {"prices": rows("date,A\n2025-06-02,1\n2025-06-13,1")}, "B has a weight on 2025-06-02, but no price"),
        ([], {"securities": rows("id,currency\nA,EUR\nB,USD")}, "EUR must be converted to USD"),
    ],
)
def test_bad_input_is_named(methodology, lines, tables, message):
    with pytest.raises(indexbook.InputError, match=message):
        indexbook.calculate(flat(methodology, *lines) | tables)


@pytest.mark.parametrize(
    ("other", "message"), [("", "the cell is empty"), ("D", "D is not in"), ("A", "it is A itself")]
)
def test_a_spin_off_must_name_another_security(other, message):
    with pytest.raises(indexbook.InputError, match=f"column other_id: {message}"):
        indexbook.calculate(flat(MULTIFACTOR, f"2025-06-04,A,spin_off,,0.5,,,{other}"))


def test_a_history_too_large_for_a_workbook_is_refused_with_advice(tmp_path, monkeypatch):
    monkeypatch.setattr(building, "MOST_CELLS", 1000)
    refused = run("new", write_folder(tmp_path, flat(SELECTOR)), "-o", tmp_path / "book.xlsx")
    assert (refused.exit_code, "--from" in refused.stderr, (tmp_path / "book.xlsx").exists()) == (2, True, False)


def test_the_fixing_of_shares_is_told_on_the_selection_day_itself():
    tables = flat("multifactor")
    tables["weights"] = weights(d2025_06_02={"A": 0.5, "B": 0.5}, d2025_06_05={"A": 0.25, "B": 0.75})
    job, inputs = load(tables)
    told = [job.run(inputs).events(day) for day in np.arange("2025-06-04", "2025-06-07", dtype="datetime64[D]")]
    assert told == [[], ["Shares are fixed for the weights of 2025-06-05"], []]
