"""The smallest index that the operations tests can use, and its data cut into days."""

from functools import cache

import pandas as pd

from indexbook.indices.trend_replicator.sample import sample
from support import books
from support.methodology import until

LAST_BUILT = "2025-07-15"


def two_etfs(**parameters):
    """XLE and GLD from 1 to 18 July 2025, hedged into GBP."""
    tables = {name: table for name, table in _sample().items() if name not in ("futures", "actions")}
    return {
        "parameters": {**tables["parameters"], **parameters},
        "components": pd.DataFrame({"id": ["XLE", "GLD"]}),
        "weights": tables["weights"][["date"]].assign(XLE=0.6, GLD=0.4),
        "prices": tables["prices"][["date", "XLE", "GLD"]].copy(),
        "fx": tables["fx"][["date", "GBP"]].copy(),
        "rates": tables["rates"][["date", "SOFR"]].copy(),
    }


@cache
def _sample():
    return sample("2025-07-01", "2025-07-18")


@cache
def built(edition="addin"):
    """Its workbook up to LAST_BUILT. Shared between tests, so never to be changed."""
    return books.build(until(two_etfs(), LAST_BUILT), edition)


def changed(tables, table, day, column, value):
    """A copy with one cell of a wide table changed. `value` may be a function of the old one."""
    frame = tables[table].copy()
    row = frame["date"] == day
    frame.loc[row, column] = value(frame.loc[row, column]) if callable(value) else value
    return {**tables, table: frame}


def arriving(tables, after, day):
    """The dated rows that became known between two days, actions included."""
    rows = {}
    for name, table in tables.items():
        if name not in ("parameters", "holidays", "rate_successors") and (column := {"date", "ex_date"} & set(table)):
            dates = pd.to_datetime(table[column.pop()])
            rows[name] = table[(dates > after) & (dates <= day)]
    return rows
