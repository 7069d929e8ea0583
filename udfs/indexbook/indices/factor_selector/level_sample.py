"""Six invented factor funds, of which three are held each month."""

import numpy as np
import pandas as pd

from indexbook.indices.invented import SAMPLE_LABEL, exchange_days
from indexbook.indices.invented_shares import invented_market
from indexbook.steps.rebalance_days import last_open_day, period_starts

_FUNDS = {"VALUE": "USD", "MOMENTUM": "GBp", "QUALITY": "USD", "SIZE": "GBp", "MINVOL": "EUR", "INCOME": "GBp"}


def level_sample(start: str = "2025-01-31", last: str = "2025-12-30", seed: int = 3) -> dict[str, object]:
    """The tables of an index that starts on a selection day."""
    random, first = np.random.default_rng(seed), np.datetime64(start)
    tables = invented_market(_FUNDS, str(first - np.timedelta64(7, "D")), last, "GBP", random)
    tables["securities"]["factor"] = [name.capitalize() for name in _FUNDS]
    months = period_starts(first, np.datetime64(last), 1)[:-1]
    selection_days = last_open_day(months, exchange_days("XLON", start, last))
    weights = [(day, name, 1 / 3) for day in selection_days for name in sorted(random.choice(list(_FUNDS), 3, False))]
    parameters = {"methodology": "factor-selector", "name": f"Factor Selector {SAMPLE_LABEL}", "start_date": start}
    return {"parameters": parameters, "weights": pd.DataFrame(weights, columns=["date", "id", "weight"]), **tables}
