"""What the layouts of a base and of an overlay return. Columns are named without braces, as `sheet.column`.

An overlay's layout writes `~` before its own terms and tables, as in `{$~percent}` and `{~cash.level}`. The stack
puts the overlay's prefix there, so that one layout serves every overlay of its type.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.model.pages import Block, Figure
from indexbook_workbooks.model.sheets import Check, Sheet


class OwnDays(NamedTuple):
    """The index's days, disrupted ones included, as columns on the Calendar's rows. It mirrors `Base.own_days`."""

    flags: str = "calendar.status@index"  # above zero on such a day
    counts: str = "calendar.count@index"
    listed: str = "calendar.day@index"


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
    own_days: OwnDays = field(default_factory=OwnDays)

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
        return dates_of(self.level)


@dataclass(frozen=True)
class Place:
    """Where an overlay stands in a workbook."""

    base: BaseLayout
    underlying: str  # the column of its underlying's level
    label: str  # what headings call that
    id: str = ""  # empty for a methodology's own overlay

    @property
    def inputs(self) -> LevelInputs:
        """The whole index's inputs."""
        return self.base.inputs

    def tab(self, topic: str = "Index") -> str:
        """The tab for the overlay's level, or for another of its topics."""
        if not self.id:
            return topic
        return f"Overlay {self.id}" if topic == "Index" else f"{topic} {self.id}"


@dataclass(frozen=True)
class OverlayLayout:
    """An overlay's tables. Its level is the column `level` of the table `~index`, which has its own days."""

    workings: Sequence[Sheet]
    checks: Sequence[Check] = ()
    built_for: Sequence[str] = ()  # as `table.column`; a term that no formula reads is watched without being listed
    calendars: Sequence[str] = ()
    days_before: int = 0  # how far before the base's first day the Calendar must reach


def sheet_of(column: str) -> str:
    """The table that a `sheet.column` is in."""
    return column.split(".")[0]


def dates_of(column: str) -> str:
    """The dates beside a `sheet.column`."""
    return f"{sheet_of(column)}.date"
