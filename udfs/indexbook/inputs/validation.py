"""Turn raw cells into a typed table, or say exactly which cell prevents it."""

from functools import cache

import pandas as pd

from indexbook.inputs.findings import Findings
from indexbook.inputs.long_tables import oldest_first, typed_long
from indexbook.inputs.reading.headers import column_names, comes_wide
from indexbook.inputs.reading.raw import RawTable
from indexbook.inputs.schema import Table
from indexbook.inputs.wide_tables import typed_wide


def typed_table(raw: RawTable, table: Table, findings: Findings | None = None) -> pd.DataFrame:
    """The declared columns in order, then any others. The index keeps each row's number in the file.

    A bad price is refused like any other bad cell, unless there are `findings` to record it in.
    """
    if table.series is not None:
        return typed_wide(raw, table, table.series, findings)
    if comes_wide(column_names(raw.frame.columns, table), table):
        value = table.fields[-1]
        wide = typed_wide(raw, Table(table.name, "", table.fields[:1], series=value), value, findings)
        long = wide.melt("date", var_name="id", value_name=value.name, ignore_index=False).dropna()
        return oldest_first(long.astype({"id": object}))
    return typed_long(raw, table, findings)


def empty_table(table: Table) -> pd.DataFrame:
    """A typed table with the declared columns and no rows."""
    return _empty_table(table).copy()


@cache
def _empty_table(table: Table) -> pd.DataFrame:
    return typed_table(RawTable(table.name, pd.DataFrame(columns=[field.name for field in table.fields])), table)
