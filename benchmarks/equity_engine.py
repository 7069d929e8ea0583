"""Equity index levels from tables in memory: against bt, and against one NumPy pass."""

import tracemalloc
import warnings
from typing import Any

import numpy as np
import pandas as pd

import indexbook
from benchmarks.invented import invented_index
from benchmarks.measuring import Measure, cpu_time
from indexbook.indices.registry import load


def with_bt(tables: dict[str, Any]) -> pd.Series:
    import bt

    steps = [bt.algos.RunOnDate(*tables["weights"]["date"].unique()), bt.algos.SelectAll(), bt.algos.WeighEqually()]
    strategy = bt.Strategy("equal", [*steps, bt.algos.Rebalance()])
    backtest = bt.Backtest(strategy, tables["prices"].set_index("date"), integer_positions=False, progress_bar=False)
    backtest.run()
    return backtest.strategy.prices.iloc[1:]


def speed_over_bt() -> float:
    import bt  # noqa: F401 - so that loading it is not timed

    tables = invented_index(500, 2500, dividends=0)
    ours, levels = cpu_time(lambda: indexbook.calculate(tables))
    theirs, prices = cpu_time(lambda: with_bt(tables), repeats=1)
    np.testing.assert_allclose(levels["level"] / 10, prices, rtol=1e-6)
    return theirs / ours


def cost_in_numpy_passes() -> tuple[float, float, float]:
    """The calculation alone, and with the tables' validation. Then the peak memory in GB, inputs included."""
    tables = invented_index(5000, 2500, dividends=200_000)
    matrix, shares = tables["prices"].iloc[:, 1:].to_numpy(), np.ones(5000)
    job, checked = load(tables)
    works = (lambda: matrix.round(6) @ shares, lambda: job.run(checked), lambda: indexbook.calculate(tables))
    # In turns, so that a busy spell on the machine slows all three alike.
    one_pass, calculation, whole = np.median([[cpu_time(work, 1)[0] for work in works] for _ in range(7)], axis=0)
    inputs = sum(table.memory_usage(deep=True).sum() for name, table in tables.items() if name != "parameters")
    tracemalloc.start()
    indexbook.calculate(tables)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return calculation / one_pass, whole / one_pass, (inputs + peak) / 1e9


def measure() -> list[Measure]:
    with warnings.catch_warnings(action="ignore", category=indexbook.IndexbookWarning):
        speed, (passes, with_validation, memory) = speed_over_bt(), cost_in_numpy_passes()
    return [
        Measure("500 names by 2,500 days, quarterly, in memory: times as fast as bt", speed, at_least=50),
        Measure("5,000 names, 200,000 dividends, three versions: NumPy passes", passes, at_most=10),
        Measure("The same, with validation of the tables", with_validation, at_most=10),
        Measure("The same: peak memory in GB", memory, at_most=1.5),
    ]
