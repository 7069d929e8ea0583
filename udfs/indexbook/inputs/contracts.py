"""Futures as exchanges and vendors write them: contract codes, and prices in 32nds."""

import re

import numpy as np
import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.reading.dates import read_date
from indexbook.inputs.reading.numbers import doubt_about_32nds, may_be_32nds, read_32nds
from indexbook.inputs.reading.raw import RawTable, cell_text
from indexbook.inputs.schema import Table
from indexbook.steps.contract_codes import bare_code, delivery_month

# The Chicago Board of Trade's Treasury futures, by Bloomberg's roots and by the exchange's own.
_QUOTED_IN_32NDS = ("TU", "3Y", "FV", "TY", "UXY", "US", "WN", "ZT", "Z3N", "ZF", "ZN", "TN", "ZB", "UB")
_MONTH_IN_WORDS = re.compile(r"[^\W\d_]{3,9}\.?[- ]\d\d(?:\d\d)?")


def contract_months(typed: pd.DataFrame, table: Table, raw: RawTable) -> pd.Series:
    """Each row's contract as its delivery month, such as 2024-03."""
    dates = typed[[field.name for field in table.fields if field.kind == "date"]].max(axis=1)
    years = pd.to_datetime(dates).dt.year.fillna(0).astype(int)
    rows = list(zip(typed["contract"].tolist(), typed["id"].tolist(), years.tolist(), strict=True))
    months = {}
    for row in dict.fromkeys(rows):
        try:
            months[row] = _month(*row)
        except ValueError as error:
            place = raw.place(rows.index(row), "contract")
            raise InputError(place, str(error), "Write the delivery month, as in 2024-03") from None
    return pd.Series([months[row] for row in rows], index=typed.index, dtype=object)


def _month(code: str, chain: str, year: int) -> str:
    # NQ1 is whichever contract of NQ is nearest, and must not be read as August (Q) of a year ending in 1.
    if len(chain) > 1 and re.fullmatch(rf"{re.escape(chain)}\d", bare_code(code), re.IGNORECASE):
        raise ValueError(f"{code!r} is a rolling series, not one contract")
    try:
        return delivery_month(code, year or None)
    except ValueError:
        if _MONTH_IN_WORDS.fullmatch(code) and (day := read_date(f"1 {code}")):  # in German or French
            return f"{day:%Y-%m}"
        raise


def with_decimal_prices(raw: RawTable, frame: pd.DataFrame) -> pd.DataFrame:
    """Treasury futures' 32nds as numbers. In another chain, what may be 32nds is refused."""
    if frame["price"].dtype.kind != "O":
        return frame
    prices = frame["price"].to_numpy(object).copy()
    marked = [n for n, cell in enumerate(prices) if isinstance(cell, str) and re.search(r"\d['’-]\d", cell)]
    chains = np.array([raw.options.id_of(cell_text(cell)) for cell in frame["id"].to_numpy()[marked]])
    for chain in dict.fromkeys(chains):
        own = np.array(marked)[chains == chain]
        if chain.upper() in _QUOTED_IN_32NDS:
            for position in own:
                if (price := read_32nds(cell_text(prices[position]))) is None:
                    why = f"{cell_text(prices[position])} is not a price in 32nds"
                    raise InputError(raw.place(position, "price"), why, "Write it as 110'280 or 110.875")
                prices[position] = price
        elif not raw.options.decimal_mark and may_be_32nds("\n".join(prices[own])):
            raise doubt_about_32nds(raw, own[0], "price", prices[own[0]])
    return frame.assign(price=pd.Series(prices, frame.index, object))
