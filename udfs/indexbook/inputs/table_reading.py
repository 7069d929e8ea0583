"""Read all of a source's tables, and say what was passed over on the way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.date_hints import with_order_from_history
from indexbook.inputs.findings import BadPrices, Findings
from indexbook.inputs.parameters import PARAMETERS, Parameters
from indexbook.inputs.reading.headers import REMARKS, column_names, letters
from indexbook.inputs.reading.raw import RawTable, ReadOptions, cell_text, tidy_name
from indexbook.inputs.schema import Table
from indexbook.inputs.source import RawSource
from indexbook.inputs.stated_currencies import CURRENCY_HEADERS, currency_notices, own_currencies, stated_in_table
from indexbook.inputs.table_names import HOW_TO_IGNORE
from indexbook.inputs.tables import HISTORY_TABLES, VENDOR_TICKERS
from indexbook.inputs.tickers import ids_by_ticker
from indexbook.inputs.validation import typed_table

_MONEY_TABLES = ("prices", "futures", "actions")
_PARAMETER_COLUMNS = ("name", "value", "meaning", "unit", "section")
# Columns that describe a row and could not change a level: they get a note, and any other a warning.
_DESCRIPTIVE = (
    *("name", "securityname", "company", "companyname", "description", "isin", "cusip", "sedol", "ric", "figi"),
    *("sector", "industry", "country", "open", "high", "low", "volume", "openinterest", "change", "pxvolume"),
    *("paydate", "paymentdate", "payabledate", "recorddate", "declarationdate", "announcementdate", "frequency"),
)


@dataclass
class ReadTables:
    """Typed tables by name. A bad price is blank in its table, and `Job.run` judges it by its notice."""

    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    absent: dict[str, list[str]] = field(default_factory=dict)  # the optional columns that each file lacks
    notices: list[Notice] = field(default_factory=list)


def options_for_new_data(index: Inputs[Parameters]) -> ReadOptions:
    """How to read files that continue an index: with its settings, its tickers and its last day."""
    names = ("date_order", "decimal_mark", "encoding", "rate_unit", "ignored")
    settings = {name: getattr(index.parameters, name) for name in names if hasattr(index.parameters, name)}
    tickers = {}
    if index.has(VENDOR_TICKERS.name):
        tickers = ids_by_ticker(index.table(VENDOR_TICKERS.name), index.place(VENDOR_TICKERS.name))
    ends = [index.table(name)["date"].max().date() for name in HISTORY_TABLES if index.has(name)]
    return ReadOptions(**settings, tickers=tickers, latest_day=max(ends, default=None))


def read_tables(
    source: RawSource,
    schema: Mapping[str, Table],
    index: Inputs[Parameters] | None = None,
    further: Mapping[str, Callable[[pd.DataFrame, RawTable], pd.DataFrame]] | None = None,
) -> ReadTables:
    """Those of the schema's tables that the source has.

    `index` is the one that they are to be added to. `further` has a last step for the tables that need one.
    """
    read = ReadTables(notices=_beside_the_parameters(source))
    # The tables that give each security's currency come first.
    for name in sorted([name for name in schema if name in source.tables], key=_MONEY_TABLES.__contains__):
        table, findings = schema[name], Findings()
        raw = source.tables[name](table)
        names = column_names(raw.frame.columns, table)
        # Actions and sets of weights are announced ahead, so being near the last day proves nothing of them.
        if (table.series or name in HISTORY_TABLES) and "date" in names:
            raw = with_order_from_history(raw, raw.frame.iloc[:, names.index("date")])
        read.frames[name], read.origins[name] = typed_table(raw, table, findings), raw.origin
        if further and name in further:
            read.frames[name] = further[name](read.frames[name], raw)
        read.absent[name] = [column.name for column in table.fields if column.optional and column.name not in names]
        read.notices += raw.notices
        unread = findings.unread_columns
        if name in _MONEY_TABLES:
            currencies = own_currencies([*(index.tables.values() if index else ()), *read.frames.values()])
            # A workbook that was built with such a row must still open, so that it can be corrected.
            read.notices += currency_notices(stated_in_table(raw, table), currencies, refuse=not raw.is_generated)
            unread = [column for column in unread if not (currencies and column in CURRENCY_HEADERS)]
        read.notices += _unread_columns(raw, table, unread)
        if findings.bad_prices:
            first = findings.bad_prices[0]
            message = f"{first.place}: {first.fault.why}."
            read.notices.append(BadPrices(message, table=name, cells=tuple(findings.bad_prices)))
    read.frames = {name: read.frames[name] for name in schema if name in read.frames}
    return read


def _beside_the_parameters(source: RawSource) -> list[Notice]:
    """A column such as `new value` would otherwise seem to count."""
    if PARAMETERS.name not in source.tables or (source.book and source.book.is_generated):
        return []
    raw = source.tables[PARAMETERS.name]()
    filled = [tidy_name(header) for header, cells in raw.frame.items() if any(map(cell_text, cells))]
    return _unread_columns(raw, PARAMETERS, [name for name in filled if name not in _PARAMETER_COLUMNS])


def _unread_columns(raw: RawTable, table: Table, names: list[str]) -> list[Notice]:
    names = [name for name in names if name not in REMARKS and not raw.options.ignores(name)]
    descriptive = [name for name in names if letters(name) in _DESCRIPTIVE]
    notices = []
    if others := [name for name in names if name not in descriptive]:
        declared = "date, id and the value" if table.series else listing((column.name for column in table.fields), 12)
        subject = f"the column {others[0]} is" if len(others) == 1 else f"the columns {listing(others, 20)} are"
        why = f"{subject} not read, so every row counts as it stands. This table's columns are {declared}"
        notices.append(Notice(f"{raw.origin}: {why}. If a column is not needed, {HOW_TO_IGNORE}."))
    if descriptive:
        notices.append(Notice(f"{raw.origin}: columns not read: {listing(descriptive, 20)}.", serious=False))
    return notices
