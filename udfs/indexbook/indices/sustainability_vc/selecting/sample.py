"""An invented universe. No row describes a real company."""

import numpy as np
import pandas as pd

from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.invented_names import Tables, invented_names
from indexbook.indices.registry import load
from indexbook.indices.sustainability_vc.selecting.calculation import select
from indexbook.indices.sustainability_vc.selecting.declarations import YEARS

SECTORS = ("Finance", "Industrials", "Technology", "Healthcare", "Consumer Cyclicals", "Utilities", "Energy")
_NAMES = 84
_LISTINGS = {
    ("United States and Canada", "USD"): 0.38,
    ("Europe", "EUR"): 0.28,
    ("Asia/Pacific", "JPY"): 0.12,
    ("Asia/Pacific", "INR"): 0.1,
    ("Latin America/Caribbean", "BRL"): 0.06,
    ("Africa/Middle East", "ZAR"): 0.06,
}


def invented_universe(count: int, seed: int) -> dict[str, pd.DataFrame]:
    """`universe`, and a `benchmark` of its market caps."""
    random = np.random.default_rng(seed)
    region, currency = np.array(list(_LISTINGS))[random.choice(len(_LISTINGS), count, p=list(_LISTINGS.values()))].T
    cap = random.lognormal(23.6, 1.0, count).round(-6)
    adv = (cap * random.lognormal(-5.2, 0.5, count)).round(-3)
    ids = pd.Series([f"DEMO{number:05}" for number in range(1, count + 1)])
    has_receipt = np.isin(currency, ["INR", "BRL", "ZAR"]) & (random.random(count) < 0.5)
    universe = pd.DataFrame(
        {
            "id": ids,
            "region": region,
            "sector": random.choice(SECTORS, count, p=[0.2, 0.2, 0.18, 0.14, 0.14, 0.09, 0.05]),
            "currency": currency,
            "public": random.random(count) < 0.98,
            "signatory": random.random(count) < 0.9,
            "tobacco": random.random(count) < 0.01,
            "ungc_breach": random.random(count) < 0.01,
            "controversy": random.choice(6, count, p=[0.4, 0.27, 0.2, 0.1, 0.02, 0.01]),
            "esg_score": np.where(random.random(count) < 0.01, np.nan, random.normal(62, 10, count).round(1)),
            "free_float_cap": cap,
            "adv": adv,
            **{
                f"{kind}_{year}": (cap * random.normal(0.06, 0.06, count)).round(-6)
                for kind in ("ebit", "ebt")
                for year in YEARS
            },
            "adr_id": (ids + "-ADR").where(has_receipt, ""),
            "adr_adv": np.where(has_receipt, (adv * random.uniform(0.1, 1.5, count)).round(-3), np.nan),
            "name": invented_names(count),
        }
    )
    benchmark = (universe.groupby(["region", "sector"])["free_float_cap"].sum() / cap.sum()).round(8)
    return {"universe": universe, "benchmark": benchmark.rename("weight").reset_index()}


def sample() -> Tables:
    """A universe so small that it needs a milder ESG screen, fewer members and a smaller fund than the guideline's."""
    parameters = {
        "methodology": "sustainability-vc",
        "name": f"Sustainability Signatories {SAMPLE_LABEL}",
        "selection_date": "2025-09-24",
        "sector_percentile": 0.5,
        "min_members": 20,
        "fund_size": 5e8,
    }
    invented = invented_universe(_NAMES, 16)
    universe = invented["universe"]
    tables: Tables = {"parameters": parameters, **invented}
    # The current weights are last year's selection, when the scores were a little different.
    scores = universe["esg_score"] + np.random.default_rng(2).normal(0, 1.5, _NAMES)
    held = select(load({**tables, "universe": universe.assign(esg_score=scores)})[1]).ranking
    held = held[held["weight"] > 0]
    return {
        **tables,
        "current": pd.DataFrame({"id": held["listed"].to_numpy(), "weight": held["weight"].to_numpy().round(6)}),
    }


def first_sample() -> Tables:
    """The universe and benchmark that `init` wrote in release 0.1.0."""
    return {**invented_universe(520, 1)}
