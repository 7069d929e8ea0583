"""The smallest index that the operations tests can use, and its data cut into days."""

import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd

from indexbook.indices.trend_replicator.sample import sample
from support import books
from support.cli import rows, run, write_folder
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


def three_etfs(exchange="XLON", currency="GBP", **parameters):
    """A Factor Selector of AAA, BBB and CCC from Monday 7 to Wednesday 16 April 2025, the week before Easter."""
    days = pd.bdate_range("2025-04-07", "2025-04-16")
    steps = pd.Series(range(len(days)), dtype=float)
    ids = ["AAA", "BBB", "CCC"]
    start = {"start_date": "2025-04-07", "start_level": 1000}
    return {
        "parameters": {"methodology": "factor-selector", "calendar": "weekdays", **start, **parameters},
        "prices": pd.DataFrame({"date": days, "AAA": 100 + steps, "BBB": 50 - steps / 2, "CCC": 20 + steps / 4}),
        "fx": pd.DataFrame({"date": days, "USD": 0.78 + steps / 1000}),
        "weights": pd.DataFrame({"date": "2025-04-07", "id": ids, "weight": [0.5, 0.3, 0.2]}),
        "securities": pd.DataFrame({"id": ids, "currency": currency, "exchange": exchange}),
    }


# Its next day: 1000 x (0.5 x 108/100 + 0.3 x 46/50 + 0.2 x 22/20) = 1036.
THURSDAY = "date,AAA,BBB,CCC\n2025-04-17,108,46,22"


@cache
def recorded_book():
    """The bytes of `three_etfs` as `indexbook new` writes it, with its record."""
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "index.xlsx")
        assert run("new", write_folder(Path(folder, "index"), three_etfs()), "-o", book).exit_code == 0
        return book.read_bytes()


def data(folder, **texts):
    """A folder of tables, each given as CSV text."""
    return write_folder(folder, {name: rows(text) for name, text in texts.items()})


@contextmanager
def edited(path):
    """Edit a workbook with openpyxl, which drops every stored value when it saves."""
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)
