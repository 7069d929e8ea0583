"""Invented prices and weights for the guideline's 13 components."""

import numpy as np
import pandas as pd

from indexbook.indices.invented import SAMPLE_LABEL, exchange_days, random_walk, wide_frame
from indexbook.indices.trend_replicator.components import GUIDELINE_COMPONENTS
from indexbook.steps.arrays import Days, Floats
from indexbook.steps.days import month_start

# First price and yearly volatility
_MARKETS = {
    "ES": (5900, 0.16),
    "NQ": (21000, 0.22),
    "TY": (110, 0.06),
    "TU": (103, 0.02),
    "URO": (1.05, 0.08),
    "JY": (0.66, 0.10),
    "NIY": (39000, 0.21),
    "STXE": (4900, 0.17),
    "FGBL": (133, 0.07),
    "EEM": (43, 0.18),
    "GLD": (245, 0.15),
    "XLE": (88, 0.23),
    "XME": (60, 0.28),
}


def sample(start: str = "2025-06-02", last: str = "2025-12-31", seed: int = 7, ex_row: int = 40) -> dict[str, object]:
    """Invented tables for the guideline's components. The first dividends go ex on row `ex_row` of the prices."""
    random = np.random.default_rng(seed)
    first = str(np.datetime64(start) - np.timedelta64(10, "D"))
    weekdays, days = exchange_days("weekdays", first, last), exchange_days("XNYS", first, last)
    paths = {name: random_walk(random, len(weekdays), *market, drift=0.08) for name, market in _MARKETS.items()}
    on_days = np.isin(weekdays, days)
    etfs = [name for name, terms in GUIDELINE_COMPONENTS.items() if terms["type"] == "etf"]
    ex_dates = days[ex_row::63]
    actions = [(day, name, "dividend", cash) for day in ex_dates for name, cash in (("XLE", 0.7), ("XME", 0.1))]
    currencies = {"EUR": 1.08, "JPY": 0.0066, "GBP": 1.29}
    sofr = np.abs(4.3 + np.cumsum(random.normal(0, 0.01, len(days))))
    return {
        "parameters": {
            "methodology": "trend-replicator",
            "name": f"Trend Replicator {SAMPLE_LABEL}",
            "start_date": start,
            "hedge_currency": "GBP",
        },
        "weights": wide_frame(days, {n: _trend_weight(p[on_days], _MARKETS[n][1]) for n, p in paths.items()}, 4),
        "futures": pd.concat([_chain(n, weekdays, p) for n, p in paths.items() if n not in etfs]).sort_values(
            "date", kind="stable"
        ),
        "prices": wide_frame(days, {name: paths[name][on_days] for name in etfs}, 2),
        "actions": pd.DataFrame(actions, columns=["ex_date", "id", "type", "amount"]),
        "fx": wide_frame(
            weekdays, {c: random_walk(random, len(weekdays), r, 0.08, 0) for c, r in currencies.items()}, 6
        ),
        "rates": wide_frame(days, {"SOFR": sofr, "LIBOR3M": sofr + 0.26}, 2),
    }


def _trend_weight(prices: Floats, volatility: float) -> Floats:
    """Long after a rise and short after a fall, known a day ahead, and smaller where the market is wilder."""
    series = pd.Series(np.log(prices))
    signal = (series - series.ewm(span=60).mean()).shift(1, fill_value=0).to_numpy()
    return np.tanh(8 * signal / volatility) * min(0.5, 0.035 / volatility)


def _chain(name: str, weekdays: Days, path: Floats) -> pd.DataFrame:
    calendar = "XEUR" if GUIDELINE_COMPONENTS[name]["calendar"] == "XEUR" else "XNYS"
    is_open = np.isin(weekdays, exchange_days(calendar, str(weekdays[0]), str(weekdays[-1])))
    days, spot = weekdays[is_open], path[is_open]
    front = (2 - days.astype("datetime64[M]").astype(int)) % 3
    frames = []
    for months in (front, front + 3):
        delivery = month_start(days, months)
        prices = (spot * (1 + 0.01 * (delivery - days).astype(int) / 365)).round(2 if spot[0] > 1000 else 4)
        frames.append(
            pd.DataFrame({"date": days, "id": name, "contract": np.datetime_as_string(delivery, "M"), "price": prices})
        )
    return pd.concat(frames)
