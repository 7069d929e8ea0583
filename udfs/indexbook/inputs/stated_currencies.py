"""A file may say which currency its amounts are in, by a column or by signs. That must be the security's."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.reading.currency_signs import PENCE, currencies_meant, split_sign
from indexbook.inputs.reading.headers import column_names, long_form
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import RawTable, cell_text, ticker_key
from indexbook.inputs.schema import Table

CURRENCY_HEADERS = ("currency", "ccy", "crncy", "currency_code", "dividend_currency", "amount_currency")
_NOT_PLAIN = re.compile(r"[^\d\s.,'+-]")


class Stated(NamedTuple):
    """The first cell that gives one security's amounts in one currency."""

    place: str
    id: str
    mark: str  # a sign or a code


def own_currencies(tables: Iterable[pd.DataFrame]) -> dict[str, str]:
    """Each security's currency by `ticker_key`, from whichever of securities, funds and components there is."""
    listed = [frame for frame in tables if frame.columns[0] == "id" and "currency" in frame]
    pairs = (pair for frame in listed for pair in zip(frame["id"], frame["currency"], strict=True))
    return {ticker_key(name): code for name, code in pairs if isinstance(code, str) and code}


def stated_in_table(raw: RawTable, table: Table) -> Iterator[Stated]:
    """What prices, futures or actions say of their currencies."""
    names = column_names(raw.frame.columns, table)
    long = long_form(names, table, raw.origin)
    if table.series and not long:
        for position, dtype in enumerate(raw.frame.dtypes):
            if dtype.kind == "O" and names[position] != "date":
                yield from stated_in_column(raw, position, cell_text(raw.frame.columns[position]))
        return
    id_name, *money = long or ("id", "amount", "price")
    ids = raw.frame.iloc[:, names.index(id_name)]
    for position, name in enumerate(names):
        if name in (*money, *CURRENCY_HEADERS):
            yield from stated_in_column(raw, position, ids, are_codes=name in CURRENCY_HEADERS)


def stated_in_column(raw: RawTable, column: int, ids: pd.Series | str, are_codes: bool = False) -> Iterator[Stated]:
    """The signs beside one column's numbers or, if its cells `are_codes`, those."""
    cells = raw.frame.iloc[:, column]
    if cells.dtype.kind != "O" or not _NOT_PLAIN.search("".join([c for c in cells.tolist() if isinstance(c, str)])):
        return
    marks = {cell: _mark(cell_text(cell), are_codes) for cell in cells.unique()}
    rows = pd.DataFrame({"id": ids if isinstance(ids, str) else ids.to_numpy(), "mark": cells.map(marks).to_numpy()})
    for position, name, mark in rows[rows["mark"] != ""].drop_duplicates().itertuples():
        yield Stated(raw.place(position, raw.frame.columns[column]), raw.options.id_of(cell_text(name)), mark)


def _mark(text: str, is_code: bool) -> str:
    if is_code:
        return text if re.fullmatch(r"[A-Za-z]{3}|[$€£¥]", text) and text.lower() != "nan" else ""
    sign = split_sign(text)[1]
    return sign if sign and looks_like_number(text) else ""


def currency_notices(stated: Iterable[Stated], currencies: Mapping[str, str], *, refuse: bool) -> list[Notice]:
    """Refuse, or else warn of, an amount in another currency than its security's, or than its other amounts."""
    possible: dict[str, set[str]] = {}
    for place, name, mark in stated:
        key, meant = ticker_key(name), set(currencies_meant(mark))
        own = currencies.get(key)
        if possible.setdefault(key, {own} if own else meant) & meant:
            possible[key] &= meant
            continue
        why = f"it is in {mark}, but {name}'s currency is {own}" if own else f"it is in {mark}, unlike {name}'s others"
        remedy = f"Convert the amount to {own or 'their currency'} and remove the {mark}"
        if own in PENCE and "GBP" in meant:
            remedy += ": 0.45 pounds are 45 pence"
        if own:
            remedy += ". If it is the security's currency that is wrong, correct that"
        if refuse:
            raise InputError(place, why, remedy)
        return [Notice(f"{place}: {why}. {remedy}.")]
    return []
