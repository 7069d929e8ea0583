"""Whose series an export holds, and the id under which each is stored."""

import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from indexbook.errors import InputError, Notice, listing
from indexbook.inputs.reading.files import SUFFIXES
from indexbook.inputs.reading.headers import ID_HEADERS, letters
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import RawTable, ReadOptions, cell_text, ticker_key, tidy_name

_SYMBOL_HEADERS = (*ID_HEADERS, "reference", "series", "series_id", "rate_type", "pair", "ric", "isin")


def symbol_column(raw: RawTable, date: int) -> int | None:
    """The column that says which series a row belongs to: by its header, or as the one that tells the rows apart."""
    names, frame = [tidy_name(header) for header in raw.frame.columns], raw.frame
    named = [names.index(name) for name in _SYMBOL_HEADERS if name in names]
    several = [n for n in named if len(set(map(cell_text, frame.iloc[:, n])) - {""}) > 1]
    # A column such as `preliminary` or `final` tells a few rows apart, and a series' name tells most.
    if not several and frame.iloc[:, date].duplicated(keep=False).mean() > 0.5:
        several = [n for n in range(len(names)) if n != date and _tells_apart(frame.iloc[:, n], frame.iloc[:, date])]
    return next(iter(several + named), None)


def _tells_apart(cells: pd.Series, dates: pd.Series) -> bool:
    texts = list(map(cell_text, cells))
    is_words = all(text and not looks_like_number(text) for text in set(texts))
    return is_words and len(set(zip(dates, texts, strict=True))) == len(texts)


def is_same_series(symbol: str, name: str, options: ReadOptions) -> bool:
    """Whether a vendor's symbol plainly means this id, as `AAA US Equity` means AAA and `USD-SOFR` SOFR."""
    if ticker_key(symbol) in options.tickers:
        return ticker_key(options.id_of(symbol)) == ticker_key(name)
    return letters(symbol) == letters(name) or name.casefold() in re.split(r"[\s.:/=^_-]+", symbol.casefold())


def chosen_symbol(origin: str, symbols: Collection[str], name: str | None, options: ReadOptions) -> list[str]:
    """Of a file's several series, the one that has this id. A security may have changed its ticker."""
    if name:
        exact = [symbol for symbol in symbols if ticker_key(options.id_of(symbol)) == ticker_key(name)]
        alike = [symbol for symbol in symbols if is_same_series(symbol, name, options)]
        if exact or len(alike) == 1:
            return exact or alike
    why = f"the file holds several series ({listing(symbols, 12)})" + (f", and none is plainly {name}" if name else "")
    raise InputError(origin, why, f'Choose one with --column, as in --column "{next(iter(symbols))}"')


def file_title(path: Path) -> str:
    """The file's name without its extensions, in its own letter case: BRK.B for BRK.B.csv."""
    while path.suffix.lower() in SUFFIXES:
        path = path.with_suffix("")
    return path.name


def known_id(text: str, known: Collection[str], options: ReadOptions) -> str | None:
    """The id that vendor_tickers gives the text, or the index's own spelling of it."""
    if ticker_key(text) in options.tickers:
        return options.id_of(text)
    if text in known:
        return text
    return next((name for name in known if ticker_key(name) == ticker_key(text)), None)


def symbol_notices(
    origin: str, symbol: str, labels: Collection[str], name: str, known: Collection[str], options: ReadOptions
) -> list[Notice]:
    """Check a given id against the file's `symbol`, and against its `labels`: its name and its column's header."""
    if symbol and not is_same_series(symbol, name, options):
        why = f"it is an export of {symbol}, not of {name}"
        remedy = f"Check the file and --id. If {symbol} is the vendor's name for {name}, list it in vendor_tickers"
        if other := known_id(symbol, known, options):
            raise InputError(origin, why, f"Load it with --id {other}, or give {name}'s own export")
        return [Notice(f"{origin}: {why}. {remedy}.")]
    if symbol or any(is_same_series(label, name, options) for label in labels):
        return []
    other = next(filter(None, (known_id(label, known, options) for label in labels)), None)
    return [Notice(f"{origin}: it is named for {other}, but was loaded as {name}. Check --id.")] if other else []
