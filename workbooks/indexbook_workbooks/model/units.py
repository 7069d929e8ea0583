"""A column's unit: the label under its heading, its number format and its width."""

from typing import NamedTuple


class Unit(NamedTuple):
    """How a column shows its values: the words under its heading, its number format and its width."""

    label: str
    format: str
    width: float = 12
    wrap: bool = False

    def labelled(self, label: str) -> "Unit":
        """The same unit, with other words under the heading."""
        return self._replace(label=label)


DATE = Unit("date", "yyyy-mm-dd", 11.5)
MONTH = Unit("month", "yyyy-mm", 10)
TEXT = Unit("", "General", 14)
LONG_TEXT = Unit("", "General", 60, wrap=True)
FLAG = Unit("1 = yes", "0", 10)
COUNT = Unit("count", "#,##0", 10)
DAYS = Unit("days", "0", 9)
ROW = Unit("row", "0", 9)
NUMBER = Unit("", "General", 12)
POINTS = Unit("points", "#,##0.0000", 13)
PUBLISHED = Unit("points", "#,##0.00", 12)
PRICE = Unit("price", "#,##0.0000", 14)
RATIO = Unit("ratio", "0.000000", 12)
WEIGHT = Unit("%", "0.00%", 10)
RETURN = Unit("%", "0.0000%", 11)
YEARLY = Unit("% a year", "0.000%", 10)


def published(places: int) -> Unit:
    """The unit of a level that is rounded to this many places."""
    return PUBLISHED._replace(format=f"#,##0.{'0' * places}" if places else "#,##0", width=10 + places)
