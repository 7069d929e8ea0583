"""Small inputs for the equity indices: a flat market to reason about, and a history with every kind of hard day."""

import numpy as np
import pandas as pd

from indexbook.indices.invented import exchange_days, random_walk, wide_frame
from support.cli import rows
from support.equity_by_hand import EXITS, ORDER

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


NAMES = list("ABCDEFGHIJK")
AFTER_DISRUPTIONS = np.array(["2025-07-02", "2025-08-04", "2025-10-06"], "datetime64[D]")
EVERY_KIND = [
    *((methodology, {}) for methodology in METHODOLOGIES),
    ("custom", {"base": "shares", "weighting": "market_cap", "rebalance": "quarterly", "return_type": "price"}),
    (
        "custom",
        {"base": "divisor", "weighting": "market_cap", "cap": 0.3, "rebalance": "monthly", "rebalance_day": "last"},
    ),
    ("custom", {"base": "divisor", "weighting": "price", "rebalance": "weekly", "return_type": "gross"}),
]


def random_history(methodology, seed, **parameters):
    """Sixty actions of every type, bunched round weekends, holidays, disruptions and rebalances, with many gaps.

    The last five names may leave, and later sets may select them again. K is spun off, and trades a week later.
    """
    random, days = np.random.default_rng(seed), exchange_days("weekdays", "2025-06-23", "2025-11-05")
    prices = (100 * np.exp(np.cumsum(random.normal(0, 0.01, (len(days), len(NAMES))), axis=0))).round(4)
    prices[1:-1][random.random(prices[1:-1].shape) < 0.25] = np.nan
    prices[:, -1] = np.where(days > np.datetime64("2025-07-19"), (prices[:, -1] / 10).round(4), np.nan)
    starts = np.array(
        ["2025-06-28", "2025-07-04", "2025-07-12", "2025-07-30", "2025-08-30", "2025-10-01"], "datetime64[D]"
    )
    lasting = [kind for kind in ORDER if kind not in (*EXITS, "insolvency", "spin_off")]
    lines = {("2025-07-12", "B", "spin_off"): (None, 0.5, 9.0, "K")}
    while len(lines) < 60:
        number, date = random.integers(10), str(random.choice(starts) + random.integers(5))
        kind = str(random.choice([*EXITS, "insolvency"] if number > 4 and random.random() < 0.3 else lasting))
        if kind in (*EXITS, "insolvency"):
            ratio, other = (0.6, str(random.choice(NAMES[:3]))) if kind in ("merger", "takeover") else (None, "")
            terms = random.choice([None, 40.0]), ratio, random.choice([None, None, 0.0, 90.0]), other
        elif kind in ("rights", "buyback", "other_stock"):
            terms = None, 0.1, 9.0 if kind == "other_stock" else random.choice([70.0, 130.0]), ""
        else:
            terms = (2.0, None, None, "") if kind in ("dividend", "special_dividend") else (None, 0.8, None, "")
        lines[date, NAMES[number], kind] = terms
    columns = ["ex_date", "id", "type", "amount", "ratio", "price", "other_id"]
    sets = {}
    for date in ("d2025_06_23", "d2025_07_05", "d2025_09_24"):
        drawn = random.multinomial(10_000, random.dirichlet(np.full(9, 3))) / 10_000
        sets[date] = dict(zip(random.choice(NAMES[:-1], 9, replace=False).tolist(), drawn, strict=True))
    tables = flat(methodology, start_date="2025-06-23", calendar="XNYS", **parameters) | {
        "securities": pd.DataFrame({"id": NAMES, "currency": "USD", "withholding_tax": 0.25, "exchange": "XNYS"}),
        "prices": pd.DataFrame(prices, columns=NAMES).assign(date=days)[["date", *NAMES]],
        "actions": pd.DataFrame([(*key, *terms) for key, terms in lines.items()], columns=columns),
        "weights": weights(**sets),
        "disruptions": pd.DataFrame({"date": ["2025-07-01", "2025-08-01", "2025-10-03"]}),
    }
    if methodology == "sustainability-vc":
        tables["parameters"] |= {"start_date": "", "basket_start_date": "2025-06-23"}
        tables["rates"] = pd.DataFrame({"date": days, "LIBORON": 4.0, "LIBOR3M": 4.2})
    if parameters.get("weighting", "weights") != "weights":
        listed = tables.pop("weights")
        shares = (listed.pop("weight") * 1e4).round() if parameters["weighting"] == "market_cap" else np.nan
        tables["members"] = listed.assign(shares=shares)
    return tables
