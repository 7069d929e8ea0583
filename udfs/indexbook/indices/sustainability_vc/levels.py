"""The Sustainability index's levels as a job: a basket, and the volatility control on top of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indexbook.errors import Notice
from indexbook.indices.equity.basket import Basket
from indexbook.indices.equity.declarations import EQUITY_TABLES
from indexbook.indices.job import Job, Outcome
from indexbook.indices.readings import LEVEL_READINGS
from indexbook.indices.sustainability_vc.basket_declarations import BASKET_READINGS, SustainabilityLevelParameters
from indexbook.indices.sustainability_vc.basket_sample import basket_sample
from indexbook.indices.sustainability_vc.equity_basket import equity_basket, equity_basket_since
from indexbook.indices.sustainability_vc.overlay import Overlay, calculate_overlay, history_start, reopen_overlay
from indexbook.indices.sustainability_vc.overlay_declarations import BASKET, OVERLAY_READINGS
from indexbook.indices.sustainability_vc.supplied_basket import basket_since, supplied_basket
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.tables import LEVEL_TABLES, RATE_SUCCESSORS, RATES


@dataclass(frozen=True)
class TwoLayers(Overlay):
    """The overlay on a basket that is made from shares."""

    basket: Basket

    def steps(self) -> pd.DataFrame:
        own = self.basket.security_steps().tail(len(self.index["date"])).reset_index(drop=True)
        return pd.concat([super().steps(), own], axis=1)

    def move(self, row: int) -> dict[str, float]:
        index, parts = self.index, super().move(row)
        del parts["Basket"]
        units = index["level"][row - 1] / index["total_return"][row - 1] * index["basket_units"][row - 1]
        gains = self.basket.move(self.basket.row_of(index["date"][row]))
        return {name: float(units * gain) for name, gain in gains.items()} | parts

    def events(self, day: np.datetime64) -> list[str]:
        return self.basket.events(day) + super().events(day)


def compute(inputs: Inputs[Any]) -> Outcome:
    market, settled, composition = Market(inputs), {}, None
    if inputs.has("basket"):
        overlay = calculate_overlay(inputs, market, *supplied_basket(inputs, market))
        if unused := [name for name in ("weights", "actions") if inputs.has(name)]:
            overlay.notices.append(Notice(f"basket supplies the levels, so {' and '.join(unused)} go unused."))
    else:
        basket = equity_basket(inputs, market)
        top = calculate_overlay(inputs, market, basket.days, basket.levels)
        overlay = TwoLayers(basket.days, top.index, list(dict.fromkeys(basket.notices + top.notices)), basket)
        settled, composition = {"basket_start_date": basket.days[0].item()}, basket.composition
    return Outcome(
        overlay.results(),
        overlay.steps,
        notices=overlay.notices + market.notices(),
        carries=market.carries,
        move=overlay.move,
        events=overlay.events,
        composition=composition,
        settled={"start_date": overlay.index["date"][0].item(), **settled},
        workings=overlay,
    )


def reopen(inputs: Inputs[Any], day: np.datetime64) -> Inputs[Any]:
    overlay = compute(inputs).workings
    recent, first = reopen_overlay(inputs, overlay, day), history_start(inputs, overlay, day)
    return basket_since(recent, first) if inputs.has("basket") else equity_basket_since(recent, overlay.basket, first)


JOB = Job(
    "sustainability-vc",
    "levels",
    "Sustainability 7.5% VC ER",
    "Global Sustainability Signatories Index 7.5% VC ER, Guideline, version 1.2",
    SustainabilityLevelParameters,
    (BASKET, *EQUITY_TABLES, RATES, RATE_SUCCESSORS, *LEVEL_TABLES),
    (*LEVEL_READINGS, *OVERLAY_READINGS, *BASKET_READINGS),
    compute,
    basket_sample,
    reopen,
)
