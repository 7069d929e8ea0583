"""Which column is which: the usual other names for a column, and series tables that come long."""

from collections.abc import Sequence
from typing import Any

from indexbook.errors import InputError
from indexbook.inputs.reading.raw import tidy_name
from indexbook.inputs.schema import NUMERIC_KINDS, Table

DATE_HEADERS = (
    *("date", "dates", "observation_date", "trade_date", "effective_date", "as_of_date", "price_date", "nav_date"),
    *("timestamp", "datetime", "period", "time_period", "datum"),
)
ID_HEADERS = ("id", "ticker", "symbol", "security", "security_id")
_ALIASES = {
    "date": DATE_HEADERS,
    "id": ID_HEADERS,
    "currency": ("ccy",),
    "ex_date": ("ex_dividend_date",),
    "type": ("action_type",),
}
# By the kind of value: the headers of a long table's id column, and of its value column.
_LONG_FORMS = {
    "price": ((*ID_HEADERS, "fund", "isin", "name"), ("price", "close", "nav", "px_last", "value")),
    "weight": ((*ID_HEADERS, "component", "isin", "name"), ("weight", "value")),
    "rate": (
        (*ID_HEADERS, "currency", "ccy", "pair", "reference", "series", "name", "rate"),
        ("rate", "value", "fixing", "close", "price"),
    ),
}
_WIDEST_LONG_FORM = 20  # in a wider table, FUND and NAV are tickers


def known_headers(table: Table) -> set[str]:
    """Every spelling, without its underscores, by which a header row can be recognised."""
    names = [name for field in table.fields for name in (field.name, *_ALIASES.get(field.name, ()))]
    return set(map(squashed, names))


def squashed(header: Any) -> str:
    return tidy_name(header).replace("_", "")


def column_names(headers: Sequence[Any], table: Table) -> list[str]:
    """Tidy names. A declared column that is absent takes the one header that can only mean it."""
    names = [tidy_name(header) for header in headers]
    declared = [field.name for field in table.fields]
    for wanted in [name for name in declared if name not in names]:
        spellings = set(map(squashed, (wanted, *_ALIASES.get(wanted, ()))))
        found = [n for n, name in enumerate(names) if name not in declared and name.replace("_", "") in spellings]
        if len(found) == 1:
            names[found[0]] = wanted
    return names


def long_form(names: Sequence[str], table: Table, origin: str) -> tuple[str, str] | None:
    """The id and value columns of a series table that has a row per date and id; None if it is wide."""
    if table.series is None or table.series.name not in _LONG_FORMS:
        return None
    id_headers, value_headers = _LONG_FORMS[table.series.name]
    ids = [name for name in id_headers if name in names]
    values = [name for name in value_headers if name in names]
    if "rate" in ids:  # it is the value, unless nothing else names the series
        ids, values = (ids[:-1], values) if len(ids) > 1 else (ids, values[1:])
    if not ids or not values:
        return None
    if len(names) > _WIDEST_LONG_FORM and (ids[0], values[0]) != ("id", table.series.name):
        return None
    if len(ids) > 1 and ids[-1] == "name":
        ids.pop()
    for found, proper in ((ids, "id"), (values, table.series.name)):
        if len(found) > 1 and found[0] != proper:
            why = f"either {found[0]} or {found[1]} could be the {proper}"
            raise InputError(origin, why, f"Rename the right one to {proper}")
    return ids[0], values[0]


def comes_wide(names: Sequence[str], table: Table) -> bool:
    return table.series is not None or (table.may_come_wide and not set(ID_HEADERS) & set(names))


def numeric_positions(headers: Sequence[Any], table: Table, origin: str) -> list[int]:
    """The columns that hold numbers. No other may be parsed as one: 0700 is a ticker."""
    names = column_names(headers, table)
    if long := long_form(names, table, origin):
        return [names.index(long[1])]
    if comes_wide(names, table):
        return [n for n, name in enumerate(names) if name != "date"]
    numeric = {field.name for field in table.fields if field.kind in NUMERIC_KINDS}
    return [n for n, name in enumerate(names) if name in numeric]
