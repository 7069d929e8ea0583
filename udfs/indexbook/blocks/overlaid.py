"""A methodology that is itself a basket with one overlay. That overlay's terms are the index's parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from indexbook.blocks.overlay import Overlay
from indexbook.blocks.protocol import LEVEL, Base, P
from indexbook.blocks.reopening import with_overlay_state
from indexbook.blocks.setting import Setting, Terms, Underlying
from indexbook.blocks.statement import Statement
from indexbook.errors import InputError
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.parameters import LevelParameters
from indexbook.steps.arrays import Days

BASKET_LEVEL = "basket_level"
U = TypeVar("U", bound=Terms)


def own_setting(terms: U, basket: Base[LevelParameters], market: Market, name: str = BASKET_LEVEL) -> Setting[U]:
    """The place of a methodology's own overlay. It has no id, so its items and parts have no prefix."""
    underlying = Underlying(name, basket.currency_of(LEVEL), basket.days, basket.levels)
    return Setting("", terms, basket.inputs.given, underlying, basket, market)


@dataclass(frozen=True, kw_only=True)
class Overlaid(Base[P]):
    """`days` and `levels` are the overlay's. The basket's level may be one of the versions, as BASKET_LEVEL."""

    basket: Base[P]
    overlay: Overlay[Terms]

    def __post_init__(self) -> None:
        if (lost := self.levels <= 0).any():
            why = f"the index loses all its value on {self.days[lost][0]}, which the guideline does not provide for"
            raise InputError(self.inputs.origin, why, "Check that day's prices and rates")

    def steps(self) -> pd.DataFrame:
        """The overlay's, and then the basket's."""
        beneath = self.basket.steps().tail(len(self.days)).reset_index(drop=True)
        return pd.concat([self.overlay.steps(), beneath], axis=1)

    def move(self, row: int, version: str = LEVEL) -> dict[str, float]:
        """The basket's parts at the overlay's exposure, and the overlay's own."""
        beneath = self.basket.move(self.basket.row_of(self.days[row]))
        return self.overlay.move(row, beneath) if version == LEVEL else beneath

    def events(self, day: np.datetime64) -> list[str]:
        """The basket's, and then the overlay's."""
        return [*self.basket.events(day), *self.overlay.events(day)]

    def statement(self, row: int, version: str = LEVEL) -> Statement:
        """The index holds the basket and cash. The version BASKET_LEVEL tells what the basket holds."""
        beneath = self.basket.statement(self.basket.row_of(self.days[row]))
        return self.overlay.statement(row, beneath) if version == LEVEL else beneath

    def composition(self, day: np.datetime64) -> Mapping[str, float] | None:
        """The basket's."""
        return self.basket.composition(day)

    def settled(self) -> dict[str, object]:
        """The start date, and whatever the basket settled."""
        return {**self.basket.settled(), "start_date": self.days[0].item()}

    def reopen(self, day: np.datetime64) -> Inputs[P]:
        """The basket starts as much before `day` as the overlay needs."""
        recent = with_overlay_state(self.basket.reopen(self.overlay.history_from(day)), [(self.overlay, day)])
        return recent.with_parameters(**self.overlay.reopened_terms(day))

    def own_days(self, first: np.datetime64, last: np.datetime64) -> Days:
        """The basket's."""
        return self.basket.own_days(first, last)
