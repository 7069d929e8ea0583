"""What reading a table turns up besides its values."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from indexbook.errors import Notice
from indexbook.inputs.reading.raw import BadValueError


class BadPrice(NamedTuple):
    """A cell that cannot be a price, and was read as a blank."""

    place: str
    fault: BadValueError
    date: np.datetime64
    id: str
    contract: str = ""


@dataclass(frozen=True)
class BadPrices(Notice):
    """A table's bad prices. They travel with the notices until a calculation shows whether it uses one."""

    table: str = ""
    cells: tuple[BadPrice, ...] = field(default=(), compare=False, repr=False)


@dataclass
class Findings:
    """Filled in while one table is typed."""

    bad_prices: list[BadPrice] = field(default_factory=list)
    unread_columns: list[str] = field(default_factory=list)  # those that hold something
