"""An invented stock market, whose prices move as its actions say they should."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from indexbook.indices.invented import exchange_days, random_walk, wide_frame
from indexbook.steps.arrays import Days

# Currency: exchange, withholding tax, a typical price, and dollars per unit
MARKETS = {
    "USD": ("XNYS", 0.15, 80.0, 1.0),
    "GBp": ("XLON", 0.0, 2400.0, 1.27),
    "EUR": ("XETR", 0.26375, 55.0, 1.08),
    "JPY": ("XTKS", 0.15315, 4200.0, 0.0066),
}
_DAYS_BETWEEN_DIVIDENDS = 63


def invented_market(
    currencies: dict[str, str], first: str, last: str, index_currency: str, random: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """Securities, prices, actions and FX. Each name pays quarterly; the first three have one more action each."""
    weekdays = exchange_days("weekdays", first, last)
    common = random_walk(random, len(weekdays), 1.0, 0.11, drift=0.1)
    prices, actions = {}, []
    for number, (name, currency) in enumerate(currencies.items()):
        exchange, _, typical, _ = MARKETS[currency]
        path = common * random_walk(random, len(weekdays), typical * random.uniform(0.6, 1.6), 0.12, drift=0.02)
        is_open = np.isin(weekdays, exchange_days(exchange, first, last))
        rows = np.flatnonzero(is_open)
        for row in rows[random.integers(12, 55) :: _DAYS_BETWEEN_DIVIDENDS]:
            amount = round(0.006 * path[row - 1], 2)
            actions.append({"ex_date": weekdays[row], "id": name, "type": "dividend", "amount": amount})
            path[row:] *= 1 - amount / path[row - 1]
        if number < 3:
            row = rows[len(rows) * (number + 4) // 8]
            terms, factor = _one_off(number, path[row - 1])
            for action in (a for a in actions if a["id"] == name and a["ex_date"] >= weekdays[row]):
                action["amount"] = round(action["amount"] * factor, 2)
            actions.append({"ex_date": weekdays[row], "id": name, **terms})
            path[row:] *= factor
        prices[name] = np.where(is_open, path, np.nan)
    dollars = {currency.upper(): terms[3] for currency, terms in MARKETS.items()}
    foreign = sorted({currency.upper() for currency in currencies.values()} - {index_currency})
    fx = {
        code: random_walk(random, len(weekdays), dollars[code] / dollars[index_currency], 0.07, 0) for code in foreign
    }
    securities = [(name, code, MARKETS[code][1], MARKETS[code][0]) for name, code in currencies.items()]
    return {
        "securities": pd.DataFrame(securities, columns=["id", "currency", "withholding_tax", "exchange"]),
        "prices": wide_frame(weekdays, prices, 2).dropna(how="all", subset=list(prices)),
        "actions": pd.DataFrame(actions).sort_values("ex_date", kind="stable"),
        "fx": wide_frame(weekdays, fx, 6),
    }


def _one_off(number: int, price: float) -> tuple[dict[str, object], float]:
    """An action's terms, and what it multiplies the price by."""
    return [
        ({"type": "split", "ratio": 2}, 0.5),
        ({"type": "special_dividend", "amount": round(0.03 * price, 2)}, 0.97),
        ({"type": "rights", "ratio": 0.25, "price": round(0.8 * price, 2)}, 0.96),
    ][number]


def invented_companies(count: int) -> dict[str, str]:
    """Ids and currencies, half of them American."""
    currencies = ("USD", "GBp", "USD", "EUR", "USD", "JPY")
    return {f"CO{number + 1:02}": currencies[number % len(currencies)] for number in range(count)}


def invented_weights(dates: Days, ids: Sequence[str], held: int, random: np.random.Generator) -> pd.DataFrame:
    """A set for each date, with unequal weights for `held` of the names."""
    sets = []
    for date in dates:
        sizes = random.uniform(1, 3, held)
        weights = (sizes / sizes.sum()).round(4)
        weights[-1] = round(1 - weights[:-1].sum(), 4)
        sets.append(pd.DataFrame({"date": date, "id": np.sort(random.choice(ids, held, False)), "weight": weights}))
    return pd.concat(sets, ignore_index=True)
