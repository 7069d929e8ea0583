"""The input folder that exports are loaded into: what it knows, and the tables that will be rewritten."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.reading.headers import column_names, comes_wide, long_form
from indexbook.inputs.reading.raw import cell_text, ticker_key
from indexbook.inputs.schema import Field, Table, wide_table
from indexbook.inputs.source import open_source, table_files
from indexbook.inputs.validation import empty_table, typed_table
from indexbook_workbooks.files import Target

_LISTS = ("securities", "funds", "components", "members", "weights")  # the tables that name an index's securities
_LIST_FIELDS = (Field("id", "text"), Field("currency", "currency", optional=True))


@dataclass(frozen=True)
class HeldTable:
    """One of the folder's tables, as it was when the load began."""

    target: Target
    frame: pd.DataFrame
    notices: tuple[Notice, ...]  # of what rewriting the file would drop, such as a footnote


class Folder:
    """An input folder, which need not exist yet."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            remedy = "Load into a folder of tables. To add to a workbook, then give that folder to indexbook update"
            raise InputError(str(path), "it is not a folder", remedy)
        self.path, self._source = path, open_source(path if path.exists() else {})
        self.options = self._source.options()

    def series(self, name: str) -> HeldTable:
        """A table of series. A zero in it is kept as it is, for the index to judge."""
        value = {"prices": "price", "basket": "level"}.get(name, "rate")
        return self.held(wide_table(name, "", Field(value, "number")))

    def rows(self, table: Table) -> tuple[Path, pd.DataFrame]:
        """A table's file and rows, to be looked at only."""
        if table.name not in self._source.tables:
            return self.path / f"{table.name}.csv", empty_table(table)
        return table_files(self.path)[table.name][0], typed_table(self._source.tables[table.name](table), table)

    def held(self, table: Table) -> HeldTable:
        """The table, if it can be written back without loss."""
        if table.name not in self._source.tables:
            return HeldTable(Target(self.path / f"{table.name}.csv"), empty_table(table), ())
        path = table_files(self.path)[table.name][0]
        if path.suffix.lower() != ".csv":
            raise InputError(str(path), "only CSV files can be added to", f"Save it as {table.name}.csv in its place")
        target = Target(path)
        raw = self._source.tables[table.name](table)
        typed, names = typed_table(raw, table), column_names(raw.frame.columns, table)
        if sum(map(bool, names)) > (3 if long_form(names, table, raw.origin) else typed.shape[1]):
            why = "it has extra columns, which would be lost in writing it with a column for each id"
            raise InputError(str(path), why, "Remove them, or add the new values yourself")
        return HeldTable(target, typed, raw.notices)

    def securities(self) -> dict[str, str]:
        """The ids that the index lists, each with its currency if that is given."""
        found: dict[str, str] = {}
        for name in [name for name in _LISTS if name in self._source.tables]:
            table = Table(name, "", _LIST_FIELDS)
            if name == "weights":
                table = replace(table, fields=(Field("date", "date"), *_LIST_FIELDS), may_come_wide=True)
            with suppress(InputError):  # a table that is still being written must not stop a load
                raw = self._source.tables[name](table)
                names = column_names(raw.frame.columns, table)
                if comes_wide(names, table):
                    ids = [cell_text(h) for h, tidy in zip(raw.frame.columns, names, strict=True) if tidy != "date"]
                    found = dict.fromkeys(ids, "") | found
                else:
                    typed = typed_table(raw, table)
                    found = dict(zip(typed["id"], typed["currency"], strict=True)) | found
        return found


def by_ticker_key(currencies: dict[str, str]) -> dict[str, str]:
    """The currencies that are given, as `currency_notices` wants them."""
    return {ticker_key(name): code for name, code in currencies.items() if code}
