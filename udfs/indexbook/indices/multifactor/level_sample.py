"""Twelve invented companies, with a new set of weights each quarter."""

from typing import Any

import numpy as np

from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.invented_shares import invented_companies, invented_market, invented_weights
from indexbook.steps.arrays import as_days

_START = "2025-01-31"
_SELECTION_DAYS = ("2025-04-02", "2025-07-03", "2025-10-03")


def level_sample(seed: int = 5) -> dict[str, Any]:
    random, companies = np.random.default_rng(seed), invented_companies(12)
    return {
        "parameters": {"methodology": "multifactor", "name": f"Multifactor {SAMPLE_LABEL}", "start_date": _START},
        "weights": invented_weights(as_days([_START, *_SELECTION_DAYS]), list(companies), 10, random),
        **invented_market(companies, "2025-01-27", "2025-12-30", "USD", random),
    }
