"""IX_ functions for the Sustainability basket's selection and weighting."""

import numpy as np

from indexbook.functions.declaration import Example, single
from indexbook.functions.names import for_names, if_known, per_name, share
from indexbook.indices.sustainability_vc.selecting.declarations import DEVELOPED, YEARS
from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.selecting import allocation, signatories

_function = for_names("Sustainability selection")
_IDS = per_name("ids", "The names' ids", "text")
_SECTORS = if_known("sectors", "Each name's sector", "text")
_ADV = if_known("adv", "Average daily value traded", at_least=0)
_CAPS = if_known("caps", "Free float market caps", at_least=0)
_LIQUIDITY = per_name("liquidity", "From IX_LIQUIDITY_CAP", at_least=0)
_WEIGHTS = if_known("weights", "From the step before", at_least=0)
_ALLOCATIONS = per_name("allocations", "The benchmark's weight in the name's group", at_least=0)
_TERMS = (
    per_name("ratios", "Each name's share of the eligible free float, best ranked first", above=0),
    _LIQUIDITY,
    per_name("segments", "A label for the name's sector within its region", "text"),
    _ALLOCATIONS,
)
_TARGET = single("target", "From IX_MEMBER_TARGET", "whole", at_least=1)
_FIRST_CAP, _CAP = share("cap", "The greatest weight", 0.08), share("cap", "The greatest weight", 0.1)
_HEADROOM = single("headroom", "The multiple of the liquidity cap that is allowed", default=1.25, above=0)


def _average_earnings(sectors: Strings, *arguments: Floats) -> Floats:
    *years, finance = arguments
    ebit, ebt = np.column_stack(years[: len(YEARS)]), np.column_stack(years[len(YEARS) :])
    return signatories.average_earnings(sectors, ebit, ebt, str(finance))


def _allocation_pass(*arguments: object) -> tuple[Floats, Floats]:
    weights, fits = allocation.allocation_pass(*arguments)  # type: ignore[arg-type]
    return weights, fits.astype(float)


FUNCTIONS = (
    _function(
        "IX_STARTING_UNIVERSE",
        "Two columns: why a name is out before the ESG percentiles are taken, and the score of one that is in.",
        "Sustainability 5.3.9",
        signatories.starting_screen,
        (
            if_known("scores", "ESG scores"),
            if_known("signatory", "TRUE for a Global Compact signatory", "flag"),
            if_known("tobacco", "TRUE if involved", "flag"),
            if_known("ungc_breach", "TRUE if in breach", "flag"),
            if_known("controversy", "The category", at_least=0),
            if_known("is_public", "TRUE if listed", "flag"),
            _SECTORS,
            single("controversy_limit", "The category from which a name is out", "whole", default=4),
            single("excluded_sector", "The sector that is left out", "text", default="Energy"),
        ),
        Example([70, True, False, False, [3, 4], True, "Finance"], [["", 70], ["Controversy", ""]]),
    ),
    _function(
        "IX_AVERAGE_EARNINGS",
        "The mean of three years' EBIT, or of EBT in finance. Empty if a year is missing.",
        "Sustainability 5.3.9",
        _average_earnings,
        (
            _SECTORS,
            *(if_known(f"{kind}_{year}", f"One year's {kind.upper()}") for kind in ("ebit", "ebt") for year in YEARS),
            single("finance", "The name of the finance sector", "text", default="Finance"),
        ),
        Example([["Utilities", "Finance"], 1, 2, 3, 4, 5, 6], [2, 5]),
    ),
    _function(
        "IX_INDEX_UNIVERSE",
        "Three columns: why a name is not in the index universe, and the ESG score and cap of one that is.",
        "Sustainability 5.3.9",
        signatories.universe_screen,
        (
            if_known("reasons", "From IX_STARTING_UNIVERSE", "text"),
            if_known("scores", "From IX_STARTING_UNIVERSE"),
            _SECTORS,
            if_known("regions", "Each name's region", "text"),
            _ADV,
            _CAPS,
            if_known("earnings", "From IX_AVERAGE_EARNINGS"),
            single("min_adv", "The least daily value traded", default=10e6, at_least=0),
            single("min_cap", "The least free float market cap", default=500e6, at_least=0),
            share("sector_percentile", "The percentile to beat in the sector", 0.75),
            share("region_percentile", "The percentile to beat in the region", 0.5),
        ),
        Example(
            [[None, None], [80, 60], "Finance", "Europe", 2e7, 1e9, 5], [["", 80, 1e9], ["ESG low in sector", "", ""]]
        ),
    ),
    _function(
        "IX_BENCHMARK_WEIGHTS",
        "Market cap weights of the liquid stocks in developed and emerging markets; 0 for any other.",
        "Sustainability 5.3.9",
        signatories.benchmark_weights,
        (
            per_name("markets", "The class of each stock's country", "text", choices=signatories.MARKETS),
            per_name("market_caps", "Market caps", at_least=0),
            _ADV,
            single("min_adv", "The least daily value traded", default=1.5e6, at_least=0),
        ),
        Example([["developed", "emerging", "other"], [30, 10, 60], 2e6], [0.75, 0.25, 0]),
    ),
    _function(
        "IX_RANKING",
        "1 for the highest score. Equal scores go by the larger cap, then by id.",
        "Sustainability 5.3.1 (1)",
        signatories.ranks,
        (_IDS, if_known("scores", "Empty for a name that is not ranked"), _CAPS),
        Example([["A", "B", "C"], [70, 70, 90], [1, 2, 1]], [3, 2, 1]),
    ),
    _function(
        "IX_MEMBER_TARGET",
        "A share of the eligible names, to the nearest multiple and within bounds, but never more than there are.",
        "Sustainability 5.3.1 (3)",
        signatories.member_target,
        (
            single("eligible", "The number of eligible names", "whole", at_least=0),
            share("member_share", "The share to select", 0.8),
            single("multiple", "What to round to", "whole", default=5, at_least=1),
            single("fewest", "The fewest members", "whole", default=70, at_least=1),
            single("most", "The most members", "whole", default=100, at_least=1),
        ),
        Example([109], 85),
        result_rows=None,
    ),
    _function(
        "IX_LIQUIDITY_CAP",
        "The weight that a fund can trade in a number of days, taking a share of each day's value traded.",
        "Sustainability 5.3.1 (4)",
        allocation.liquidity_cap,
        (
            _ADV,
            share("adv_share", "The share of a day's trading", 0.08),
            single("days", "The days of trading", default=5.0, above=0),
            single("fund_size", "The size of the fund", default=2e9, above=0),
        ),
        Example([1e8], 0.02),
    ),
    _function(
        "IX_MULTIPLIER",
        "The multiplier, in steps from 1, at which a pass down the ranking gives the target number of names.",
        "Sustainability 5.3.1 (2 and 4); reading GSS-3",
        allocation.find_multiplier,
        (*_TERMS, _TARGET, _FIRST_CAP, single("grid", "The step", default=0.0001, at_least=1e-6, at_most=0.5)),
        # The second name fits once the first, 60% / multiplier, is under the allocation of 50%.
        Example([[0.6, 0.4], 1, "EU", 0.5, 2, 1], 1.2001),
        result_rows=None,
    ),
    _function(
        "IX_ALLOCATION_PASS",
        "Two columns: the least of the cap, the liquidity cap and the ratio over the multiplier; and 1 if the names "
        "ranked higher leave any of the segment's allocation.",
        "Sustainability 5.3.1 (4)",
        _allocation_pass,
        (*_TERMS, single("multiplier", "From IX_MULTIPLIER", above=0), _FIRST_CAP),
        Example([[0.6, 0.4], [1, 0.03], "EU", 0.05, 1], [[0.08, 1], [0.03, 0]]),
    ),
    _function(
        "IX_CONSTRAINED_WEIGHTS",
        "The weights of the names that fit, from the top of the ranking until the target is reached.",
        "Sustainability 5.3.1 (4); reading GSS-3",
        allocation.constrained_weights,
        (_WEIGHTS, per_name("fits", "From IX_ALLOCATION_PASS", "flag"), _TARGET),
        Example([[0.05, 0.04, 0.03], [0, 1, 1], 1], ["", 0.04, ""]),
    ),
    _function(
        "IX_SCALE_TO_BENCHMARK",
        "Scales each group to its benchmark weight, then cuts each name to the cap and its liquidity limit.",
        "Sustainability 5.3.1 (5 and 6)",
        allocation.scale_to_benchmark,
        (_WEIGHTS, per_name("groups", "The segment or region", "text"), _ALLOCATIONS, _LIQUIDITY, _CAP, _HEADROOM),
        Example([[0.06, 0.02], "EU", 0.16, 1], [0.1, 0.04]),
    ),
    _function(
        "IX_FILL_REGIONS",
        "Two columns: the weights that are under their limits, and every weight once those have been scaled to make "
        "up the region's benchmark weight.",
        "Sustainability 5.3.1 (7)",
        allocation.fill_regions,
        (_WEIGHTS, per_name("regions", "Each name's region", "text"), _ALLOCATIONS, _LIQUIDITY, _CAP, _HEADROOM),
        Example([[0.1, 0.04], "EU", 0.16, 1], [["", 0.1], [0.04, 0.06]]),
    ),
    _function(
        "IX_ADR_REPLACEMENT",
        "The id to hold: an emerging market name's depositary receipt if that is liquid enough, otherwise its own.",
        "Sustainability 5.3.1 (10)",
        allocation.listed_ids,
        (
            _IDS,
            _WEIGHTS,
            per_name("currencies", "Each listing's currency", "text"),
            if_known("adr_ids", "The receipts' ids", "text"),
            if_known("adr_liquidity", "The receipts' IX_LIQUIDITY_CAP", at_least=0),
            single("developed", "The other markets' currencies, separated by spaces", "text", default=DEVELOPED),
            _HEADROOM,
        ),
        Example([["A", "B"], 0.02, ["INR", "JPY"], ["A-ADR", "B-ADR"], 0.02], ["A-ADR", "B"]),
    ),
)
