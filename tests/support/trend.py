"""Small Trend Replicator inputs."""

from copy import deepcopy
from functools import cache

import numpy as np
import pandas as pd

from indexbook.indices.trend_replicator.sample import sample
from support.cli import rows

_sample = cache(sample)


def small_trend(**parameters):
    """Three components over ten weeks, with every kind of hard day."""
    tables = deepcopy(_sample("2025-05-27", "2025-08-01"))
    ids = ["TY", "STXE", "XLE"]
    futures = tables["futures"]
    carried = (futures["date"] == "2025-06-13") & (futures["id"] == "STXE")
    prices = tables["prices"][["date", "XLE"]].copy()
    prices.loc[prices["date"] >= "2025-07-08", "XLE"] /= 2
    prices.loc[prices["date"] >= "2025-06-23", "XLE"] /= 1.25
    prices.loc[prices["date"].isin(pd.to_datetime(["2025-07-08", "2025-07-09"])), "XLE"] = np.nan
    weights = tables["weights"][["date", *ids]].copy()
    weights.loc[weights["date"] == "2025-06-17", "TY"] = np.nan
    return {
        **tables,
        "parameters": {**tables["parameters"], "rate_switch_date": "2025-06-10", **parameters},
        "components": pd.DataFrame({"id": ids}),
        "weights": weights,
        "futures": futures[futures["id"].isin(ids) & ~carried],
        "prices": prices,
        "actions": rows("""ex_date,id,type,amount,ratio
            2025-06-21,XLE,dividend,0.7,
            2025-06-23,XLE,stock_dividend,,0.25
            2025-07-08,XLE,split,,2
            2025-07-09,XLE,special_dividend,0.3,"""),
        "contracts": rows("id,contract,expiry\nSTXE,M25,2025-06-19"),
        "holidays": rows("calendar,date,status\nXEUR,2025-06-09,closed"),
        "disruptions": rows("date,note\n2025-06-25,=1+1"),
        "rate_successors": rows("rate,date,successor,spread\nLIBOR3M,2025-06-03,SOFR,0.3%"),
    }


def tiny_trend():
    """One chain over three weeks, through its June roll."""
    tables = deepcopy(_sample("2025-06-02", "2025-06-24"))
    return {
        "parameters": {"methodology": "trend-replicator", "start_date": "2025-06-02"},
        "components": pd.DataFrame({"id": ["ES"]}),
        "weights": tables["weights"][["date", "ES"]],
        "futures": tables["futures"][tables["futures"]["id"] == "ES"],
    }
