import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.errors import InputError
from indexbook.indices.registry import load
from indexbook.indices.sustainability_vc.overlay_sample import overlay_sample
from indexbook.steps.overlay import actual_weight
from indexbook.steps.volatility_control import control_weight
from indexbook_workbooks import building
from support.books import assert_same_results
from support.overlay import small_overlay


def outcome(tables):
    job, inputs = load(tables)
    return job.run(inputs)


def test_the_guideline_in_plain_loops_gives_the_same_levels():
    tables = overlay_sample()
    days, basket = tables["basket"]["date"], tables["basket"]["level"].to_numpy()
    overnight, three_month = tables["rates"][["OVERNIGHT", "THREE_MONTH"]].to_numpy().T / 100

    def volatility(t):
        decays = {j: (1 - 3 / 60) ** j for j in range(1, 61)}
        sums = {
            n: sum(d * (basket[t - j + 1] / basket[t - j + 1 - n] - 1) ** 2 for j, d in decays.items()) for n in (1, 5)
        }
        return max((252 / n * total / sum(decays.values())) ** 0.5 for n, total in sums.items())

    weight, cash, total, levels = min(1, 0.075 / volatility(64)), 1.0, {66: 100.0}, [100.0]
    units, cash_units = weight * 100 / basket[66], 100 * (1 - weight)
    for t in range(67, len(days)):
        years, ideal = (days[t] - days[t - 1]).days / 360, min(1, 0.075 / volatility(t - 2))
        cash *= 1 + overnight[t - 1] * years
        total[t] = units * basket[t] + cash_units * cash
        if ideal != weight and not 0.07 <= weight * volatility(t - 2) <= 0.08:
            weight, before = ideal, units
            units = weight * total[max(t - 2, 66)] / basket[max(t - 2, 66)]
            total[t] -= basket[t] * 0.0004 * abs(units - before)
            cash_units = (total[t] - units * basket[t]) / cash
        levels.append(levels[-1] * (total[t] / total[t - 1] - three_month[t - 1] * years))
    np.testing.assert_allclose(outcome(tables).results["level"], levels, rtol=1e-12)


def test_cash_runs_through_a_disruption_and_the_excess_return_rate_spans_it():
    tables = small_overlay()
    steps, rates = outcome(tables).details().set_index("date"), tables["rates"].set_index("date") / 100
    assert list(steps["2025-05-05":"2025-05-08"].index.day) == [5, 8]
    growth = (1 + rates["OVERNIGHT"]["2025-05-05":"2025-05-07"] / 360).prod()
    assert steps["cash_asset"]["2025-05-08"] / steps["cash_asset"]["2025-05-05"] == pytest.approx(growth, rel=1e-13)
    assert steps["excess_return_rate"]["2025-05-08"] == rates["THREE_MONTH"]["2025-05-05"]
    assert steps["day_count"]["2025-05-08"] == 3


def test_a_discontinued_rate_goes_on_in_its_successor_or_is_a_warning():
    tables = small_overlay()
    paid, rates = outcome(tables).details().set_index("date")["excess_return_rate"], tables["rates"].set_index("date")
    assert paid["2025-05-12"] == pytest.approx(rates["THREE_MONTH"]["2025-05-09"] / 100)
    assert paid["2025-05-13"] == pytest.approx(rates["OVERNIGHT"]["2025-05-12"] / 100 + 0.0026161)
    del tables["rate_successors"]
    assert any(n.serious and "THREE_MONTH of 2025-05-09 was carried" in n.message for n in outcome(tables).notices)


@pytest.mark.parametrize("lag", [1, 2, 5])
def test_the_limits_hold_and_neither_scale_nor_reopening_changes_a_level(lag):
    tables = small_overlay(weight_lag=lag, max_exposure=0.6, max_weight_change=0.05)
    job, inputs = load(tables)
    full = job.run(inputs).results
    assert full["exposure"].max() == 0.6
    assert full["exposure"].diff().abs().max() == pytest.approx(0.05)
    for row in (1, 2, 25):  # each reopens what the last gave
        inputs = building.reopened(job, inputs, np.datetime64(full["date"][row], "D"))
        assert_same_results(job.run(inputs).results, full[row:].reset_index(drop=True), tolerance=1e-11)
    tables["basket"]["level"] *= 37.5
    np.testing.assert_allclose(outcome(tables).results["level"], full["level"], rtol=1e-12)


def test_the_printed_start_has_enough_history_in_weekdays_only():
    tables = overlay_sample("2012-10-01", "2013-01-31")
    # The NYSE closed on five weekdays: two for a hurricane, Thanksgiving, Christmas and New Year's Day.
    assert outcome(tables).results["date"][0] == pd.Timestamp("2013-01-08")
    tables["parameters"]["start_date"] = "2013-01-01"
    with pytest.raises(InputError, match="earliest possible start is 2013-01-08"):
        indexbook.calculate(tables)
    tables["parameters"]["calendar"] = "weekdays"
    assert outcome(tables).results["date"][0] == pd.Timestamp("2013-01-01")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"volatility_window": 200}, "need 206 levels of the basket"),
        ({"start_date": "2025-05-06"}, "not a calculation day. The next one is 2025-05-08"),
        ({"lower_trigger": "9%"}, "above upper_trigger"),
        ({"volatility_decay": 10}, "not below volatility_window"),
        ({"overnight_rate": "SOFR"}, "no column SOFR"),
    ],
)
def test_bad_input_is_refused_with_its_reason(parameters, message):
    with pytest.raises(InputError, match=message):
        indexbook.calculate(small_overlay(**parameters))


def test_a_figure_exactly_on_a_trigger_or_on_the_band_is_not_past_it():
    # Halves and quarters are exact in binary: 0.5 x 0.125 and 0.5 x 0.25 are the two triggers themselves.
    ideal, volatility = np.array([0.5, 0.9, 0.9, 0.9]), np.array([0.2, 0.125, 0.25, 0.2501])
    assert actual_weight(ideal, volatility, 0.0625, 0.125, 1, None)[0].tolist() == [False, False, False, True]
    # The weight stays only while the distance is below the band, and 0.5 to 0.25 is the band itself.
    assert control_weight(np.array([0.25, 0.49, 0.5]), 0.125, 1, band=0.25).tolist() == [0.5, 0.5, 0.25]
