"""Vendors' tickers, and the ids that they stand for."""

import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.reading.raw import ticker_key


def ids_by_ticker(table: pd.DataFrame, origin: str) -> dict[str, str]:
    """The typed table vendor_tickers as `ReadOptions.tickers`. Applying it twice is the same as once."""
    ids: dict[str, str] = {}
    for row, ticker, name in zip(table.index, table["ticker"], table["id"], strict=True):
        if ids.setdefault(ticker_key(ticker), name) != name:
            why = f"{ticker} stands for both {ids[ticker_key(ticker)]} and {name}"
            raise InputError(f"{origin}, row {row}", why, "Delete the row that is wrong")
        if name.lower() == "date":
            raise InputError(f"{origin}, row {row}, column id", "date cannot be an id", "Choose another")
    for row, name in table["id"].items():
        if (further := ids.get(ticker_key(name), name)) != name:
            why = f"{name} is an id here, and in another row a ticker that stands for {further}"
            raise InputError(f"{origin}, row {row}", why, "Give each security an id that is no other's ticker")
    return ids
