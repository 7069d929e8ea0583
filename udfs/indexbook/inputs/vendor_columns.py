"""Which columns of an export hold the dates, the values, the dividends and the splits."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from indexbook.errors import InputError, Notice, listing, suggest
from indexbook.inputs.reading.dates import looks_like_date
from indexbook.inputs.reading.headers import CLOSE_HEADERS, DATE_HEADERS, USUAL_CLOSES, letters
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import RawTable, cell_text, quoted, tidy_name
from indexbook.inputs.stated_currencies import CURRENCY_HEADERS

# Headers are compared by their letters and digits alone. The first group that has a match decides.
_VALUE_HEADERS = (
    USUAL_CLOSES,
    ("level", "indexlevel", "value", "obsvalue", "rate", "fixing"),
    CLOSE_HEADERS,
    ("volumeweightedtrimmedmeanrate", "compoundedeuroshorttermrateindexindexofcompoundedinterest"),  # the ECB's
)
_OTHER_MEASURES = re.compile("(px)?(open|high|low|volume|vol)|change.*")
_DIVIDENDS = (
    *("dividend", "dividends", "dividendamount", "divcash", "cashdividend", "cashdividends", "dividendpershare"),
    *("exdividend", "exdividends", "distribution", "distributions", "distributionamount", "distributionpershare"),
)
_SPLITS = ("split", "splits", "stocksplits", "splitcoefficient", "splitfactor", "splitratio")
_LIKE_ACTIONS = re.compile("div|dvd|distrib|gain|split|coupon|payout|income|returnofcapital|aussch")
_NOT_ACTIONS = re.compile("yield|yld|adj|date|reinvest")


@dataclass(frozen=True)
class ExportColumns:
    """Positions among `headers`."""

    headers: list[str]
    date: int
    values: list[int]  # several if each is another series
    dividend: int | None
    split: int | None
    currency: int | None


def is_adjusted(header: str) -> bool:
    """Whether a header says that its prices are adjusted."""
    name = letters(header)
    return bool(re.search("(?<!un)adj", name) and re.search("close|price|last|nav|^adjusted$", name))


def is_measure(header: str) -> bool:
    """Whether a header says what is measured, such as Close, rather than of which series."""
    return is_adjusted(header) or any(letters(header) in names for names in _VALUE_HEADERS)


def plain_headers(raw: RawTable) -> list[str]:
    """The headers as text, with single spaces."""
    return [" ".join(cell_text(header).split()) for header in raw.frame.columns]


def date_column(raw: RawTable) -> int:
    """The position of the dates."""
    if raw.frame.empty:
        raise InputError(raw.origin, "it has no rows of data", "Export the series again")
    if looks_like_date(raw.frame.columns[0]):
        raise InputError(raw.origin, "it has no header row", "Add one, such as date,value")
    headers = plain_headers(raw)
    names = [tidy_name(header) for header in headers]
    for name in DATE_HEADERS:
        if names.count(name) > 1:
            raise InputError(raw.origin, f"the column {name} appears twice", "Export one series to a file")
        if name in names:
            return names.index(name)
    if any(map(looks_like_date, raw.frame.iloc[:5, 0])):
        return 0
    why = f"it is not a series: none of its columns ({listing(map(quoted, headers))}) is the date"
    raise InputError(raw.origin, why, "Give a file with a row for each day, or head its dates date")


def export_columns(
    raw: RawTable, date: int, symbols: int | None, column: str | None, is_wanted: Callable[[str], bool]
) -> ExportColumns:
    """In a file with a column for each series, `is_wanted` picks them by their headers."""
    headers = plain_headers(raw)
    dividend, split, currency = (
        next((n for n, header in enumerate(headers) if letters(header) in map(letters, names)), None)
        for names in (_DIVIDENDS, _SPLITS, CURRENCY_HEADERS)
    )
    candidates = {n: header for n, header in enumerate(headers) if n not in (date, symbols, dividend, split)}
    values = [_named_column(raw, candidates, column)] if column else _value_columns(raw, candidates, is_wanted)
    if len(values) > 1:  # nothing says whose they would be
        dividend = split = None
    return ExportColumns(headers, date, values, dividend, split, currency)


def unread_columns(raw: RawTable, columns: ExportColumns, symbols: int | None, are_prices: bool) -> list[Notice]:
    """A warning for a column that may hold payments or splits, and a note for the others that hold anything."""
    read = (columns.date, symbols, *columns.values, columns.dividend, columns.split)
    unread = {
        header or f"column {n + 1}": raw.frame.iloc[:, n]
        for n, header in enumerate(columns.headers)
        if n not in read and not raw.options.ignores(header) and any(map(cell_text, raw.frame.iloc[:, n]))
    }
    actions = [
        header
        for header, cells in unread.items()
        if are_prices and _LIKE_ACTIONS.search(letters(header)) and not _NOT_ACTIONS.search(letters(header))
        if any(re.search("[1-9]", cell_text(cell)) for cell in cells)
    ]
    notices = []
    if actions:
        why = f"not read, though it may hold payments or splits: {listing(actions)}"
        notices.append(Notice(f"{raw.origin}: {why}. If the index should count them, enter them in actions."))
    if others := [header for header in unread if header not in actions]:
        notices.append(Notice(f"{raw.origin}: columns not read: {listing(others, 8)}.", serious=False))
    return notices


def _named_column(raw: RawTable, candidates: dict[int, str], column: str) -> int:
    """Part of a long header will do, but `close` never stands for an adjusted one."""
    found = (
        [n for n, header in candidates.items() if header == column]
        or [n for n, header in candidates.items() if letters(header) == letters(column)]
        or [n for n, h in candidates.items() if letters(column) in letters(h) and is_adjusted(h) == is_adjusted(column)]
    )
    if len(found) > 1:
        remedy = f"Name one of: {listing((quoted(candidates[n]) for n in found), 12)}"
        raise InputError(raw.origin, f"{len(found)} columns match {column!r}", remedy)
    if not found:
        raise InputError(raw.origin, f"there is no column of values {column!r}", suggest(column, candidates.values()))
    return found[0]


def _value_columns(raw: RawTable, candidates: dict[int, str], is_wanted: Callable[[str], bool]) -> list[int]:
    groups = ([n for n, header in candidates.items() if letters(header) in names] for names in _VALUE_HEADERS)
    found = next(filter(None, groups), None) or [
        n
        for n, header in candidates.items()
        if not _OTHER_MEASURES.fullmatch(letters(header)) and any(map(looks_like_number, raw.frame.iloc[:, n]))
    ]
    if len(found) > 1 and (wanted := [n for n in found if is_wanted(candidates[n])]):
        return wanted
    if len(found) != 1:
        choices = listing((quoted(candidates[n]) for n in found or candidates), 12)
        why = "several columns could be the series" if found else "no column holds closes or values"
        raise InputError(raw.origin, why, f"Choose with --column: {choices}" if choices else "Export the series again")
    header = candidates[found[0]]
    if is_adjusted(header):
        remedy = f'Export closes as traded, or add --column "{header}" to use it all the same'
        raise InputError(raw.origin, f"its only prices, {header}, are adjusted", remedy)
    return found
