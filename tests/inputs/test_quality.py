"""The commands' warnings of data that cannot be right."""

import re

import numpy as np
import pandas as pd
import pytest

from indexbook.indices.registry import all_jobs, load
from indexbook.inputs.quality import quality_notices
from support.daily import changed, two_etfs
from support.doubts import (
    CLEAN,
    DAY,
    FAULTS,
    FINE,
    LAST,
    scaled,
    shifted,
    since,
    two_shares,
    warnings,
    with_fx,
    without,
)


def doubts(tables):
    job, inputs = load(tables, "levels")
    outcome = job.run(inputs)
    settled = inputs.with_parameters(**outcome.settled)
    return [notice.message for notice in quality_notices(settled, outcome.results, outcome.carries, outcome.move)]


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_gets_one_warning_until_it_has_been_reviewed(name):
    tables, words = FAULTS[name]
    (message,) = doubts(tables)
    assert re.search(words, message), message
    assert message in warnings(tables)
    assert doubts({**tables, "parameters": {**tables["parameters"], "data_reviewed_to": "2025-12-31"}}) == []


@pytest.mark.parametrize("name", FINE)
def test_right_data_gets_none(name):
    assert doubts(FINE[name]) == []


@pytest.mark.parametrize("job", [job for job in all_jobs() if job.purpose == "levels"], ids=lambda job: job.methodology)
def test_no_sample_gets_one(job):
    assert doubts(job.sample()) == []


def test_a_review_covers_its_own_day_and_no_later_one():
    assert doubts(scaled(two_shares(data_reviewed_to=DAY), 1 / 2)) == []
    assert len(doubts(scaled(two_shares(data_reviewed_to="2024-03-13"), 1 / 2))) == 1


@pytest.mark.parametrize(
    "name", ["adjusted prices", "paid twice", "no prices", "ECB in pounds", "two routes", "a day late"]
)
def test_a_later_day_does_not_change_a_message(name):
    tables = FAULTS[name][0]
    assert doubts(without(without(tables, "prices", LAST), "fx", LAST)) == doubts(tables)


def test_dates_a_day_early_are_named_for_the_one_security():
    (message,) = (message for message in doubts(shifted(CLEAN, "AAA", -1)) if "time zone" in message)
    assert "AAA has a value on Sunday 2024-03-10 and none on the Friday before" in message


def test_a_rate_that_fills_a_gap_in_the_preferred_column_is_said_to_go_unused():
    tables = with_fx(CLEAN, USD=lambda rate: rate, GBPUSD=lambda rate: 1 / rate)
    (message,) = doubts(changed(tables, "fx", DAY, "USD", np.nan))
    assert f"GBPUSD gives USD on {DAY}, but the index reads USD" in message


def test_every_fault_in_a_large_table_is_named_however_old():
    days = pd.bdate_range("2022-01-03", periods=400)
    values = 50 + np.random.default_rng(1).random((400, 700))
    values[20:, 7] /= 2
    values[300:, 690:] *= 100
    prices = pd.DataFrame(values).add_prefix("S")
    prices.insert(0, "date", days)
    inputs = load(CLEAN)[1].with_tables(prices=prices).with_parameters(start_date=days[0].date())
    many, old = quality_notices(inputs, pd.DataFrame({"date": days, "level": 100.0}))
    assert ", ".join(f"S{number}" for number in range(690, 700)) in many.message
    assert "a jump with no action: S7" in old.message


@pytest.mark.parametrize(("day", "words"), [("2025-07-10", "taken for a decimal"), ("2025-01-01", "may be decimals")])
def test_rates_in_the_wrong_unit(day, words):
    (message,) = warnings(since(two_etfs(), "rates", day, "SOFR", lambda rates: rates / 100))
    assert words in message
