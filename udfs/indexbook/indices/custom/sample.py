"""An invented family: an equal-weight basket, the same hedged into euros, and two versions less a fee."""

import pandas as pd

from indexbook.indices.custom.basket_sample import basket_sample

_OVERLAYS = (
    ("euro", "type", "currency_hedge", "The first overlay is on the base"),
    ("euro", "currency", "EUR", "The table fx must have it"),
    ("points", "type", "decrement", "Without a row for on, it is on the overlay before"),
    ("points", "points", "50", "Taken off each year"),
    ("points", "start_level", "1000", "Left out, it would be 100"),
    ("fee", "type", "decrement", "The last overlay is the index that is published"),
    ("fee", "on", "gross_return", "Or base, or an earlier overlay's id"),
    ("fee", "percent", "5%", "Taken off each year"),
)


def sample() -> dict[str, object]:
    """The tables of the example."""
    return {**basket_sample(), "overlays": pd.DataFrame(_OVERLAYS, columns=["overlay", "name", "value", "note"])}
