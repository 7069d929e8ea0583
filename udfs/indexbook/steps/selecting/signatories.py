"""The Sustainability index's universe, benchmark and ranking (5.3.9, and 5.3.1 steps 1 and 3)."""

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.rounding import round_half_away
from indexbook.steps.selecting.factors import is_named
from indexbook.steps.selecting.groups import above, below, first_reason, group_percentile, only, present

MARKETS = ("developed", "emerging", "other")
UNSIGNED, TOBACCO, BREACH, CONTROVERSY = "Not a signatory", "Tobacco", "UNGC breach", "Controversy"
PRIVATE, ENERGY, ILLIQUID, SMALL, LOSSES = "Not public", "Excluded sector", "Low ADV", "Small free float", "No profit"
SECTOR_SCORE, REGION_SCORE = "ESG low in sector", "ESG low in region"
SEGMENT_FULL, SURPLUS, SELECTED = "No allocation left", "Beyond the target", "Selected"
MISSING = "No value: "


def starting_screen(
    scores: Floats,
    signatory: Floats,
    tobacco: Floats,
    ungc_breach: Floats,
    controversy: Floats,
    public: Floats,
    sectors: Strings,
    controversy_limit: int,
    excluded_sector: str,
) -> tuple[Strings, Floats]:
    """Why a name is out before the percentiles are taken, and the ESG score of those that are in (GSS-5)."""
    reasons = first_reason(
        {
            MISSING + "signatory": ~present(signatory),
            UNSIGNED: signatory == 0,
            MISSING + "tobacco": ~present(tobacco),
            TOBACCO: tobacco == 1,
            MISSING + "ungc_breach": ~present(ungc_breach),
            BREACH: ungc_breach == 1,
            MISSING + "controversy": ~present(controversy),
            CONTROVERSY: controversy >= controversy_limit,
            MISSING + "public": ~present(public),
            PRIVATE: public == 0,
            MISSING + "sector": sectors == "",
            ENERGY: is_named(sectors, excluded_sector),
        }
    )
    return reasons, only(scores, reasons == "")


def average_earnings(sectors: Strings, ebit: Floats, ebt: Floats, finance: str) -> Floats:
    """The mean of the years' EBIT, or EBT in finance. Missing if any year is."""
    return np.where(is_named(sectors, finance), ebt.mean(axis=1), ebit.mean(axis=1))


def universe_screen(
    earlier: Strings,
    scores: Floats,
    sectors: Strings,
    regions: Strings,
    adv: Floats,
    caps: Floats,
    earnings: Floats,
    min_adv: float,
    min_cap: float,
    sector_percentile: float,
    region_percentile: float,
) -> tuple[Strings, Floats, Floats]:
    """Why a name is out of the index universe, and the ESG score and cap of those that are in."""
    reasons = first_reason(
        {
            MISSING + "adv": ~present(adv),
            ILLIQUID: below(adv, min_adv),
            MISSING + "free_float_cap": ~present(caps),
            SMALL: below(caps, min_cap),
            MISSING + "earnings": ~present(earnings),
            LOSSES: earnings <= 0,
            MISSING + "esg_score": ~present(scores),
            SECTOR_SCORE: ~above(scores, group_percentile(scores, sectors, sector_percentile)),
            MISSING + "region": regions == "",
            REGION_SCORE: ~above(scores, group_percentile(scores, regions, region_percentile)),
        }
    )
    reasons = np.where(earlier == "", reasons, earlier)
    return reasons, only(scores, reasons == ""), only(caps, reasons == "")


def benchmark_weights(markets: Strings, market_caps: Floats, adv: Floats, min_adv: float) -> Floats:
    """Market cap weights of the liquid names in developed and emerging markets; 0 for the others."""
    caps = np.where(np.isin(markets, MARKETS[:2]) & present(adv) & ~below(adv, min_adv), market_caps, 0)
    if not caps.sum() > 0:
        raise StepError("no name is both liquid enough and in a developed or emerging market", "markets")
    return caps / caps.sum()


def ranks(ids: Strings, scores: Floats, caps: Floats) -> Floats:
    """1 for the highest score. Ties go to the larger cap, then to the earlier id (GSS-3)."""
    rows = np.flatnonzero(present(scores)).tolist()
    rows.sort(key=lambda row: (-scores[row], -caps[row], str(ids[row]).casefold()))
    result = np.full(len(ids), np.nan)
    result[rows] = np.arange(1, len(rows) + 1)
    return result


def member_target(eligible: int, share: float, multiple: int, fewest: int, most: int) -> int:
    """A share of the eligible names to the nearest multiple, within bounds, and never more than there are.

    >>> member_target(109, 0.8, 5, 70, 100), member_target(110, 0.8, 5, 70, 100), member_target(60, 0.8, 5, 70, 100)
    (85, 90, 60)
    """
    rounded = multiple * int(round_half_away(share * eligible / multiple, 0))
    return min(max(rounded, fewest), most, eligible)
