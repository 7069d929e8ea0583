"""A custom index's parameters, tables and readings."""

import datetime as dt
from typing import Literal

from indexbook.blocks.bases.supplied import BASKET
from indexbook.indices.readings import LEVEL_READINGS
from indexbook.inputs.parameters import REQUIRED, LevelParameters, parameter
from indexbook.inputs.tables import LEVEL_TABLES


class CustomParameters(LevelParameters):
    """What a custom index has beside its overlays."""

    start_date: dt.date | None = parameter(None, "The base's first day; empty for the first that its data allows")
    calendar: str = parameter("weekdays", "The calculation days: weekdays, or exchange codes joined by +")
    base: Literal["supplied", "divisor", "shares"] = parameter(REQUIRED, "Where the base's level comes from")


TABLES = (BASKET, *LEVEL_TABLES)
READINGS = LEVEL_READINGS
