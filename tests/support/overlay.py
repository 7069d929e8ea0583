"""Small inputs for the Sustainability overlay."""

import numpy as np

from indexbook.indices.sustainability_vc.overlay_sample import overlay_sample
from support.cli import rows


def small_overlay(**parameters):
    """Four months with a short window, a missing level, a disruption, a holiday and a rate that is discontinued."""
    tables = overlay_sample("2025-03-03", "2025-06-30")
    basket, rates = tables["basket"], tables["rates"]
    basket.loc[basket["date"] == "2025-04-22", "level"] = np.nan
    rates.loc[rates["date"] >= "2025-05-12", "THREE_MONTH"] = np.nan
    return {
        **tables,
        "parameters": {**tables["parameters"], "volatility_window": 10, **parameters},
        "holidays": rows("calendar,date,status\nXNYS,2025-04-09,closed"),
        "disruptions": rows("date,note\n2025-05-06,Exchange outage\n2025-05-07,"),
        "rate_successors": rows("rate,date,successor,spread\nTHREE_MONTH,2025-05-12,OVERNIGHT,0.26161%"),
    }
