"""Invented indices of any size."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from indexbook.indices.multifactor.selecting.sample import at_a_review, invented_universe

Tables = dict[str, Any]  # DataFrames, and `parameters` as a dict

# As lopsided as a global equity universe: a few huge countries, and a long tail of tiny ones.
SIZES = [2855, 1300, 900, 350, 330, 310, 300, 240, 230, 220, 210, 160, 150, 130, 130, 120, 110, 95, 95, 80, 75, 70]
SIZES += [65, 65, 60, 60, 55, 50, 50, 45, 45, 40, 40, 40, 35, 35, 30, 30, 30, 20, 20, 15, 15, *[10] * 4, *[5] * 11]


def invented_index(names: int, length: int, dividends: int, seed: int = 1) -> Tables:
    """A Multifactor index in one currency, with equal weights fixed on each rebalance day."""
    random = np.random.default_rng(seed)
    days, ids = pd.bdate_range("2015-01-30", periods=length), np.array([f"S{number:04}" for number in range(names)])
    prices = random.normal(0.0002, 0.012, (length, names))
    np.exp(np.cumsum(prices, axis=0, out=prices), out=prices)
    prices *= 100
    rows, columns = np.divmod(random.choice((length - 1) * names, dividends, replace=False), names)
    month_ends = days[(days + pd.offsets.BDay()).month != days.month]
    rebalances = month_ends[month_ends.month % 3 == 1]
    table = pd.DataFrame(prices, columns=ids)
    table.insert(0, "date", days)
    paid = {"ex_date": days[rows + 1], "id": ids[columns], "type": "dividend", "amount": 0.005 * prices[rows, columns]}
    return {
        "parameters": {"methodology": "multifactor", "start_date": days[0], "business_calendar": "weekdays"},
        "securities": pd.DataFrame({"id": ids, "currency": "USD", "withholding_tax": 0.15}),
        "weights": pd.DataFrame(
            {"date": rebalances.repeat(names), "id": np.tile(ids, len(rebalances)), "weight": 1 / names}
        ),
        "prices": table,
        "actions": pd.DataFrame(paid),
    }


def invented_review(part: int = 1) -> Tables:
    """A Multifactor review of some 9,400 names, or of that part of each country."""
    sizes = {f"Country {number}": max(round(size / part), 1) for number, size in enumerate(SIZES, 1)}
    parameters = {"methodology": "multifactor", "selection_date": "2025-07-03", "target_count": 5000 // part}
    return at_a_review({"parameters": parameters, **invented_universe(sizes, 1, spread=1.8)}, 2, with_additions=False)


def write_folder(folder: Path, tables: Tables) -> Path:
    """A CSV file for each table."""
    folder.mkdir(exist_ok=True)
    for name, table in tables.items():
        frame = pd.DataFrame(table.items(), columns=["name", "value"]) if name == "parameters" else table
        frame.round({column: 4 for column in frame.columns[1:] if name == "prices"}).to_csv(
            folder / f"{name}.csv", index=False
        )
    return folder
