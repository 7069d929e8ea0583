"""Six invented companies with equal weights, of which one is replaced after a quarterly rebalance."""

import numpy as np
import pandas as pd

from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.invented_shares import invented_companies, invented_market

_START, _REPLACEMENT, _LAST = "2025-09-12", "2025-10-15", "2025-10-31"


def basket_sample(seed: int = 6) -> dict[str, object]:
    """The tables of a custom index over a divisor, without overlays."""
    companies = invented_companies(6)
    ids = list(companies)
    members = [(_START, name) for name in ids[:5]] + [(_REPLACEMENT, name) for name in [*ids[:4], ids[5]]]
    parameters = {
        "methodology": "custom",
        "name": f"Equal weight {SAMPLE_LABEL}",
        "start_date": _START,
        "calendar": "XNYS",
        "base": "divisor",
        "weighting": "equal",
        "rebalance": "quarterly",
        "rebalance_day": "last",
    }
    return {
        "parameters": parameters,
        "members": pd.DataFrame(members, columns=["date", "id"]),
        **invented_market(companies, _START, _LAST, "USD", np.random.default_rng(seed)),
    }
