"""The series in a vendor's or central bank's export, with their dividends and splits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.action_words import plain_ratio
from indexbook.inputs.columns import table_style
from indexbook.inputs.date_hints import with_order_from_history
from indexbook.inputs.reading.files import read_file
from indexbook.inputs.reading.headers import letters
from indexbook.inputs.reading.raw import NO_OPTIONS, BadValueError, RawTable, ReadOptions, cell_text, quoted
from indexbook.inputs.schema import Field, wide_table
from indexbook.inputs.stated_currencies import Stated, stated_in_column
from indexbook.inputs.validation import typed_table
from indexbook.inputs.vendor_adjustments import adjustment, unreflected_actions
from indexbook.inputs.vendor_columns import (
    ExportColumns,
    date_column,
    export_columns,
    is_adjusted,
    is_measure,
    plain_headers,
    unread_columns,
)
from indexbook.inputs.vendor_symbols import chosen_symbol, symbol_column

_DATE, _VALUE = Field("date", "date"), Field("value", "number")


@dataclass(frozen=True)
class VendorSeries:
    """One series of an export."""

    origin: str
    symbol: str  # whose series the file says it is; empty if it does not say
    column: str  # the header of the values
    values: pd.DataFrame  # date and value, oldest first, without the days that have none; indexed by row number
    actions: pd.DataFrame  # ex_date, type, amount and ratio: those that the values do not already reflect
    settled: tuple[str, ...]  # of dividend and split, those that the file lists or that its values reflect
    currencies: tuple[Stated, ...]
    notices: tuple[Notice, ...]
    adjustment: Notice | None  # to be shown if the values are used as a security's prices


def read_series(
    path: Path, column: str | None = None, options: ReadOptions = NO_OPTIONS, *, table: str = "prices"
) -> VendorSeries:
    """The file's one series, or the one that `column` names."""
    first, *others = read_export(path, column, options, table=table)
    if others:
        chosen_symbol(first.origin, [series.symbol for series in (first, *others)], None, options)
    return first


def read_export(
    path: Path,
    column: str | None = None,
    options: ReadOptions = NO_OPTIONS,
    *,
    table: str = "prices",
    name: str | None = None,
    is_wanted: Callable[[str], bool] = lambda header: False,
) -> list[VendorSeries]:
    """Every series in the file or, of several, the one with the id `name`. The first has the file's notices.

    `column` names a column or one of several series. An adjusted close is read only if it is named. Where each
    column is a series, `is_wanted` chooses by header. If `table` is rates, values may be negative or 5.3%.
    """
    raw = read_file(path, None, options)
    date = date_column(raw)
    raw = _without_undated_end(raw, date)
    raw = with_order_from_history(raw, raw.frame.iloc[:, date])
    position = symbol_column(raw, date)
    symbols = raw.frame.iloc[:, position].map(cell_text) if position is not None else pd.Series("", raw.frame.index)
    rows = symbols.groupby(symbols.to_numpy(object), sort=False).indices
    if "" in rows and len(rows) == 2:  # the symbol is written in some rows only
        rows = {max(rows): list(range(len(symbols)))}
    elif "" in rows and position is not None and len(rows) > 1:
        raise InputError(raw.place(rows[""][0], raw.frame.columns[position]), "the cell is empty", "Fill it in")
    chosen = [symbol for symbol in rows if column and symbol and letters(symbol) == letters(column)]
    if chosen and column not in plain_headers(raw):
        column = None
    else:
        chosen = chosen_symbol(raw.origin, list(rows), name, options) if name and len(rows) > 1 else list(rows)
    columns = export_columns(raw, date, position, column, is_wanted)
    if len(rows) > 1 and not column and not is_measure(header := columns.headers[columns.values[0]]):
        why = f"it holds several series, but {header} may not be their closes or rates"
        raise InputError(raw.origin, why, f'If it is, add --column "{header}". A list of dividends belongs in actions')
    raw = _with_one_style(raw, columns, table)
    found = [
        _series(replace(raw, frame=raw.frame.iloc[rows[symbol]]), columns, value, symbol, table)
        for symbol in chosen
        for value in columns.values
    ]
    notices = [*raw.notices, *unread_columns(raw, columns, position, are_prices=table == "prices")]
    if empty := [series.symbol or series.column for series in found if series.values.empty]:
        if len(empty) == len(found):
            raise InputError(f"{raw.origin}, column {found[0].column}", "it has no values", "Export the series again")
        notices.append(Notice(f"{raw.origin}: it has no values for {', '.join(empty)}."))
    if others := [symbol for symbol in rows if symbol not in chosen]:
        notices.append(Notice(f"{raw.origin}: series not read: {', '.join(others)}.", serious=False))
    first, *rest = [series for series in found if not series.values.empty]
    return [replace(first, notices=(*first.notices, *notices)), *rest]


def _with_one_style(raw: RawTable, columns: ExportColumns, table: str) -> RawTable:
    """One series may be too short to show the order of its dates, which the whole file shows."""
    given = {columns.headers[columns.date]: (raw.frame.iloc[:, columns.date], _DATE)}
    order = table_style(raw, table, given).date_order
    return replace(raw, options=replace(raw.options, date_order=order or raw.options.date_order))


def _series(raw: RawTable, columns: ExportColumns, value: int, symbol: str, table: str) -> VendorSeries:
    header = columns.headers[value]
    wanted = {"value": value, "dividend": columns.dividend, "split": columns.split}
    positions = {name: n for name, n in wanted.items() if n is not None}
    typed = _typed(raw, columns, positions, table).reindex(columns=["date", *wanted])
    reflected, caveat = adjustment(columns, header, typed)
    notices = (Notice(f"{raw.origin}: {caveat}"),) if caveat else ()
    money = [n for n in (value, columns.dividend, columns.currency) if n is not None]
    return VendorSeries(
        raw.origin,
        symbol,
        header,
        typed[["date", "value"]].dropna(),
        unreflected_actions(typed, reflected),
        tuple(kind for kind in ("dividend", "split") if kind in (*positions, *reflected)),
        tuple(stated for n in money for stated in stated_in_column(raw, n, symbol, are_codes=n == columns.currency)),
        notices if is_adjusted(header) else (),
        notices[0] if notices and not is_adjusted(header) else None,
    )


def _typed(raw: RawTable, columns: ExportColumns, positions: dict[str, int], table: str) -> pd.DataFrame:
    """`date`, and a column of numbers under each of the names in `positions`."""
    headers = {name: columns.headers[n] or "value" for name, n in positions.items()}
    cells = raw.frame.iloc[:, [columns.date, *positions.values()]].set_axis(["date", *headers.values()], axis=1)
    if "split" in positions:
        ratios = []
        for position, cell in enumerate(cells[headers["split"]]):
            try:
                ratios.append(plain_ratio(cell, "split"))
            except BadValueError as error:
                raise InputError(raw.place(position, headers["split"]), error.why, error.remedy) from None
        cells[headers["split"]] = pd.Series(ratios, cells.index, object)
    # These headers are not ids, and a column that was asked for is read whatever it is called.
    own = replace(raw, frame=cells, options=replace(raw.options, tickers={}, ignored=""), is_restacked=False)
    typed = typed_table(own, wide_table(table, "", _VALUE))
    if typed.shape[1] <= len(positions):
        raise InputError(f"{raw.origin}, column {headers['value']}", "it holds no numbers", "Choose another column")
    typed = typed.set_axis(["date", *positions], axis=1)
    for name in positions if table != "rates" else ():
        bad = (typed[name] <= 0 if name == "value" else typed[name] < 0).to_numpy()
        if bad.any():
            place = f"{raw.origin}, row {typed.index[bad.argmax()]}, column {headers[name]}"
            remedy = "Correct it or empty the cell, or load the file with --table rates if it holds interest rates"
            raise InputError(place, f"{typed[name].iloc[bad.argmax()]:g} is not positive", remedy)
    return typed


def _without_undated_end(raw: RawTable, date: int) -> RawTable:
    """Bloomberg ends some exports with a value that has no date, such as the offer price."""
    frame = raw.frame
    last = frame.iloc[-1]
    if len(frame) < 2 or cell_text(last.iloc[date]):
        return raw
    text = quoted(next(cell for cell in last if cell_text(cell)))
    notice = Notice(f"{raw.origin}, row {frame.index[-1]}: the last row ({text}) has no date, and was left out.")
    return replace(raw, frame=frame.iloc[:-1], notices=(*raw.notices, notice))
