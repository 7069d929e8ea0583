"""What every component's table has, whether it is a futures chain or an ETF."""

import re
from dataclasses import dataclass

import pandas as pd

from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column


@dataclass(frozen=True)
class Component:
    """The terms that decide a component's columns. Its other terms are read live from the components sheet."""

    id: str
    sheet: str  # its table's name, which begins the names of its columns too
    is_future: bool
    currency: str
    calendar: str
    roll_anchor: str
    anchor_rule: str

    def term(self, name: str) -> str:
        """A template for its cell in a column of the components sheet."""
        return f"{{components.{name}{at(self.id)}}}"


def components_of(table: pd.DataFrame) -> list[Component]:
    """A record for each row of the completed components table."""
    found: dict[str, Component] = {}
    for number, row in enumerate(table.itertuples(), 1):
        is_future = row.type == "future"
        stem = f"{'chain' if is_future else 'etf'}_{re.sub(r'[^a-z0-9]+', '', row.id.lower())[:10]}"
        sheet = f"{stem}_{number}" if stem in found else stem
        found[sheet] = Component(row.id, sheet, is_future, row.currency, row.calendar, row.roll_anchor, row.anchor_rule)
    return list(found.values())


def held_column(component: Component) -> Column:
    """Whether the day's move counts towards a published level."""
    weights = f"{{basket.weight{at(component.id)}[:]}}"
    earning_row = 'COUNTIF({basket.date[:]},"<"&{date})+1'
    outside = "OR({date}<={$start_date},{date}>{basket.last})"
    return Column(
        "held",
        "Held by the index",
        units.FLAG,
        "ALL-2",
        "Whether this day's move counts towards a published level. Only then is a missing price an error.",
        plain=f"IF({outside},0,1*(INDEX({weights},{earning_row})<>0))",
        addin=f"IX_HELD({{date}},{{basket.date}},{weights})",
        relevance="housekeeping",
    )


def level_columns(component: Component, heading: str, section: str, function: str) -> list[Column]:
    """The component's own level, and the one that the index reads."""
    status = f"{{calendar.status{at(component.calendar)}}}"
    is_skipped = f"{{days.skips_half_days}}*{calendar.status_on(component.calendar, '{date}')}=0.5"
    return [
        Column(
            "level",
            f"{component.id} {heading}",
            units.POINTS,
            section,
            "The previous level times one plus the return.",
            plain="{level[-1]}*(1+{return})",
            first="{$component_start_level}",
            addin=f"{function}({{return}},{{$component_start_level}})",
        ),
        Column(
            "used",
            f"{component.id} level that the index reads",
            units.POINTS,
            "TAR-7",
            "The same level; as printed, the previous one on a half day.",
            plain=f"IF({is_skipped},{{used[-1]}},{{level}})",
            first="{level}",
            addin=f"IX_FULL_DAY_LEVEL({{date}},{{level}},{{calendar.date}},{status},{{days.skips_half_days}})",
        ),
    ]


def unless_not_held(formula: str) -> str:
    """A return that cannot be worked out is an error on a day when it counts, and 0 on any other."""
    return f"IFERROR({formula},IF({{held}}=1,NA(),0))"
