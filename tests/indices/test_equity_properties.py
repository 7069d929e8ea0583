"""Properties of the baskets of shares, on seeded random histories."""

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.blocks.protocol import LEVEL
from indexbook.indices.registry import load
from support import equity_by_hand as by_hand
from support.equity import AFTER_DISRUPTIONS, EVERY_KIND, METHODOLOGIES, NAMES, eventful, flat, random_history, weights

each_index = pytest.mark.parametrize("methodology", METHODOLOGIES)
VERSIONS = ("price", "net", "gross")
# The first of July and of August are disrupted, so the rebalances that are due then wait.
MONTHLY = [f"2025-{day}" for day in ("07-02", "08-04", "09-02", "10-01", "11-03")]
SET_DAYS = ["2025-07-07", "2025-09-24"]


def basket(tables):
    """The equity basket, whatever lies on top of it."""
    job, inputs = load(tables)
    base = job.compute(inputs).stack.base
    return getattr(base, "basket", base)


def days_of(own):
    return np.datetime_as_string(own.days).tolist()


@pytest.mark.parametrize("seed", range(8))
def test_the_factor_selector_agrees_with_a_plain_loop(seed):
    own = basket(tables := random_history("factor-selector", seed))
    expected = by_hand.basket_levels(tables, days_of(own), dict.fromkeys(MONTHLY, "set"))
    np.testing.assert_allclose(own.levels, expected, rtol=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_the_sustainability_basket_agrees_with_a_plain_loop(seed):
    own = basket(tables := random_history("sustainability-vc", seed, basket_return_type=VERSIONS[seed % 3]))
    # The third day of the phase-in is disrupted, so the fourth takes two steps.
    steps = {"2025-07-02": "reset", "2025-10-01": 0.2, "2025-10-02": 0.4, "2025-10-06": 0.8, "2025-10-07": 1}
    np.testing.assert_allclose(
        own.levels, by_hand.basket_levels(tables, days_of(own), steps, VERSIONS[seed % 3]), rtol=1e-12
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_multifactor_index_agrees_with_a_plain_loop(seed):
    own = basket(tables := random_history("multifactor", seed))
    for version in VERSIONS:
        expected = by_hand.divisor_levels(tables, days_of(own), ["2025-07-31", "2025-10-31"], version)
        np.testing.assert_allclose(own.levels_by_type[version], expected, rtol=1e-10)


@pytest.mark.parametrize("cap", [None, 0.3])
@pytest.mark.parametrize("weighting", ["weights", "equal", "market_cap", "price"])
@pytest.mark.parametrize("seed", range(2))
def test_a_custom_index_over_a_divisor_agrees_with_a_plain_loop(seed, weighting, cap):
    tables = random_history("custom", seed, base="divisor", weighting=weighting, cap=cap, rebalance="monthly")
    own, listed = (
        basket(tables),
        {"members": tables["members"][["date", "id", "shares"]].fillna(1)} if "members" in tables else {},
    )
    for version in VERSIONS:
        expected = by_hand.divisor_levels(tables | listed, days_of(own), MONTHLY, version, weighting, cap or 1)
        np.testing.assert_allclose(own.levels_by_type[version], expected, rtol=1e-10)


@pytest.mark.parametrize("seed", range(3))
def test_a_custom_basket_of_shares_agrees_with_a_plain_loop(seed):
    own = basket(tables := random_history("custom", seed, base="shares", cap=0.3, rebalance="monthly"))
    steps = dict.fromkeys(MONTHLY, "reset") | dict.fromkeys(SET_DAYS, "set")
    for version in VERSIONS:
        expected = by_hand.basket_levels(tables, days_of(own), steps, version, 0.3)
        np.testing.assert_allclose(own.levels_by_type[version], expected, rtol=1e-11)


@pytest.mark.parametrize(("methodology", "parameters"), EVERY_KIND)
def test_a_basket_can_be_reopened_again_and_again(methodology, parameters):
    job, inputs = load(random_history(methodology, 3, **parameters))
    outcome = job.compute(inputs)
    full = outcome.results
    for row in range(1, len(full), 8):
        outcome = job.compute(outcome.reopen(np.datetime64(full["date"][row], "D")))
        pd.testing.assert_frame_equal(outcome.results, full[row:].reset_index(drop=True), rtol=1e-11)


@pytest.mark.parametrize(("methodology", "parameters"), EVERY_KIND)
def test_the_next_opens_shares_at_that_days_closes_give_its_level(methodology, parameters):
    tables = random_history(methodology, 4, **parameters)
    # A quote between two calculation days is not known at the close before it.
    tables["prices"] = tables["prices"][tables["prices"]["date"].isin(basket(tables).days)]
    own = basket(tables)
    version = [LEVEL, *own.versions()][-1]
    levels = own.levels_of(version)
    for row in np.flatnonzero(np.isin(np.arange(1, len(levels)), own.pricing.ledger.rows))[::3]:
        statement, closes = own.statement(row, version), dict(zip(NAMES, own.pricing.closes[row + 1], strict=True))
        assert statement.close.level == pytest.approx(levels[row], rel=1e-11)
        assert statement.next_open.at(closes).level == pytest.approx(levels[row + 1], rel=1e-11)
        if own.days[row + 1] not in AFTER_DISRUPTIONS:
            assert statement.next_open.level == pytest.approx(levels[row], rel=1e-11)


@each_index
def test_a_disruption_changes_no_earlier_level(methodology):
    tables = random_history(methodology, 5)
    del tables["disruptions"]
    calm = basket(tables)
    events = calm.pricing.ledger.rows[calm.pricing.events.actions] - 1
    for row in {*events.tolist(), *calm.plan.rebalancing_rows().tolist()} - {0}:
        disrupted = basket(tables | {"disruptions": pd.DataFrame({"date": [str(calm.days[row])]})})
        np.testing.assert_array_equal(disrupted.levels[:row], calm.levels[:row])


def gross_levels(methodology, *lines, **options):
    tables = flat(methodology, *lines, **options)
    tables["securities"]["withholding_tax"] = 0.0
    own = basket(tables)
    return own.levels_by_type.get("gross", own.levels)


# An action's terms, and A's theoretical price after it, from 100
THEORY = {
    "dividend,4": 96,
    "special_dividend,20": 80,
    "split,,4": 25,
    "par_value,,2": 50,
    "stock_dividend,,0.25": 80,
    "capital_reduction,,5": 500,
    "rights,,0.25,60": 92,
    "rights,,0.25,140": 100,
    "buyback,,0.2,80": 100,
    "other_stock,,0.5,30": 85,
    "spin_off,,0.5,20,,C": 90,
    "merger,,2,,,B": 100,
    "takeover": 100,
    "delisting": 100,
    "nationalisation": 100,
}


@each_index
@pytest.mark.parametrize("is_quoted", [True, False])
def test_an_action_whose_price_moves_as_theory_says_leaves_the_gross_level(methodology, is_quoted):
    for terms, price in THEORY.items():
        moves = [("2025-06-09", "A", price if is_quoted else None), ("2025-06-11", "A", price)]
        levels = gross_levels(methodology, f"2025-06-07,A,{terms}", moves=moves)
        np.testing.assert_allclose(levels, 100, rtol=1e-11, err_msg=terms)


@each_index
@pytest.mark.parametrize("seed", range(3))
def test_a_rebalance_leaves_the_level(methodology, seed):
    random = np.random.default_rng(seed)
    moves = [("2025-06-04", name, round(random.uniform(10, 200), 2)) for name in "ABC"]
    tables = flat(methodology, last="2025-11-05", moves=moves)
    new = dict(zip("ABC", random.dirichlet(np.ones(3)), strict=True))
    tables["weights"] = weights(d2025_06_02={"A": 0.5, "B": 0.5}, d2025_06_20=new)
    job, inputs = load(tables)
    assert job.compute(inputs).composition(np.datetime64("2025-11-05")) == pytest.approx(new, abs=1e-4)
    np.testing.assert_allclose(basket(tables).levels[2:], moves[0][2] / 2 + moves[1][2], rtol=1e-11)


@each_index
def test_the_order_of_securities_does_not_matter(methodology):
    tables = eventful(methodology)
    turned = {
        "securities": tables["securities"][::-1],
        "prices": tables["prices"].sample(frac=1, axis=1, random_state=1),
    }
    pd.testing.assert_frame_equal(indexbook.calculate(tables | turned), indexbook.calculate(tables), rtol=1e-11)
