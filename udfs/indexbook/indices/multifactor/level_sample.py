"""Six invented companies, with a new set of weights in October."""

import numpy as np

from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.invented_shares import invented_companies, invented_market, invented_weights
from indexbook.steps.arrays import as_days

_START = "2025-08-29"
_SELECTION_DAY = "2025-10-03"


def level_sample(seed: int = 5) -> dict[str, object]:
    """The tables of an index over four months."""
    random, companies = np.random.default_rng(seed), invented_companies(6)
    return {
        "parameters": {"methodology": "multifactor", "name": f"Multifactor {SAMPLE_LABEL}", "start_date": _START},
        "weights": invented_weights(as_days([_START, _SELECTION_DAY]), list(companies), 5, random),
        **invented_market(companies, "2025-08-25", "2025-12-30", "USD", random),
    }
