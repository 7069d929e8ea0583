"""Where the results that a workbook shows differ from those of another calculation."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from indexbook_workbooks.audit.comparing import Tolerance, same_value
from indexbook_workbooks.xlsx.addresses import Area, cell_area


class Disagreement(NamedTuple):
    """One number of Results, or a whole row that only one side has. `key` is its date or id."""

    cells: Area
    key: pd.Timestamp | str
    ours: float | None
    theirs: float | None


def disagreements(area: Area, ours: pd.DataFrame, theirs: pd.DataFrame, tolerance: Tolerance) -> Iterator[Disagreement]:
    """`ours` stands in `area`, under its header."""
    others = theirs.set_index(theirs.columns[0]).to_dict("index")
    for row, own in enumerate(ours.to_dict("records"), area.top + 1):
        key = own[ours.columns[0]]
        other = others.pop(key, None)
        if other is None:
            yield Disagreement(area._replace(top=row, bottom=row), key, _number(own[ours.columns[1]]), None)
            continue
        for column, name in enumerate(ours.columns[1:], area.left + 1):
            one, another = _number(own[name]), _number(other.get(name, own[name]))
            if same_value(one, another, **tolerance):
                continue
            # A level within a hair of a half may round either way.
            if name != "published" or not same_value((own[name] + other[name]) / 2, own["level"], **tolerance):
                yield Disagreement(cell_area(area.sheet, row, column), key, one, another)
    for key, other in others.items():
        yield Disagreement(area, key, None, _number(other[theirs.columns[1]]))


def _number(value: float) -> float | None:
    return None if pd.isna(value) else float(value)
