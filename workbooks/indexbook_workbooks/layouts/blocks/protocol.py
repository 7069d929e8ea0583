"""What the layout of a base returns. Columns are named without braces, as `sheet.column`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.model.pages import Block, Figure
from indexbook_workbooks.model.sheets import Check, Sheet


@dataclass(frozen=True, kw_only=True)
class BaseLayout:
    """A base's own sheets. The stack adds the Calendar sheet, any overlays, the published level and Summary."""

    inputs: LevelInputs  # as the input sheets should show them
    workings: Sequence[Sheet]  # in the order of calculation
    # The unrounded level. Its sheet has a column `date`, and a row for each published day from the start.
    level: str
    # The results after `date`, `level` and `published`, on the same rows. None leaves a column empty.
    results: Mapping[str, str | None] = field(default_factory=dict)
    rounding_section: str = ""  # where the guideline says how the published level is rounded
    checks: Sequence[Check] = ()

    # The Calendar sheet counts the days of `calendars`, of `index` and of CALCULATED, from `first_day` to a
    # year past `last_day`. The stack checks the names in `holidays` and the length of disruptions.
    first_day: np.datetime64
    last_day: np.datetime64
    calendars: Sequence[str] = ()
    # A column of ones and zeros on the Calendar's rows, if `Base.own_days` is not simply the calendar `index`.
    own_days: str | None = None

    # These four are as in `Layout`. The stack adds the parameter `calendar` and the table `calendar_days`.
    built_for: Sequence[str] = ()
    built_for_in_plain: Sequence[str] = ()
    spare_rows: Mapping[str, int] = field(default_factory=dict)
    unused_tables: Sequence[str] = ()

    # For Summary. With overlays, the chart of the family takes the place of `level_chart`.
    daily: str  # which sheets take each day's data, as in "prices and fx"
    level_chart: Mapping[str, str] = field(default_factory=dict)  # lines beside the level's, by label
    summary_rows: Sequence[Sequence[Block]] = ()  # under that chart
    figures: Sequence[Figure] = ()  # at most one, beside the standard ones

    @property
    def dates(self) -> str:
        """The published days."""
        return f"{self.level.split('.')[0]}.date"
