"""The basket's volatility and the index weight (Fund Risk Control 3.1.13 and 3.1.14)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.blocks.overlay import OpeningState
from indexbook.blocks.overlays.volatility_control.basket import ControlledBasket
from indexbook.blocks.overlays.volatility_control.terms import TYPE_NAME, ControlTerms
from indexbook.blocks.setting import Setting
from indexbook.errors import InputError, StepError
from indexbook.inputs.reading.raw import tidy_name
from indexbook.steps import fund_volatility as steps
from indexbook.steps.arrays import Floats
from indexbook.steps.volatility_control import control_weight, highest_volatility


@dataclass(frozen=True)
class Weighting:
    """Each array has a value for every day of the basket, and each row is a position in those."""

    windows: pd.DataFrame  # the rows of that table which apply
    start_row: int
    # A reopened index takes up its weight, and its exponential volatility, some days before its start.
    weight_row: int
    volatility_row: int
    by_window: Floats  # days by windows
    realized: Floats
    lagged: Floats
    weights: Floats

    def state(self, t: ControlTerms, row: int) -> tuple[OpeningState, int]:
        """What a start on `row` must remember, and the oldest row of the basket that it still needs.

        That is the oldest weight and exponential volatilities that the lags reach, with their ages in days. The
        weight is held as the volatility that set it, which the band may have kept in force for a while.
        """
        weight_row = max(row - t.exposure_lag, self.weight_row)
        volatility_row = max(weight_row - t.volatility_lag, self.volatility_row)
        unbanded = control_weight(self.lagged, t.target_volatility, t.max_exposure)
        set_on = np.flatnonzero(unbanded[: weight_row + 1] == self.weights[weight_row])[-1]
        state: OpeningState = {"weight_age": row - weight_row, "weight_volatility": self.lagged[set_on]}
        if t.is_exponential:
            state["volatility_age"] = row - volatility_row
            state["volatility"] = dict(zip(self.windows["id"], self.by_window[volatility_row], strict=True))
        return state, row - _history_days(t, self.windows, row - weight_row, row - volatility_row)


def calculate_weighting(setting: Setting[ControlTerms], basket: ControlledBasket) -> Weighting:
    """Find the start, and the weight on each day from there."""
    t, windows = setting.terms, _own_windows(setting)
    weight_age, volatility_age = (int(setting.opening(item).get("", 0)) for item in ("weight_age", "volatility_age"))
    start = setting.start_row(_history_days(t, windows, weight_age, volatility_age), basket.days)
    weight_row, volatility_row = start - weight_age, start - volatility_age
    try:
        by_window = _volatilities(setting, windows, basket.growth, weight_row, volatility_row)
    except StepError as error:
        why = f"on {basket.days[error.row or 0]} {error.why}"
        if error.argument == "squares":
            raise setting.error("as_printed", why, "Remove FRC-1") from None
        raise InputError(setting.inputs.place("funds"), why, "Check the weights and the NAVs") from None
    realized = highest_volatility(by_window)
    used = steps.lagged_volatility(realized, t.volatility_lag, weight_row, setting.opening("weight_volatility").get(""))
    weights = control_weight(used, t.target_volatility, t.max_exposure, t.band)
    return Weighting(windows, start, weight_row, volatility_row, by_window, realized, used, weights)


def _history_days(t: ControlTerms, windows: pd.DataFrame, weight_age: int, volatility_age: int) -> int:
    """How many calculation days the basket needs before the start date."""
    if t.is_exponential:
        return max(t.return_lag + volatility_age, weight_age)
    return int(windows["period"].max()) + t.return_lag + t.volatility_lag + weight_age


def _own_windows(setting: Setting[ControlTerms]) -> pd.DataFrame:
    """The windows that name the overlay or, failing any, those that name none."""
    inputs, method, who = setting.inputs, setting.terms.volatility_method, setting.id or "the index"
    table, overlays = inputs.need("windows", f"the volatility of {who} is measured over them"), inputs.table("overlays")
    controls = overlays["overlay"][(overlays["name"] == "type") & (overlays["value"].map(tidy_name) == TYPE_NAME)]
    owners = table["overlay"].map(str.casefold)
    why, remedy = f"{{overlay}} is not an overlay of the type {TYPE_NAME}", "Correct it, or leave the cell empty"
    inputs.refuse("windows", ~owners.isin(["", *map(str.casefold, controls)]), "overlay", why, remedy)
    own = owners == (setting.id.casefold() if setting.id.casefold() in set(owners) else "")
    if not own.any():
        raise InputError(inputs.place("windows"), f"no window is for {who}", "Add one whose overlay cell is empty")
    for name in ("lambda", "initial_volatility") if setting.terms.is_exponential else ("period",):
        inputs.refuse(
            "windows", own & table[name].isna(), name, f"it is empty, and the method is {method}", "Fill it in"
        )
    if method.startswith("biased"):
        why = "a biased method divides by the period less one"
        inputs.refuse("windows", own & (table["period"] < 2), "period", why, "Make it 2 or more")
    return table[own]


def _volatilities(
    setting: Setting[ControlTerms], windows: pd.DataFrame, growth: steps.Growth, weight_row: int, volatility_row: int
) -> Floats:
    t = setting.terms
    lengths = np.ones(len(windows)) if t.is_exponential else windows["period"].to_numpy()
    sums, squares = steps.window_sums(growth, lengths, t.return_lag, t.return_method.startswith("log"))
    if not t.is_exponential:
        first = weight_row - t.volatility_lag
        return steps.window_volatility(
            sums, squares, lengths, t.volatility_method, t.annualization, first, t.printed("FRC-1")
        )
    opening = setting.opening("volatility")
    initial = np.array([opening.get(name, value) for name, value in windows[["id", "initial_volatility"]].to_numpy()])
    return steps.exponential_volatility(
        squares, windows["lambda"].to_numpy(), initial, t.annualization, volatility_row, t.printed("FRC-2")
    )
