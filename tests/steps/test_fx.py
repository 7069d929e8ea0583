"""FRC-10: which columns give a currency's rate on each day."""

import numpy as np
import pytest

from indexbook.steps.fx import fx_rate

DAYS = np.arange("2025-03-03", "2025-03-08", dtype="datetime64[D]")
GAP = np.nan


def francs_in_pounds(**columns):
    return fx_rate(DAYS, DAYS, np.column_stack(list(columns.values())), list(columns), "CHF", "GBP").tolist()


def test_a_pair_continues_by_its_cross_after_its_last_quote():
    rates = francs_in_pounds(CHF=[0.90, 0.91, GAP, GAP, GAP], CHFUSD=[1.1, 1.1, 1.2, 1.3, 1.4], USD=[0.8] * 5)
    assert rates == pytest.approx([0.90, 0.91, 1.2 * 0.8, 1.3 * 0.8, 1.4 * 0.8])


def test_a_gap_inside_a_pairs_history_is_carried_and_not_crossed():
    rates = francs_in_pounds(CHF=[0.90, GAP, GAP, 0.93, 0.94], CHFUSD=[1.2] * 5, USD=[0.8] * 5)
    assert rates == [0.90, 0.90, 0.90, 0.93, 0.94]


def test_the_last_quote_is_carried_until_both_legs_go_on():
    rates = francs_in_pounds(CHF=[0.90, GAP, GAP, GAP, GAP], CHFUSD=[1.2] * 5, USD=[0.8, GAP, GAP, 0.7, GAP])
    assert rates == pytest.approx([0.90, 0.90, 0.90, 1.2 * 0.7, 1.2 * 0.7])


def test_dollars_are_tried_before_euros_and_euros_take_over_when_they_end():
    rates = francs_in_pounds(EURCHF=[0.95] * 5, EURGBP=[0.85] * 5, USDCHF=[0.8, 0.8, GAP, GAP, GAP], GBPUSD=[1.3] * 5)
    assert rates == pytest.approx([1 / 0.8 / 1.3] * 2 + [0.85 / 0.95] * 3)


def test_a_cross_serves_until_the_pair_is_first_quoted():
    rates = francs_in_pounds(CHF=[GAP, GAP, 0.92, 0.93, 0.94], CHFUSD=[1.2] * 5, USD=[0.8] * 5)
    assert rates == pytest.approx([0.96, 0.96, 0.92, 0.93, 0.94])
