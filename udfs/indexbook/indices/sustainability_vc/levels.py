"""The Sustainability index's levels as a job: a basket, and the volatility control on top of it."""

from typing import Any

import numpy as np

from indexbook.indices.job import Job, Outcome
from indexbook.indices.readings import LEVEL_READINGS
from indexbook.indices.sustainability_vc.overlay import calculate_overlay, history_start, reopen_overlay
from indexbook.indices.sustainability_vc.overlay_declarations import BASKET, OVERLAY_READINGS, OverlayParameters
from indexbook.indices.sustainability_vc.overlay_sample import overlay_sample
from indexbook.indices.sustainability_vc.supplied_basket import basket_since, supplied_basket
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.tables import LEVEL_TABLES, RATE_SUCCESSORS, RATES


def compute(inputs: Inputs[Any]) -> Outcome:
    market = Market(inputs)
    overlay = calculate_overlay(inputs, market, *supplied_basket(inputs, market))
    return Outcome(
        overlay.results(),
        overlay.steps,
        notices=overlay.notices + market.notices(),
        carries=market.carries,
        move=overlay.move,
        events=overlay.events,
        settled={"start_date": overlay.index["date"][0].item()},
        workings=overlay,
    )


def reopen(inputs: Inputs[Any], day: np.datetime64) -> Inputs[Any]:
    overlay = compute(inputs).workings
    return basket_since(reopen_overlay(inputs, overlay, day), history_start(inputs, overlay, day))


JOB = Job(
    "sustainability-vc",
    "levels",
    "Sustainability 7.5% VC ER",
    "Global Sustainability Signatories Index 7.5% VC ER, Guideline, version 1.2",
    OverlayParameters,
    (BASKET, RATES, RATE_SUCCESSORS, *LEVEL_TABLES),
    (*LEVEL_READINGS, *OVERLAY_READINGS),
    compute,
    overlay_sample,
    reopen,
)
