"""Five invented companies under the volatility control, with new weights in October."""

import numpy as np

from indexbook.indices.invented_shares import invented_companies, invented_market, invented_weights
from indexbook.indices.sustainability_vc.overlay_sample import overlay_sample
from indexbook.steps.arrays import as_days

_SELECTION_DAY = "2025-09-24"


def basket_sample(
    first: str = "2025-07-01", last: str = "2025-11-07", names: int = 5, held: int = 4
) -> dict[str, object]:
    """The basket starts early enough for the first volatility to be known in October."""
    random, companies, overlay = np.random.default_rng(4), invented_companies(names), overlay_sample(first, last)
    return {
        "parameters": {**overlay["parameters"], "basket_start_date": first},
        "weights": invented_weights(as_days([first, _SELECTION_DAY]), list(companies), held, random),
        **invented_market(companies, first, last, "USD", random),
        "rates": overlay["rates"],
    }


def first_sample() -> dict[str, object]:
    """The tables that `init` wrote in release 0.1.0."""
    return basket_sample("2025-01-06", "2025-12-30", names=8, held=6)
