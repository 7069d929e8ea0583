"""From the index universe to the investable universe (Multifactor 2.1 and 2.2)."""

import math

import numpy as np

from indexbook.steps.arrays import Days, Flags, Floats, Strings, refuse
from indexbook.steps.selecting.groups import (
    above,
    below,
    first_reason,
    group_percentile,
    group_sum,
    look_up,
    numbered,
    only,
    present,
)

SHORTED, SMALL, IPO = "Short interest", "Below the cutoff", "IPO"
CARBON, CONTROVERSY, NORMS, WEAPONS, COAL = "Carbon intensity", "Controversy", "UNGC breach", "Weapons", "Coal"


def universe_caps(free_float_caps: Floats, short_interest: Floats, tail: float) -> Floats:
    """The caps of the names that are not among the most shorted (GKM-1)."""
    limit = group_percentile(short_interest, np.zeros(len(short_interest)), 1 - tail)
    return only(free_float_caps, ~above(short_interest, limit))


def refined_weights(caps: Floats, countries: Strings, listed: Strings, country_weights: Floats) -> Floats:
    """Each country's weight, shared among its names by free float market cap."""
    weights = look_up(countries, listed, country_weights)
    refuse(present(caps) & ~present(weights), "the country has no weight", "countries")
    return caps / group_sum(caps, countries) * weights


def weight_cutoff(refined: Floats, target: int, start: float, step: float, cross: bool) -> float:
    """Step from `start` towards the target count, stopping short of crossing it unless `cross` (GKM-3)."""
    weights = np.sort(refined[present(refined)])[::-1]
    surplus = int((~below(weights, start)).sum()) - target
    if surplus == 0:
        return start
    if len(weights) <= target:
        return 0.0
    # Going up, the last name within the target must stay in. Going down, the first beyond it must stay out.
    deciding = weights[target - (surplus > 0)]
    steps = math.floor(round((deciding - start) / step, 9)) + (surplus < 0) + cross * np.sign(surplus)
    return max(float(start + steps * step), 0.0)


def months_before(day: np.datetime64, months: int) -> np.datetime64:
    """As Excel's EDATE: the same day of the month, or the month's last."""
    month = day.astype("datetime64[M]")
    earlier = month - np.timedelta64(months, "M")
    last = (earlier + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    return min(earlier.astype("datetime64[D]") + (day - month.astype("datetime64[D]")), last)


def intermediate_universe(
    refined: Floats, first_price_dates: Days, cutoff: float, selection_date: np.datetime64, months: int
) -> tuple[Strings, Floats]:
    """Why a name is out, and the refined weight of those that are in."""
    recent = first_price_dates > months_before(selection_date, months)
    reasons = first_reason({SHORTED: ~present(refined), SMALL: below(refined, cutoff), IPO: recent})
    return reasons, only(refined, reasons == "")


def carbon_intensity(scope1: Floats, scope2: Floats, evic: Floats, included: Floats) -> Floats:
    """Emissions over EVIC. Missing if any of the three is, or if EVIC is not positive (GKM-4)."""
    return only((scope1 + scope2) / only(evic, evic > 0), included > 0)


def company_average(values: Floats, companies: Strings) -> Floats:
    """The mean over the listings that have a value, for every listing."""
    counts = group_sum(present(values).astype(float), companies)
    return group_sum(values, companies) / only(counts, counts > 0)


def once_per_group(values: Floats, groups: Strings) -> Floats:
    """The value in each group's first row only."""
    first = np.zeros(len(values), dtype=bool)
    first[np.unique(numbered(groups), return_index=True)[1]] = True
    return only(values, first)


def carbon_heavy(intensity: Floats, companies: Strings, economies: Strings, tail: float) -> Flags:
    """Whether a company's intensity is in the top `tail` of its economy's companies (GKM-4)."""
    return above(intensity, group_percentile(once_per_group(intensity, companies), economies, 1 - tail))


def investable_universe(
    intermediate: Floats,
    carbon: Floats,
    controversy: Floats,
    ungc_breach: Floats,
    weapons: Floats,
    coal_extraction: Floats,
    coal_power: Floats,
    coal_support: Floats,
    severe: int,
    coal_limit: float,
) -> tuple[Strings, Floats]:
    """Why an intermediate name is excluded, and the weight of those that are not. Missing data never excludes."""
    failures = {
        CARBON: carbon == 1,
        CONTROVERSY: controversy >= severe,
        NORMS: ungc_breach == 1,
        WEAPONS: weapons == 1,
        COAL: above(np.c_[coal_extraction, coal_power, coal_support], coal_limit).any(axis=1),
    }
    reasons = np.where(present(intermediate), first_reason(failures), "")
    return reasons, only(intermediate, reasons == "")
