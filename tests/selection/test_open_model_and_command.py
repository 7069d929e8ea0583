import pandas as pd
import pytest

import indexbook
from indexbook.indices.factor_selector.level_sample import level_sample
from support.cli import rows, run, table, write_folder
from support.selection import changed


def funds(**parameters):
    return {
        "parameters": {"methodology": "factor-selector", "selection_date": "2025-07-31", **parameters},
        "securities": rows(
            """id,currency,withholding_tax,factor
            PAYS,GBp,0.5,Value
            SPLITS,GBP,0,Value
            DOLLAR,USD,0,Size
            FLAT,GBP,0,
            TIED,GBP,0,
            NEW,GBP,0,Quality
            GONE,GBP,0,Momentum"""
        ),
        "prices": rows(
            """date,PAYS,SPLITS,DOLLAR,FLAT,TIED,NEW,GONE
            2025-01-31,1000,100,100,10,20,,10
            2025-04-01,1100,100,100,10,20,10,30
            2025-07-31,990,56,100,10,20,90,"""
        ),
        "actions": rows(
            """ex_date,id,type,amount,ratio
            2025-01-31,FLAT,dividend,5,
            2025-04-02,PAYS,dividend,200,
            2025-05-01,SPLITS,split,,2
            2025-06-02,GONE,delisting,,"""
        ),
        "fx": rows("date,USD\n2025-01-31,0.8\n2025-07-31,0.84"),
    }


def test_the_best_net_return_in_pounds_of_each_factor_is_taken():
    everything = indexbook.select(funds(), everything=True).set_index("id")
    returns = {"PAYS": 0.99 * 1100 / (1100 - 100) - 1, "SPLITS": 0.12, "DOLLAR": 0.05, "FLAT": 0, "TIED": 0}
    assert everything["return"].dropna().to_dict() == pytest.approx(returns)
    assert everything["weight"][:3].to_dict() == dict.fromkeys(["SPLITS", "DOLLAR", "FLAT"], 1 / 3)
    assert everything["reason"][3:].to_dict() == {
        "PAYS": "Beaten in its factor",
        "TIED": "Outside the top",
        "NEW": "Too little history",
        "GONE": "Extraordinary event",
    }


def test_unfilled_places_are_reported():
    with pytest.warns(indexbook.IndexbookWarning, match="Only 4 of the 6 places"):
        assert indexbook.select(funds(top_count=6))["weight"].tolist() == [0.25] * 4


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (funds(selection_date="2025-09-30"), "the prices end on 2025-07-31"),
        (funds(lookback_months=12), "has a price on or before 2024-07-31"),
        ({**funds(), "fx": rows("date,USD\n2025-07-31,0.84")}, "USD has no value on or before 2025-01-31"),
    ],
)
def test_bad_input_is_named(tables, message):
    with pytest.raises(indexbook.InputError, match=message):
        indexbook.select(tables)


@pytest.fixture
def index(tmp_path):
    """A folder that serves both jobs, with its weights up to October."""
    tables = changed(level_sample(), selection_date="2025-11-28")
    return write_folder(tmp_path / "index", {**tables, "weights": tables["weights"].query("date < '2025-11-01'")})


def test_the_command_labels_the_model_and_lists_every_name(index):
    result = run("select", index, "--all")
    assert "not Elston's" in result.stderr
    assert len(table(result)) == 6


def test_current_weights_come_from_the_indexs_own_calculation(index):
    held = table(run("select", index, "--all", "--current", index)).set_index("id")["current_weight"]
    october = pd.read_csv(index / "weights.csv").query("date == '2025-10-31'")["id"]
    assert sorted(held.index[held > 0]) == sorted(october)
    assert held.sum() == pytest.approx(1)
    assert 0.001 < held.max() - 1 / 3 < 0.05, "they have drifted since the adjustment"
    in_python = indexbook.select(index, everything=True, current=index)
    assert in_python["current_weight"].tolist() == held.tolist()


def test_an_index_that_has_not_reached_the_selection_day_is_refused(index):
    with pytest.raises(indexbook.InputError, match="to 2025-11-27, and the selection day is 2025-11-28"):
        indexbook.select(index, current=changed(level_sample(), end_date="2025-11-27"))


@pytest.mark.parametrize("wide", [False, True])
def test_a_result_is_added_to_the_weights_once_and_then_drives_the_index(index, wide):
    path = index / "weights.csv"
    if wide:
        pd.read_csv(path).pivot(index="date", columns="id", values="weight").to_csv(path)
    before = indexbook.calculate(index).set_index("date")["level"]
    chosen = table(run("select", index, "--add-to", index))
    after, written = indexbook.calculate(index).set_index("date")["level"], path.read_text()
    assert after[:"2025-12-01"].tolist() == pytest.approx(before[:"2025-12-01"].tolist(), rel=1e-14)
    assert written.count("2025-11-28") == (1 if wide else 3)
    later = changed(level_sample(), selection_date="2025-12-01")
    held = indexbook.select(later, everything=True, current=index).query("current_weight > 0")
    assert sorted(held["id"]) == sorted(chosen["id"])
    assert "already has these weights" in run("select", index, "--add-to", index).stderr
    assert path.read_text() == written


def test_another_set_for_that_day_or_another_index_is_left_alone(index, tmp_path):
    (index / "weights.csv").write_text(text := "date,id,weight\n2025-11-28,VALUE,1\n")
    result = run("select", index, "--add-to", index)
    assert (result.exit_code, (index / "weights.csv").read_text()) == (2, text)
    assert "already has other weights dated 2025-11-28" in result.stderr
    other = write_folder(tmp_path / "other", {"parameters": {"methodology": "multifactor"}})
    assert "it is a multifactor index" in run("select", index, "--add-to", other).stderr
    assert "indexbook update" in run("select", index, "--add-to", tmp_path / "book.xlsx").stderr
