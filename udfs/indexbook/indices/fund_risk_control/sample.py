"""Three invented funds in two currencies, through a calm spell and a turbulent one."""

import numpy as np
import pandas as pd

from indexbook.indices.invented import SAMPLE_LABEL, exchange_days, random_walk, wide_frame

_FUNDS = pd.DataFrame(
    {
        "id": ["EQUITY", "BONDS", "GOLD"],
        "currency": ["USD", "EUR", "USD"],
        "weight": [0.55, 0.3, 0.15],
        "return_type": ["total return", "total return", "excess return"],
        "holding_fee": [0.001, 0.0005, 0.002],
        "increase_fee": [0.0005, 0.0002, 0.001],
        "decrease_fee": [0.0003, 0.0004, 0.0],
        "withholding_tax": [0.15, 0.0, 0.0],
    }
)
_WINDOWS = pd.DataFrame(
    {"id": ["short", "long"], "period": [20, 60], "lambda": [0.94, 0.97], "initial_volatility": [0.09, 0.08]}
)
_CURRENCIES = pd.DataFrame(
    {"currency": ["EUR", "USD"], "funding_rate": ["ESTR", "SOFR"], "funding_spread": [0.002, 0.003]}
)


def first_sample() -> dict[str, object]:
    """The tables that `init` wrote in release 0.1.0."""
    return sample("2025-01-02", peak=0.5, width=0.06)


def short_sample() -> dict[str, object]:
    """The example of `init` and the templates. Its windows are short, so that it needs little history."""
    return {**sample("2025-10-01", peak=0.62, width=0.12), "windows": _WINDOWS.assign(period=[10, 20])}


def sample(
    first: str = "2025-06-02", last: str = "2025-12-31", seed: int = 12, peak: float = 0.6, width: float = 0.09
) -> dict[str, object]:
    """The tables for any period. The turbulent spell's `peak` and `width` are fractions of the period."""
    random = np.random.default_rng(seed)
    weekdays = exchange_days("weekdays", str(np.datetime64(first) - np.timedelta64(14, "D")), last)
    days = exchange_days("XNYS", first, last)
    turbulence = 0.1 + 0.25 * np.exp(-(((np.linspace(0, 1, len(days)) - peak) / width) ** 2))
    navs = {
        "EQUITY": 180 * np.exp(np.cumsum(random.normal(0.15 / 252, turbulence / 252**0.5))),
        "BONDS": random_walk(random, len(days), 52, 0.04),
        "GOLD": random_walk(random, len(days), 95, 0.14),
    }
    spot = random_walk(random, len(weekdays), 0.93, 0.06, 0)
    rates = {
        name: rate + np.cumsum(random.normal(0, 0.01, len(weekdays))) for name, rate in (("ESTR", 2.4), ("SOFR", 4.3))
    }
    dividends = [
        (day, name, "dividend", cash) for day in days[30::63] for name, cash in (("EQUITY", 0.6), ("BONDS", 0.3))
    ]
    return {
        "parameters": {
            "methodology": "fund-risk-control",
            "name": f"Fund Risk Control 8% {SAMPLE_LABEL}",
            "currency": "EUR",
            "index_type": "total return",
            "target_volatility": 0.08,
            "max_exposure": 1.5,
            "band": 0.05,
            "volatility_method": "unbiased no-mean",
            "return_method": "log-return basket",
            "volatility_lag": 1,
            "adjustment_factor": 0.005,
            "cash_rate": "ESTR",
            "rebalance": "monthly",
        },
        "funds": _FUNDS.copy(),
        "windows": _WINDOWS.copy(),
        "currencies": _CURRENCIES.copy(),
        "prices": wide_frame(days, navs, 3),
        "actions": pd.DataFrame(dividends, columns=["ex_date", "id", "type", "amount"]),
        "fx": wide_frame(weekdays, {"USD": spot}, 6),
        "fx_forwards": wide_frame(weekdays, {"USD": spot * (1 + (rates["ESTR"] - rates["SOFR"]) / 1200)}, 6),
        "rates": wide_frame(weekdays, rates, 3),
    }
