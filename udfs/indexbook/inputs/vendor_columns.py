"""Which columns of an export hold the dates, the values, the dividends and the splits."""

import re
from dataclasses import dataclass

from indexbook.errors import InputError, listing, suggest
from indexbook.inputs.reading.dates import looks_like_date
from indexbook.inputs.reading.headers import DATE_HEADERS, ID_HEADERS
from indexbook.inputs.reading.numbers import looks_like_number
from indexbook.inputs.reading.raw import RawTable, cell_text, quoted, tidy_name

# Headers are compared by their letters and digits alone. The first group that has a match decides.
_VALUE_HEADERS = (
    ("close", "closelast", "closeprice", "closingprice", "pxlast", "last", "lastprice", "price", "nav", "settle"),
    ("level", "indexlevel", "value", "obsvalue", "rate", "fixing"),
    ("volumeweightedtrimmedmeanrate", "compoundedeuroshorttermrateindexindexofcompoundedinterest"),  # the ECB's
)
_OTHER_MEASURES = re.compile("(px)?(open|high|low|volume|vol)|change.*")
_DIVIDENDS = ("dividend", "dividends", "dividendamount", "divcash")
_SPLITS = ("split", "splits", "stocksplits", "splitcoefficient", "splitfactor", "splitratio")


@dataclass(frozen=True)
class ExportColumns:
    """Positions among `headers`."""

    headers: list[str]
    date: int
    value: int
    dividend: int | None
    split: int | None


def letters(header: str) -> str:
    return re.sub(r"[\W_]", "", header.casefold())


def is_adjusted(header: str) -> bool:
    name = letters(header)
    return bool(re.search("(?<!un)adj", name) and re.search("close|price|last|nav|^adjusted$", name))


def export_columns(raw: RawTable, column: str | None) -> ExportColumns:
    headers = [" ".join(cell_text(header).split()) for header in raw.frame.columns]
    if raw.frame.empty:
        raise InputError(raw.origin, "it has no rows of data", "Export the series again")
    if looks_like_date(raw.frame.columns[0]):
        raise InputError(raw.origin, "it has no header row", "Add one, such as date,value")
    date = _date_column(raw, headers)
    _refuse_several_series(raw, headers)
    dividend, split = (
        next((n for n, header in enumerate(headers) if letters(header) in names), None)
        for names in (_DIVIDENDS, _SPLITS)
    )
    candidates = {n: header for n, header in enumerate(headers) if n not in (date, dividend, split)}
    value = _named_column(raw, candidates, column) if column else _value_column(raw, candidates)
    return ExportColumns(headers, date, value, dividend, split)


def _date_column(raw: RawTable, headers: list[str]) -> int:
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


def _refuse_several_series(raw: RawTable, headers: list[str]) -> None:
    for position, header in enumerate(headers):
        if tidy_name(header) in (*ID_HEADERS, "reference", "series", "pair", "currency", "isin"):
            ids = sorted({cell_text(cell) for cell in raw.frame.iloc[:, position]} - {""})
            if len(ids) > 1:
                why = f"the file holds several series ({listing(ids)})"
                remedy = "Export one to a file, or use this file as it is for the folder's table"
                raise InputError(f"{raw.origin}, column {header}", why, remedy)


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


def _value_column(raw: RawTable, candidates: dict[int, str]) -> int:
    groups = ([n for n, header in candidates.items() if letters(header) in names] for names in _VALUE_HEADERS)
    found = next(filter(None, groups), None) or [
        n
        for n, header in candidates.items()
        if not _OTHER_MEASURES.fullmatch(letters(header)) and any(map(looks_like_number, raw.frame.iloc[:, n]))
    ]
    if len(found) != 1:
        choices = listing((quoted(candidates[n]) for n in found or candidates), 12)
        why = "several columns could be the series" if found else "no column holds closes or values"
        raise InputError(raw.origin, why, f"Choose with --column: {choices}" if choices else "Export the series again")
    header = candidates[found[0]]
    if is_adjusted(header):
        remedy = f'Export closes as traded, or add --column "{header}" to use it all the same'
        raise InputError(raw.origin, f"its only prices, {header}, are adjusted", remedy)
    return found[0]
