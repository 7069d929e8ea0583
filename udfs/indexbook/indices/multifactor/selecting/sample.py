"""An invented universe. No row describes a real company, and the GDP figures are made up too."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.invented_names import Tables, invented_names
from indexbook.indices.multifactor.selecting.calculation import select
from indexbook.indices.registry import load

ECONOMIES = ("Finance", "Industrials", "Technology", "Healthcare", "Consumer Cyclicals", "Utilities")
COUNTRIES = {"United States": 38, "Japan": 28, "India": 22}


def invented_universe(countries: Mapping[str, int], seed: int, spread: float = 0.7) -> dict[str, pd.DataFrame]:
    """`universe` and `gdp`, with so many names in each country. `spread` is the deviation of log market caps."""
    random, count = np.random.default_rng(seed), sum(countries.values())

    def around(middle: float, deviation: float) -> np.ndarray:
        return middle * random.lognormal(0, deviation, count)

    cap, price = around(8e9, spread), around(40, 0.6)
    equity, earnings = cap * around(0.45, 0.6), cap * random.normal(0.055, 0.035, count)
    assets, sales = equity * around(2.5, 0.3), cap * around(0.7, 0.5)
    debt = (assets - equity).clip(0) / 2
    numbers = {
        "free_float_cap": cap * random.uniform(0.5, 1, count),
        "total_cap": cap,
        "short_interest": around(0.02, 0.7).clip(max=0.9),
        "price": price,
        "book_per_share": price * equity / cap,
        "earnings_per_share": price * earnings / cap,
        "enterprise_value": cap + debt,
        "ebitda": earnings * 1.6 + cap * 0.02,
        "sales": sales,
        "sales_prior": sales / around(1.05, 0.08),
        "assets": assets,
        "assets_prior": assets / around(1.05, 0.08),
        "earnings": earnings,
        "book_equity": equity,
        "free_cash_flow": earnings * around(0.9, 0.4),
        "debt": debt,
        "price_1m": price / around(1.01, 0.05),
        "price_6m": price / around(1.04, 0.15),
        "price_12m": price / around(1.08, 0.22),
        "scope1": sales * around(2e-5, 1),
        "scope2": sales * around(1e-5, 0.7),
        "evic": cap + debt,
        "controversy": random.choice(6, count, p=[0.4, 0.25, 0.2, 0.1, 0.04, 0.01]),
        **{
            f"coal_{use}": random.uniform(0, 0.3, count) * (random.random(count) < 0.01)
            for use in ("extraction", "power", "support")
        },
    }
    ids = np.array([f"DEMO{number:05}" for number in range(1, count + 1)], dtype=object)
    universe = pd.DataFrame(
        {
            "id": ids,
            "company": ids.copy(),
            "country": np.repeat(list(countries), list(countries.values())),
            "economy": random.choice(ECONOMIES, count),
            "first_price_date": np.where(random.random(count) < 0.02, "2024-12-02", "2012-01-03"),
            **{name: [float(f"{value:.5g}") for value in values] for name, values in numbers.items()},
            "ungc_breach": random.random(count) < 0.01,
            "controversial_weapons": random.random(count) < 0.005,
        }
    )
    for name in ("short_interest", "ebitda", "assets_prior", "scope1", "controversy"):
        universe.loc[random.random(count) < 0.04, name] = np.nan
    universe["name"] = invented_names(count)
    shared = universe.columns.drop(["id", "free_float_cap", "short_interest"])
    for row in range(1, min(count, 100), 40):  # second share classes
        universe.loc[row, shared] = universe.loc[row - 1, shared]
    gdp = (np.array(list(countries.values())) * random.lognormal(25, 0.6, len(countries))).round(-9)
    return {"universe": universe, "gdp": pd.DataFrame({"country": list(countries), "gdp": gdp})}


def at_a_review(tables: Tables, seed: int, *, with_additions: bool = True) -> Tables:
    """Adds a `current` table: the selection of a quarter earlier, when prices were a little different, and drift.

    `with_additions` makes some names too new to be selected then, so that the review has names to add.
    """
    random, earlier = np.random.default_rng(seed), pd.DataFrame(tables["universe"], copy=True)
    moves = random.lognormal(0, 0.07, len(earlier))
    for name in ("free_float_cap", "total_cap", "price"):
        earlier[name] /= moves
    if with_additions:
        earlier.loc[earlier.index[7::20], "first_price_date"] = "2025-01-02"
    _, inputs = load({**tables, "universe": earlier}, "selection")
    selection = select(inputs)
    drifted = selection.weight * moves
    current = pd.DataFrame({"id": selection.names.id, "weight": (drifted / drifted.sum()).round(7)})
    return {**tables, "current": current[current["weight"] > 0].reset_index(drop=True)}


def sample() -> Tables:
    """A review of a universe so small that its count, cutoff, cap and floor must depart from the guideline's."""
    parameters = {
        "methodology": "multifactor",
        "name": f"Multifactor Equity {SAMPLE_LABEL}",
        "selection_date": "2025-07-03",
        "target_count": 82,
        "cutoff_step": 0.0001,
        "company_cap": 0.05,
    }
    return at_a_review({"parameters": parameters, **invented_universe(COUNTRIES, 2)}, 2)


def first_sample() -> Tables:
    """The universe and GDP figures that `init` wrote in release 0.1.0."""
    countries = {"United States": 150, "Japan": 80, "China": 70, "Germany": 55, "India": 45, "Brazil": 25, "Chile": 3}
    return {**invented_universe(countries, 1)}
