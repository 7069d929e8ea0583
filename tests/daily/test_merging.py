import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook import InputError
from indexbook.indices.registry import all_jobs, find_job, load
from indexbook_workbooks import building
from indexbook_workbooks.daily.changes import input_changes
from indexbook_workbooks.daily.incoming import read_incoming
from indexbook_workbooks.daily.merging import merged
from indexbook_workbooks.daily.restating import restated_days
from support import books
from support.cli import rows, write_folder
from support.daily import arriving, changed, two_etfs
from support.trend import small_trend

every_index = pytest.mark.parametrize(
    "job", [job for job in all_jobs() if job.purpose == "levels"], ids=lambda job: job.methodology
)


def merge(job, inputs, folder, tables):
    return merged(job, inputs, read_incoming(write_folder(folder, tables), job, inputs))


def as_in_a_workbook(job, inputs):
    return building.layout_of(job, inputs, job.run(inputs)).inputs


def warnings(inputs):
    return [notice.message for notice in inputs.notices if notice.serious]


@every_index
def test_day_by_day_gives_exactly_the_levels_of_one_calculation(job, tmp_path):
    tables = job.sample()
    full = indexbook.calculate(tables)
    # A long stride over rebalances and actions, then single days.
    first, *days = full["date"].iloc[[len(full) // 2, -4, -3, -2, -1]]
    inputs = as_in_a_workbook(job, load({**tables, **arriving(tables, "1900", first)}, "levels")[1])
    shown = job.run(inputs).results
    for after, day in zip([first, *days], days, strict=False):
        inputs = merge(job, inputs, tmp_path / f"{day:%Y%m%d}", arriving(tables, after, day))
        results = job.run(inputs).results
        assert restated_days(shown, results).empty
        assert results["date"].iloc[-1] == day
        shown, inputs = results, as_in_a_workbook(job, inputs)
    books.assert_same_results(shown, full, tolerance=0)


@every_index
def test_the_whole_history_changes_nothing_that_a_workbook_has(job, tmp_path):
    inputs = as_in_a_workbook(job, load(job.sample(), "levels")[1])
    again = as_in_a_workbook(job, merge(job, inputs, tmp_path, job.sample()))
    assert input_changes(inputs, again).to_numpy().tolist() == []


@every_index
@pytest.mark.parametrize("whole", [True, False], ids=["the whole index", "its dated tables"])
def test_the_whole_history_does_not_disturb_a_reopened_workbook(job, whole, tmp_path):
    tables = job.sample()
    full = indexbook.calculate(tables)
    start, last = full["date"].iloc[[-20, -10]]
    early = load({**tables, **arriving(tables, "1900", last)}, "levels")[1]
    recent = as_in_a_workbook(job, building.reopened(job, early, np.datetime64(start, "D")))
    inputs = merge(job, recent, tmp_path, tables if whole else arriving(tables, "1900", "2100"))
    books.assert_same_results(job.run(inputs).results, full[-20:].reset_index(drop=True), tolerance=1e-11)
    assert warnings(inputs) == []


def test_a_correction_before_a_reopened_start_is_taken_from_the_whole_index_and_otherwise_reported(tmp_path):
    job, inputs = load(two_etfs())
    recent = building.reopened(job, inputs, np.datetime64("2025-07-10"))
    corrected = changed(two_etfs(), "prices", "2025-07-08", "XLE", lambda price: price * 1.05)
    whole = job.run(merge(job, recent, tmp_path / "whole", corrected)).results
    assert whole["level"].iloc[-1] == pytest.approx(indexbook.calculate(corrected)["level"].iloc[-1], rel=1e-12)
    part = merge(job, recent, tmp_path / "part", {"prices": corrected["prices"]})
    assert input_changes(recent, part).empty
    assert "differs from the workbook on 2025-07-08" in warnings(part)[0]


def test_a_whole_index_that_cannot_be_calculated_says_why_its_correction_was_not_taken(tmp_path):
    job, inputs = load(two_etfs())
    recent = building.reopened(job, inputs, np.datetime64("2025-07-10"))
    corrected = changed(two_etfs(), "prices", "2025-07-08", "XLE", lambda price: price * 1.05)
    del corrected["rates"]
    (warning,) = warnings(merge(job, recent, tmp_path, corrected))
    assert "differs from the workbook on 2025-07-08" in warning
    assert "the table rates is missing" in warning


def test_a_blank_erases_nothing_and_a_header_may_change_its_case(tmp_path):
    job, inputs = load(two_etfs())
    given = rows("Date,gld,NEW\n2025-07-21,250,7\n2025-07-18,,6")
    changes = input_changes(inputs, merge(job, inputs, tmp_path, {"prices": given}))
    assert changes.drop(columns="old").to_numpy().tolist() == [
        ["prices", "2025-07-21", "GLD", 250],
        ["prices", "2025-07-18", "NEW", 6],
        ["prices", "2025-07-21", "NEW", 7],
    ]


def test_a_set_of_weights_replaces_that_set_and_no_other(tmp_path):
    job, inputs = load(find_job("factor-selector", "levels").sample(), "levels")
    weights = inputs.table("weights")
    day, name = weights["date"].iloc[-1], weights["id"].iloc[-1]
    after = merge(job, inputs, tmp_path, {"weights": pd.DataFrame({"date": [day], "id": name, "weight": 1})})
    expected = [*weights[weights["date"] < day].to_numpy().tolist(), [day, name, 1.0]]
    assert after.table("weights").to_numpy().tolist() == expected


def test_a_column_that_the_file_lacks_keeps_its_values_and_not_its_default(tmp_path):
    job, inputs = load(small_trend())
    after = merge(job, inputs, tmp_path, {"rate_successors": rows("rate,date,successor\nLIBOR3M,2025-06-04,SOFR")})
    assert after.table("rate_successors")[["date", "spread"]].to_numpy().tolist() == [
        [pd.Timestamp("2025-06-04"), 0.003]
    ]


def test_an_action_whose_date_seems_to_have_moved_is_reported(tmp_path):
    job, inputs = load(small_trend())
    after = merge(job, inputs, tmp_path, {"actions": rows("ex_date,id,type,amount\n2025-06-24,XLE,dividend,0.7")})
    assert "XLE dividend 2025-06-21" in warnings(after)[0]


def test_rates_are_stored_in_the_workbooks_unit(tmp_path):
    job, inputs = load(two_etfs())
    data = {"parameters": {"rate_unit": "decimal"}, "rates": rows("date,SOFR\n2025-07-21,0.0433")}
    after = merge(job, inputs, tmp_path, data)
    assert (after.parameters.rate_unit, after.table("rates")["SOFR"].iloc[-1]) == ("percent", 4.33)


@pytest.mark.parametrize(("given", "end"), [({"end_date": ""}, "None"), ({"name": "Other"}, "2025-07-10")])
def test_end_date_is_lifted_only_by_naming_it(given, end, tmp_path):
    job, inputs = load(two_etfs(end_date="2025-07-10"))
    assert str(merge(job, inputs, tmp_path, {"parameters": given}).parameters.end_date) == end


def test_a_proposals_universe_is_replaced_whole(tmp_path):
    job, inputs = load(find_job("multifactor", "selection").sample())
    smaller = job.sample()["universe"][5:]
    assert list(merge(job, inputs, tmp_path, {"universe": smaller}).table("universe")["id"]) == list(smaller["id"])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"actions": rows("ex_date,id,type,amount\n2025-07-17,XLF,dividend,1")}, r"actions.csv, row 2, column id: XLF"),
        ({"parameters": {"methodology": "multifactor"}}, "the workbook is a trend-replicator"),
        ({"parameters": {"transaction_costs": "1%"}}, "nearest is transaction_cost"),
        ({"price list": rows("date,XLE\n2025-07-21,1")}, "none of this index's tables"),
    ],
)
def test_bad_data_is_refused_at_its_own_place(data, message, tmp_path):
    job, inputs = load(two_etfs())
    with pytest.raises(InputError, match=message):
        job.run(merge(job, inputs, tmp_path, data))
