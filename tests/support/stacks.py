"""Small stacks of overlays, and the one-formula overlays as plain loops that share no code with the engine."""

import numpy as np
import pandas as pd

from indexbook.steps.fund_volatility import RETURN_METHODS, VOLATILITY_METHODS
from support.cli import rows
from support.overlay import small_overlay


def overlays(**declared):
    """The table, from each overlay's names and values."""
    cells = [(overlay, name, value) for overlay, terms in declared.items() for name, value in terms.items()]
    return pd.DataFrame(cells, columns=["overlay", "name", "value"], dtype=object)


def small_stack(**declared):
    """Four months of a supplied base with a missing level, a disruption, a holiday and a discontinued rate."""
    tables = small_overlay()
    days, random = tables["rates"]["date"], np.random.default_rng(3)
    walks = np.exp(np.cumsum(random.normal(0, 0.004, (2, len(days))), axis=1))
    earlier = pd.DataFrame({"date": pd.bdate_range("2025-02-24", "2025-02-28"), "OVERNIGHT": 4.4, "THREE_MONTH": 4.6})
    return {
        **tables,
        "rates": pd.concat([earlier, tables["rates"]], ignore_index=True),
        "parameters": {"methodology": "custom", "base": "supplied", "calendar": "XNYS"},
        "overlays": overlays(**declared),
        "fx": pd.DataFrame({"date": days, "GBP": 1.3 * walks[0], "EUR": 1.1 * walks[1]}),
        "windows": rows("id,period,lambda,initial_volatility\nshort,3,0.9,0.1\nlong,6,0.95,0.12"),
        "currencies": rows("currency,funding_rate,funding_spread\nUSD,THREE_MONTH,0.2%"),
    }


def drawn_terms(kind, random):
    """Terms that are valid for a type, other than the currency of a hedge."""

    def pick(*choices):
        return choices[random.integers(len(choices))]

    terms = {
        "decrement": pick({"percent": 0.05}, {"points": 40, "basis": 360}),
        "excess_return": {"rate": pick("OVERNIGHT", "THREE_MONTH"), "basis": pick(360, 365)},
        "leverage": {"factor": pick(2, 0.5, -1), **pick({}, {"rate": "OVERNIGHT"})},
        "currency_hedge": {},
        "volatility_control": {
            "index_type": pick("total return", "excess return", "excess return basket"),
            "target_volatility": pick(0.05, 0.15),
            "max_exposure": pick(1, 2),
            "band": pick(0, 0.1),
            "volatility_method": pick(*VOLATILITY_METHODS),
            "return_method": pick(*RETURN_METHODS),
            "exposure_lag": pick(1, 2),
            "volatility_lag": pick(1, 2),
            "cash_rate": "OVERNIGHT",
            "cash_offset": pick(1, 3),
            "cash_calendar": pick("weekdays", "index"),
            "reset": pick("daily", "weekly", "monthly"),
            "adjustment_factor": pick(0, 0.01),
        },
        "volatility_trigger": {
            "overnight_rate": "OVERNIGHT",
            "excess_return_rate": "THREE_MONTH",
            "volatility_window": pick(4, 6),
            "long_return_days": 2,
            "weight_lag": pick(1, 2, 3),
            "max_exposure": pick(1, 1.5),
        },
    }
    return {"type": kind, "start_level": pick(100, 1000), **terms[kind]}


def drawn_stack(seed, kinds, count=4):
    """Overlays in any order, each on the one before, on the base or on an earlier one.

    Consecutive seeds begin with consecutive types, so that a few seeds cover them all.
    """
    random, declared, currencies = np.random.default_rng(seed), {}, {"base": "USD"}
    for number in range(count):
        kind = kinds[(2 * seed + number) % len(kinds)] if number < 2 else kinds[random.integers(len(kinds))]
        on = list(currencies)[-1] if random.random() < 0.7 else list(currencies)[random.integers(len(currencies))]
        name, terms = ("fee", "Index", "5% x", "cash", "top")[number], drawn_terms(kind, random)
        currencies[name] = currencies[on]
        if kind == "currency_hedge":
            currencies[name] = terms["currency"] = "EUR" if currencies[on] == "GBP" else "GBP"
        declared[name] = {**terms, "on": on}
    return small_stack(**declared)


def by_hand(terms, underlying, tables):
    """The levels of a one-formula overlay on a Series of levels by date, for the tables of `small_stack`."""
    rates, fx = tables["rates"].set_index("date") / 100, tables["fx"].set_index("date")
    rates.loc["2025-05-12":, "THREE_MONTH"] = rates["OVERNIGHT"] + 0.0026161
    underlying = underlying[terms.get("start_date") :]
    levels = [float(terms.get("start_level", 100))]
    for before, day in zip(underlying.index, underlying.index[1:], strict=False):
        previous, growth, days = levels[-1], underlying[day] / underlying[before], (day - before).days
        interest = rates[terms["rate"]].asof(before) * days / terms.get("basis", 360) if "rate" in terms else 0
        if terms["type"] == "decrement":
            years = days / terms.get("basis", 365)
            level = previous * (growth - terms.get("percent", 0) * years) - terms.get("points", 0) * years
        elif terms["type"] == "excess_return":
            level = previous * (growth - interest)
        elif terms["type"] == "leverage":
            level = previous * (1 + terms["factor"] * (growth - 1) + (1 - terms["factor"]) * interest)
        else:
            per_dollar = 1 / fx[terms["currency"]]
            level = previous * (1 + (growth - 1) * per_dollar[day] / per_dollar[before])
        levels.append(max(level, 0) if previous else 0)
    return pd.Series(levels, underlying.index)
