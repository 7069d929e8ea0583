import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.errors import InputError
from indexbook.indices.registry import load
from indexbook_workbooks import building
from support.books import assert_same_results
from support.cli import rows
from support.fund_reference import reference_levels
from support.funds import drawn_parameters, small_funds
from support.methodology import until


def outcome(tables):
    job, inputs = load(tables)
    return job.run(inputs)


def warnings_of(tables):
    return " ".join(notice.message for notice in outcome(tables).notices if notice.serious)


def rebalancing_days(tables):
    steps = outcome(tables).details()
    return [f"{day:%m-%d}" for day in steps["date"][steps["rebalancing_day"] == 1]]


def without_nav(tables, day):
    tables["prices"].loc[tables["prices"]["date"] == day, "GOLD"] = np.nan
    return tables


@pytest.mark.parametrize("seed", range(20))
def test_any_combination_follows_the_guideline(seed):
    tables = small_funds(**drawn_parameters(seed))
    results = outcome(tables).results
    assert_same_results(results.drop(columns="published"), reference_levels(tables), tolerance=1e-10)
    assert results["exposure"].between(0, tables["parameters"]["max_exposure"]).all()


@pytest.mark.parametrize("seed", range(20, 25))
def test_neither_later_data_nor_reopening_nor_the_scale_of_navs_changes_a_level(seed):
    tables = small_funds(**drawn_parameters(seed))
    job, inputs = load(tables)
    full = job.run(inputs).results
    early = until(tables, full["date"][45])
    assert_same_results(outcome(early).results, full[:46], tolerance=1e-13)

    for row in (1, 30):  # the second reopens what the first gave
        inputs = building.reopened(job, inputs, np.datetime64(full["date"][row], "D"))
        assert_same_results(job.run(inputs).results, full[row:].reset_index(drop=True), tolerance=1e-11)

    tables["prices"][["EQUITY", "BONDS", "GOLD"]] *= 37.5
    tables["actions"]["amount"] = pd.to_numeric(tables["actions"]["amount"]) * 37.5
    assert_same_results(outcome(tables).results, full, tolerance=1e-11)


# 1 May and 11 June are disrupted, 10 April lacks a NAV, and 31 May is a Saturday.
@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({}, "04-01 05-02 06-02 07-01"),
        ({"rebalance_lag": 1}, "03-31 04-30 05-30 06-30"),
        ({"rebalance_day": "last"}, "03-31 04-30 05-30 06-30"),
        ({"rebalance_day": 10}, "04-11 05-12 06-10"),
        ({"rebalance_day": 10, "rebalance_adjust": "backward"}, "04-09 05-09 06-10"),
        ({"rebalance_day": 12, "rebalance_lag": 1}, "04-11 05-09 06-12"),  # 11 June counts, and then waits
        ({"rebalance_day": 31}, "03-31 04-30 06-02 06-30"),
        ({"rebalance_day": 31, "rebalance_adjust": "Modified Forward"}, "03-31 04-30 05-30 06-30"),
        ({"rebalance_day": 8, "rebalance_lag": 3}, "04-03 05-05 06-04 07-03"),  # the last counts days yet to come
        ({"rebalance": "bimonthly", "rebalance_day": 15}, "05-15"),
        ({"rebalance": "termly", "rebalance_day": "last"}, "04-30"),
    ],
)
def test_the_schedule(parameters, expected):
    assert rebalancing_days(small_funds(**parameters)) == expected.split()


@pytest.mark.parametrize("has_navs", [True, False])
@pytest.mark.parametrize("day", ["2025-05-27", "2025-05-28", "2025-05-29", "2025-05-30"])
def test_a_disruption_around_a_lagged_rebalance_changes_no_earlier_level(day, has_navs):
    tables = small_funds(rebalance_day="last", rebalance_lag=2)  # 28 May rebalances
    before = outcome(tables).results.query("date < @day")
    tables["disruptions"].loc[2] = [day, ""]
    tables = tables if has_navs else without_nav(tables, day)
    assert_same_results(outcome(tables).results.query("date < @day"), before, tolerance=0)
    assert ("05-29" if day == "2025-05-28" else "05-28") in rebalancing_days(tables)
    assert warnings_of(tables) == ""


@pytest.mark.parametrize(
    ("actions", "worth"),  # one share of Friday 11 April is worth this on Monday, with the NAV at 40
    [
        ("2025-04-12,GOLD,dividend,4,\n2025-04-14,GOLD,split,,2", 2 * 40 + 4),
        ("2025-04-14,GOLD,dividend,4,\n2025-04-12,GOLD,split,,2", 2 * (40 + 4)),
        ("2025-04-14,GOLD,dividend,4,\n2025-04-14,GOLD,split,,2", 2 * (40 + 4)),
        ("2025-04-12,GOLD,split,,4\n2025-04-13,GOLD,dividend,1,\n2025-04-14,GOLD,capital_reduction,,2", 2 * 40 + 4),
    ],
)
def test_actions_in_one_return_apply_in_the_order_of_their_ex_dates(actions, worth):
    tables = small_funds() | {"actions": rows(f"ex_date,id,type,amount,ratio\n{actions}")}
    tables["prices"]["GOLD"] = np.where(tables["prices"]["date"] < "2025-04-14", 80.0, 40.0)
    levels = outcome(tables).details().set_index("date")["GOLD_nav_total_return"]
    assert levels["2025-04-14"] / levels["2025-04-11"] == pytest.approx(worth / 80, rel=1e-13)


def test_a_missing_nav_that_moves_a_rebalance_back_is_reported_unless_it_is_a_holiday():
    tables = without_nav(small_funds(rebalance_day="last", rebalance_lag=2), "2025-04-30")
    assert "moved a rebalance back to 2025-04-25," in warnings_of(tables)
    tables["holidays"] = rows("calendar,date\nindex,2025-04-30")
    assert "04-25" in rebalancing_days(tables)
    assert warnings_of(tables) == ""


def test_a_late_nav_a_stale_rate_and_a_long_disruption_are_warnings():
    assert warnings_of(small_funds()) == ""
    assert "no level is published, on 2025-07-03" in warnings_of(without_nav(small_funds(), "2025-07-03"))
    discontinued = small_funds(index_type="excess return")
    del discontinued["rate_successors"]
    assert "SOFR of 2025-05-19 was carried" in warnings_of(discontinued)
    over_easter = pd.DataFrame({"date": pd.bdate_range("2025-04-14", "2025-04-24").drop("2025-04-18")})
    assert "8 calculation days in a row" in warnings_of({**small_funds(), "disruptions": over_easter})


def test_a_basket_that_never_moves_gets_the_maximum_exposure():
    tables = small_funds(index_type="excess return basket", currency="USD")
    tables["funds"] = rows("id,currency,weight\nGOLD,USD,1")
    tables["prices"]["GOLD"] = 7.0
    assert set(outcome(tables).results["exposure"]) == {1.5}


def test_a_fund_without_weight_needs_no_fx_and_pence_need_that_of_pounds():
    tables = small_funds(fx_format="hedged")
    expected = outcome(tables).results
    tables["funds"].loc[3] = ["YEN", "JPY", 0, "total return", 0, 0, 0, 0]
    tables["prices"]["YEN"] = 1.0
    assert_same_results(outcome(tables).results, expected)

    pounds, pence = small_funds(), small_funds()
    pounds["funds"].loc[2, "currency"], pence["funds"].loc[2, "currency"] = "GBP", "GBp"
    pence["prices"]["GOLD"] *= 100
    assert_same_results(outcome(pence).results, outcome(pounds).results)


def test_the_printed_mean_formula_takes_off_the_whole_squared_sum():
    tables = small_funds(
        volatility_method="unbiased mean", return_method="percentage-return basket", as_printed="FRC-1"
    )
    tables["parameters"] |= {"index_type": "excess return basket", "currency": "USD"}
    tables["funds"], tables["windows"] = rows("id,currency,weight\nGOLD,USD,1"), rows("id,period\nshort,2")
    tables["prices"]["GOLD"] = np.resize([100.0, 101.0], len(tables["prices"]))
    del tables["disruptions"]
    up, down = 0.01, 100 / 101 - 1
    expected = (252 / 2 * (up**2 + down**2 - (up + down) ** 2)) ** 0.5
    assert outcome(tables).details()["volatility"].to_numpy() == pytest.approx(expected)


def test_a_day_tells_its_events():
    events = outcome(small_funds(band=0, max_exposure=10)).events(np.datetime64("2025-05-02"))
    assert [event.split(" from ")[0] for event in events] == [
        "The basket is rebalanced to its target weights",
        "EQUITY special_dividend of 1",
        "The index weight goes",
    ]


def test_the_earliest_start_is_named_and_works():
    # Nine returns and a lag of one need ten days after 6 March.
    with pytest.raises(InputError, match="earliest possible start is 2025-03-20"):
        indexbook.calculate(small_funds(start_date="2025-03-19"))
    assert outcome(small_funds()).results["date"][0] == pd.Timestamp("2025-03-20")


@pytest.mark.parametrize(
    ("parameters", "tables", "message"),
    [
        ({"index_type": "Excess Return", "fx_format": "Hedged"}, {}, "fx_format: .* for total return only"),
        ({"rebalance": "weekly", "rebalance_day": 3}, {}, "a week has no day of the month"),
        ({"cash_rate": ""}, {}, "cash_rate: it is empty"),
        ({"cash_rate": "EURIBOR"}, {}, "no column EURIBOR"),
        ({"start_date": "2025-04-10"}, {}, "not a calculation day. The next one is 2025-04-11"),
        ({"basket_start_date": "2025-03-08"}, {}, "basket_start_date: 2025-03-08 is not a calculation day"),
        ({"volatility_method": "biased mean", "as_printed": "FRC-1"}, {}, "variance is negative.* Remove FRC-1"),
        ({}, {"windows": "id,period\nlong,500"}, "need 501 levels of the basket"),
        ({}, {"windows": "id,lambda\nshort,0.9"}, "row 1, column period: it is empty"),
        ({"volatility_method": "biased no-mean"}, {"windows": "id,period\na,1"}, "2 or more"),
        ({"volatility_method": "exponentially weighted"}, {"windows": "id,period\na,5"}, "column lambda: it is empty"),
        ({}, {"currencies": "currency,funding_rate\nUSD,SOFR"}, "EUR has no funding_rate, and exposure above 100%"),
        ({}, {"funds": "id,currency,weight\nGOLF,USD,1"}, "no column GOLF.* nearest is GOLD"),
        ({}, {"funds": "id,currency,weight\nGOLD,JPY,1"}, "no column converts JPY to EUR"),
        ({"fx_format": "hedged"}, {"fx_forwards": "date,USD\n2025-04-01,0.9"}, "no value on or before 2025-03-06"),
        ({}, {"actions": "ex_date,id,type,amount\n2025-04-01,OIL,dividend,1"}, "OIL is not a fund"),
        ({}, {"actions": "ex_date,id,type\n2025-04-01,GOLD,merger"}, "row 1, column type: only these types"),
        ({}, {"actions": "ex_date,id,type,amount\n2025-04-01,GOLD,dividend,400"}, "not below its NAV"),
    ],
)
def test_bad_input_is_refused_with_its_reason(parameters, tables, message):
    with pytest.raises(InputError, match=message):
        indexbook.calculate(small_funds(**parameters) | {name: rows(text) for name, text in tables.items()})
