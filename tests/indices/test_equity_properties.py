"""Properties of the three equity indices, on seeded random histories."""

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.indices.invented import exchange_days
from indexbook.indices.registry import load
from support import equity_by_hand as by_hand
from support.equity import METHODOLOGIES, SHORT_OVERLAY, eventful, flat, weights

FIRST, LAST = "2025-06-23", "2025-11-07"
NAMES = list("ABCDEFGHIJ")
each_index = pytest.mark.parametrize("methodology", METHODOLOGIES)


def random_history(methodology, seed):
    """Thirty actions on any date, at most one a fortnight each, with gaps in the prices and two disruptions."""
    random, days = np.random.default_rng(seed), exchange_days("weekdays", FIRST, LAST)
    prices = (100 * np.exp(np.cumsum(random.normal(0, 0.01, (len(days), len(NAMES))), axis=0))).round(4)
    prices[1:][random.random(prices[1:].shape) < 0.15] = np.nan
    lasting = [kind for kind in by_hand.ORDER if kind not in (*by_hand.EXITS, "insolvency")]
    events = []
    for slot in random.choice(len(NAMES) * 9, 30, replace=False):
        number, date = slot % len(NAMES), np.datetime64(FIRST) + 1 + slot // len(NAMES) * 14 + random.integers(9)
        kind = random.choice(by_hand.ORDER if number > 5 else lasting)
        other = "A" if kind in ("spin_off", "merger") and number else ""
        kind = "other_stock" if kind == "spin_off" and not other else kind
        price = 9.0 if kind in ("other_stock", "spin_off") else random.choice([70.0, 130.0])
        events.append((str(date), NAMES[number], str(kind), 2.0, 0.6 if kind != "buyback" else 0.1, price, other))
    # The acquirer and spun-off company has no actions of its own.
    actions = pd.DataFrame(events, columns=["ex_date", "id", "type", "amount", "ratio", "price", "other_id"])
    sets = {}
    for date in ("d2025_06_23", "d2025_07_05", "d2025_09_24"):
        drawn = random.multinomial(10_000, np.full(8, 1 / 8)) / 10_000
        sets[date] = dict(zip(random.choice(NAMES, 8, replace=False).tolist(), drawn, strict=True))
    tables = flat(methodology, start_date=FIRST, calendar="XNYS")
    if methodology == "sustainability-vc":
        tables["parameters"] |= {"start_date": "", "basket_start_date": FIRST, **SHORT_OVERLAY}
    return tables | {
        "securities": pd.DataFrame({"id": NAMES, "currency": "USD", "withholding_tax": 0.25, "exchange": "XNYS"}),
        "prices": pd.DataFrame(prices, columns=NAMES).assign(date=days),
        "actions": actions[actions["id"] != "A"],
        "weights": weights(**sets),
        "disruptions": pd.DataFrame({"date": ["2025-08-01", "2025-10-03"]}),
    }


def basket(tables):
    """The days and levels of the equity basket, whatever lies on top of it."""
    job, inputs = load(tables)
    workings = job.run(inputs).workings
    own = getattr(workings, "basket", workings)
    return np.datetime_as_string(own.days).tolist(), own.levels


@pytest.mark.parametrize("seed", range(8))
def test_the_factor_selector_agrees_with_a_plain_loop(seed):
    tables = random_history("factor-selector", seed)
    days, levels = basket(tables)
    adjustments = [[f"2025-{day}"] for day in ("07-01", "08-04", "09-02", "10-01", "11-03")]
    np.testing.assert_allclose(levels, by_hand.basket_levels(tables, days, adjustments), rtol=1e-12)


@pytest.mark.parametrize("seed", range(9))
def test_the_sustainability_basket_agrees_with_a_plain_loop(seed):
    tables, version = random_history("sustainability-vc", seed), ("price", "net", "gross")[seed % 3]
    tables["parameters"]["basket_return_type"] = version
    days, levels = basket(tables)
    phase_in = [f"2025-10-0{day}" for day in (1, 2, 6, 7, 8)]
    expected = by_hand.basket_levels(tables, days, [phase_in], ["2025-07-01"], version)
    np.testing.assert_allclose(levels, expected, rtol=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_the_multifactor_index_agrees_with_a_plain_loop(seed):
    tables = random_history("multifactor", seed)
    days, levels = basket(tables)
    for version, own in zip(("price", "net", "gross"), levels.T, strict=True):
        expected = by_hand.divisor_levels(tables, days, ["2025-07-31", "2025-10-31"], version)
        np.testing.assert_allclose(own, expected, rtol=1e-10)


def gross_levels(methodology, *lines, **options):
    tables = flat(methodology, *lines, **options)
    tables["securities"]["withholding_tax"] = 0.0
    levels = basket(tables)[1]
    return levels[:, 2] if methodology == "multifactor" else levels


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
    assert job.run(inputs).composition(np.datetime64("2025-11-05")) == pytest.approx(new, abs=1e-4)
    np.testing.assert_allclose(basket(tables)[1][2:], moves[0][2] / 2 + moves[1][2], rtol=1e-11)


@each_index
def test_the_order_of_securities_does_not_matter(methodology):
    tables = eventful(methodology)
    turned = {
        "securities": tables["securities"][::-1],
        "prices": tables["prices"].sample(frac=1, axis=1, random_state=1),
    }
    pd.testing.assert_frame_equal(indexbook.calculate(tables | turned), indexbook.calculate(tables), rtol=1e-11)
