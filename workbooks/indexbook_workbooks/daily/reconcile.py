"""Compare an index's levels with published ones, day by day."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, counted, suggest
from indexbook.indices.job import Outcome
from indexbook.indices.registry import load
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.reading.raw import ReadOptions
from indexbook.inputs.vendor import read_series
from indexbook.steps.arrays import Floats, as_days

MATCH, BREAK = "match", "break"
ONLY_CALCULATED, ONLY_PUBLISHED = "calculated only", "published only"
ON_A_HOLIDAY = "published on a holiday"
_NEAR_A_POWER_OF_TEN = 0.02  # in decades: within about 5%
_FINEST = 1e-9  # relative; below this, two programs differ by their arithmetic alone
_MOST_PLACES = 12


@dataclass(frozen=True)
class Reconciliation:
    """An index's levels beside the published ones."""

    name: str
    # Over the period that both cover: date, calculated, published, difference, basis_points, allowed, status.
    days: pd.DataFrame
    outside: list[str]  # the days before and after that period, in words
    basis: list[str]  # how the two were made comparable, in words
    outcome: Outcome
    column: str  # of the outcome's results
    notices: list[Notice]

    @property
    def differences(self) -> pd.DataFrame:
        """The days that do not match."""
        return self.days[self.days["status"] != MATCH].drop(columns="allowed")

    @property
    def agrees(self) -> bool:
        """A level for a day on which the index's calendar is closed is reported, but contradicts none of its own."""
        return bool(self.days["status"].isin([MATCH, ON_A_HOLIDAY]).all())


def reconcile(
    source: Path,
    published: Path,
    *,
    column: str | None = None,
    result: str = "level",
    tolerance: float | None = None,
    rebase: bool = False,
) -> Reconciliation:
    """`column` is the published file's, and `result` the index's. `tolerance` is in index points."""
    job, inputs = load(source, "levels")
    parameters = inputs.parameters
    options = ReadOptions(parameters.date_order, parameters.decimal_mark, parameters.encoding)
    series = read_series(published, column, options)
    outcome = job.run(inputs)
    choices = [name for name in outcome.results.columns[1:] if outcome.results[name].notna().any()]
    if result not in choices:
        raise InputError("--result", f"the index has no result {result}", suggest(result, choices))
    ours, theirs = outcome.results.set_index("date")[result].dropna(), series.values.set_index("date")["value"]
    common = ours.index.intersection(theirs.index)
    if common.empty:
        why = f"it runs {_span(theirs.index)} and the index {_span(ours.index)}, with no day in common"
        raise InputError(str(published), why, "Give levels for the index's own period")

    ratios = (ours[common] / theirs[common]).to_numpy()
    scale = float(ratios[0]) if rebase else _power_of_ten(ratios)
    basis = []
    if scale != 1:
        basis.append(f"The published levels were multiplied by {scale:.10g}, to put them on the index's scale.")
    places = max(_places(theirs.to_numpy()), parameters.level_decimals if scale == 1 else 0)
    first, last = max(ours.index[0], theirs.index[0]), min(ours.index[-1], theirs.index[-1])
    days = pd.concat({"calculated": ours[first:last], "published": theirs[first:last] * scale}, axis=1, sort=True)
    days["difference"] = days["calculated"] - days["published"]
    days["basis_points"] = 1e4 * days["difference"] / days["published"]
    if tolerance is None:
        half = scale * 10.0**-places / 2
        # An index that starts from a rounded published level carries that rounding for good, in proportion.
        anchor = ours[common[0]] if rebase else ours.iloc[0]
        inherits = rebase or (not float(anchor).is_integer() and _places(np.array([anchor / scale])) <= places)
        days["allowed"] = half * (1 + (days["calculated"] / anchor if inherits else 0))
        also = " and the start level" if inherits else ""
        basis.append(f"A day matches if rounding the published level{also} to {places} places explains the gap.")
    else:
        days["allowed"] = tolerance
        basis.append(f"A day matches if the levels are within {tolerance:g} points.")
    agrees = days["difference"].abs() <= days["allowed"] + _FINEST * days["published"]
    absent, closed = days["calculated"].isna(), inputs.calendars.status(INDEX, as_days(days.index)) == 0
    cases = [days["published"].isna(), absent & closed, absent, agrees]
    days["status"] = np.select(cases, [ONLY_CALCULATED, ON_A_HOLIDAY, ONLY_PUBLISHED, MATCH], BREAK)
    outside = [
        f"{side} only, {where} the period compared: {counted(len(dates), 'day')} {_span(dates)}."
        for side, index in (("Calculated", ours.index), ("Published", theirs.index))
        for where, dates in (("before", index[index < first]), ("after", index[index > last]))
        if len(dates)
    ]
    notices = [*series.notices, *outcome.notices]
    return Reconciliation(parameters.name or job.title, days.reset_index(), outside, basis, outcome, result, notices)


def _span(dates: pd.Index) -> str:
    return f"from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"


def _power_of_ten(ratios: Floats) -> float:
    """Some publishers start at 1 or 1,000 where the index starts at 100."""
    decades = float(np.log10(np.median(ratios[:5]) or 1))
    return 10.0 ** round(decades) if abs(decades - round(decades)) < _NEAR_A_POWER_OF_TEN else 1.0


def _places(values: Floats) -> int:
    """To how many decimal places the values were rounded, even if a vendor then stored them in single precision."""
    is_single = bool((values == values.astype(np.float32)).all())
    for places in range(_MOST_PLACES):
        rounded = values.round(places)
        if np.allclose(rounded.astype(np.float32) if is_single else rounded, values, rtol=1e-14, atol=0):
            return places
    return _MOST_PLACES
