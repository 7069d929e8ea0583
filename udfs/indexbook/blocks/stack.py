"""A base with its overlays: the index that is published."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.blocks.overlay import Overlay
from indexbook.blocks.overlay_table import BASE, ON, TYPE, Declared, declared_overlays
from indexbook.blocks.protocol import LEVEL, Base, Reading
from indexbook.blocks.setting import Setting, Terms, Underlying
from indexbook.blocks.statement import Statement, VersionLevel
from indexbook.errors import InputError, Notice, listing, suggest
from indexbook.inputs.market import Market
from indexbook.inputs.parameters import LevelParameters
from indexbook.steps.arrays import Days, Floats
from indexbook.steps.rounding import round_half_away

BASE_LEVEL = "base_level"


class Layer(NamedTuple):
    """An overlay of the stack: as it was declared, and as calculated."""

    declared: Declared
    overlay: Overlay[Terms]

    @property
    def name(self) -> str:
        """Its column in the results."""
        return f"{self.declared.id}_level"

    @property
    def on(self) -> str:
        """Its underlying's column in the results."""
        return self.overlay.setting.underlying.name


@dataclass(frozen=True)
class Stack:
    """The calculated index. A `row` is a position in `days`, and a `version` is a column of the results."""

    base: Base[LevelParameters]
    layers: tuple[Layer, ...]

    @property
    def days(self) -> Days:
        """The published days on which every overlay has a level."""
        return min([self.base.days, *(layer.overlay.days for layer in self.layers)], key=len)

    def versions(self) -> dict[str, Floats]:
        """Every level that the results have, the index's own first."""
        family = {layer.name: layer.overlay.levels for layer in self.layers}
        top = self.layers[-1].overlay.levels if family else self.base.levels
        levels = {LEVEL: top, **self.base.versions(), **({BASE_LEVEL: self.base.levels} if family else {}), **family}
        return {name: own[-len(self.days) :] for name, own in levels.items()}

    def results(self) -> pd.DataFrame:
        """What `calc` prints."""
        versions = self.versions()
        first = {"date": self.days, LEVEL: versions[LEVEL], "published": self._published(versions[LEVEL])}
        extras = {name: own[-len(self.days) :] for name, own in self.base.results().items()}
        return pd.DataFrame(first | extras | versions)

    def steps(self) -> pd.DataFrame:
        """The results, then the base's steps, then each overlay's under its id."""
        results = self.results()
        base = self.base.steps().drop(columns=["date", LEVEL, "published", *self.base.results()], errors="ignore")
        parts = [base, *(layer.overlay.steps().add_prefix(f"{layer.declared.id}_") for layer in self.layers)]
        steps = pd.concat([results, *(part.tail(len(results)).set_axis(results.index) for part in parts)], axis=1)
        repeated = steps.columns.duplicated()
        return steps.set_axis([f"{n}_own" if again else n for n, again in zip(steps, repeated, strict=True)], axis=1)

    def move(self, row: int) -> dict[str, float]:
        """The change in level from the row before, in points, as named parts that add up."""
        day = self.days[row]
        version, layers = self._route(LEVEL)
        parts = self.base.move(self.base.row_of(day), version)
        for layer in layers:
            parts = layer.overlay.move(layer.overlay.row_of(day), parts)
        return parts

    def events(self, day: np.datetime64) -> list[str]:
        """What happened on a day, from the base upwards."""
        own = (layer.overlay.labelled(event) for layer in self.layers for event in layer.overlay.events(day))
        return [*self.base.events(day), *own]

    def statement(self, day: np.datetime64, version: str = LEVEL) -> Statement:
        """What a version holds on a published day. For an overlay that is its underlying, and cash."""
        beneath, layers = self._route(version)
        statement = self.base.statement(self.base.row_of(day), beneath)
        return layers[-1].overlay.statement(layers[-1].overlay.row_of(day), statement) if layers else statement

    def levels_on(self, day: np.datetime64) -> list[VersionLevel]:
        """Every version's level on a published day."""
        row = int(np.searchsorted(self.days, day))
        levels = []
        for name, own in self.versions().items():
            previous, published = self._published(np.array([own[row - 1] if row else np.nan, own[row]])).tolist()
            levels.append(VersionLevel(name, float(own[row]), published, previous))
        return levels

    def notices(self) -> Iterator[Notice]:
        """Every block's remarks."""
        yield from self.base.notices
        for declared, overlay in self.layers:
            yield from overlay.notices
            if idle := [name for name in declared.kind.idle_terms if name in declared.given.values]:
                yield Notice(f"overlays: with one underlying, {declared.id} has no use for {listing(idle)}.")
            if overlay.levels[-1] == 0:
                since = overlay.days[np.argmax(overlay.levels == 0)]
                yield Notice(f"overlays: the level of {declared.id} is zero from {since} on.")

    def readings(self) -> tuple[Reading, ...]:
        """The readings that the overlays rely on."""
        return tuple(dict.fromkeys(reading for layer in self.layers for reading in layer.declared.kind.readings))

    def tables(self) -> list[str]:
        """The input tables that the overlays may read."""
        return list(dict.fromkeys(table.name for layer in self.layers for table in layer.declared.kind.tables))

    def _published(self, levels: Floats) -> Floats:
        return round_half_away(levels, self.base.inputs.parameters.level_decimals)

    def _route(self, version: str) -> tuple[str, list[Layer]]:
        """The base's version that a level rests on, and the overlays from there up to it."""
        by_name = {layer.name: layer for layer in self.layers}
        name = self.layers[-1].name if version == LEVEL and self.layers else version
        route = []
        while name in by_name:
            route.append(by_name[name])
            name = by_name[name].on
        return LEVEL if name == BASE_LEVEL else name, route[::-1]


def stacked(base: Base[LevelParameters], market: Market) -> Stack:
    """Calculate the overlays that the base's inputs declare."""
    versions = {BASE_LEVEL: LEVEL} | {name: name for name in base.versions()}
    available = {
        name: Underlying(name, base.currency_of(version), base.days, base.levels_of(version))
        for name, version in versions.items()
    }
    layers: list[Layer] = []
    all_declared = declared_overlays(base.inputs)
    for declared in all_declared:
        _refuse_taken_id(declared, base)
        underlying = available[_underlying_name(declared, all_declared, layers, base)]
        overlay = declared.kind.calculate(
            Setting(declared.id, declared.terms, declared.given, underlying, base, market)
        )
        layers.append(layer := Layer(declared, overlay))
        available[layer.name] = Underlying(layer.name, overlay.currency, overlay.days, overlay.levels)
    return Stack(base, tuple(layers))


def _refuse_taken_id(declared: Declared, base: Base[LevelParameters]) -> None:
    own, taken = declared.id.casefold(), {BASE, BASE_LEVEL, LEVEL, *base.results()}
    for name in taken & {own, f"{own}_level"}:
        why = f"the id would be mistaken for {name}, which is the base's"
        raise InputError(declared.given.place(TYPE), why, "Give the overlay another id")


def _underlying_name(
    declared: Declared, all_declared: list[Declared], layers: list[Layer], base: Base[LevelParameters]
) -> str:
    if not declared.on:
        return layers[-1].name if layers else BASE_LEVEL
    choices = {BASE: BASE_LEVEL} | {name: name for name in base.versions()}
    choices |= {layer.declared.id: layer.name for layer in layers}
    # A column of the results is understood too.
    meanings = {
        word.casefold(): name for word, name in [*((name, name) for name in choices.values()), *choices.items()]
    }
    wanted, place = declared.on.casefold(), declared.given.place(ON)
    if wanted in meanings:
        return meanings[wanted]
    allowed = f"one of: {', '.join(choices)}"
    if wanted == declared.id.casefold():
        raise InputError(place, "an overlay cannot be on itself", f"Use {allowed}")
    if wanted in (other.id.casefold() for other in all_declared):
        remedy = f"Move the rows of {declared.on} above those of {declared.id}, or use {allowed}"
        raise InputError(place, f"{declared.on} comes later in the table", remedy)
    raise InputError(place, f"{declared.on} is not an earlier overlay or a level of the base", suggest(wanted, choices))
