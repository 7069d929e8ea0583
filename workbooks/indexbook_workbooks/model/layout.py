"""What a methodology's layout returns. Input sheets, Results, Checks and Notes are made from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.model.pages import Page
from indexbook_workbooks.model.sheets import Check, Edition, Sheet


@dataclass(frozen=True)
class Layout:
    """One workbook, for both editions."""

    inputs: Inputs[Any]  # as the input sheets should show them
    summary: Page
    workings: Sequence[Sheet]  # in the order of calculation
    # Each results column, in the order that calc or select gives them, and the `sheet.column` it shows.
    # None leaves a column empty. The first is the date or id, and all must share their rows.
    results: Mapping[str, str | None]
    checks: Sequence[Check] = ()
    # What decided the columns or a stored value: parameter names, and `table.column`. Changing one fails a check.
    built_for: Sequence[str] = ()
    built_for_in_plain: Sequence[str] = ()
    spare_rows: Mapping[str, int] = field(default_factory=dict)  # by table, instead of a year's worth
    unused_tables: Sequence[str] = ()  # get no sheet
    input_sheets: Sequence[Sheet] = ()  # replace the standard sheets of the same names

    def for_edition(self, edition: Edition) -> "Layout":
        """Without the columns and checks that only the plain edition needs."""
        if edition == "plain":
            return self
        workings = [replace(s, columns=[c for c in s.columns if not c.plain_only]) for s in self.workings]
        workings = [sheet for sheet in workings if sheet.columns]
        return replace(self, workings=workings, checks=[check for check in self.checks if not check.plain_only])
