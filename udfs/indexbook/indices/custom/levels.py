"""A custom index's levels: the base that its parameters choose."""

from dataclasses import replace

import numpy as np

from indexbook.blocks import timeline
from indexbook.blocks.bases.supplied import BASKET, supplied_base
from indexbook.blocks.protocol import Base
from indexbook.errors import Notice, listing
from indexbook.indices.custom.baskets import basket_base
from indexbook.indices.custom.declarations import READINGS, TABLES, CustomParameters
from indexbook.indices.custom.sample import sample
from indexbook.indices.presets import level_job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market

SUPPLIED = "supplied"
# What only a basket of shares reads.
BASKET_TABLES = ("securities", "weights", "members", "prices", "actions")
BASKET_PARAMETERS = ("start_level", "weighting", "return_type", "rebalance", "rebalance_day", "cap")


def calculate(inputs: Inputs[CustomParameters], market: Market) -> Base[CustomParameters]:
    """The base. The overlays are stacked on it afterwards, as on any other."""
    if inputs.parameters.base == SUPPLIED:
        return _supplied(inputs, market)
    return basket_base(inputs, market)


def _supplied(inputs: Inputs[CustomParameters], market: Market) -> Base[CustomParameters]:
    p, base = inputs.parameters, supplied_base(inputs, market)
    if p.start_date:
        timeline.refuse_closed_start(inputs, base.days, np.datetime64(p.start_date, "D"))
    changed = p.model_dump(exclude_defaults=True)
    unused = [*filter(inputs.has, BASKET_TABLES), *(name for name in BASKET_PARAMETERS if name in changed)]
    if not unused:
        return base
    why = f"the base is the table {BASKET.name} as it stands, so these go unused: {listing(unused, 12)}"
    remedy = " To rebase it, add a decrement of 0% with its own start_level." if "start_level" in unused else ""
    return replace(base, notices=[*base.notices, Notice(f"{inputs.given.place('base')}: {why}.{remedy}")])


JOB = level_job(
    "custom",
    "Custom index",
    "The index's own parameters and overlays",
    CustomParameters,
    TABLES,
    READINGS,
    calculate,
    sample,
)
