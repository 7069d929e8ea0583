"""What the data checks cost on 5,000 securities over 2,500 days, against one NumPy pass over the prices."""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from indexbook.indices.registry import find_job, load
from indexbook.inputs.quality import quality_notices
from indexbook.steps.arrays import as_days


def _seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure() -> list[tuple[str, float, float]]:
    days = pd.bdate_range("2015-01-01", periods=2500)
    values = 100 * np.exp(np.random.default_rng(1).normal(0, 0.015, (2500, 5000)).cumsum(axis=0))
    prices = pd.DataFrame(values).add_prefix("S")
    prices.insert(0, "date", days)
    inputs = load(find_job("factor-selector", "levels").sample(), "levels")[1].with_tables(prices=prices)
    checks = _seconds(lambda: quality_notices(inputs, as_days(days), []))
    return [("Data checks, in passes over the prices", checks / _seconds(lambda: values[1:] / values[:-1]), 2.0)]


if __name__ == "__main__":
    for what, ratio, target in measure():
        print(f"{what}: {ratio:.2f} (target {target})")
