"""Five invented companies under the volatility control, with new weights in October."""

import numpy as np

from indexbook.indices.invented_shares import invented_companies, invented_market, invented_weights
from indexbook.indices.sustainability_vc.overlay_sample import overlay_sample
from indexbook.steps.arrays import as_days

_FIRST, _SELECTION_DAY, _LAST = "2025-06-02", "2025-09-24", "2025-12-30"


def basket_sample(seed: int = 4) -> dict[str, object]:
    """The basket starts early enough for the first volatility to be known in September."""
    random, companies, overlay = np.random.default_rng(seed), invented_companies(5), overlay_sample(_FIRST, _LAST)
    return {
        "parameters": {**overlay["parameters"], "basket_start_date": _FIRST},
        "weights": invented_weights(as_days([_FIRST, _SELECTION_DAY]), list(companies), 4, random),
        **invented_market(companies, _FIRST, _LAST, "USD", random),
        "rates": overlay["rates"],
    }
