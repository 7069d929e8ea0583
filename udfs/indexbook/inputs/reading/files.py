"""One table in one file, of whichever kind its content shows it to be."""

from pathlib import Path

from indexbook.errors import InputError
from indexbook.inputs.limits import refuse_oversized_file
from indexbook.inputs.reading.delimited import read_delimited
from indexbook.inputs.reading.raw import NO_OPTIONS, RawTable, ReadOptions, tidy_name
from indexbook.inputs.reading.workbook import OLE_START, ZIP_START, Workbook
from indexbook.inputs.schema import Table

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SUFFIXES = (*TEXT_SUFFIXES, ".xlsx", ".xlsm", ".xls")
UNREAD_SUFFIXES = (".ods", ".xlsb", ".numbers", ".json", ".parquet", ".gz", ".zip")


def table_name(path: Path) -> str:
    """Windows hides extensions, so `Prices.csv.csv` is the table prices too."""
    while path.suffix.lower() in (*SUFFIXES, *UNREAD_SUFFIXES):
        path = path.with_suffix("")
    return tidy_name(path.name)


def read_file(path: Path, table: Table | None = None, options: ReadOptions = NO_OPTIONS) -> RawTable:
    """The file's cells. Without a `table` to look for, it is taken for a vendor's export."""
    if not path.is_file():
        raise InputError(str(path), "it is a folder" if path.is_dir() else "there is no such file", "Name a file")
    if path.suffix.lower() in UNREAD_SUFFIXES:
        raise InputError(str(path), f"{path.suffix} files are not read", "Save the table as CSV or .xlsx")
    refuse_oversized_file(path)
    with path.open("rb") as file:
        start = file.read(4)
    if start in (ZIP_START, OLE_START) or path.suffix.lower() in (".xlsx", ".xlsm"):
        return Workbook(path).read_only_table(table_name(path), table, options)
    return read_delimited(str(path), path.read_bytes(), table, options)
