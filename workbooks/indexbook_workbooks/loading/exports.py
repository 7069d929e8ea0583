"""Read any number of exports, and give each series its id."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from indexbook.errors import InputError, Notice, listing
from indexbook.inputs.reading.files import SUFFIXES
from indexbook.inputs.reading.raw import ReadOptions, ticker_key
from indexbook.inputs.vendor import VendorSeries, read_export
from indexbook.inputs.vendor_columns import is_measure
from indexbook.inputs.vendor_symbols import file_title, known_id, symbol_notices
from indexbook.progress import report

_LIKE_A_TICKER = re.compile(r"[A-Z0-9]{1,5}(?:[.-][A-Z]{1,2}| [A-Z]{2} Equity)?")


@dataclass(frozen=True)
class Request:
    """What the user asked of a load."""

    table: str
    name: str  # the id of what is loaded; empty if the files are to say
    column: str | None
    options: ReadOptions
    known: Collection[str] = ()  # the ids that the index already has

    def is_wanted(self, header: str) -> bool:
        """Whether to take one column of a file that has a column for each series."""
        # In the ECB's table USD is dollars per euro, which is the opposite of a column USD here.
        if self.table.startswith("fx") and len(header) == 3 and ticker_key(header) not in self.options.tickers:
            return False
        if self.name:
            return ticker_key(self.options.id_of(header)) == ticker_key(self.name)
        return known_id(header, self.known, self.options) is not None


@dataclass(frozen=True)
class Export:
    """A series and its id, which is empty if nothing gives one."""

    name: str
    series: VendorSeries


def read_exports(paths: Sequence[Path], request: Request) -> tuple[list[Export], list[Notice]]:
    """The series of all the files, and what there is to say about them. A folder stands for its files."""
    files = list(dict.fromkeys(file for path in paths for file in _files(path)))
    exports: list[Export] = []
    notices: list[Notice] = []
    for number, path in enumerate(files, 1):
        report(f"file {number} of {len(files)}")
        wanted = request.name or None
        found = read_export(
            path, request.column, request.options, table=request.table, name=wanted, is_wanted=request.is_wanted
        )
        for series in found:
            labels = [*([] if is_measure(series.column) else [series.column]), file_title(path)]
            name = request.name or _own_id(series, labels, request, is_one_of_many=len(files) > 1)
            exports.append(Export(checked_id(name, request.table, series.origin), series))
            notices += series.notices
            if request.table == "prices" and series.adjustment:
                notices.append(series.adjustment)
            if request.name and request.table != "basket":
                labels = labels[-1:] if request.table.startswith("fx") else labels  # USD may head EURUSD
                is_ticker = request.table == "prices" and len(labels) > 1 and _LIKE_A_TICKER.fullmatch(series.column)
                symbol = series.symbol or (series.column if is_ticker and not request.column else "")
                notices += symbol_notices(series.origin, symbol, labels, name, request.known, request.options)
    new = [export.name for export in exports if export.name and export.name not in request.known]
    if new and request.known and not request.name:
        why = f"The index did not have {listing(dict.fromkeys(new), 12)}"
        notices.append(Notice(f"{why}. If one is a vendor's name for an id that it has, list it in vendor_tickers."))
    return exports, _gathered(notices, {export.series.origin for export in exports})


def checked_id(name: str, table: str, place: str) -> str:
    """The id as its table spells it."""
    if table == "basket":
        return "level"
    if name.lower() == "date":
        raise InputError(place, "date cannot be an id", "Choose another")
    if name and table.startswith("fx"):
        code = re.sub(r"=X$|\s+Curncy$|[/ ]", "", name, flags=re.IGNORECASE)
        if not re.fullmatch("([A-Za-z]{3}){1,2}", code):
            raise InputError(place, f"{name} is not a currency or a pair", "Give --id, as EURUSD for USD per EUR")
        return code.upper()
    return name


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    inside = [file for file in sorted(path.iterdir()) if file.is_file() and not file.name.startswith((".", "~$"))]
    files = [file for file in inside if file.suffix.lower() in SUFFIXES]
    if not files:
        raise InputError(str(path), "the folder holds no exports", "Name CSV files or workbooks")
    return files


def _own_id(series: VendorSeries, labels: list[str], request: Request, is_one_of_many: bool) -> str:
    """The file's symbol, or else a header or file name that the index knows, or else the name of one file of many."""
    texts = [series.symbol] if series.symbol else labels
    if request.table.startswith("fx"):  # a bare currency does not say which way round it is quoted
        texts = [text for text in texts if len(text) != 3 or ticker_key(text) in request.options.tickers]
        if not texts:
            why = f"{series.symbol or labels[0]} does not say which way round the rate is quoted"
            raise InputError(series.origin, why, "Give --id, as EURUSD for USD per EUR, or list it in vendor_tickers")
    known = next(filter(None, (known_id(text, request.known, request.options) for text in texts)), None)
    return known or (texts[-1] if series.symbol or is_one_of_many else "")


def _gathered(notices: list[Notice], origins: set[str]) -> list[Notice]:
    """What is said of many files alike is said once."""
    files: dict[Notice, dict[str, None]] = {}
    for notice in notices:
        origin, _, rest = notice.message.partition(": ")
        shared = replace(notice, message=rest) if origin in origins else notice
        files.setdefault(shared, {}).update({origin: None} if origin in origins else {})
    return [
        replace(notice, message=f"{listing(named, 3)}: {notice.message}") if named else notice
        for notice, named in files.items()
    ]
