"""A range of futures prices, with a row for each date and contract or with a column for each contract."""

import numpy as np
import pandas as pd

from indexbook.errors import StepError, listing
from indexbook.functions import ranges
from indexbook.functions.cells import Cell, day_of_serial
from indexbook.functions.ranges import Cells
from indexbook.indices.trend_replicator.declarations import FUTURES
from indexbook.inputs.reading.headers import column_names
from indexbook.inputs.tables import PRICES
from indexbook.steps.contract_codes import delivery_month

_PRICE_HEADERS = ("price", "settlement", "settlement_price", "settle", "px_settle", "close", "px_last", "last")
_PLACE = "argument settlements"


def chain_settlements(cells: Cells, chain: str, epoch: np.datetime64) -> pd.DataFrame:
    """The chain's prices, with a row for each date and contract, oldest first."""
    frame = ranges.under_headers(cells)
    names = column_names(frame.columns.tolist(), FUTURES)
    if names.count("date") != 1:
        raise StepError("its first row must hold the headers, and one of them must be date", "settlements")
    read = _from_rows if "contract" in names else _from_columns
    table = read(frame, names, chain, epoch).dropna(subset="price")
    own = table.loc[[name.casefold() == chain.casefold() for name in table["id"]]]
    if not len(own):
        others = f", only of {listing(table['id'].unique())}" if len(table) else ""
        raise StepError(f"it has no prices of {chain}{others}", "settlements")
    return own


def _from_rows(frame: pd.DataFrame, names: list[str], chain: str, epoch: np.datetime64) -> pd.DataFrame:
    price = next((name for name in _PRICE_HEADERS if name in names), "price")
    frame = frame.set_axis(["price" if name == price else name for name in names], axis=1)
    if "id" not in names:
        frame["id"] = chain
    frame["contract"] = frame["contract"].map(lambda code: _contract_text(code, epoch))
    return ranges.typed(frame, FUTURES, _PLACE, epoch)


def _from_columns(frame: pd.DataFrame, names: list[str], chain: str, epoch: np.datetime64) -> pd.DataFrame:
    headers = [name if name == "date" else _contract_text(cell, epoch) for name, cell in zip(names, frame, strict=True)]
    wide = ranges.typed(frame.set_axis(headers, axis=1), PRICES, _PLACE, epoch)
    table = wide.melt("date", var_name="contract", value_name="price").dropna().sort_values("date", kind="stable")
    try:
        months = [delivery_month(code, day.year) for code, day in zip(table["contract"], table["date"], strict=True)]
    except ValueError as error:
        raise StepError(f"{error}. Head each column with one, or add the column contract", "settlements") from None
    table = table.assign(contract=months, id=chain)
    if len(twice := table["contract"][table.duplicated(["date", "contract"])]):
        raise StepError(f"two columns hold prices for {twice.iloc[0]}. Give the columns of one chain", "settlements")
    return table


def _contract_text(code: Cell, epoch: np.datetime64) -> Cell:
    """Excel turns 2024-03 into a date as it is typed. 202403 is a month, and too large for a date's number."""
    if isinstance(code, float) and 10_000 < code < 100_000:
        return str(day_of_serial(code, epoch).astype("datetime64[M]"))
    return code
