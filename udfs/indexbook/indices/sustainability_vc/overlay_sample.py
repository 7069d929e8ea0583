"""An invented basket level, calm at first and then turbulent, with interest rates."""

from typing import Any

import numpy as np

from indexbook.indices.invented import SAMPLE_LABEL, exchange_days, wide_frame


def overlay_sample(first: str = "2025-01-02", last: str = "2025-12-31", seed: int = 11) -> dict[str, Any]:
    """A supplied basket with a spell of high volatility, and its rates."""
    random = np.random.default_rng(seed)
    days = exchange_days("XNYS", first, last)
    volatility = 0.08 + 0.18 * np.exp(-(((np.linspace(0, 1, len(days)) - 0.55) / 0.08) ** 2))
    levels = 100 * np.exp(np.cumsum(random.normal(0.1 / 252, volatility / 252**0.5)))
    overnight = np.abs(4.3 + np.cumsum(random.normal(0, 0.01, len(days))))
    return {
        "parameters": {
            "methodology": "sustainability-vc",
            "name": f"Sustainability 7.5% VC ER {SAMPLE_LABEL}",
            "overnight_rate": "OVERNIGHT",
            "excess_return_rate": "THREE_MONTH",
        },
        "basket": wide_frame(days, {"level": levels}, 2),
        "rates": wide_frame(days, {"OVERNIGHT": overnight, "THREE_MONTH": overnight + 0.2}, 2),
    }
