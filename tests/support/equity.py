"""Small inputs for the equity indices: a flat market to reason about, and a history with every kind of hard day."""

import numpy as np
import pandas as pd

from indexbook.indices.invented import exchange_days, random_walk, wide_frame
from support.cli import rows

METHODOLOGIES = ("factor-selector", "multifactor", "sustainability-vc")
ACTION_COLUMNS = "ex_date,id,type,amount,ratio,price,disadvantage,other_id,withholding_tax"


def actions(*lines):
    """Rows of the actions table, without their trailing commas."""
    return rows("\n".join([ACTION_COLUMNS, *(line + "," * (8 - line.count(",")) for line in lines)]))


def weights(**sets):
    """Keywords such as d2025_06_02 name each set's date."""
    listed = [(key[1:].replace("_", "-"), name, w) for key, own in sets.items() for name, w in own.items()]
    return pd.DataFrame(listed, columns=["date", "id", "weight"])


def flat(methodology, *lines, last="2025-06-13", moves=(), **parameters):
    """A at 100 and B at 50, half each from 2 June 2025; C at 20 is not held. A's dividends are taxed at 20%.

    Each of `moves` is a date, an id and its price from then on (None for no price).
    """
    days = exchange_days("weekdays", "2025-06-02", last)
    prices = pd.DataFrame({"date": days, "A": 100.0, "B": 50.0, "C": 20.0})
    for date, name, price in moves:
        prices.loc[prices["date"] >= date, name] = np.nan if price is None else price
    tables = {
        "parameters": {"methodology": methodology, "start_date": "2025-06-02", "start_level": 100, "currency": "USD"},
        "securities": rows("id,currency,withholding_tax,exchange\nA,USD,20%,XNYS\nB,USD,0,XNYS\nC,USD,0,XLON"),
        "weights": weights(d2025_06_02={"A": 0.5, "B": 0.5}),
        "prices": prices,
        "actions": actions(*lines),
    }
    if methodology == "sustainability-vc":
        tables["parameters"] |= {"start_date": "", "basket_start_date": "2025-06-02", **SHORT_OVERLAY}
        tables["rates"] = pd.DataFrame({"date": days, "LIBORON": 4.0, "LIBOR3M": 4.2})
    tables["parameters"] |= parameters
    return tables


SHORT_OVERLAY = {"volatility_window": 2, "volatility_decay": 1, "long_return_days": 1, "weight_lag": 1}

_SECURITIES = """id,currency,withholding_tax,exchange
    NA,USD,30%,XNYS
    TRUE,GBp,0,XLON
    0700,JPY,15%,XTKS
    BUST,USD,30%,XNYS
    GONE,USD,15%,XNYS
    SOLD,GBp,0,XLON
    STATE,USD,0,XNYS
    KID,USD,30%,XNYS"""
# Each action, and what it multiplies the later prices by
_ACTIONS = {
    "2025-06-18,NA,split,,2": 0.5,
    "2025-06-24,NA,dividend,0.6": 0.99,
    "2025-06-28,TRUE,dividend,9": 0.99,
    "2025-07-04,NA,stock_dividend,,0.1": 1 / 1.1,
    "2025-07-08,0700,special_dividend,90,,,,,10%": 0.97,
    "2025-07-08,0700,dividend,30": 0.99,
    "2025-07-08,0700,par_value,,2": 0.5,
    "2025-07-10,TRUE,rights,,0.25,600,5": 0.93,
    "2025-07-11,GONE,rights,,0.5,500": 1,
    "2025-07-14,NA,buyback,,0.1,60": 0.97,
    "2025-07-15,NA,spin_off,,0.5,8,,KID": 0.92,
    "2025-07-16,SOLD,capital_reduction,,4": 4,
    "2025-07-21,0700,other_stock,,0.1,400": 0.97,
    "2025-07-22,BUST,insolvency": 0.4,
    "2025-07-24,SOLD,dividend,20": 0.99,
    "2025-07-24,SOLD,merger,,0.4,,,NA": 1,
    "2025-07-24,NA,dividend,0.3": 0.99,
    "2025-07-28,SOLD,split,,2": 0.5,
    "2025-08-12,GONE,ungc_breach": 1,
    "2025-08-19,GONE,takeover": 1,
    "2025-09-10,STATE,nationalisation": 1,
    "2025-10-03,KID,delisting": 1,
    "2025-10-06,TRUE,split,,3": 1 / 3,
    "2025-12-01,NA,dividend,0.5": 1,
}
_NO_PRICE = {
    "NA": ("2025-06-18", "2025-06-20"),
    "KID": ("2025-06-01", "2025-07-16"),
    "BUST": ("2025-07-24", "2025-07-25"),
    "STATE": ("2025-09-09", "2025-12-31"),
}


def eventful(methodology, seed=1, **parameters):
    """Four months with every type of action, local holidays, disruptions, and sets that are late or missing."""
    random, days = np.random.default_rng(seed), exchange_days("weekdays", "2025-06-16", "2025-10-17")
    securities, prices = rows(_SECURITIES), {}
    starts = {"NA": 100, "TRUE": 900, "0700": 6000, "KID": 8}
    for name, exchange in zip(securities["id"], securities["exchange"], strict=True):
        is_open = np.isin(days, exchange_days(exchange, "2025-06-16", "2025-10-17"))
        prices[name] = np.where(is_open, random_walk(random, len(days), starts.get(name, 300), 0.15), np.nan)
    for line, factor in _ACTIONS.items():
        prices[line.split(",")[1]][days >= np.datetime64(line[:10])] *= factor
    for name, (first, last) in _NO_PRICE.items():
        prices[name][(days >= np.datetime64(first)) & (days <= np.datetime64(last))] = np.nan
    pairs = {"GBPUSD": random_walk(random, len(days), 1.3, 0.08), "USDJPY": random_walk(random, len(days), 145, 0.08)}
    everyone = {"NA": 0.2, "TRUE": 0.15, "0700": 0.15, "BUST": 0.1, "GONE": 0.15, "SOLD": 0.15, "STATE": 0.1}
    tables = {
        "parameters": {"methodology": methodology, "start_date": "2025-06-20"},
        "securities": securities,
        "weights": weights(
            d2025_06_17=everyone,
            d2025_06_29=everyone | {"NA": 0.23333, "TRUE": 0.11717},
            d2025_09_24={"NA": 0.4, "TRUE": 0.25, "KID": 0.25, "STATE": 0.1},
        ),
        "prices": wide_frame(days, prices, 7),
        "actions": actions(*_ACTIONS),
        "fx": wide_frame(days, pairs, 8).drop(index=[20, 21]),
        "holidays": rows("calendar,date,status\nXTKS,2025-07-01,closed\nXLON,2025-10-02,closed"),
        "disruptions": rows("date,note\n2025-07-10,=1+1\n2025-07-31,\n2025-08-01,"),
    }
    if methodology == "sustainability-vc":
        tables["parameters"] |= {"start_date": "", "basket_start_date": "2025-06-20", "volatility_window": 8}
        tables["rates"] = wide_frame(days, {"LIBORON": np.full(len(days), 4.0), "LIBOR3M": np.full(len(days), 4.2)}, 2)
    tables["parameters"] |= parameters
    return tables
