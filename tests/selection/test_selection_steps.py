"""Each closed form or search against the guideline's own loop."""

import numpy as np
import pandas as pd
import pytest

from indexbook.errors import StepError
from indexbook.functions.calling import FunctionError, call
from indexbook.functions.catalogue import catalogue
from indexbook.steps.selecting import allocation, capping, factors, investable, review

seeds = pytest.mark.parametrize("seed", range(20))


@seeds
def test_capping_equals_capping_and_redistributing_until_none_is_over(seed):
    weights, cap = np.random.default_rng(seed).lognormal(0, 2, 15), 0.1
    expected = weights / weights.sum()
    while (expected > cap + 1e-15).any():
        full = expected >= cap
        expected = np.where(full, cap, expected * (1 - cap * full.sum()) / expected[~full].sum())
    assert capping.cap_weights(weights, cap) == pytest.approx(expected, abs=1e-14)


def test_a_company_is_capped_as_a_whole():
    capped = capping.cap_weights(np.array([0.45, 0.15, 0.3, 0.1, np.nan]), 0.4, np.array(list("AABCD")))
    assert capped == pytest.approx([0.3, 0.1, 0.4, 0.2, np.nan], nan_ok=True)


def test_a_cap_that_cannot_be_met_is_an_error():
    with pytest.raises(FunctionError, match="2 names with a weight cannot reach 100% at 40% each"):
        call(catalogue()["IX_CAP_WEIGHTS"], [[[0.5], [0.5], [0.0]], 0.4])
    assert capping.cap_weights(np.arange(1.0, 11), 0.1) == pytest.approx([0.1] * 10)


def test_gdp_share_is_the_part_that_gdp_has_in_a_countrys_weight():
    # The first country has 60% of the market and 20% of GDP: 0.75 x 60% + 0.25 x 20% = 50%.
    weights = capping.country_weights(np.array([60.0, 30, 10]), np.array([20.0, 50, 30]), 0.25, 0.1, 10)
    assert weights == pytest.approx([0.5, 0.35, 0.15])


@seeds
def test_countries_inside_their_bounds_all_gain_the_same_amount(seed):
    caps, gdp = np.random.default_rng(seed).lognormal(0, 1.5, (2, 12))
    weights, market = capping.country_weights(caps, gdp, 0.5, 0.5, 2), caps / caps.sum()
    blend = (market + gdp / gdp.sum()) / 2
    free = (weights > 0.5 * market + 1e-12) & (weights < 2 * market - 1e-12)
    assert weights.sum() == pytest.approx(1, abs=1e-14)
    assert weights == pytest.approx(np.clip(blend + (weights - blend)[free][0], 0.5 * market, 2 * market))


@seeds
@pytest.mark.parametrize("cross", [False, True])
def test_the_cutoff_selects_what_stepping_does(seed, cross):
    random = np.random.default_rng(seed)
    weights, target = random.integers(1, 60, 40) / 2000, int(random.integers(5, 45))  # many lie on a step

    def count(thousandths):
        return (weights >= thousandths / 1000).sum()

    position, direction = 10, np.sign(count(10) - target)
    while direction and position > 0 and direction * (count(position + direction) - target) >= 0:
        position += direction
    cutoff = investable.weight_cutoff(weights, target, 0.01, 0.001, cross)
    assert cutoff == pytest.approx(max(position + cross * direction, 0) / 1000, abs=1e-15)


@seeds
def test_the_multiplier_is_where_walking_the_grid_stops(seed):
    random = np.random.default_rng(seed)
    ratios, liquidity = random.dirichlet(np.ones(30)), random.uniform(0.01, 0.2, 30)
    segments, target = random.integers(0, 4, 30), int(random.integers(8, 29))
    benchmark = random.dirichlet(np.ones(4) * 5)

    def count(hundredths):
        used, names = np.zeros(4), 0
        for ratio, cap, segment in zip(ratios, liquidity, segments, strict=True):
            if benchmark[segment] - used[segment] > 0:
                used[segment] += min(0.08, ratio / (hundredths / 100), cap)
                names += 1
        return names

    position = 100
    while count(position) < target:
        position += 1
    while 1 < position <= 100 and count(position) > target and count(position - 1) >= target:
        position -= 1
    found = allocation.find_multiplier(ratios, liquidity, segments, benchmark[segments], target, 0.08, 0.01)
    assert found == pytest.approx(position / 100)


def test_an_unreachable_target_is_an_error():
    with pytest.raises(StepError, match="only 1 names can get a weight, and the target is 2"):
        allocation.find_multiplier(np.full(2, 0.5), np.ones(2), np.arange(2), np.array([1.0, 0]), 2, 0.08, 0.0001)


@pytest.mark.parametrize("seed", range(3))
def test_scores_agree_with_pandas(seed):
    random = np.random.default_rng(seed)
    values = pd.Series(np.where(random.random(200) < 0.1, np.nan, random.standard_t(2, 200)))
    groups = random.integers(0, 3, 200)
    kept = values.groupby(groups).transform(lambda part: part.clip(*part.quantile([0.03, 0.97])))
    z = kept.groupby(groups).transform(lambda part: (part - part.mean()) / part.std()).clip(-3, 3)
    ours = factors.zscore(factors.winsorize(values.to_numpy(), groups, 0.03), groups, 3)
    assert ours == pytest.approx(z.to_numpy(), nan_ok=True)


def test_values_that_differ_only_by_rounding_have_no_spread():
    assert factors.zscore(np.array([0.1 + 0.2, 0.3, 0.3]), np.zeros(3), 3).tolist() == [0, 0, 0]


def test_a_loss_counts_towards_value_only_as_printed():
    figures = [np.array([number]) for number in (20.0, 10.0, -1.0, 800.0, 100.0, 1.0)]
    assert factors.value_factor(*figures, False)[-1] == (2 + 8) / 2
    assert factors.value_factor(*figures, True)[-1] == (2 - 20 + 8) / 3


def test_a_severe_controversy_excludes_and_coal_must_be_above_its_limit():
    nothing, controversy, coal = np.zeros(4), np.array([4.0, 5, 0, 0]), np.array([0, 0, 0.1, 0.1001])
    flags = nothing, controversy, nothing, nothing, nothing, coal, nothing
    assert investable.investable_universe(np.ones(4), *flags, 5, 0.1)[0].tolist() == ["", "Controversy", "", "Coal"]


def test_a_laggard_that_is_held_at_the_floor_stays():
    current, bottom = np.array([0.00001, 0.0000099, 0]), -np.ones(3)
    eligible = review.eligible_weights(np.full(3, 0.1), current, bottom, np.zeros(3), 0.00001)
    assert eligible == pytest.approx([0.1, np.nan, np.nan], nan_ok=True)


def test_the_momentum_rule_leaves_a_name_alone_unless_it_is_held():
    ruled = review.momentum_rule(np.full(2, 0.2), np.array([0.1, 0]), -np.ones(2), np.zeros(2))
    assert ruled.tolist() == [0.1, 0.2]


def test_twelve_months_before_a_leap_day():
    assert investable.months_before(np.datetime64("2024-02-29"), 12) == np.datetime64("2023-02-28")
