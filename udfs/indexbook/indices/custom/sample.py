"""An invented family: a basket, the same less a fee, and the same at a target volatility."""

import pandas as pd

from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.sustainability_vc.overlay_sample import overlay_sample

_OVERLAYS = {
    "fee": {"type": "decrement", "on": "base", "percent": "5%"},
}


def sample() -> dict[str, object]:
    """The tables of the example."""
    tables = overlay_sample("2025-07-01", "2025-12-31")
    rows = [(overlay, name, value) for overlay, terms in _OVERLAYS.items() for name, value in terms.items()]
    return {
        "parameters": {
            "methodology": "custom",
            "name": f"Custom {SAMPLE_LABEL}",
            "base": "supplied",
            "calendar": "XNYS",
        },
        "overlays": pd.DataFrame(rows, columns=["overlay", "name", "value"]),
        "basket": tables["basket"],
    }
