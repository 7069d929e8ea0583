"""Equity index levels from tables in memory: against bt, and against one NumPy pass."""

import time
import tracemalloc
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import indexbook
from indexbook.indices.registry import load

DAYS = 2500


def invented_index(names: int, dividends: int, seed: int = 1) -> dict[str, Any]:
    """A Multifactor index in one currency, with equal weights fixed on each rebalance day."""
    random = np.random.default_rng(seed)
    days, ids = pd.bdate_range("2015-01-30", periods=DAYS), np.array([f"S{number:04}" for number in range(names)])
    prices = random.normal(0.0002, 0.012, (DAYS, names))
    np.exp(np.cumsum(prices, axis=0, out=prices), out=prices)
    prices *= 100
    rows, columns = np.divmod(random.choice((DAYS - 1) * names, dividends, replace=False), names)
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


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least CPU time of a few runs, and the result."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return min(times), result


def with_bt(tables: dict[str, Any]) -> pd.Series:
    import bt

    steps = [bt.algos.RunOnDate(*tables["weights"]["date"].unique()), bt.algos.SelectAll(), bt.algos.WeighEqually()]
    strategy = bt.Strategy("equal", [*steps, bt.algos.Rebalance()])
    backtest = bt.Backtest(strategy, tables["prices"].set_index("date"), integer_positions=False, progress_bar=False)
    backtest.run()
    return backtest.strategy.prices.iloc[1:]


def speed_over_bt() -> float:
    import bt  # noqa: F401 - so that loading it is not timed

    tables = invented_index(500, dividends=0)
    ours, levels = timed(lambda: indexbook.calculate(tables))
    theirs, prices = timed(lambda: with_bt(tables), repeats=1)
    np.testing.assert_allclose(levels["level"] / 10, prices, rtol=1e-6)
    return theirs / ours


def cost_in_numpy_passes() -> tuple[float, float, float]:
    """The calculation alone, and with the tables' validation. Then the peak memory in GB, inputs included."""
    tables = invented_index(5000, dividends=200_000)
    matrix, shares = tables["prices"].iloc[:, 1:].to_numpy(), np.ones(5000)
    job, checked = load(tables)
    works = (lambda: matrix.round(6) @ shares, lambda: job.run(checked), lambda: indexbook.calculate(tables))
    # In turns, so that a busy spell on the machine slows all three alike.
    one_pass, calculation, whole = np.median([[timed(work, 1)[0] for work in works] for _ in range(7)], axis=0)
    inputs = sum(table.memory_usage(deep=True).sum() for name, table in tables.items() if name != "parameters")
    tracemalloc.start()
    indexbook.calculate(tables)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return calculation / one_pass, whole / one_pass, (inputs + peak) / 1e9


def measure() -> list[tuple[str, float, float]]:
    with warnings.catch_warnings(action="ignore", category=indexbook.IndexbookWarning):
        speed, (passes, with_validation, memory) = speed_over_bt(), cost_in_numpy_passes()
    return [
        ("500 names, 2,500 days, quarterly: times faster than bt", speed, 50.0),
        ("5,000 names, 200,000 dividends, three versions: NumPy passes, at most", passes, 10.0),
        ("The same, with validation of the tables", with_validation, 10.0),
        ("The same: peak memory in GB, at most", memory, 1.5),
    ]


if __name__ == "__main__":
    for what, ratio, target in measure():
        print(f"{what}: {ratio:.2f} (target {target:g})")
