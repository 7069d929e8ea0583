"""Steps at the very edge of a rule, where ordinary data never lands."""

import numpy as np
import pytest

from indexbook.errors import StepError
from indexbook.steps.equity_actions import rights_value
from indexbook.steps.fund_volatility import window_volatility
from indexbook.steps.weight_sets import weight_sets


def test_equal_returns_have_no_volatility_even_where_rounding_leaves_their_variance_below_zero():
    sums, squares = np.array([[0.1 + 0.1 + 0.1]]), np.array([[0.03]])
    assert squares < sums**2 / 3
    volatility = window_volatility(sums, squares, np.array([3.0]), "unbiased mean", 252, 0, as_printed=False)
    assert volatility.tolist() == [[0]]


def test_a_right_to_buy_above_the_market_is_worth_nothing():
    # One new share for four, at 80 with a disadvantage of 5: (100 - 80 - 5) / (4 + 1) = 3.
    assert rights_value(np.array([100.0, 85.0, 70.0]), 80.0, 0.25, 5.0).tolist() == [3, 0, 0]


def test_a_set_of_weights_may_be_off_by_exactly_the_tolerance():
    def rescaled(second):
        return weight_sets(np.array([0, 0]), np.array([0, 1]), np.array([0.5, second]), (1, 2), 0.001)[0]

    assert rescaled(0.501) == pytest.approx([500 / 1001, 501 / 1001])
    assert rescaled(0.499) == pytest.approx([500 / 999, 499 / 999])
    with pytest.raises(StepError, match=r"add up to 100\.11%"):
        rescaled(0.5011)
