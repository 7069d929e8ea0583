"""Which column is which: the usual other names for a column, and series tables that come long."""

import re
from collections.abc import Sequence

from indexbook.errors import InputError
from indexbook.inputs.reading.raw import tidy_name
from indexbook.inputs.schema import NUMERIC_KINDS, Table

_USUAL_DATES = (
    *("date", "dates", "observation_date", "trade_date", "effective_date", "as_of_date", "price_date", "nav_date"),
    *("timestamp", "datetime", "period", "time_period", "datum"),
)
DATE_HEADERS = (*_USUAL_DATES, "as_of", "handelstag")
ID_HEADERS = ("id", "ticker", "symbol", "security", "security_id")
_ALIASES = {
    "date": _USUAL_DATES,
    "id": ID_HEADERS,
    "currency": ("ccy",),
    "ex_date": ("ex_dividend_date", "ex_div_date", "ex_day", "ex_tag"),
    "type": ("action_type", "event_type"),
}
# Names that mean a column in one table only. Of several groups, the first that has a match decides.
_OWN_ALIASES: dict[tuple[str, str], list[tuple[str, ...]]] = {
    ("actions", "type"): [("action", "event", "corporate_action"), ("dividend_type",)],
    ("actions", "amount"): [
        ("cash_amount", "gross_amount", "dividend_amount", "amount_per_share", "dividend_per_share")
    ],
    ("actions", "ratio"): [("split_ratio",)],
    ("futures", "id"): [("root", "product", "product_code", "chain")],
    ("futures", "contract"): [("contract_month", "delivery_month", "contract_code"), ("delivery", "month")],
    ("futures", "price"): [
        ("settle", "settlement", "settlement_price", "settle_price", "px_settle"),
        ("close", "px_last"),
    ],
    ("contracts", "contract"): [("contract_month", "delivery_month", "contract_code")],
    ("basket", "level"): [("close", "index_level", "value", "px_last")],
}
# A series' own value, as vendors head it. Headers are compared by their letters and digits alone.
USUAL_CLOSES = (
    *("close", "closelast", "closeprice", "closingprice", "pxlast", "last", "lastprice"),
    *("price", "nav", "settle"),
)
CLOSE_HEADERS = (*USUAL_CLOSES, "settlement", "settlementprice", "pxsettle", "navpershare", "schlusskurs", "clôture")
# By the kind of value: the headers of a long table's id column, and of its value column.
_LONG_FORMS = {
    "price": (
        (*ID_HEADERS, "fund", "isin", "name"),
        ("price", "close", "nav", "px_last", "value"),
    ),
    "weight": ((*ID_HEADERS, "component", "isin", "name"), ("weight", "value")),
    "rate": (
        (*ID_HEADERS, "currency", "ccy", "pair", "reference", "series", "rate_type", "name", "rate"),
        ("rate", "rate_(%)", "value", "fixing", "close", "price", "px_last"),
    ),
}
REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "source")
_WIDEST_LONG_FORM = 20  # in a wider table, FUND and NAV are tickers


def known_headers(table: Table) -> set[str]:
    """Every spelling, without its underscores, by which a header row can be recognised."""
    return {name for field in table.fields for group in _spellings(table, field.name) for name in group}


def _spellings(table: Table, name: str) -> list[set[str]]:
    groups = [(name, *_ALIASES.get(name, ())), *_OWN_ALIASES.get((table.name, name), [])]
    if name == "date":
        groups.append(DATE_HEADERS)
    return [set(map(squashed, group)) for group in groups]


def letters(header: str) -> str:
    """A header's letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", header.casefold())


def squashed(header: object) -> str:
    """A header's tidy name without its underscores."""
    return tidy_name(header).replace("_", "")


def column_names(headers: Sequence[object], table: Table) -> list[str]:
    """Tidy names. A declared column that is absent takes the one header that can only mean it."""
    names = [tidy_name(header) for header in headers]
    declared = [field.name for field in table.fields]
    for wanted in [name for name in declared if name not in names]:
        free = {n: name.replace("_", "") for n, name in enumerate(names) if name not in declared}
        matches = ([n for n in free if free[n] in group] for group in _spellings(table, wanted))
        found = next(filter(None, matches), [])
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
    if ids and not values and table.series.name == "price":
        values = [name for name in names if letters(name) in CLOSE_HEADERS]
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
    """Whether a table with these headers is read as series rather than column by column."""
    return table.series is not None or (table.may_come_wide and not set(ID_HEADERS) & set(names))


def numeric_positions(headers: Sequence[object], table: Table, origin: str) -> list[int]:
    """The columns that hold numbers. No other may be parsed as one: 0700 is a ticker."""
    names = column_names(headers, table)
    if long := long_form(names, table, origin):
        return [names.index(long[1])]
    if comes_wide(names, table):
        return [n for n, name in enumerate(names) if name != "date"]
    numeric = {field.name for field in table.fields if field.kind in NUMERIC_KINDS}
    return [n for n, name in enumerate(names) if name in numeric]
