"""Six invented companies, with a new set of weights in October."""

import numpy as np

from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.invented_shares import invented_companies, invented_market, invented_weights
from indexbook.steps.arrays import as_days

_START = "2025-10-01"
_SELECTION_DAY = "2025-10-03"


def level_sample(seed: int = 5) -> dict[str, object]:
    """The tables of an index over seven weeks."""
    random, companies = np.random.default_rng(seed), invented_companies(6)
    return {
        "parameters": {"methodology": "multifactor", "name": f"Multifactor {SAMPLE_LABEL}", "start_date": _START},
        "weights": invented_weights(as_days([_START, _SELECTION_DAY]), list(companies), 5, random),
        **invented_market(companies, "2025-09-29", "2025-11-21", "USD", random),
    }


def first_sample() -> dict[str, object]:
    """The weights and market data that `init` wrote in release 0.1.0."""
    random, companies = np.random.default_rng(5), invented_companies(12)
    dates = as_days(["2025-01-31", "2025-04-02", "2025-07-03", "2025-10-03"])
    weights = invented_weights(dates, list(companies), 10, random)
    return {"weights": weights, **invented_market(companies, "2025-01-27", "2025-12-30", "USD", random)}
