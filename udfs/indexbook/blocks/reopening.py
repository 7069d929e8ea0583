"""Inputs that start a stack on a later day, and give the same levels from there."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.blocks.overlay import Overlay
from indexbook.blocks.overlay_table import overlays_table
from indexbook.blocks.protocol import Block, P
from indexbook.blocks.setting import Terms
from indexbook.blocks.stack import Stack
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.steps.arrays import ONE_DAY

_RATE_MARGIN = 45 * ONE_DAY  # reaches back past the longest rate offset


def reopened(stack: Stack, day: np.datetime64) -> LevelInputs:
    """Each block starts on `day`, or as much earlier as the overlays on it need."""
    base = stack.base
    if not stack.layers:
        return base.reopen(day)
    starts: dict[str, np.datetime64] = {}
    for layer in reversed(stack.layers):
        starts[layer.name] = _not_at_zero(layer.overlay, starts.get(layer.name, day))
        starts[layer.on] = min(starts.get(layer.on, day), layer.overlay.history_from(starts[layer.name]))
    first = _not_at_zero(base, min(starts.values()))
    terms = {
        layer.declared.id: {**layer.declared.given.values, **layer.overlay.reopened_terms(starts[layer.name])}
        for layer in stack.layers
    }
    inputs = base.reopen(first).with_tables(overlays=overlays_table(terms, base.inputs.table("overlays")))
    return with_overlay_state(inputs, [(layer.overlay, starts[layer.name]) for layer in stack.layers])


def _not_at_zero(block: Block, day: np.datetime64) -> np.datetime64:
    """No block can start at zero, though an overlay on it may outlive it."""
    last: np.datetime64 = block.days[block.levels > 0][-1]
    return min(day, last)


def with_overlay_state(inputs: Inputs[P], starts: Sequence[tuple[Overlay[Terms], np.datetime64]]) -> Inputs[P]:
    """A reopened base's inputs, with the opening state and the rates of overlays that start on these days."""
    original = starts[0][0].setting.inputs
    state = {
        overlay.setting.item(name): value
        for overlay, day in starts
        for name, value in overlay.opening_state(day).items()
    }
    frames = [frame for frame in (inputs.table("opening"), timeline.opening_table(**state)) if len(frame)]
    tables = {"opening": pd.concat(frames).set_axis(range(2, sum(map(len, frames)) + 2))} if frames else {}
    since = min(overlay.history_from(day) for overlay, day in starts) - _RATE_MARGIN
    for name in filter(original.has, ("rates", "fx")):
        whole, needed = original.table(name), timeline.rows_since(original, name, since)
        tables[name] = whole[whole["date"].isin(needed["date"]) | whole["date"].isin(inputs.table(name)["date"])]
    return inputs.with_tables(**tables)
