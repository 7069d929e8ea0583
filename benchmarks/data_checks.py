"""What the data checks cost on 5,000 securities over 2,500 days, against one NumPy pass over the prices."""

import numpy as np
import pandas as pd

from benchmarks.measuring import Measure, cpu_time
from indexbook.indices.registry import find_job, load
from indexbook.inputs.quality import quality_notices


def measure() -> list[Measure]:
    days = pd.bdate_range("2015-01-01", periods=2500)
    values = 100 * np.exp(np.random.default_rng(1).normal(0, 0.015, (2500, 5000)).cumsum(axis=0))
    prices = pd.DataFrame(values).add_prefix("S")
    prices.insert(0, "date", days)
    inputs = load(find_job("factor-selector", "levels").sample(), "levels")[1].with_tables(prices=prices)
    results = pd.DataFrame({"date": days, "level": values.mean(axis=1)})
    checks = cpu_time(lambda: quality_notices(inputs, results), 5)[0]
    one_pass = cpu_time(lambda: values[1:] / values[:-1], 5)[0]
    return [Measure("Data checks on 5,000 names: passes over the prices", checks / one_pass, at_most=2)]
