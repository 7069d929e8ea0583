"""Small selections with the awkward names in them."""

from functools import cache

import numpy as np
import pandas as pd

from indexbook.indices.factor_selector import selection as selector
from indexbook.indices.multifactor.selecting import sample as multifactor_sample
from indexbook.indices.sustainability_vc.selecting import sample as sustainability_sample
from support.cli import rows


def changed(tables, **parameters):
    return {**tables, "parameters": tables["parameters"] | parameters}


def edited(tables, table, row, **cells):
    frame = tables[table].astype(object)
    for column, value in cells.items():
        frame.loc[row, column] = value
    return {**tables, table: frame}


def shuffled(tables, seed):
    return {
        name: table if name in ("parameters", "prices", "fx") else table.sample(frac=1, random_state=seed)
        for name, table in tables.items()
    }


@cache
def multifactor_inception():
    """Peru's one name is too large for the cap, so it falls back. Oman's one name is an IPO."""
    tables = multifactor_sample.invented_universe({"Japan": 36, "India": 22, "Chile": 8, "Peru": 1, "Oman": 1}, 5)
    universe = tables["universe"]
    universe.loc[66, ["free_float_cap", "first_price_date"]] = 9e10, "2012-01-03"
    universe.loc[67, "first_price_date"] = "2025-01-02"
    universe.loc[[3, 4], "id"] = "DEMO*", "0700"
    universe.loc[5, ["book_per_share", "earnings_per_share", "ebitda", "total_cap", "price_6m"]] = np.nan
    universe.loc[6, ["debt", "book_equity"]] = 0, -1e9
    universe.loc[10:12, "first_price_date"] = "2024-07-03"  # just enough history
    universe.loc[13:15, "coal_power"] = 0.1  # not above the limit
    limits = {"target_count": 64, "cutoff_step": 0.0001, "company_cap": 0.06, "weight_floor": 0.0005}
    return {"parameters": {"methodology": "multifactor", "selection_date": "2025-07-03", **limits}, **tables}


@cache
def multifactor_review():
    return multifactor_sample.at_a_review(multifactor_inception(), 1)


@cache
def sustainability():
    """Builds its own benchmark. Two names tie on score and size, and one held name has left the universe."""
    universe = sustainability_sample.invented_universe(120, 4)["universe"].astype(object)
    universe.loc[[0, 1], ["esg_score", "free_float_cap", "signatory", "controversy"]] = 95, 2e10, True, 0
    for row, column in enumerate(["region", "sector", "tobacco", "adv", "ebit_2"], 2):
        universe.loc[row, column] = None
    universe.loc[10:12, [f"{kind}_{year}" for kind in ("ebit", "ebt") for year in (1, 2, 3)]] = 0  # is no profit
    stocks = universe.iloc[7:].rename(columns={"free_float_cap": "market_cap"})
    stocks = stocks[["id", "region", "sector", "market_cap", "adv"]]
    parameters = {"methodology": "sustainability-vc", "selection_date": "2025-09-24", "min_members": 10}
    return {
        "parameters": parameters | {"weight_cap": 0.12, "fund_size": 5e8},
        "universe": universe,
        "benchmark_universe": stocks.assign(market=np.resize(["developed", "emerging", "developed", "other"], 113)),
        "current": pd.DataFrame({"id": ["DEMO00001", "DEMO00050", "GONE"], "weight": [0.5, 0.3, 0.2]}),
    }


@cache
def open_model():
    tables = selector.sample()
    more = rows("ex_date,id,type,amount\n2025-12-31,SIZE,dividend,0.5\n2025-11-03,QUALITY,delisting,")
    more["ex_date"] = pd.to_datetime(more["ex_date"])
    return {**tables, "actions": pd.concat([tables["actions"], more], ignore_index=True)}
