"""The defined names by which formulas read whole columns and single figures."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from indexbook_workbooks.model.sheets import Sheet

# Beyond this many securities or components, a name for each would bury the others in Excel's Name Manager.
MOST_NAMED_KEYS = 40
_LONGEST_KEY = 24


class NamedRange(NamedTuple):
    """Something that gets a name: a Cell, a column or block, or one key's part of it.

    `part` is its values, a block's row of keys, or an input column from its header down.
    """

    sheet: str
    name: str
    key: str | None = None
    part: Literal["values", "keys", "column"] = "values"


def choose_names(ranges: Iterable[NamedRange], sheets: dict[str, Sheet], taken: Iterable[str]) -> dict[NamedRange, str]:
    """A valid name for each range that differs, in any letter case, from the others and from those `taken`."""
    used, names = {name.casefold() for name in taken}, {}
    for named in ranges:
        wanted = _wanted_name(named, sheets[named.sheet])
        name, number = wanted, 1
        while name.casefold() in used:
            name = f"{wanted}_used" if number == 1 else f"{wanted}_{number}"
            number += 1
        used.add(name.casefold())
        names[named] = name
    return names


def _wanted_name(named: NamedRange, sheet: Sheet) -> str:
    declared = {column.name: column.range_name for column in sheet.columns}
    declared |= {cell.name: cell.range_name for cell in sheet.cells}
    if declared[named.name]:
        stem = declared[named.name]
    elif sheet.role == "input" and named.name == "value" and (named.key is not None or named.part == "keys"):
        stem = sheet.name  # fx_USD, not fx_value_USD
    elif named.name.startswith(f"{sheet.name}_"):
        stem = named.name
    else:
        stem = f"{sheet.name}_{named.name}"
    words = [stem]
    if named.key is not None:
        words.append(re.sub(r"[^A-Za-z0-9]+", "_", named.key).strip("_")[:_LONGEST_KEY] or "key")
    if named.part != "values":
        words.append(named.part)
    return "_".join(words)
