"""An optional table under a wrong name would be left out in silence."""

import re
from collections.abc import Callable, Collection, Mapping

from indexbook.errors import InputError, Notice, nearest
from indexbook.inputs.reading.layout import header_score
from indexbook.inputs.schema import Table
from indexbook.inputs.source import RawSource


def check_table_names(
    raw: RawSource, schema: Mapping[str, Table], other_tables: Callable[[], Collection[str]]
) -> list[Notice]:
    """Refuse a near miss such as `action`, and warn of a file such as `actions (2)` when there is no `actions`."""
    absent = sorted(schema.keys() - raw.tables.keys())
    notices = []
    for name in sorted(raw.tables.keys() - schema.keys()):
        meant = nearest(name, absent, cutoff=0.88)
        extended = next((table for table in absent if re.search(rf"(?<![a-z]){table}(?![a-z])", name)), None)
        if not (meant or extended) or name in other_tables():
            continue
        if meant and (raw.kind != "workbook" or _has_columns(raw, name, schema[meant])):
            raise InputError(f"{raw.origin}, table {name}", f"its name looks like {meant} misspelt", "Rename it")
        if extended and raw.kind == "folder":
            notices.append(Notice(f"{raw.origin}: {name} is not read. If it is the table {extended}, name it so."))
    return notices


def _has_columns(raw: RawSource, name: str, table: Table) -> bool:
    """A workbook has many other sheets, which may be called anything."""
    try:
        headers = list(raw.tables[name](table).frame.columns)
    except InputError:
        return False
    return header_score(headers, table) >= sum(not field.optional for field in table.fields)
